// Package physical chooses the operators for the logical plan of a statement. It is the engine's inside, not an
// offered API.
//
// It plans from the top down: each relation is told what its reader demands, such as an order, and gives a stage with
// exactly the columns that were asked for. It hands each block of joins to the optimizer, and itself adds what lies
// between the blocks: windows, sorts, limits, compounds, recursion and subqueries.
//
// A call of Build keeps nothing, so any number may run at once. Its result is immutable.
package physical

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

// Target is the database that a statement is planned for.
type Target struct {
	Store *views.Store // for its indexes and statistics
	Off   exec.Switches
	// Observe, if set, is shown each join block that is planned.
	Observe func(*optimizer.Query)
}

// Result is the plans of one statement.
type Result struct {
	Plan       exec.Plan // nil if the statement has only expressions
	Subqueries []exec.Subquery
	// Demands holds what its blocks ask of the automatic lists.
	Demands []optimizer.Demand
	Cost    float64 // of its join blocks: estimated, in about nanoseconds
}

// Build plans a query, which may be nil, and the subqueries of some expressions.
func Build(program *logical.Program, query logical.Relation, exprs []*expr.Expr, target Target) (Result, error) {
	p := newPlanner(program, target)
	p.rewriter.Estimator = p.estimate
	var plan exec.Plan
	if query != nil {
		plan = p.rewritten(query, demand{ordered: true}).plan
	}
	p.planSubqueries(exprs...)
	return Result{Plan: plan, Subqueries: p.subqueries, Demands: p.demands, Cost: p.cost}, p.err
}
