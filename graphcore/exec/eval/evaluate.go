package eval

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Evaluator computes an expression for all tuples of the group that it was compiled for.
type Evaluator interface {
	// Eval returns a vector that the caller may overwrite, and that is valid until the next call.
	Eval() *column.Vector
}

// Compile returns the evaluator of e on g.
func Compile(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group) Evaluator {
	switch {
	case IsConstant(e):
		return &broadcast{constant: constant{w: w, e: e}, g: g}
	case !Typed(w, e):
		return compileScalar(w, e, g)
	case homeOf(w, e, g) != g:
		// What the parents decide is computed once for each of them.
		return &inherited{g: g, of: Compile(w, e, g.Parent)}
	case e.Op == expr.Column:
		return &columnReader{w: w, g: g, source: e.Source, index: e.Index, link: w.Sources[e.Source].LinkOf(e.Index)}
	case e.Op.IsComparison():
		return compileComparison(w, e, g)
	case e.Op == expr.In:
		return Compile(w, expr.SpellOut(e), g)
	}
	args := compileAll(w, e.Args, g)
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

// Typed reports whether a worker computes e in typed loops.
func Typed(w *pipeline.Worker, e *expr.Expr) bool {
	return !w.Context.Off.Has(exec.Vectorize) && Vectorizes(e)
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
func homeOf(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group) (home *pipeline.Group) {
	e.Walk(func(part *expr.Expr) bool {
		if part.Op == expr.Column {
			if h := g.Home(slotOf(w, part.Source, part.Index)); home == nil || h.Depth > home.Depth {
				home = h
			}
		}
		return true
	})
	return home
}

// slotOf returns the slot that a column is read through.
func slotOf(w *pipeline.Worker, source, index int) pipeline.Slot {
	s := &w.Sources[source]
	if link := s.LinkOf(index); link >= 0 {
		return s.Links[link].Slot
	}
	return s.Row
}

// constant is an expression that reads no tuple. It is computed when a run first needs it.
type constant struct {
	w     *pipeline.Worker
	e     *expr.Expr
	run   uint64
	value value.Value
}

func (c *constant) get() value.Value {
	if c.run != c.w.Run {
		v, err := c.w.Context.Env.Eval(c.e)
		c.w.Fail(err)
		c.run, c.value = c.w.Run, v
	}
	return c.value
}

type broadcast struct {
	constant
	g   *pipeline.Group
	out column.Vector
}

func (b *broadcast) Eval() *column.Vector {
	b.out.Fill(b.get(), b.g.N)
	return &b.out
}

// inherited is an expression of the parent group.
type inherited struct {
	g      *pipeline.Group
	of     Evaluator
	stamp  uint64
	parent *column.Vector
	out    column.Vector
}

func (h *inherited) Eval() *column.Vector {
	if h.stamp != h.g.Parent.Stamp {
		h.stamp, h.parent = h.g.Parent.Stamp, h.of.Eval()
	}
	h.out.Pick(h.parent, h.g.Up)
	return &h.out
}

type columnReader struct {
	w                   *pipeline.Worker
	g                   *pipeline.Group
	source, index, link int
	out                 column.Vector
}

func (c *columnReader) Eval() *column.Vector {
	s, t := &c.w.Sources[c.source], c.w.Tables[c.source]
	switch {
	case c.link >= 0:
		c.out.SetIDs(c.g.Slot(s.Links[c.link].Slot), t.IDs(c.link).Dictionary())
	case s.Plan != nil && c.w.Optional[c.source]:
		c.out.PickOptional(c.w.DerivedColumn(c.source, c.index), c.g.Slot(s.Row))
	case s.Plan != nil:
		c.out.Pick(c.w.DerivedColumn(c.source, c.index), c.g.Slot(s.Row))
	case c.w.Optional[c.source]:
		t.Column(c.index).GatherOptional(c.g.Slot(s.Row), &c.out)
	default:
		t.Column(c.index).Gather(c.g.Slot(s.Row), &c.out)
	}
	return &c.out
}

// Vectors computes some expressions as a batch.
type Vectors struct {
	Evaluators []Evaluator
	Batch      exec.Batch
}

// CompileVectors returns the evaluators of some expressions on g.
func CompileVectors(w *pipeline.Worker, list []*expr.Expr, g *pipeline.Group) Vectors {
	return Vectors{compileAll(w, list, g), make(exec.Batch, len(list))}
}

// Eval returns a batch that is valid until the next call.
func (v *Vectors) Eval() exec.Batch {
	for i, e := range v.Evaluators {
		v.Batch[i] = *e.Eval()
	}
	return v.Batch
}
