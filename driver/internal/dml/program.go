package dml

import (
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
)

// program is the compiled WHEN clause and statements of a trigger.
type program struct {
	basis *statement.Basis
	when  *statement.Query // optional
	steps []func() error
	// args holds the old row and the new one, which are the parameters of all its statements.
	args []value.Value
}

func (t *trigger) compile() (*program, error) {
	c := statement.NewTriggerCompiler(t.Owner, &t.fired)
	p := &program{basis: c.Basis(), args: make([]value.Value, t.fired.Params())}
	var err error
	if t.Def.When != nil {
		p.when, err = c.Exprs(bind.RowExprs{Where: t.Def.When})
	}
	p.steps = make([]func() error, len(t.Def.Body))
	for i := 0; i < len(p.steps) && err == nil; i++ {
		p.steps[i], err = t.compileStep(c, t.Def.Body[i])
	}
	if err != nil {
		return nil, fault.Unplaced(err)
	}
	return p, nil
}

func (t *trigger) compileStep(c *statement.Compiler, stmt ast.Stmt) (func() error, error) {
	if sel, ok := stmt.(*ast.Select); ok {
		query, err := c.Select(sel)
		return func() error { return drain(query, t.Owner.Args) }, err
	}
	j, err := planJob(c, stmt, t)
	if err != nil {
		return nil, err
	}
	return func() error { return j.env.Nest(j.runNested) }, nil
}

// drain runs a query for the sake of the functions that it calls.
func drain(query *statement.Query, args []value.Value) error {
	run, err := query.Start(args, false)
	if err != nil {
		return err
	}
	defer run.Close()
	return statement.Each(run, func([]value.Value) error { return nil })
}

func (p *program) run(owner *statement.Env, old, row []value.Value) error {
	copy(p.args, old)
	copy(p.args[len(p.args)/2:], row)
	defer clear(p.args)
	return owner.InTrigger(p.args, func() error {
		if holds, err := p.applies(); !holds {
			return err
		}
		for _, step := range p.steps {
			if err := step(); err != nil {
				return err
			}
		}
		return nil
	})
}

// applies evaluates the WHEN clause.
func (p *program) applies() (bool, error) {
	if p.when == nil {
		return true, nil
	}
	run, err := p.when.Start(p.args, false)
	if err != nil {
		return false, err
	}
	defer run.Close()
	holds, err := run.Eval(0, nil)
	return err == nil && holds.IsTrue(), err
}
