package ddl

import (
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

const virtualTableWords = "CREATE VIRTUAL TABLE "

// flushTexts writes the queued edits of full-text indexes, since a statement may change their shadow tables. A DROP
// discards its own instead, so that it works on a damaged index.
func flushTexts(tx *engine.Tx, stmt ast.Stmt) error {
	if _, drops := stmt.(*ast.Drop); drops {
		return nil
	}
	return tx.FlushTexts()
}

func (e *editor) createVirtualTable(stmt *ast.CreateVirtualTable) error {
	if free, err := e.claim(&stmt.CreateHead, catalog.TableKind); !free {
		return err
	}
	return e.define(&stmt.CreateHead, catalog.TableKind, virtualTableWords, func(name string) error {
		if v := e.schema.Vocabulary(name); v != nil && v.Of.Schema.Name != "" && e.env.Name != bind.Temp {
			return catalog.ErrVocabularyArguments
		}
		for _, shadow := range e.shadows(name) {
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

// shadows returns the shadow tables of a virtual table. A vocabulary has none.
func (e *editor) shadows(name string) []catalog.Entry {
	if f := e.schema.FullText(name); f != nil {
		return f.Shadows()
	}
	return nil
}

// dropVirtualTable passes over a shadow table that is missing, so that a damaged table can be dropped.
func (e *editor) dropVirtualTable(name string) error {
	for _, shadow := range e.shadows(name) {
		if t := e.schema.Table(shadow.Name); t != nil {
			if err := e.dropTable(t); err != nil {
				return err
			}
		}
	}
	e.schema = e.schema.Remove(catalog.TableKind, name)
	return nil
}

func (e *editor) alterVirtualTable(old string, stmt *ast.AlterTable) error {
	entry, shadows := e.schema.Lookup(catalog.TableKind, old).Stored(), e.shadows(old)
	switch stmt.Action {
	case ast.AddColumn:
		return fault.Errorf("virtual tables may not be altered")
	case ast.RenameColumn:
		return fault.Errorf(`cannot rename columns of virtual table "%s"`, entry.Name)
	case ast.DropColumn:
		return fault.Errorf(`cannot drop column from virtual table "%s"`, entry.Name)
	}
	name := stmt.NewName.Name
	if err := e.renameMentions(entry, name); err != nil {
		return err
	}
	oldName := token.NewScanner(entry.SQL, len(virtualTableWords)).Next()
	entry.Name, entry.SQL = name, virtualTableWords+token.QuoteName(name)+entry.SQL[oldName.Pos+len(oldName.Text):]
	if err := e.put(entry); err != nil {
		return err
	}
	renamed := e.shadows(name)
	for i, shadow := range shadows {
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

// renameMentions makes views and triggers follow a new name. For that it puts an ordinary table in the place of a
// virtual one, and renames that. The caller must replace it.
func (e *editor) renameMentions(standIn catalog.Entry, name string) error {
	standIn.SQL = "CREATE TABLE " + token.QuoteName(standIn.Name) + " (unused)"
	if err := e.put(standIn); err != nil {
		return err
	}
	t := e.schema.Table(standIn.Name)
	e.tx.Writer.CreateTable(t.ID, t.Schema())
	defer e.tx.Writer.DropTable(t.ID)
	return e.renameTable(t, name)
}
