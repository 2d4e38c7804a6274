package ddl

import (
	"strings"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// analyze has no statistics to gather, since the indexes keep theirs current. It makes the session plan anew.
func (e *editor) analyze(stmt *ast.Analyze) error {
	name := stmt.Name.Name
	known := name.IsZero() || catalog.SameName(name.Name, "main") || e.holder(name.Name, catalog.TableKind) != 0 ||
		e.schema.Index(name.Name) != nil || e.env.System.Describe(name.Name) != nil
	if !known || !inMain(stmt.Name) {
		return noSuch("table", stmt.Name)
	}
	e.env.Epoch++
	e.tx.Engine().Plans.Outdate()
	return nil
}

// reindex sorts ordered indexes again: all, those of a table, or one. A collation stands for all.
func (e *editor) reindex(stmt *ast.Reindex) error {
	name := stmt.Name.Name
	_, all := value.CollationNamed(name.Name)
	all = all || name.IsZero()
	if !inMain(stmt.Name) || !all && e.holder(name.Name, catalog.TableKind) == 0 && e.schema.Index(name.Name) == nil {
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
	case !inMain(ast.ObjectName{Schema: stmt.Schema}):
		return fault.At(stmt.Schema.Span.Start, "unknown database %s", stmt.Schema.Name)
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
	query, err := e.compiler.Exprs(bind.RowExprs{Columns: []ast.ResultColumn{{Expr: into}}})
	if err != nil {
		return err
	}
	run, err := query.Start(e.env, e.env.Args, false)
	if err != nil {
		return err
	}
	defer run.Close()
	name, err := run.Eval(0, nil)
	if err != nil {
		return err
	}
	if name.Kind() != value.Text {
		return fault.At(into.Pos(), "non-text filename")
	}
	target, err := dsn.Parse(name.Str())
	if err != nil || target.Memory || strings.Contains(name.Str(), "?") {
		return fault.At(into.Pos(), "VACUUM INTO needs the name of a file, without options")
	}
	return e.tx.Backup(e.env.Ctx, e.env.Config.Files, target.Path)
}
