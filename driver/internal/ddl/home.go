package ddl

import (
	"cmp"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// NeedsTemp reports whether a statement makes an object in the database temp, which must then exist.
func NeedsTemp(stmt ast.Stmt) bool {
	head := headOf(stmt)
	return head != nil && (head.Temp || catalog.SameName(head.Name.Schema.Name, bind.Temp))
}

// headOf returns the head of a CREATE statement, or nil.
func headOf(stmt ast.Stmt) *ast.CreateHead {
	switch stmt := stmt.(type) {
	case *ast.CreateTable:
		return &stmt.CreateHead
	case *ast.CreateVirtualTable:
		return &stmt.CreateHead
	case *ast.CreateIndex:
		return &stmt.CreateHead
	case *ast.CreateView:
		return &stmt.CreateHead
	case *ast.CreateGraph:
		return &stmt.CreateHead
	case *ast.CreateTrigger:
		return &stmt.CreateHead
	}
	return nil
}

// concernsTemp reports whether a statement may have to change the views and triggers of temp, whatever its home is.
func concernsTemp(stmt ast.Stmt) bool {
	switch stmt.(type) {
	case *ast.Drop, *ast.AlterTable:
		return true
	}
	return false
}

// homeOf returns the database that a statement changes. If its object is missing, that is main, which says so.
func homeOf(c *statement.Compiler, stmt ast.Stmt) (*statement.Env, error) {
	if head := headOf(stmt); head != nil {
		return homeOfNew(c, head, stmt)
	}
	var name ast.ObjectName
	kinds := []catalog.Kind{catalog.TableKind, catalog.ViewKind}
	switch stmt := stmt.(type) {
	case *ast.Vacuum:
		return c.Env.Qualified(stmt.Schema)
	case *ast.Drop:
		name, kinds = stmt.Name, droppedKinds[stmt.Kind]
	case *ast.AlterTable:
		name = stmt.Table
	case *ast.Reconfigure:
		name = stmt.Table
	case *ast.Analyze:
		name, kinds = stmt.Name, append(kinds, catalog.IndexKind)
	case *ast.Reindex:
		name, kinds = stmt.Name, append(kinds, catalog.IndexKind)
	}
	schema := c.Schema()
	db, _ := schema.Find(name, kinds...)
	return cmp.Or(c.Env.Database(cmp.Or(db.Name, name.Schema.Name)), c.Env.Main), nil
}

// droppedKinds holds, by what a DROP says, the kinds of object that it looks for.
var droppedKinds = [...][]catalog.Kind{
	ast.TableObject:            {catalog.TableKind, catalog.ViewKind},
	ast.IndexObject:            {catalog.IndexKind},
	ast.ViewObject:             {catalog.ViewKind, catalog.TableKind},
	ast.MaterializedViewObject: {catalog.ViewKind, catalog.TableKind},
	ast.PropertyGraphObject:    {catalog.GraphKind},
	ast.TriggerObject:          {catalog.TriggerKind},
}

// homeOfNew returns the database of a new object. An index or a trigger on a table of temp lies there too.
func homeOfNew(c *statement.Compiler, head *ast.CreateHead, stmt ast.Stmt) (*statement.Env, error) {
	qualifier := head.Name.Schema
	var table ast.ObjectName
	switch stmt := stmt.(type) {
	case *ast.CreateIndex:
		table.Name = stmt.Table
	case *ast.CreateTrigger:
		if head.Temp && !qualifier.IsZero() {
			return nil, fault.At(qualifier.Span.Start, "temporary trigger may not have qualified name")
		}
		table = stmt.Table
	}
	schema := c.Schema()
	on, _ := schema.FindTable(table)
	if _, isIndex := stmt.(*ast.CreateIndex); isIndex && !qualifier.IsZero() {
		table.Schema = qualifier
		if _, own := schema.FindTable(table); own == nil && on.Name != "" && NeedsTemp(stmt) {
			return nil, fault.At(qualifier.Span.Start, `cannot create a TEMP index on non-TEMP table "%s"`, table.Name.Name)
		} else if own == nil && c.Env.Database(qualifier.Name) != nil && !catalog.IsReserved(table.Name.Name) {
			return nil, noSuch("table", table)
		}
	}
	if head.Temp || (qualifier.IsZero() && on.Name == bind.Temp) {
		temp := c.Env.Database(bind.Temp)
		if !temp.Is(qualifier) {
			return nil, fault.At(qualifier.Span.Start, "temporary table name must be unqualified")
		}
		return temp, nil
	}
	return c.Env.Qualified(qualifier)
}
