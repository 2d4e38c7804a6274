package ddl

import (
	"github.com/aplusdb/aplus/driver/internal/dml"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

func (e *editor) drop(stmt *ast.Drop) error {
	name, at := stmt.Name.Name.Name, stmt.Name.Name.Span.Start
	t, view, index := e.schema.Table(name), e.schema.View(name), e.schema.Index(name)
	wantsView := stmt.Kind == ast.ViewObject || stmt.Kind == ast.MaterializedViewObject
	switch {
	case !e.env.Is(stmt.Name.Schema):
	case stmt.Kind == ast.TableObject && catalog.IsReserved(name) && (t != nil || e.env.System.Describe(name) != nil):
		return fault.At(at, "table %s may not be dropped", name)
	case stmt.Kind == ast.TableObject && t != nil:
		return e.dropTable(t)
	case stmt.Kind == ast.TableObject && e.schema.IsVirtual(name):
		return e.dropVirtualTable(name)
	case stmt.Kind == ast.TableObject && view != nil, stmt.Kind == ast.MaterializedViewObject && view != nil &&
		!view.Def.Materialized:
		return fault.At(at, "use DROP VIEW to delete view %s", view.Name)
	case wantsView && t != nil:
		return fault.At(at, "use DROP TABLE to delete table %s", t.Name)
	case wantsView && e.schema.IsVirtual(name):
		return fault.At(at, "use DROP TABLE to delete table %s", name)
	case wantsView && view != nil:
		e.dropTriggersOn(name)
		e.schema = e.schema.Remove(catalog.ViewKind, name)
		return nil
	case stmt.Kind == ast.IndexObject && index != nil:
		return e.dropIndex(index)
	case stmt.Kind == ast.PropertyGraphObject || stmt.Kind == ast.TriggerObject:
		if kind := droppedKinds[stmt.Kind][0]; e.schema.Lookup(kind, name) != nil {
			e.schema = e.schema.Remove(kind, name)
			return nil
		}
	}
	if stmt.IfExists {
		return nil
	}
	return noSuch([...]string{"table", "index", "view", "view", "property graph", "trigger"}[stmt.Kind], stmt.Name)
}

func (e *editor) dropTable(t *catalog.Table) error {
	if e.env.Config.ForeignKeys {
		if err := dml.Abandon(e.compiler, t); err != nil {
			return err
		}
	}
	if t.AutoIncrement {
		e.forgetSequence(t.Name)
	}
	e.dropTriggersOn(t.Name)
	e.tx.DiscardTexts(t.ID)
	e.tx.Writer.DropTable(t.ID)
	e.schema = e.schema.Remove(catalog.TableKind, t.Name).Remove(catalog.LayoutKind, t.Name)
	return nil
}

func (e *editor) forgetSequence(table string) {
	for {
		stored, row, ok := e.tx.FindSequence(table)
		if !ok {
			return
		}
		e.tx.Writer.Delete(stored.ID, row)
	}
}

func (e *editor) dropIndex(index *catalog.Index) error {
	if index.Origin != catalog.FromCreate {
		return fault.Errorf("index associated with UNIQUE or PRIMARY KEY constraint cannot be dropped")
	}
	if index.Method == ast.Ordered && !e.schema.OnView(index.Name) {
		e.tx.Writer.DropIndex(e.schema.Table(index.Table).ID, index.Name)
	}
	e.schema = e.schema.Remove(catalog.IndexKind, index.Name)
	return nil
}
