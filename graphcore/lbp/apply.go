package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
)

// ApplyMode says what Apply does with the matches of a tuple.
type ApplyMode uint8

// The modes.
const (
	Optional      ApplyMode = iota // a left join
	OptionalCount                  // a left join whose source nobody reads
	Semi                           // keeps the tuples that have a match
	Anti                           // keeps those that have none
)

// Apply runs steps that bind one source on each batch of tuples, and joins the tuples with their matches.
type Apply struct {
	Mode   ApplyMode
	Source int
	Inner  []Stage
}

func (a *Apply) describe(p *Pattern) (string, string) {
	return [...]string{"LeftJoin", "LeftJoin", "SemiJoin", "AntiJoin"}[a.Mode], p.label(a.Source)
}

type apply struct {
	*Apply
	w      *worker
	in     *stage
	out    *group
	feed   once
	inner  *stage
	origin Slot

	running  bool
	given    uint32  // tuples whose matches have begun
	matches  []int64 // by tuple
	rows, up []uint32
}

func (a *Apply) open(w *worker, in *stage) (operator, *group) {
	op := &apply{Apply: a, w: w, in: in, out: in.out, origin: w.privateSlot()}
	root := newGroup(in.out)
	root.define(op.origin, func(out []uint32) { copy(out, root.up) })
	op.feed.out = root
	op.inner = w.chain(&stage{operator: &op.feed, w: w, out: root}, a.Inner)
	if a.Mode == Optional {
		op.out, w.optional[a.Source] = newGroup(in.out), true
		w.defineSource(op.out, a.Source, nil)
	}
	return op, op.out
}

func (a *apply) children() []*exec.Node { return []*exec.Node{a.inner.explain()} }

func (a *apply) start()   { a.running, a.feed.offered = false, false }
func (a *apply) release() { a.rows, a.up = column.Emptied(a.rows), column.Emptied(a.up) }

func (a *apply) next() bool {
	if !a.running {
		if !a.in.pull() {
			return false
		}
		a.feed.offer(a.in.out.n)
		a.feed.out.weights, a.feed.out.weighed = nil, true // the inner steps count for one tuple
		a.matches, a.running, a.given = column.Resize(a.matches, a.in.out.n), true, 0
		clear(a.matches)
	}
	for a.inner.pull() && a.w.ok() {
		g := a.inner.out
		origins, weights := g.slot(a.origin), g.weight()
		for i, origin := range origins {
			if weights != nil {
				a.matches[origin] += weights[i]
			} else {
				a.matches[origin]++
			}
		}
		if a.Mode == Optional {
			a.up, a.rows = a.up[:0], a.rows[:0]
			for i, row := range g.slot(a.w.Sources[a.Source].Row) {
				a.unmatched(origins[i])
				a.up, a.rows, a.given = append(a.up, origins[i]), append(a.rows, row), origins[i]+1
			}
			return a.emit()
		}
	}
	a.running = false
	return a.finish()
}

// unmatched gives the tuples before one that have not been given. Matches come in the order of their tuples.
func (a *apply) unmatched(before uint32) {
	for ; a.given < before; a.given++ {
		a.up, a.rows = append(a.up, a.given), append(a.rows, none)
	}
}

func (a *apply) emit() bool {
	a.out.begin(a.up)
	a.out.put(a.w.Sources[a.Source].Row, a.rows)
	return true
}

// finish handles the batch once all its matches are known.
func (a *apply) finish() bool {
	switch a.Mode {
	case Optional:
		a.up, a.rows = a.up[:0], a.rows[:0]
		a.unmatched(uint32(a.in.out.n))
		return a.emit()
	case OptionalCount:
		for i, n := range a.matches {
			a.matches[i] = max(n, 1)
		}
		a.w.multiply(a.out, a.matches)
	default:
		selected, k := a.out.selection(), 0
		for i, n := range a.matches {
			selected[k] = uint32(i)
			k += count(n == 0) ^ count(a.Mode == Semi)
		}
		a.out.keep(selected[:k])
	}
	return true
}
