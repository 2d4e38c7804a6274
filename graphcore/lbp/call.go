package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// compileStrict returns an evaluator that computes the operands of e a vector at a time, though they may fail.
// It returns nil unless e has that need of all its operands for every tuple.
func (w *worker) compileStrict(e *expr.Expr, g *group) evaluator {
	switch {
	case w.ctx.Off.Has(exec.Vectorize) || e.Volatile():
	case e.Op.IsComparison():
		return w.compileComparison(e, g)
	case arithmeticOps[e.Op] != nil:
		return &arithmetic{op: e.Op, left: w.compile(e.Args[0], g), right: w.compile(e.Args[1], g)}
	case e.Op == expr.Call || e.Op == expr.Cast || e.Op == expr.Neg:
		c := &call{w: w, g: g, e: e, vectors: make([]*column.Vector, len(e.Args)), values: make([]value.Value, len(e.Args))}
		for _, arg := range e.Args {
			c.args = append(c.args, w.compile(arg, g))
		}
		return c
	}
	return nil
}

// call applies a function, a cast or a negation to the vectors of its arguments.
type call struct {
	w       *worker
	g       *group
	e       *expr.Expr
	args    []evaluator
	vectors []*column.Vector
	values  []value.Value
	out     column.Vector
}

func (c *call) eval() *column.Vector {
	integers := true
	for i, arg := range c.args {
		c.vectors[i] = arg.eval()
		c.vectors[i].DecodeInts()
		integers = integers && c.vectors[i].Encoding == column.Ints
	}
	if integers && c.e.Op == expr.Call && integerCall(c.e.Func.Name, c.vectors) {
		return c.vectors[0]
	}
	for _, v := range c.vectors {
		v.Widen()
	}
	c.out.Reset(column.Mixed, c.g.n)
	for i := range c.out.Values {
		if c.out.Values[i] = (value.Value{}); c.w.err != nil || (i%64 == 63 && !c.w.ok()) {
			continue
		}
		for j, v := range c.vectors {
			c.values[j] = v.Values[i]
		}
		var err error
		if c.out.Values[i], err = c.w.ctx.Env.Apply(c.e, c.values); err != nil {
			c.w.fail(err)
		}
	}
	c.out.Narrow()
	return &c.out
}

// integerCall leaves a function's result in its first argument, if it has a loop for integers. NULL is the least word, and its own negation.
func integerCall(name string, args []*column.Vector) bool {
	switch name {
	case "abs":
		for i, x := range args[0].Words {
			args[0].Words[i] = max(x, -x)
		}
	case "min", "max":
		out, sign := args[0].Words, 1-2*int64(count(name == "max"))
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
