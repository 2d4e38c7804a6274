package pipeline

import (
	"math/bits"
	"time"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Worker runs one pipeline on one goroutine. It owns the operators, their groups and their evaluators. The workers of
// one pipeline have only Shared in common.
//
// Operators return no errors. The first one is kept in Err, which ends all pulling.
type Worker struct {
	*Pipeline
	Context *exec.Context
	Shared  *Shared
	Leads   bool // it starts the shared state afresh
	Kernels kernel.Set

	Tables   []*store.Table // by source
	Derived  []*exec.Table  // by source: the rows that the row slots of a plan point into
	Optional []bool         // by source: its row may be none
	slots    Slot

	Nodes    []*Node   // all of them, inner ones too
	Nested   []*Worker // that run inside its operators, for it alone
	releases []func()
	Last     *Node
	unit     Once
	Morsel   int64  // where the one at work starts
	Run      uint64 // counts the starts, so that constants know when they are stale
	Wanted   int    // rows that the reader has asked for; less than a batch if it may stop soon
	Err      error
}

// Node is an open step.
type Node struct {
	Stage
	Operator
	w      *Worker
	Out    *Group
	in     *Node
	nested func() []*exec.Node // describes what runs inside the operator

	rows, nanos int64
}

// NewWorker opens the steps of a pipeline. The worker that leads must be opened before the others.
func NewWorker(p *Pipeline, ctx *exec.Context, s *Shared, leads bool) *Worker {
	n := len(p.Sources)
	w := &Worker{Pipeline: p, Context: ctx, Shared: s, Leads: leads, slots: Slot(len(p.names)),
		Tables: make([]*store.Table, n), Derived: make([]*exec.Table, n), Wanted: exec.BatchSize, Optional: make([]bool, n)}
	w.unit.Out = new(Group)
	w.Last = w.Chain(&w.unit, p.Stages)
	return w
}

// Chain opens steps, each on the one before.
func (w *Worker) Chain(start *Once, stages []Stage) *Node {
	in := &Node{Operator: start, w: w, Out: start.Out}
	for _, s := range stages {
		next := &Node{Stage: s, w: w, in: in}
		next.Operator, next.Out = s.Step.Open(w, in)
		if nested, ok := next.Operator.(interface{ Children() []*exec.Node }); ok {
			next.nested = nested.Children
		}
		w.Nodes = append(w.Nodes, next)
		in = next
	}
	return in
}

// Inner returns the stage of an operator that is a part of another, and that EXPLAIN does not show.
func (w *Worker) Inner(op Operator, out *Group) *Node {
	w.Nodes = append(w.Nodes, &Node{Operator: op, w: w, Out: out})
	return w.Nodes[len(w.Nodes)-1]
}

// IsStart reports whether a node gives the one empty tuple that the pipeline starts from.
func (w *Worker) IsStart(in *Node) bool { return in.Out == w.unit.Out }

// PrivateSlot returns a slot for an operator's own use.
func (w *Worker) PrivateSlot() Slot {
	w.slots++
	return w.slots - 1
}

// Start rewinds all operators, and points them at the context's snapshot.
func (w *Worker) Start() {
	w.Err, w.Kernels = nil, kernel.Best()
	w.Run++
	if w.Context.Off.Has(exec.SIMD) {
		w.Kernels = kernel.Portable
	}
	for i := range w.Sources {
		if s := &w.Sources[i]; s.Plan == nil {
			w.Tables[i] = w.Context.Tables.Table(s.Table)
		}
	}
	w.unit.Offer(1)
	for _, s := range w.Nodes {
		s.Start()
	}
}

// Release drops the snapshot, and any large memory.
func (w *Worker) Release() {
	clear(w.Tables)
	clear(w.Derived)
	for _, release := range w.releases {
		release()
	}
	for _, s := range w.Nodes {
		s.Release()
		s.rows, s.nanos = 0, 0
	}
}

// OnRelease has a function called at each release, for an evaluator that holds memory.
func (w *Worker) OnRelease(f func()) { w.releases = append(w.releases, f) }

// Fail records the first error. It returns false, so that an operator can end with it.
func (w *Worker) Fail(err error) bool {
	if w.Err == nil {
		w.Err = err
	}
	return false
}

// OK reports whether the work may go on.
func (w *Worker) OK() bool {
	if err := w.Context.Err(); err != nil {
		w.Fail(err)
	}
	return w.Err == nil
}

// Pull makes the stage's group hold at least one new tuple, or returns false.
func (s *Node) Pull() bool {
	if s.w.Context.Analyze {
		defer s.measure(time.Now())
	}
	for s.Next() && s.w.Err == nil {
		if s.Out.N > 0 {
			s.rows += int64(s.Out.N)
			return true
		}
		if !s.w.OK() {
			break
		}
	}
	return false
}

func (s *Node) measure(since time.Time) { s.nanos += int64(time.Since(since)) }

// Explain describes the stage and all before it. It returns nil for the start of a chain.
func (s *Node) Explain() *exec.Node {
	if s.in == nil {
		return nil
	}
	if step, ok := s.Step.(interface{ Hidden() bool }); ok && step.Hidden() {
		return s.nested()[0]
	}
	n := &exec.Node{Estimated: s.Rows, Actual: s.rows, Nanos: s.nanos}
	n.Operator, n.Detail = s.Step.Describe(s.w.Pattern)
	if child := s.in.Explain(); child != nil {
		n.Children = append(n.Children, child)
	}
	if s.nested != nil {
		n.Children = append(n.Children, s.nested()...)
	}
	return n
}

// Once starts a chain: it gives the tuples that it was offered, once.
type Once struct {
	Stateless
	Out     *Group
	up      []uint32
	offered bool
}

// Offer makes the group hold one tuple for each of the first n of its parent.
func (o *Once) Offer(n int) {
	o.up = column.Ascend(column.Resize(o.up, n), 0)
	o.offered = true
	o.Out.Begin(o.up)
}

// Withdraw takes back what has been offered and not read.
func (o *Once) Withdraw() { o.offered = false }

// Next implements Operator.
func (o *Once) Next() bool {
	offered := o.offered
	o.offered = false
	return offered
}

// DefineSource makes g the home of a source. The links that the caller does not define again are read from its row.
func (w *Worker) DefineSource(g *Group, source int, row func(out []uint32)) {
	s, optional := &w.Sources[source], w.Optional[source]
	g.Define(s.Row, row)
	for i, link := range s.Links {
		g.Define(link.Slot, func(out []uint32) {
			ids, rows := w.Tables[source].IDs(i), g.Slot(s.Row)
			if !optional {
				ids.GatherIDs(rows, out)
				return
			}
			for j, row := range rows {
				out[j] = column.None
				if row != column.None {
					out[j] = ids.ID(row)
				}
			}
		})
	}
}

// Alias defines a slot as a copy of another.
func (g *Group) Alias(s, of Slot) { g.Define(s, func(out []uint32) { copy(out, g.Slot(of)) }) }

// ErrOverflow says that a count or a weight has passed 63 bits.
var ErrOverflow = fault.Errorf("integer overflow")

// Multiply multiplies the weights by factors, and drops the tuples whose factor is 0.
func (w *Worker) Multiply(g *Group, factors []int64) {
	factors = factors[:g.N]
	var zero, overflow uint64
	if g.Weight() == nil {
		g.spare = column.Resize(g.spare, g.N)
		g.weights = g.spare
		for i, factor := range factors {
			g.weights[i] = factor
			zero |= uint64(factor - 1)
		}
	} else {
		weights := g.weights[:g.N]
		for i, factor := range factors {
			high, low := bits.Mul64(uint64(weights[i]), uint64(factor))
			weights[i] = int64(low)
			zero, overflow = zero|uint64(factor-1), overflow|high|low>>63
		}
	}
	if overflow != 0 {
		w.Fail(ErrOverflow)
	}
	if zero>>63 != 0 {
		selected, k := g.Selection(), 0
		for i, factor := range factors {
			selected[k] = uint32(i)
			k += column.Bit(factor != 0)
		}
		g.Keep(selected[:k])
	}
}

// noRows stands for each column of a table that has never had a row.
var noRows = column.Vector{Encoding: column.Ints}

// DerivedColumn returns a column of the rows that the row slot of a plan points into.
func (w *Worker) DerivedColumn(source, index int) *column.Vector {
	if rows := w.Derived[source]; rows != nil && index < len(rows.Columns) {
		return &rows.Columns[index]
	}
	return &noRows
}
