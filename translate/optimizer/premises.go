package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
)

// situation is what is known when a block is planned again.
type situation struct {
	ctx      *exec.Context // nil at first, when parameters are assumed to suit the views
	ordered  bool          // the caller was promised the order
	repeated bool
}

// premises collects what a plan takes for granted, such as that a parameter implies a view's condition. Each start of
// the plan tests them.
type premises struct {
	situation
	assumptions   []func(*exec.Context) bool
	assumedOrder  bool
	assumedDepths []*adjacency.Index
}

// assume makes the plan rest on a condition.
func (p *premises) assume(holds func(*exec.Context) bool) {
	p.assumptions = append(p.assumptions, holds)
}

// assumeGuard decides a condition on parameters, and makes the plan rest on the answer.
func (p *premises) assumeGuard(guard *expr.Expr) bool {
	test := func(c *exec.Context) bool {
		v, err := c.Env.Eval(guard)
		return err == nil && v.IsTrue()
	}
	answer := p.ctx == nil || test(p.ctx)
	p.assume(func(c *exec.Context) bool { return test(c) == answer })
	return answer
}

// assumeDepth makes the plan rest on which keys of an index are levels, which a rebuild may change.
func (p *premises) assumeDepth(ix *adjacency.Index) {
	if len(ix.Partition) == 0 || slices.Contains(p.assumedDepths, ix) {
		return
	}
	p.assumedDepths = append(p.assumedDepths, ix)
	member, view, depth := ix.Member, ix.View, ix.Depth
	p.assume(func(c *exec.Context) bool { return c.Indexes.Lists(member, view).Depth == depth })
}
