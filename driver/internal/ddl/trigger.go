package ddl

import (
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// createTrigger checks no names in the trigger's statements: as in SQLite, it may come before their tables.
func (e *editor) createTrigger(stmt *ast.CreateTrigger) error {
	if err := e.checkConfined(stmt, stmt.Table.Schema); err != nil {
		return err
	}
	names, on := e.names(e.env.Name), stmt.Table.Name
	db, table := names.FindTable(stmt.Table)
	if table == nil && e.env.System.Describe(on.Name) == nil {
		return fault.At(on.Span.Start, "no such table: %s", names.Spell(stmt.Table))
	}
	if free, err := e.claim(&stmt.CreateHead, catalog.TriggerKind); !free {
		return err
	}
	_, onView := table.(*catalog.View)
	switch {
	case table != nil && db.Catalog.IsVirtual(on.Name):
		return fault.At(on.Span.Start, "cannot create triggers on virtual tables")
	case table == nil || catalog.IsReserved(on.Name):
		return fault.At(on.Span.Start, "cannot create trigger on system table")
	case onView && stmt.Time != ast.InsteadOf:
		return fault.At(on.Span.Start, "cannot create %s trigger on view: %s", stmt.Time, on.Name)
	case !onView && stmt.Time == ast.InsteadOf:
		return fault.At(on.Span.Start, "cannot create INSTEAD OF trigger on table: %s", on.Name)
	}
	for _, step := range stmt.Body {
		if target := ast.Target(step); target != nil && !target.Schema.IsZero() && e.env.Name != bind.Temp {
			return fault.At(target.Schema.Span.Start,
				"qualified table names are not allowed on INSERT, UPDATE, and DELETE statements within triggers")
		}
	}
	return e.define(&stmt.CreateHead, catalog.TriggerKind, "CREATE TRIGGER ", nil)
}

// checkConfined refuses a view or trigger that names another database, in its queries or in some qualifiers, unless it
// lies in temp. Its file must make sense alone.
func (e *editor) checkConfined(stmt ast.Stmt, qualifiers ...ast.Ident) error {
	if e.env.Name == bind.Temp {
		return nil
	}
	ast.Inspect(stmt, func(n ast.Node) bool {
		if table, ok := n.(*ast.TableRef); ok {
			qualifiers = append(qualifiers, table.Name.Schema)
		}
		return true
	})
	kind := catalog.ViewKind
	if _, ok := stmt.(*ast.CreateTrigger); ok {
		kind = catalog.TriggerKind
	}
	for _, qualifier := range qualifiers {
		if !e.env.Is(qualifier) {
			return fault.At(qualifier.Span.Start, "%s %s cannot reference objects in database %s", kind,
				headOf(stmt).Name.Name.Name, qualifier.Name)
		}
	}
	return nil
}

// dropTriggersOn drops the triggers on a table or view that is being dropped.
func (e *editor) dropTriggersOn(table string) {
	for _, t := range e.env.TriggersOn(table) {
		owner := e
		if t.Owner != e.env {
			owner = e.temp
		}
		owner.schema = owner.schema.Remove(catalog.TriggerKind, t.Name)
	}
}

// checkTriggers refuses a change that breaks a trigger that worked.
func (e *editor) checkTriggers(alteration string) error {
	for _, owner := range e.editors() {
		now, before := e.names(owner.env.Name), e.env.Schema().Inside(owner.env.Name)
		old := owner.tx.Catalog.Triggers() // ALTER TABLE adds and removes none
		for i, t := range owner.schema.Triggers() {
			err := bind.CheckTrigger(now, t)
			if err != nil && bind.CheckTrigger(before, old[i]) == nil {
				return broken(t.Entry, alteration, err)
			}
		}
	}
	return nil
}
