package eval

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
)

// lateCall specializes a call for the arguments that are known only once a run has begun, as in "name LIKE ?".
type lateCall struct {
	w       *pipeline.Worker
	g       *pipeline.Group
	general *expr.Expr
	args    []Evaluator // nil for those that differ from tuple to tuple

	repeats
	special *expr.Expr // of this run; nil until that has had enough tuples
}

// newLateCall returns nil unless a call has such arguments, and a use for them.
func newLateCall(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group) *lateCall {
	isLate := func(arg *expr.Expr) bool { return arg.Op != expr.Const && IsConstant(arg) }
	if e.Op != expr.Call || !e.Func.Specializes() || !slices.ContainsFunc(e.Args, isLate) {
		return nil
	}
	c := &lateCall{w: w, g: g, general: e, args: make([]Evaluator, len(e.Args))}
	for i, arg := range e.Args {
		if IsConstant(arg) {
			c.args[i] = Compile(w, arg, g)
		}
	}
	w.OnRelease(func() { c.special = nil })
	return c
}

// current returns the call to make for the group's tuples.
func (c *lateCall) current() *expr.Expr {
	if c.add(c.w, c.g.N) {
		c.special = nil
	}
	if c.seen < leastRepeats {
		return c.general
	}
	if c.special == nil {
		known := make([]function.Argument, len(c.args))
		for i, arg := range c.args {
			known[i].Value, known[i].Constant = ConstantValue(arg)
		}
		c.special = new(*c.general)
		c.special.Func = c.general.Func.Specialize(known)
	}
	return c.special
}
