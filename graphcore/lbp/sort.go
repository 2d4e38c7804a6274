package lbp

import (
	"fmt"
	"strings"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/parallel"
)

// Sort starts a pipeline with the tuples of another, sorted stably. It moves slots only: columns are read afterwards.
type Sort struct {
	Find *Pipeline
	Keys []OrderKey
	// What later steps read: all of Sources, which are stored tables, and the Links of others.
	Sources []int
	Links   []Slot
	Weighs  bool // the tuples may have weights
	Leaders Leaders
}

func (s *Sort) describe(p *Pattern) (string, string) {
	keys := make([]string, len(s.Keys))
	for i, key := range s.Keys {
		if keys[i] = p.Format("", key.Expr); key.Descending {
			keys[i] += " DESC"
		}
	}
	if s.Leaders.Count > 0 {
		return "Sort", fmt.Sprintf("by %s, keeping the first %d of each partition", strings.Join(keys, ", "), s.Leaders.Count)
	}
	return "Sort", "by " + strings.Join(keys, ", ")
}

type sorter struct {
	*Sort
	w     *worker
	out   *group
	team  *team[*collector]
	place Slot

	tuples      *collection // nil until they are found
	ordinals    [][]int64
	order, rest []uint32
	keys        []int64
	up          []uint32
	weights     []int64
}

func (s *Sort) open(w *worker, in *stage) (operator, *group) {
	op := &sorter{Sort: s, w: w, out: newGroup(in.out), place: w.privateSlot(), ordinals: make([][]int64, len(s.Keys))}
	slots := append(w.rowSlots(s.Sources), s.Links...)
	op.team = newTeam(s.Find, w.ctx, func(w *worker) *collector { return w.newCollector(slots, s.values(w)) })
	op.out.define(op.place, nil)
	for i, slot := range slots {
		read := func(out []uint32) { gather(op.tuples.ids[i], op.out.slot(op.place), out) }
		if op.out.define(slot, read); i < len(s.Sources) {
			w.optional[s.Sources[i]] = op.team.leader.optional[s.Sources[i]]
			w.defineSource(op.out, s.Sources[i], read)
		}
	}
	return op, op.out
}

// values returns a function that computes the keys, and then the weights if there may be any.
func (s *Sort) values(w *worker) func() []*column.Vector {
	g, keys := w.last.out, make([]evaluator, len(s.Keys))
	vectors, weights := make([]*column.Vector, len(keys), len(keys)+1), new(column.Vector)
	for i, key := range s.Keys {
		keys[i] = w.compile(key.Expr, g)
	}
	pruner := s.newPruner(keys)
	return func() []*column.Vector {
		if pruner != nil && !w.ctx.Off.Has(exec.Vectorize) {
			pruner.prune(g)
		}
		for i, key := range keys {
			vectors[i] = key.eval()
		}
		if !s.Weighs {
			return vectors
		}
		weights.Reset(column.Ints, g.n)
		column.Repeat(weights.Words, 1)
		copy(weights.Words, g.weight())
		return append(vectors, weights)
	}
}

func (s *sorter) children() []*exec.Node { return []*exec.Node{s.team.leader.last.explain()} }

func (s *sorter) start() { s.tuples = nil }

func (s *sorter) release() {
	s.team.leader.release()
	s.team.sinks[0].reset()
	clear(s.ordinals)
	s.tuples, s.rest, s.order, s.keys = nil, nil, shrink(s.order), shrink(s.keys)
}

func (s *sorter) next() bool {
	if s.tuples == nil {
		tuples, err := collect(s.team)
		if err != nil {
			return s.w.fail(err)
		}
		s.tuples = tuples
		s.sort()
	}
	n := min(len(s.rest), batch)
	if n == 0 {
		return false
	}
	s.up = zeros(s.up, n)
	s.out.begin(s.up)
	s.out.put(s.place, s.rest[:n])
	if s.Weighs {
		s.weights = column.Resize(s.weights, n)
		gather(s.tuples.vectors[len(s.Keys)].Words, s.rest[:n], s.weights)
		s.w.multiply(s.out, s.weights)
	}
	s.rest = s.rest[n:]
	return true
}

func (s *sorter) sort() {
	n := s.tuples.n
	s.order, s.keys = iota32(column.Resize(s.order, n), 0), column.Resize(s.keys, n)
	if s.rest = s.order; n < 2 {
		return
	}
	for i, key := range s.Keys {
		s.ordinals[i] = s.tuples.vectors[i].Ordinals(key.Collation)
	}
	s.sortRange(0, n, 0)
	if s.Leaders.Count > 0 {
		k := 0
		for _, place := range s.order {
			s.order[k] = place
			k += count(place != none)
		}
		s.rest = s.order[:k]
	}
}

// sortRange sorts tuples that agree on the keys before one: by that key, and then each run of ties by the next.
func (s *sorter) sortRange(from, to, key int) {
	ordinals, order := s.ordinals[key], s.order[from:to]
	gather(ordinals, order, s.keys[from:to])
	column.SortBy(order, s.keys[from:to], column.Order{Descending: s.Keys[key].Descending, NullsLast: !s.Keys[key].NullsFirst})
	wanted := len(order)
	if l := s.Leaders; l.Count > 0 && key == l.Prefix && l.Count < wanted {
		// Whatever follows the run that holds the last leader is dropped unsorted.
		for wanted = l.Count; wanted < len(order) && ordinals[order[wanted]] == ordinals[order[l.Count-1]]; {
			wanted++
		}
		column.Repeat(order[wanted:], none)
	}
	const task = 1 << 15
	if key+1 == len(s.Keys) {
		return
	} else if wanted <= task {
		s.sortTies(from, from+wanted, key)
		return
	}
	cuts := []int{from}
	for at := from + task; at < from+wanted; at++ {
		if ordinals[s.order[at]] != ordinals[s.order[at-1]] {
			cuts, at = append(cuts, at), at+task
		}
	}
	cuts = append(cuts, from+wanted)
	parallel.For(len(cuts)-1, func(i int) {
		if s.w.ctx.Err() == nil {
			s.sortTies(cuts[i], cuts[i+1], key)
		}
	})
}

func (s *sorter) sortTies(from, to, key int) {
	for ordinals := s.ordinals[key]; from < to; {
		end := from + 1
		for end < to && ordinals[s.order[end]] == ordinals[s.order[from]] {
			end++
		}
		if end-from > 1 {
			s.sortRange(from, end, key+1)
		}
		from = end
	}
}
