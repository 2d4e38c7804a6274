package sqlfront

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
)

func (p *parser) createTrigger(head ast.CreateHead) *ast.CreateTrigger {
	trigger := &ast.CreateTrigger{CreateHead: head}
	p.createName(&trigger.CreateHead)
	trigger.Time = ast.TriggerTime(max(p.Choice("BEFORE", "AFTER", "INSTEAD")-1, 0))
	if trigger.Time == ast.InsteadOf {
		p.Expect("OF")
	}
	trigger.Event = ast.TriggerEvent(p.ExpectChoice("INSERT", "UPDATE", "DELETE"))
	if trigger.Event == ast.OnUpdate && p.Accept("OF") {
		trigger.Columns = cursor.List(p.Cursor, p.Name)
	}
	p.Expect("ON")
	trigger.Table = p.ObjectName()
	if p.Accept("FOR") {
		p.Expect("EACH", "ROW")
	}
	if p.Accept("WHEN") {
		trigger.When = p.Expr()
	}
	p.Expect("BEGIN")
	for more := true; more && p.Fault == nil; more = !p.Accept("END") {
		trigger.Body = append(trigger.Body, p.triggerStep())
		p.Expect(";")
	}
	if len(p.Params) > 0 {
		p.Failf(head.Pos(), "trigger cannot use variables")
	}
	p.createTail(&trigger.CreateHead)
	return trigger
}

// triggerStep parses a statement of a trigger's body.
func (p *parser) triggerStep() ast.Stmt {
	hasWith := p.Is("WITH")
	step := p.Statement()
	if _, isQuery := step.(*ast.Select); hasWith && !isQuery && p.Fault == nil {
		p.Failf(step.Pos(), "syntax error: WITH cannot begin an INSERT, UPDATE or DELETE within a trigger")
	}
	var target *ast.TableRef
	var returning []ast.ResultColumn
	switch step := step.(type) {
	case *ast.Insert:
		returning = step.Returning
		if step.Select == nil {
			p.Failf(step.Pos(), `near "DEFAULT": syntax error`)
		}
	case *ast.Update:
		target, returning = step.Table, step.Returning
	case *ast.Delete:
		target, returning = step.Table, step.Returning
	}
	switch {
	case returning != nil:
		p.Failf(returning[0].Pos(), "cannot use RETURNING in a trigger")
	case target != nil && !target.IndexedBy.IsZero():
		p.Failf(target.Pos(), "the INDEXED BY clause is not allowed on UPDATE or DELETE statements within triggers")
	case target != nil && target.NotIndexed:
		p.Failf(target.Pos(), "the NOT INDEXED clause is not allowed on UPDATE or DELETE statements within triggers")
	}
	return step
}
