package eval

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// compileStrict returns an evaluator that computes the operands of e a vector at a time, though they may fail.
// It returns nil unless e has that need of all its operands for every tuple.
func compileStrict(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group) Evaluator {
	switch {
	case w.Context.Off.Has(exec.Vectorize) || e.Volatile():
	case e.Op.IsComparison():
		return compileComparison(w, e, g)
	case arithmeticOps[e.Op] != nil:
		return &arithmetic{w: w, op: e.Op, left: Compile(w, e.Args[0], g), right: Compile(w, e.Args[1], g)}
	case e.Op == expr.Not || e.Op == expr.And || e.Op == expr.Or || e.Op == expr.Case || e.Op == expr.Coalesce:
		return compileBranches(w, e, g)
	case e.Op == expr.InQuery && len(e.Binds) == 0:
		return &membership{w: w, e: e, operands: compileAll(w, e.Args, g), rows: make(exec.Batch, len(e.Args))}
	case e.Op == expr.Concat:
		return &concatenation{w: w, parts: compileAll(w, concatenated(e), g)}
	case e.Op == expr.Call || e.Op == expr.Cast || e.Op == expr.Neg:
		n := len(e.Args)
		return &call{
			w: w, g: g, e: e, args: compileAll(w, e.Args, g), times: newTimeCall(e), late: newLateCall(w, e, g),
			vectors: make([]*column.Vector, n), values: make([]value.Value, n),
		}
	}
	return nil
}

func compileAll(w *pipeline.Worker, list []*expr.Expr, g *pipeline.Group) []Evaluator {
	evaluators := make([]Evaluator, len(list))
	for i, e := range list {
		evaluators[i] = Compile(w, e, g)
	}
	return evaluators
}

// compileBranches returns the evaluator of a condition or a choice. It computes all operands for all tuples, unless one
// that SQLite might skip can fail or is dear. It returns nil for a condition with such an operand.
func compileBranches(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group) Evaluator {
	fallible := func(part *expr.Expr) bool {
		infallibleCall := part.Op == expr.Call && part.Func.Infallible
		return !hasLoop(part) && part.Op != expr.Cast && part.Op != expr.Neg && !infallibleCall
	}
	eager := !slices.ContainsFunc(e.Args[1:], func(arg *expr.Expr) bool { return arg.Any(fallible) })
	chooses := e.Op == expr.Case || e.Op == expr.Coalesce
	switch {
	case chooses && eager:
		return &choice{op: e.Op, args: compileAll(w, e.Args, g)}
	case chooses:
		return compileLazyChoice(w, e, g)
	case eager:
		return &logic{op: e.Op, args: compileAll(w, e.Args, g)}
	}
	return nil
}

// membership is IN with an uncorrelated subquery.
type membership struct {
	w        *pipeline.Worker
	e        *expr.Expr
	operands []Evaluator
	rows     exec.Batch
	out      column.Vector
}

func (m *membership) Eval() *column.Vector {
	for i, operand := range m.operands {
		m.rows[i].Set(operand.Eval())
	}
	m.w.Fail(m.w.Context.Contains(m.e, m.rows, &m.out))
	return &m.out
}

// call applies a function, a cast or a negation to the vectors of its arguments.
type call struct {
	w       *pipeline.Worker
	g       *pipeline.Group
	e       *expr.Expr
	args    []Evaluator
	times   *timeCall // optional
	late    *lateCall // optional; it replaces e
	vectors []*column.Vector
	values  []value.Value
	out     column.Vector
}

func (c *call) Eval() *column.Vector {
	integers := true
	for i, arg := range c.args {
		c.vectors[i] = arg.Eval()
		c.vectors[i].DecodeInts()
		integers = integers && c.vectors[i].Encoding == column.Ints
	}
	if integers && c.e.Op == expr.Call && integerCall(c.e.Func.Name, c.vectors) {
		return c.vectors[0]
	}
	if c.times != nil {
		if out := c.times.apply(c); out != nil {
			return out
		}
	}
	for _, v := range c.vectors {
		v.Widen()
	}
	if c.late != nil {
		c.e = c.late.current()
	}
	c.out.Reset(column.Mixed, c.g.N)
	for i := range c.out.Values {
		c.out.Values[i] = value.Value{}
		if c.w.Err == nil && (i%pollEvery != pollEvery-1 || c.w.OK()) {
			c.out.Values[i] = c.applyTo(i)
		}
	}
	c.out.Narrow()
	return &c.out
}

// applyTo returns the result for one tuple.
func (c *call) applyTo(i int) value.Value {
	for j, v := range c.vectors {
		c.values[j] = v.Value(i)
	}
	result, err := c.w.Context.Env.Apply(c.e, c.values)
	if err != nil {
		c.w.Fail(err)
	}
	return result
}

// integerCall leaves a function's result in its first argument, if it has a loop for integers. NULL is the least
// word, and its own negation.
func integerCall(name string, args []*column.Vector) bool {
	switch name {
	case "abs":
		for i, x := range args[0].Words {
			args[0].Words[i] = max(x, -x)
		}
	case "min", "max":
		out, sign := args[0].Words, 1-2*int64(column.Bit(name == "max"))
		for _, arg := range args[1:] {
			for i, y := range arg.Words[:len(out)] {
				out[i] = sign * min(sign*out[i], sign*y)
			}
		}
	default:
		return false
	}
	return true
}
