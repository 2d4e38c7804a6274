package ddl

import (
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

const createVirtualTable = "CREATE VIRTUAL TABLE "

// flushTexts writes the queued edits of full-text indexes, since a statement may change their shadow tables. A DROP
// discards its own instead, so that it works on a damaged index.
func flushTexts(tx *engine.Tx, stmt ast.Stmt) error {
	if _, drops := stmt.(*ast.Drop); drops {
		return nil
	}
	return tx.FlushTexts()
}

func (e *editor) createFullText(stmt *ast.CreateVirtualTable) error {
	if free, err := e.claim(&stmt.CreateHead, catalog.TableKind); !free {
		return err
	}
	return e.define(&stmt.CreateHead, catalog.TableKind, createVirtualTable, func(name string) error {
		for _, shadow := range e.schema.FullText(name).Shadows() {
			if e.holder(shadow.Name, catalog.TableKind) != 0 {
				return fault.Errorf("fts5: error creating shadow table %s: table '%[1]s' already exists", shadow.Name)
			}
			if err := e.addTable(shadow.Name, shadow.SQL); err != nil {
				return err
			}
		}
		return nil
	})
}

// dropFullText passes over a shadow table that is missing, so that a damaged table can be dropped.
func (e *editor) dropFullText(f *catalog.FullText) error {
	for _, shadow := range f.Shadows() {
		if t := e.schema.Table(shadow.Name); t != nil {
			if err := e.dropTable(t); err != nil {
				return err
			}
		}
	}
	e.schema = e.schema.Remove(catalog.TableKind, f.Name)
	return nil
}

func (e *editor) alterFullText(f *catalog.FullText, stmt *ast.AlterTable) error {
	switch stmt.Action {
	case ast.AddColumn:
		return fault.Errorf("virtual tables may not be altered")
	case ast.RenameColumn:
		return fault.Errorf(`cannot rename columns of virtual table "%s"`, f.Name)
	case ast.DropColumn:
		return fault.Errorf(`cannot drop column from virtual table "%s"`, f.Name)
	}
	name := stmt.NewName.Name
	if err := e.renameMentions(f, name); err != nil {
		return err
	}
	entry := f.Entry
	entry.Name, entry.SQL = name, createVirtualTable+token.QuoteName(name)+f.SQL[f.Def.Name.Name.Span.End:]
	if err := e.put(entry); err != nil {
		return err
	}
	renamed := e.schema.FullText(name).Shadows()
	for i, shadow := range f.Shadows() {
		t, err := e.table(ast.ObjectName{Name: ast.Ident{Name: shadow.Name}})
		if err == nil {
			err = e.renameTable(t, renamed[i].Name)
		}
		if err != nil {
			return err
		}
	}
	return e.checkViews(alterations[ast.RenameTable])
}

// renameMentions makes views and triggers follow a new name. For that it puts an ordinary table in the place of f, and
// renames that. The caller must replace it.
func (e *editor) renameMentions(f *catalog.FullText, name string) error {
	standIn := f.Entry
	standIn.SQL = "CREATE TABLE " + token.QuoteName(f.Name) + " (" + bulk.QuoteNames(f.Config.Columns) + ")"
	if err := e.put(standIn); err != nil {
		return err
	}
	t := e.schema.Table(f.Name)
	e.tx.Writer.CreateTable(t.ID, t.Schema())
	defer e.tx.Writer.DropTable(t.ID)
	return e.renameTable(t, name)
}
