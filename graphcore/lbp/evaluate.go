package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// evaluator computes an expression for all tuples of the group that it was compiled for.
type evaluator interface {
	// eval returns a vector that the caller may overwrite, and that is valid until the next call.
	eval() *column.Vector
}

// compile returns the evaluator of e on g.
func (w *worker) compile(e *expr.Expr, g *group) evaluator {
	switch {
	case IsConstant(e):
		return &broadcast{constant: constant{w: w, e: e}, g: g}
	case !w.vectorizes(e):
		return w.compileScalar(e, g)
	case w.homeOf(e, g) != g:
		// What the parents decide is computed once for each of them.
		return &inherited{g: g, of: w.compile(e, g.parent)}
	case e.Op == expr.Column:
		return &columnReader{w: w, g: g, source: e.Source, index: e.Index, link: w.Sources[e.Source].LinkOf(e.Index)}
	case e.Op.IsComparison():
		return w.compileComparison(e, g)
	case e.Op == expr.In:
		return w.compile(expr.SpellOut(e), g)
	}
	args := w.compileAll(e.Args, g)
	switch e.Op {
	case expr.And, expr.Or, expr.Not:
		return &logic{op: e.Op, args: args}
	case expr.Case, expr.Coalesce:
		return &choice{op: e.Op, args: args}
	}
	return &arithmetic{w: w, op: e.Op, left: args[0], right: args[1]}
}

// IsConstant reports whether e has one value for all tuples.
func IsConstant(e *expr.Expr) bool { return e.Sources() == 0 && !e.Volatile() }

// maxSpelledOut is the longest IN list that is tested an item at a time.
const maxSpelledOut = 6

func (w *worker) vectorizes(e *expr.Expr) bool {
	return !w.ctx.Off.Has(exec.Vectorize) && Vectorizes(e)
}

// Vectorizes reports whether e has typed loops. None of those can fail, so they may run on
// tuples for which SQLite would not have evaluated them.
func Vectorizes(e *expr.Expr) bool {
	return !e.Any(func(part *expr.Expr) bool { return !hasLoop(part) })
}

// hasLoop is Vectorizes for an operator alone.
func hasLoop(e *expr.Expr) bool {
	switch e.Op {
	case expr.Const, expr.Param, expr.Column, expr.And, expr.Or, expr.Not, expr.Case, expr.Coalesce,
		expr.Add, expr.Sub, expr.Mul, expr.Div, expr.Rem:
		return true
	case expr.In:
		return len(e.Args) >= 2 && len(e.Args) <= maxSpelledOut+1 && e.Args[0].Op == expr.Column
	}
	return e.Op.IsComparison()
}

// homeOf returns the first group, on the way up from g, that defines something which e reads.
func (w *worker) homeOf(e *expr.Expr, g *group) (home *group) {
	e.Walk(func(part *expr.Expr) bool {
		if part.Op == expr.Column {
			if h := g.home(w.slotOf(part.Source, part.Index)); home == nil || h.depth > home.depth {
				home = h
			}
		}
		return true
	})
	return home
}

// slotOf returns the slot that a column is read through.
func (w *worker) slotOf(source, index int) Slot {
	s := &w.Sources[source]
	if link := s.LinkOf(index); link >= 0 {
		return s.Links[link].Slot
	}
	return s.Row
}

// constant is an expression that reads no tuple. It is computed when a run first needs it.
type constant struct {
	w     *worker
	e     *expr.Expr
	run   uint64
	value value.Value
}

func (c *constant) get() value.Value {
	if c.run != c.w.run {
		v, err := c.w.ctx.Env.Eval(c.e)
		c.w.fail(err)
		c.run, c.value = c.w.run, v
	}
	return c.value
}

type broadcast struct {
	constant
	g   *group
	out column.Vector
}

func (b *broadcast) eval() *column.Vector {
	b.out.Fill(b.get(), b.g.n)
	return &b.out
}

// inherited is an expression of the parent group.
type inherited struct {
	g      *group
	of     evaluator
	stamp  uint64
	parent *column.Vector
	out    column.Vector
}

func (h *inherited) eval() *column.Vector {
	if h.stamp != h.g.parent.stamp {
		h.stamp, h.parent = h.g.parent.stamp, h.of.eval()
	}
	h.out.Pick(h.parent, h.g.up)
	return &h.out
}

type columnReader struct {
	w                   *worker
	g                   *group
	source, index, link int
	out                 column.Vector
}

func (c *columnReader) eval() *column.Vector {
	s, t := &c.w.Sources[c.source], c.w.tables[c.source]
	switch {
	case c.link >= 0:
		c.out.SetIDs(c.g.slot(s.Links[c.link].Slot), t.IDs(c.link).Dictionary())
	case s.Plan != nil && c.w.optional[c.source]:
		c.out.PickOptional(c.w.derivedColumn(c.source, c.index), c.g.slot(s.Row))
	case s.Plan != nil:
		c.out.Pick(c.w.derivedColumn(c.source, c.index), c.g.slot(s.Row))
	case c.w.optional[c.source]:
		t.Column(c.index).GatherOptional(c.g.slot(s.Row), &c.out)
	default:
		t.Column(c.index).Gather(c.g.slot(s.Row), &c.out)
	}
	return &c.out
}

// vectors computes some expressions as a batch.
type vectors struct {
	evaluators []evaluator
	batch      exec.Batch
}

func (w *worker) compileVectors(list []*expr.Expr, g *group) vectors {
	return vectors{w.compileAll(list, g), make(exec.Batch, len(list))}
}

// eval returns a batch that is valid until the next call.
func (v *vectors) eval() exec.Batch {
	for i, e := range v.evaluators {
		v.batch[i] = *e.eval()
	}
	return v.batch
}
