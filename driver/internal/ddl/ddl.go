// Package ddl runs CREATE, DROP, ALTER TABLE, RECONFIGURE, ANALYZE, REINDEX and VACUUM.
// It is the engine's inside, not an offered API.
//
// A statement makes the next catalog, brings the stored tables and their ordered indexes in line
// with it, and hands it to the transaction, which derives the graph and its indexes. Nothing is undone
// here: after an error the session goes back to the mark taken at the start.
//
// Views and property graphs name their tables, and outlive them. While a table is missing they cannot
// be read; once one of that name is back, they work again. Migration tools rebuild tables that way.
package ddl

import (
	"errors"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// editor is one run of a statement.
type editor struct {
	compiler *statement.Compiler
	env      *statement.Env
	tx       *engine.Tx
	schema   *catalog.Catalog // as edited so far
	// temp, if set, edits the database temp, whose views and triggers follow the tables of the others.
	temp *editor
}

// Plan plans a statement of this package. It finds the database to change; all else waits until it runs.
func Plan(c *statement.Compiler, stmt ast.Stmt) (*statement.Plan, error) {
	home, err := homeOf(c, stmt)
	if err != nil {
		return nil, err
	}
	compilers := []*statement.Compiler{c.Writing(home)}
	if temp := home.Database(bind.Temp); temp != nil && temp != home && concernsTemp(stmt) {
		compilers = append(compilers, c.Writing(temp))
	}
	return &statement.Plan{Run: func(*statement.Env) (statement.Rows, error) { return nil, edit(compilers, stmt) }}, nil
}

// edit runs a statement on the database of the first compiler. A second is that of temp.
func edit(compilers []*statement.Compiler, stmt ast.Stmt) error {
	var editors []*editor
	for _, c := range compilers {
		c.Env.Use()
		if err := errors.Join(flushTexts(c.Env.Tx, stmt), c.Env.Index(), c.Env.Protect()); err != nil {
			return err
		}
		editors = append(editors, &editor{compiler: c, env: c.Env, tx: c.Env.Tx, schema: c.Env.Tx.Catalog})
	}
	if len(editors) > 1 {
		editors[0].temp = editors[1]
	}
	err := editors[0].run(stmt)
	for _, e := range editors {
		if err == nil && e.schema != e.tx.Catalog {
			err = unplaced(e.tx.SetCatalog(e.env.Ctx, e.schema))
		}
	}
	return err
}

func (e *editor) run(stmt ast.Stmt) error {
	switch stmt := stmt.(type) {
	case *ast.CreateTable:
		return e.createTable(stmt)
	case *ast.CreateVirtualTable:
		return e.createVirtualTable(stmt)
	case *ast.CreateIndex:
		return e.createIndex(stmt)
	case *ast.CreateView:
		return e.createView(stmt)
	case *ast.CreateTrigger:
		return e.createTrigger(stmt)
	case *ast.CreateGraph:
		return e.createGraph(stmt)
	case *ast.Reconfigure:
		return e.reconfigure(stmt)
	case *ast.Drop:
		return e.drop(stmt)
	case *ast.AlterTable:
		return unplaced(e.alter(stmt))
	case *ast.Analyze:
		return e.analyze(stmt)
	case *ast.Reindex:
		return e.reindex(stmt)
	case *ast.Vacuum:
		return e.vacuum(stmt)
	}
	return fault.At(stmt.Pos(), "this statement cannot stand here")
}

// put adds or replaces an object.
func (e *editor) put(entry catalog.Entry) error { return e.replace(entry.Name, entry) }

func (e *editor) replace(oldName string, entry catalog.Entry) error {
	next, err := e.schema.Replace(oldName, entry)
	if err == nil {
		e.schema = next
	}
	return err
}

// table returns the table with the name.
func (e *editor) table(name ast.ObjectName) (*catalog.Table, error) {
	if t := e.schema.Table(name.Name.Name); t != nil && e.env.Is(name.Schema) {
		return t, nil
	}
	return nil, noSuch("table", name)
}

// names returns what the SQL of an object of a database is resolved against, with the edits so far.
func (e *editor) names(database string) bind.Schema {
	names := e.env.Schema().With(e.env.Name, e.schema)
	if e.temp != nil {
		names = names.With(bind.Temp, e.temp.schema)
	}
	return names.Inside(database)
}

// editors returns those whose objects may name the tables of this one.
func (e *editor) editors() []*editor {
	if e.temp == nil {
		return []*editor{e}
	}
	return []*editor{e, e.temp}
}

func noSuch(kind string, name ast.ObjectName) error {
	if name.Schema.IsZero() {
		return fault.At(name.Name.Span.Start, "no such %s: %s", kind, name.Name.Name)
	}
	return fault.At(name.Schema.Span.Start, "no such %s: %s.%s", kind, name.Schema.Name, name.Name.Name)
}

// moved is fault.Moved for syntax errors too.
func moved(err error, move func(position int) int) error {
	if syntax, ok := errors.AsType[*sqlfront.Error](err); ok {
		err = fault.At(syntax.Offset, "%s", syntax.Message)
	}
	return fault.Moved(err, move)
}

// unplaced drops a position that points into stored SQL, not into the statement.
func unplaced(err error) error { return moved(err, func(int) int { return 0 }) }
