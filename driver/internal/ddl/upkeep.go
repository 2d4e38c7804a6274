package ddl

import (
	"strings"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// analyze has no statistics to gather, since the indexes keep theirs current. It makes the session plan anew.
func (e *editor) analyze(stmt *ast.Analyze) error {
	name := stmt.Name.Name
	known := name.IsZero() || e.env.Database(name.Name) != nil || catalog.SameName(name.Name, bind.Temp) ||
		e.holder(name.Name, catalog.TableKind) != 0 ||
		e.schema.Index(name.Name) != nil || e.env.System.Describe(name.Name) != nil
	if !known || !e.env.Is(stmt.Name.Schema) {
		return noSuch("table", stmt.Name)
	}
	e.env.Epoch++
	e.tx.Engine().Plans.Outdate()
	return nil
}

// reindex sorts ordered indexes again: all, those of a table, or one. A collation stands for all.
func (e *editor) reindex(stmt *ast.Reindex) error {
	name := stmt.Name.Name
	_, all := e.env.Config.Library.Collation(name.Name)
	all = all || name.IsZero()
	if !e.env.Is(stmt.Name.Schema) || !all && e.holder(name.Name, catalog.TableKind) == 0 && e.schema.Index(name.Name) == nil {
		return fault.At(name.Span.Start, "unable to identify the object to be reindexed")
	}
	for _, t := range e.schema.Tables() {
		var chosen []*catalog.Index
		for _, index := range e.schema.IndexesOn(t.Name) {
			if all || catalog.SameName(t.Name, name.Name) || catalog.SameName(index.Name, name.Name) {
				chosen = append(chosen, index)
				e.tx.Writer.DropIndex(t.ID, index.Name)
			}
		}
		if err := e.buildIndexes(t, chosen); err != nil {
			return unplaced(err)
		}
	}
	return nil
}

func (e *editor) vacuum(stmt *ast.Vacuum) error {
	switch {
	case e.env.InTransaction:
		return fault.Errorf("cannot VACUUM from within a transaction")
	case stmt.Into != nil:
		return e.vacuumInto(stmt.Into)
	}
	return e.tx.Vacuum(e.env.Ctx)
}

// vacuumInto copies a snapshot to a new file. It is only a reader, so writes go on beside it.
func (e *editor) vacuumInto(into ast.Expr) error {
	if !e.env.Config.FileAccess {
		return fault.New(fault.Auth, "not authorized: VACUUM INTO writes a file, which needs _file_access=on in the data source name")
	}
	name, err := e.compiler.Text(into, "filename")
	if err != nil {
		return err
	}
	target, err := dsn.Parse(name)
	if err != nil || target.Memory || strings.Contains(name, "?") {
		return fault.At(into.Pos(), "VACUUM INTO needs the name of a file, without options")
	}
	return e.tx.Backup(e.env.Ctx, e.env.Config.Files, target.Path)
}
