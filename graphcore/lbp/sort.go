package lbp

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/expr"
)

// Sort starts a pipeline with the tuples of another, sorted stably. Of stored tables it moves slots only: their columns
// are read afterwards, and only for the rows that are taken.
type Sort struct {
	Find *Pipeline
	// Values holds the keys, and the columns of derived sources that later steps read. Keys points into it.
	Values []*expr.Expr
	Keys   []order.Key
	// What later steps read besides: all of Sources, which are stored tables, and the Links of others.
	Sources []int
	Links   []Slot
	Weighs  bool // the tuples may have weights

	// Limit, if set, reads no column, and gives how many tuples are wanted at most; all if it is negative.
	Limit *expr.Expr
	// PartitionLimit applies otherwise.
	PartitionLimit order.Limit
}

// AddValue returns the place of an expression among the Values, to which it adds a new one.
func (s *Sort) AddValue(e *expr.Expr) int {
	at := slices.IndexFunc(s.Values, func(other *expr.Expr) bool { return expr.Equal(e, other) })
	if at < 0 {
		at, s.Values = len(s.Values), append(s.Values, e)
	}
	return at
}

// AddKey adds a key whose Column is that of an expression.
func (s *Sort) AddKey(e *expr.Expr, key order.Key) {
	key.Column = s.AddValue(e)
	s.Keys = append(s.Keys, key)
}

func (s *Sort) describe(p *Pattern) (string, string) {
	keys := make([]string, len(s.Keys))
	for i, key := range s.Keys {
		keys[i] = p.Format("", s.Values[key.Column])
		if key.Descending {
			keys[i] += " DESC"
		}
	}
	detail := "by " + strings.Join(keys, ", ")
	switch {
	case s.Limit != nil:
		return "TopK", detail
	case s.PartitionLimit.Count > 0:
		return "Sort", fmt.Sprintf("%s, keeping the first %d of each partition", detail, s.PartitionLimit.Count)
	}
	return "Sort", detail
}

// sortResult is what the leader of a pipeline that starts with a Sort leaves for all its workers.
type sortResult struct {
	optional []bool // by source
	tuples   *collection
}

type sorter struct {
	*Sort
	idScan
	result  *sortResult
	derived []exec.Table // by source: views of the collected columns
	bound   bool         // the worker reads those
	weights []int64

	// These are the leader's.
	team   *team[*collector]
	limit  order.Limit
	sorter order.Sorter
}

func (s *Sort) open(w *worker, in *stage) (operator, *group) {
	op := &sorter{Sort: s, result: &w.shared.sorted, derived: make([]exec.Table, len(w.Sources))}
	op.idScan = idScan{w: w, slot: w.privateSlot(), out: newGroup(in.out), listed: true}
	slots := append(w.rowSlots(s.Sources), s.Links...)
	if w.leads {
		op.team = newTeam(s.Find, w.ctx, func(w *worker) *collector { return op.newSink(w, slots) })
		op.result.optional = op.team.leader.optional
	}
	op.out.define(op.slot, nil)
	for i, slot := range slots {
		read := func(out []uint32) { w.kernels.Gather(op.result.tuples.ids[i], op.out.slot(op.slot), out) }
		op.out.define(slot, read)
		if i < len(s.Sources) {
			w.optional[s.Sources[i]] = op.result.optional[s.Sources[i]]
			w.defineSource(op.out, s.Sources[i], read)
		}
	}
	for _, e := range s.Values {
		if e.Op == expr.Column && w.Sources[e.Source].Plan != nil {
			op.out.alias(w.Sources[e.Source].Row, op.slot)
		}
	}
	return op, op.out
}

func (s *sorter) children() []*exec.Node { return []*exec.Node{s.team.leader.last.explain()} }

func (s *sorter) start() { s.from, s.to, s.bound = 0, 0, false }

func (s *sorter) release() {
	for i := range s.derived {
		clear(s.derived[i].Columns)
	}
	if s.w.leads {
		s.team.leader.release()
		s.team.sinks[0].reset()
		s.sorter.Reset()
		s.result.tuples, s.w.shared.morsels.ids = nil, nil
	}
}

func (s *sorter) next() bool {
	if !s.bound {
		if s.w.leads && !s.sort() {
			return false
		}
		s.bindDerived()
	}
	if !s.idScan.next() {
		return false
	}
	if s.Weighs {
		s.weights = column.Resize(s.weights, s.out.n)
		gather(s.result.tuples.vectors.Columns[len(s.Values)].Words, s.out.slot(s.slot), s.weights)
		s.w.multiply(s.out, s.weights)
	}
	return true
}

// bindDerived makes the collected columns of each derived source that source's rows.
func (s *sorter) bindDerived() {
	s.bound = true
	for i, e := range s.Values {
		if e.Op == expr.Column && s.w.Sources[e.Source].Plan != nil && s.result.tuples.n > 0 {
			rows := &s.derived[e.Source]
			rows.Columns = column.Extend(rows.Columns, e.Index+1)
			rows.Columns[e.Index] = s.result.tuples.vectors.Columns[i]
			s.w.derived[e.Source] = rows
		}
	}
}

// sort finds the tuples, and deals out their places in order.
func (s *sorter) sort() bool {
	ctx := s.w.ctx
	s.limit = s.PartitionLimit
	if s.Limit != nil {
		limit, err := ctx.Env.Eval(s.Limit)
		if err != nil {
			return s.w.fail(err)
		}
		s.limit = order.Limit{}
		if limit.IsInt() && limit.Int() > 0 && limit.Int() < math.MaxInt32 {
			s.limit.Count = int(limit.Int())
		}
	}
	tuples, err := collect(s.team)
	if err != nil {
		return s.w.fail(err)
	}
	places, err := s.sorter.Sort(ctx, tuples.vectors.Columns, s.Keys, s.limit)
	if err != nil {
		return s.w.fail(err)
	}
	s.result.tuples, s.w.shared.morsels.ids = tuples, places
	s.w.deal(int64(len(places)))
	return true
}

// newSink returns a collector of the values, and then of the weights if there may be any.
func (s *sorter) newSink(w *worker, slots []Slot) *collector {
	g := w.last.out
	values, weights := w.compileVectors(s.Values, g), column.Vector{}
	c := w.newCollector(slots, nil)
	p := &pruner{sort: s, collector: c, g: g, values: values.evaluators}
	c.trim = p.trim
	c.values = func() exec.Batch {
		p.prune()
		if g.n == 0 {
			return nil
		}
		rows := values.eval()
		if !s.Weighs {
			return rows
		}
		weights.Reset(column.Ints, g.n)
		column.Repeat(weights.Words, 1)
		copy(weights.Words, g.weight())
		values.batch = append(rows, weights)[:len(rows)]
		return values.batch[:len(rows)+1]
	}
	return c
}
