package statement

import (
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/optimizer"
)

// Basis is what a plan was made for.
type Basis struct {
	schema uint64
	epoch  int
	sizes  []size
	// Demands holds what the plan asks of the automatic lists.
	Demands []optimizer.Demand
}

type size struct {
	table store.TableID
	rows  int
}

// sizeSlack keeps a small table from replanning at every few rows.
const sizeSlack = 16

// Holds reports whether the schema and the settings are the same, and no table has doubled or halved.
func (b *Basis) Holds(env *Env) bool {
	if b.epoch != env.Epoch || b.schema != schemaOf(env) {
		return false
	}
	for _, then := range b.sizes {
		if now := env.Tx.Table(then.table).Count(); now > 2*then.rows+sizeSlack || then.rows > 2*now+sizeSlack {
			return false
		}
	}
	return true
}

// schemaOf returns a number that changes with the catalog and with the automatic lists.
func schemaOf(env *Env) uint64 {
	if env.Tx.Idle() || env.Tx.Store.Design == nil {
		return 0
	}
	return env.Tx.Store.Design.Version
}

// Compiler compiles the queries of one statement, and notes the Basis of its plan.
type Compiler struct {
	Env *Env
	// With is the WITH clause before an INSERT, UPDATE or DELETE.
	With *ast.With
	// Observe, if set, is shown each join block that is planned.
	Observe func(*optimizer.Query)

	params int
	basis  *Basis
	cost   float64
}

// NewCompiler returns a compiler for a statement with so many parameter slots.
func NewCompiler(env *Env, params int) *Compiler {
	return &Compiler{Env: env, params: params, basis: &Basis{schema: schemaOf(env), epoch: env.Epoch}}
}

// Inner returns a compiler for a query that the statement makes up, which has parameters of its own.
func (c *Compiler) Inner(params int) *Compiler {
	return &Compiler{Env: c.Env, params: params, basis: c.basis}
}

// Basis returns the basis of all that is compiled, now or later.
func (c *Compiler) Basis() *Basis { return c.basis }

// Cost returns the estimated nanoseconds of the queries that were compiled so far.
func (c *Compiler) Cost() float64 { return c.cost }

// Select compiles a query.
func (c *Compiler) Select(sel *ast.Select) (*Query, error) {
	return c.compile(true, func(o translate.Options) (*translate.Query, error) { return translate.Compile(sel, o) })
}

// Change compiles the query that finds the rows of an UPDATE or DELETE.
func (c *Compiler) Change(change bind.Change) (*Query, error) {
	return c.compile(true, func(o translate.Options) (*translate.Query, error) {
		return translate.CompileChange(change, o)
	})
}

// Exprs compiles expressions over rows that the caller supplies.
func (c *Compiler) Exprs(exprs bind.RowExprs) (*Query, error) {
	return c.compile(false, func(o translate.Options) (*translate.Query, error) { return translate.CompileRow(exprs, o) })
}

// compile brings the indexes up to date first if the plan depends much on their statistics.
func (c *Compiler) compile(index bool, compile func(translate.Options) (*translate.Query, error)) (*Query, error) {
	env, q := c.Env, new(Query)
	if index {
		if err := env.Index(); err != nil {
			return nil, err
		}
	}
	describe := func(name string) *bind.Virtual {
		table := env.System.Describe(name)
		q.readsSystem = q.readsSystem || table != nil
		return table
	}
	var err error
	q.Query, err = compile(translate.Options{
		Schema: bind.Schema{Catalog: env.Tx.Catalog, Virtual: describe},
		Store:  env.Tx.Store, Off: env.Config.Off, Params: c.params, With: c.With, Observe: c.Observe,
	})
	if err != nil {
		return nil, err
	}
	c.cost += q.Cost
	c.basis.Demands = append(c.basis.Demands, q.Demands...)
	for _, id := range q.Tables {
		c.basis.sizes = append(c.basis.sizes, size{id, env.Tx.Store.Tables.Table(id).Count()})
	}
	return q, nil
}

// PlanSelect plans a query that is a statement of its own.
func (c *Compiler) PlanSelect(sel *ast.Select) (*Plan, error) {
	q, err := c.Select(sel)
	if err != nil {
		return nil, err
	}
	return q.plan(), nil
}

func (q *Query) plan() *Plan {
	run := func(env *Env) (Rows, error) {
		r, err := q.Start(env, env.Args, false)
		if err != nil {
			return nil, err
		}
		return r, nil
	}
	return &Plan{Columns: q.Describe(), Run: run, Explain: q.Explain, query: q}
}
