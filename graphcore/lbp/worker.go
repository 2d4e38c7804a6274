package lbp

import (
	"math/bits"
	"time"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/store"
)

// worker runs one pipeline on one goroutine.
type worker struct {
	*Pipeline
	ctx     *exec.Context
	shared  *shared
	leads   bool // it starts the shared state afresh
	kernels kernel.Set

	tables   []*store.Table    // by source
	derived  []*exec.Buffer    // by source: the rows that the row slots of a plan point into
	batches  [][]column.Vector // by source: what stands in for those rows, if the plan gave a batch
	optional []bool            // by source: its row may be none
	slots    Slot

	stages []*stage // all of them, inner ones too
	memos  []*memo
	last   *stage
	unit   once
	morsel int64  // where the one at work starts
	run    uint64 // counts the starts, so that constants know when they are stale
	err    error
}

// stage is an open step.
type stage struct {
	Stage
	operator
	w      *worker
	out    *group
	in     *stage
	nested func() []*exec.Node // describes what runs inside the operator

	rows, nanos int64
}

func newWorker(p *Pipeline, ctx *exec.Context, s *shared, leads bool) *worker {
	n := len(p.Sources)
	w := &worker{Pipeline: p, ctx: ctx, shared: s, leads: leads, slots: Slot(len(p.names)),
		tables: make([]*store.Table, n), derived: make([]*exec.Buffer, n), batches: make([][]column.Vector, n), optional: make([]bool, n)}
	w.unit.out = new(group)
	w.last = w.chain(&stage{operator: &w.unit, w: w, out: w.unit.out}, p.Stages)
	return w
}

// chain opens steps, each on the one before.
func (w *worker) chain(in *stage, stages []Stage) *stage {
	for _, s := range stages {
		next := &stage{Stage: s, w: w, in: in}
		next.operator, next.out = s.Step.open(w, in)
		if nested, ok := next.operator.(interface{ children() []*exec.Node }); ok {
			next.nested = nested.children
		}
		w.stages, in = append(w.stages, next), next
	}
	return in
}

// inner returns the stage of an operator that is a part of another, and that EXPLAIN does not show.
func (w *worker) inner(op operator, out *group) *stage {
	w.stages = append(w.stages, &stage{operator: op, w: w, out: out})
	return w.stages[len(w.stages)-1]
}

// privateSlot returns a slot for an operator's own use.
func (w *worker) privateSlot() Slot {
	w.slots++
	return w.slots - 1
}

func (w *worker) start() {
	w.err, w.kernels = nil, kernel.Best()
	w.run++
	if w.ctx.Off.Has(exec.SIMD) {
		w.kernels = kernel.Portable
	}
	for i := range w.Sources {
		if s := &w.Sources[i]; s.Plan == nil {
			w.tables[i] = w.ctx.Tables.Table(s.Table)
		}
	}
	w.unit.offer(1)
	for _, s := range w.stages {
		s.start()
	}
}

func (w *worker) release() {
	clear(w.tables)
	clear(w.derived)
	clear(w.batches)
	for _, m := range w.memos {
		m.forget()
	}
	for _, s := range w.stages {
		s.release()
		s.rows, s.nanos = 0, 0
	}
}

// fail records the first error. It returns false, so that an operator can end with it.
func (w *worker) fail(err error) bool {
	if w.err == nil {
		w.err = err
	}
	return false
}

// ok reports whether the work may go on.
func (w *worker) ok() bool {
	if err := w.ctx.Err(); err != nil {
		w.fail(err)
	}
	return w.err == nil
}

// pull makes the stage's group hold at least one new tuple, or returns false.
func (s *stage) pull() bool {
	if s.w.ctx.Analyze {
		defer s.measure(time.Now())
	}
	for s.next() && s.w.err == nil {
		if s.out.n > 0 {
			s.rows += int64(s.out.n)
			return true
		}
		if !s.w.ok() {
			break
		}
	}
	return false
}

func (s *stage) measure(since time.Time) { s.nanos += int64(time.Since(since)) }

// explain describes the stage and all before it. It returns nil for the start of a chain.
func (s *stage) explain() *exec.Node {
	if s.in == nil {
		return nil
	}
	n := &exec.Node{Estimated: s.Rows, Actual: s.rows, Nanos: s.nanos}
	n.Operator, n.Detail = s.Step.describe(s.w.Pattern)
	if child := s.in.explain(); child != nil {
		n.Children = append(n.Children, child)
	}
	if s.nested != nil {
		n.Children = append(n.Children, s.nested()...)
	}
	return n
}

// once starts a chain: it gives the tuples that it was offered, once.
type once struct {
	stateless
	out     *group
	up      []uint32
	offered bool
}

func (o *once) offer(n int) {
	o.up, o.offered = iota32(column.Resize(o.up, n), 0), true
	o.out.begin(o.up)
}

func (o *once) next() bool {
	offered := o.offered
	o.offered = false
	return offered
}

// defineSource makes g the home of a source. The links that the caller does not define again are read from its row.
func (w *worker) defineSource(g *group, source int, row func(out []uint32)) {
	s, optional := &w.Sources[source], w.optional[source]
	g.define(s.Row, row)
	for i, link := range s.Links {
		g.define(link.Slot, func(out []uint32) {
			ids, rows := w.tables[source].IDs(i), g.slot(s.Row)
			if !optional {
				ids.GatherIDs(rows, out)
				return
			}
			for j, row := range rows {
				if out[j] = none; row != none {
					out[j] = ids.ID(row)
				}
			}
		})
	}
}

// alias defines a slot as a copy of another.
func (g *group) alias(s, of Slot) { g.define(s, func(out []uint32) { copy(out, g.slot(of)) }) }

var errOverflow = fault.Errorf("integer overflow")

// multiply multiplies the weights by factors, and drops the tuples whose factor is 0.
func (w *worker) multiply(g *group, factors []int64) {
	factors = factors[:g.n]
	var zero, overflow uint64
	if g.weight() == nil {
		g.spare = column.Resize(g.spare, g.n)
		g.weights = g.spare
		for i, factor := range factors {
			g.weights[i] = factor
			zero |= uint64(factor - 1)
		}
	} else {
		weights := g.weights[:g.n]
		for i, factor := range factors {
			high, low := bits.Mul64(uint64(weights[i]), uint64(factor))
			weights[i] = int64(low)
			zero, overflow = zero|uint64(factor-1), overflow|high|low>>63
		}
	}
	if overflow != 0 {
		w.fail(errOverflow)
	}
	if zero>>63 != 0 {
		selected, k := g.selection(), 0
		for i, factor := range factors {
			selected[k] = uint32(i)
			k += count(factor != 0)
		}
		g.keep(selected[:k])
	}
}

// shrink drops a buffer that has grown far beyond a batch.
func shrink[T any](s []T) []T {
	if cap(s) > 16*batch {
		return nil
	}
	return s[:0]
}
