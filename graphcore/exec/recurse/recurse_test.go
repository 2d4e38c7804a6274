package recurse_test

import (
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/exectest"
	"github.com/aplusdb/aplus/graphcore/exec/project"
	"github.com/aplusdb/aplus/graphcore/exec/recurse"
	"github.com/aplusdb/aplus/graphcore/exec/stream"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// The recursion walks a binary tree in which the children of n are 2n and 2n+1.
func TestEveryWayFindsTheWholeTree(t *testing.T) {
	const inner = 1 << 16
	n := expr.NewColumn(0, 0)
	isInner := func(e *expr.Expr) *expr.Expr { return expr.New(expr.Lt, e, exectest.Int(inner)) }
	child := func(side int64) *expr.Expr { return expr.New(expr.Add, expr.New(expr.Add, n, n), exectest.Int(side)) }
	var want exectest.Rows
	for i := int64(1); i < 2*inner; i++ {
		want = append(want, []int64{i})
	}
	recursion := recurse.Recursion{Width: 1, Seed: exectest.Rows{{1}}}
	queue := &recurse.Queue{Recursion: recursion}
	step := &stream.UnionAll{}
	for side := range int64(2) {
		where := []*expr.Expr{isInner(n)}
		queue.Steps = append(queue.Steps, recurse.Step{Where: where, Output: []*expr.Expr{child(side)}})
		working := exectest.Pipeline(&recurse.Working{}, &eval.Filter{Conditions: where})
		step.Inputs = append(step.Inputs, &project.Project{Pipeline: working, Output: []*expr.Expr{child(side), isInner(child(side))}})
	}
	exectest.Expect(t, exectest.Run(t, queue), want)
	for _, plan := range []recurse.Frontier{{}, {Flagged: true}, {DepthFirst: true}, {Flagged: true, DepthFirst: true}} {
		plan.Recursion, plan.Step = recursion, step
		exectest.Expect(t, exectest.Run(t, &plan).Sorted(), want)
	}
}

func TestAUnionEndsAtACycle(t *testing.T) {
	next := expr.New(expr.Rem, expr.New(expr.Add, expr.NewColumn(0, 0), exectest.Int(2)), exectest.Int(5))
	plan := &recurse.Frontier{
		Recursion: recurse.Recursion{Width: 1, Seed: exectest.Rows{{0}, {0}}, Distinct: make([]value.Collation, 1)},
		Step:      &project.Project{Pipeline: exectest.Pipeline(&recurse.Working{}), Output: []*expr.Expr{next}},
	}
	exectest.Expect(t, exectest.Run(t, plan), exectest.Rows{{0}, {2}, {4}, {1}, {3}})
}
