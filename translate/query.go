package translate

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/translate/physical"
	"github.com/aplusdb/aplus/views"
)

// Options is what a bound statement is planned against.
type Options struct {
	Store *views.Store // for its indexes and statistics; with the query's guests
	Off   exec.Switches
	// Observe, if set, is shown each join block that is planned.
	Observe func(*optimizer.Query)
}

// Query is a compiled query, or a list of compiled expressions.
type Query struct {
	Columns []bind.Column
	Tables  []store.TableID // that it reads in its home
	// Demands holds what its blocks ask of the automatic lists.
	Demands []optimizer.Demand
	Cost    float64 // of its join blocks: estimated, in about nanoseconds

	plan              exec.Plan
	exprs             []*expr.Expr
	subqueries        []exec.Subquery
	arguments, params int
	off               exec.Switches
}

// Plan plans what package bind has bound.
func Plan(bound *bind.Result, o Options) (*Query, error) {
	target := physical.Target{Store: o.Store, Off: o.Off, Observe: o.Observe}
	planned, err := physical.Build(bound.Program, bound.Query, bound.Exprs, target)
	if err != nil {
		return nil, err
	}
	return &Query{
		Columns: bound.Columns, Tables: bound.Tables, Demands: planned.Demands, Cost: planned.Cost,
		plan: planned.Plan, exprs: bound.Exprs, subqueries: planned.Subqueries,
		arguments: bound.Program.Arguments, params: bound.Program.Params, off: o.Off,
	}, nil
}

// Correlated reports whether a subquery of its expressions reads the row that those are evaluated on.
func (q *Query) Correlated() bool {
	return slices.ContainsFunc(q.exprs, func(e *expr.Expr) bool {
		return e.Any(func(part *expr.Expr) bool { return len(part.Binds) > 0 })
	})
}
