package statement

import (
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/optimizer"
)

// Compiler compiles the queries of one statement, and notes the Basis of its plan.
type Compiler struct {
	Env *Env
	// With is the WITH clause before an INSERT, UPDATE or DELETE.
	With *ast.With
	// Observe, if set, is shown each join block that is planned.
	Observe func(*optimizer.Query)

	params int
	fired  *bind.Fired // optional
	within string      // the database of the trigger, if it is one's
	basis  *Basis
	cost   float64
}

// NewCompiler returns a compiler for a statement with so many parameter slots.
func NewCompiler(env *Env, params int) *Compiler {
	return &Compiler{Env: env, params: params, basis: newBasis(env.Connection)}
}

// Inner returns a compiler for a query that the statement makes up, which has parameters of its own.
func (c *Compiler) Inner(params int) *Compiler {
	return &Compiler{Env: c.Env, params: params, basis: c.basis, within: c.Env.Name}
}

// NewTriggerCompiler returns a compiler for the statements of a trigger of a database.
func NewTriggerCompiler(owner *Env, fired *bind.Fired) *Compiler {
	c := NewCompiler(owner, fired.Params())
	c.fired, c.within = fired, owner.Name
	return c
}

// Writing returns the compiler for a statement, or one of a trigger's, that writes to a database.
func (c *Compiler) Writing(db *Env) *Compiler {
	c.basis.write(db)
	if db == c.Env {
		return c
	}
	other := *c
	other.Env = db
	return &other
}

// Schema returns what the statement's names are resolved against.
func (c *Compiler) Schema() bind.Schema { return c.Env.Schema().Inside(c.within) }

// Basis returns the basis of all that is compiled, now or later.
func (c *Compiler) Basis() *Basis { return c.basis }

// Cost returns the estimated nanoseconds of the queries that were compiled so far.
func (c *Compiler) Cost() float64 { return c.cost }

// Select compiles a query.
func (c *Compiler) Select(sel *ast.Select) (*Query, error) {
	return c.compile(true, func(s bind.Statement) (*bind.Result, error) { return bind.Select(s, sel) })
}

// Change compiles the query that finds the rows of an UPDATE or DELETE.
func (c *Compiler) Change(change bind.Change) (*Query, error) { return c.compile(true, change.Bind) }

// Exprs compiles expressions over rows that the caller supplies.
func (c *Compiler) Exprs(exprs bind.RowExprs) (*Query, error) { return c.compile(false, exprs.Bind) }

// Text returns the value of an expression that must be a text. what is the word for it in an error.
func (c *Compiler) Text(e ast.Expr, what string) (string, error) {
	text, err := c.Value(e)
	if err == nil && text.Kind() != value.Text {
		return "", fault.At(e.Pos(), "non-text %s", what)
	}
	return text.Str(), err
}

// Value computes an expression that reads no row.
func (c *Compiler) Value(e ast.Expr) (value.Value, error) {
	query, err := c.Exprs(bind.RowExprs{Columns: []ast.ResultColumn{{Expr: e}}})
	if err != nil {
		return value.Value{}, err
	}
	run, err := query.Start(c.Env.Args, false)
	if err != nil {
		return value.Value{}, err
	}
	defer run.Close()
	v, err := run.Eval(0, nil)
	return v.Clone(), err
}

// binding binds one query.
type binding func(bind.Statement) (*bind.Result, error)

// compile brings the indexes up to date first if the plan depends much on their statistics.
func (c *Compiler) compile(index bool, binding binding) (*Query, error) {
	if index {
		if err := c.Env.Index(); err != nil {
			return nil, err
		}
	}
	q, bound, err := c.bindAtHome(binding)
	if err != nil {
		return nil, err
	}
	options := translate.Options{Store: q.store(), Off: c.Env.Config.Off}
	if q.home == c.Env && q.guests == nil {
		options.Observe = c.Observe
	}
	q.Query, err = translate.Plan(bound, options)
	if err != nil {
		return nil, err
	}
	c.cost += q.Cost
	c.basis.ask(q.home, q.ownDemands())
	for _, t := range q.stored(bound.Tables) {
		c.basis.sizes = append(c.basis.sizes, size{t, t.db.Tx.Store.Tables.Table(t.id).Count()})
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
		r, err := q.Start(env.Args, false)
		if err != nil {
			return nil, err
		}
		return r, nil
	}
	return &Plan{Columns: q.Describe(), Run: run, Explain: q.Explain, query: q}
}
