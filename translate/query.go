package translate

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/translate/physical"
	"github.com/aplusdb/aplus/views"
)

// Options is what a statement is compiled against.
type Options struct {
	bind.Schema
	Store  *views.Store // for its indexes and statistics
	Off    exec.Switches
	Params int       // of the statement
	With   *ast.With // optional: the WITH before an INSERT, UPDATE or DELETE
	// Observe, if set, is shown each join block that is planned.
	Observe func(*optimizer.Query)
}

func (o *Options) statement() bind.Statement {
	return bind.Statement{Schema: o.Schema, Params: o.Params, With: o.With}
}

// Query is a compiled query, or a list of compiled expressions.
type Query struct {
	Columns []bind.Column
	Tables  []store.TableID // that it reads
	// Demands holds what its blocks ask of the automatic lists.
	Demands []optimizer.Demand
	Cost    float64 // of its join blocks: estimated, in about nanoseconds

	plan              exec.Plan
	exprs             []*expr.Expr
	subqueries        []exec.Subquery
	arguments, params int
	off               exec.Switches
}

// Compile compiles a SELECT.
func Compile(sel *ast.Select, o Options) (*Query, error) {
	return o.plan(bind.Select(o.statement(), sel))
}

// CompileChange compiles the query that finds the rows of an UPDATE or DELETE.
func CompileChange(c bind.Change, o Options) (*Query, error) { return o.plan(c.Bind(o.statement())) }

// CompileRow compiles expressions for Run.Eval.
func CompileRow(r bind.RowExprs, o Options) (*Query, error) { return o.plan(r.Bind(o.statement())) }

func (o *Options) plan(bound *bind.Result, err error) (*Query, error) {
	if err != nil {
		return nil, err
	}
	target := physical.Target{Store: o.Store, Off: o.Off, Observe: o.Observe}
	planned, err := physical.Build(bound.Program, bound.Query, bound.Exprs, target)
	if err != nil {
		return nil, err
	}
	return &Query{
		Columns: bound.Columns, Tables: bound.Tables, Demands: planned.Demands, Cost: planned.Cost,
		plan: planned.Plan, exprs: bound.Exprs, subqueries: planned.Subqueries,
		arguments: o.Params, params: bound.Program.Params, off: o.Off,
	}, nil
}
