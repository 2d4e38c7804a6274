package ddl

import (
	"strings"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/rules"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// claim checks that a new object may have its name. It reports false if there is nothing to do, or an error.
func (e *editor) claim(head *ast.CreateHead, kind catalog.Kind) (bool, error) {
	name, at := head.Name.Name.Name, head.Name.Name.Span.Start
	switch {
	case catalog.IsReserved(name):
		return false, fault.At(at, "object name reserved for internal use: %s", name)
	case name == "":
		return false, fault.At(at, "the name of a %s must not be empty", kind)
	}
	holder := e.holder(name, kind)
	switch {
	case holder == 0:
		return true, nil
	case holder == catalog.IndexKind && kind != holder:
		return false, fault.At(at, "there is already an index named %s", name)
	case kind == catalog.IndexKind && kind != holder:
		return false, fault.At(at, "there is already a table named %s", name)
	case head.IfNotExists:
		return false, nil
	}
	return false, fault.At(at, "%s %s already exists", holder, name)
}

// holder returns the kind of the object that keeps one of the given kind from having the name, or 0.
// Tables, views and indexes share their names; graphs and triggers have their own.
func (e *editor) holder(name string, kind catalog.Kind) catalog.Kind {
	rivals := []catalog.Kind{catalog.TableKind, catalog.ViewKind, catalog.IndexKind}
	if kind == catalog.GraphKind || kind == catalog.TriggerKind {
		rivals = []catalog.Kind{kind}
	}
	for _, rival := range rivals {
		if e.schema.Lookup(rival, name) != nil {
			return rival
		}
	}
	return 0
}

// define stores a CREATE statement behind the given words, and then calls build, if it is set.
func (e *editor) define(head *ast.CreateHead, kind catalog.Kind, words string, build func(name string) error) error {
	entry := catalog.Entry{Kind: kind, Name: head.Name.Name.Name, SQL: words + head.Tail.Text}
	if kind == catalog.TableKind {
		entry.ID = e.schema.NextID()
	}
	err := e.put(entry)
	if err == nil && build != nil {
		err = build(entry.Name)
	}
	return moved(err, func(position int) int { return position - len(words) + head.Tail.Span.Start })
}

func (e *editor) createTable(stmt *ast.CreateTable) error {
	if free, err := e.claim(&stmt.CreateHead, catalog.TableKind); !free {
		return err
	}
	if stmt.As != nil {
		return e.createTableAs(stmt.Name.Name.Name, stmt.As)
	}
	return e.define(&stmt.CreateHead, catalog.TableKind, "CREATE TABLE ", e.buildTable)
}

// addTable creates a table that no statement spells out.
func (e *editor) addTable(name, sql string) error {
	err := e.put(catalog.Entry{Kind: catalog.TableKind, Name: name, ID: e.schema.NextID(), SQL: sql})
	if err == nil {
		err = e.buildTable(name)
	}
	return unplaced(err)
}

func (e *editor) buildTable(name string) error {
	t := e.schema.Table(name)
	if _, err := rules.Bind(t, e.env.Library()); err != nil {
		return err
	}
	e.tx.Writer.CreateTable(t.ID, t.Schema())
	if err := e.buildIndexes(t, t.Uniques); err != nil {
		return err
	}
	if t.AutoIncrement && e.schema.Table(engine.SequenceTable) == nil {
		return e.addTable(engine.SequenceTable, "CREATE TABLE "+engine.SequenceTable+"(name,seq)")
	}
	return nil
}

func (e *editor) createTableAs(name string, sel *ast.Select) error {
	query, err := e.compiler.Select(sel)
	if err != nil {
		return err
	}
	run, err := query.Start(e.env.Args, false)
	if err != nil {
		return err
	}
	defer run.Close()
	if err := e.addTable(name, spellTable(name, query.Columns)); err != nil {
		return err
	}
	t := e.schema.Table(name)
	row, rowid := make([]value.Value, t.Width()), int64(0)
	return statement.Each(run, func(found []value.Value) error {
		for i, v := range found {
			row[i] = t.Columns[i].Affinity.Apply(v)
		}
		rowid++
		row[t.RowID] = value.NewInt(rowid)
		return e.tx.Writer.Insert(t.ID, row)
	})
}

var affinityTypes = [...]string{
	value.AffinityText: " TEXT", value.AffinityNumeric: " NUM", value.AffinityInteger: " INT", value.AffinityReal: " REAL",
}

// spellTable writes the definition of a table made from a query, laid out as SQLite does.
func spellTable(name string, columns []bind.Column) string {
	defs, length := make([]string, len(columns)), len(token.QuoteName(name))
	for i, unique := range bind.UniqueNames(columns) {
		defs[i] = token.QuoteNameIfNeeded(unique) + affinityTypes[columns[i].Affinity]
		length += len(token.QuoteName(unique)) + 5
	}
	head := "CREATE TABLE " + token.QuoteNameIfNeeded(name)
	if length < 50 {
		return head + "(" + strings.Join(defs, ",") + ")"
	}
	return head + "(\n  " + strings.Join(defs, ",\n  ") + "\n)"
}

func (e *editor) createIndex(stmt *ast.CreateIndex) error {
	on := stmt.Table
	if catalog.IsReserved(on.Name) {
		return fault.At(on.Span.Start, "table %s may not be indexed", on.Name)
	}
	if e.schema.IsVirtual(on.Name) {
		return fault.At(on.Span.Start, "virtual tables may not be indexed")
	}
	if free, err := e.claim(&stmt.CreateHead, catalog.IndexKind); !free {
		return err
	}
	if stmt.Using != ast.Ordered && (stmt.Unique || stmt.Where != nil) {
		return fault.At(stmt.Pos(), "a MINMAX or BITMAP index can be neither UNIQUE nor partial")
	}
	words := "CREATE INDEX "
	if stmt.Unique {
		words = "CREATE UNIQUE INDEX "
	}
	return e.define(&stmt.CreateHead, catalog.IndexKind, words, func(name string) error {
		if e.schema.OnView(name) {
			return nil // it is built with the view's lists
		}
		return e.buildIndexes(e.schema.Table(on.Name), []*catalog.Index{e.schema.Index(name)})
	})
}

// buildIndexes builds the ordered ones among some indexes of a table.
func (e *editor) buildIndexes(t *catalog.Table, indexes []*catalog.Index) error {
	for _, index := range indexes {
		if index.Method != ast.Ordered {
			continue
		}
		def, err := rules.BindIndex(t, index)
		if err != nil {
			return err
		}
		duplicate, err := e.tx.Writer.CreateIndex(t.ID, def)
		if duplicate {
			return rules.DuplicateError(t, index)
		}
		if err != nil {
			return err
		}
		if err := e.env.Ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// createView checks the names in a materialized view only: a plain one may come before its tables.
func (e *editor) createView(stmt *ast.CreateView) error {
	if free, err := e.claim(&stmt.CreateHead, catalog.ViewKind); !free {
		return err
	}
	if err := e.checkConfined(stmt); err != nil {
		return err
	}
	if !stmt.Materialized {
		return e.define(&stmt.CreateHead, catalog.ViewKind, "CREATE VIEW ", nil)
	}
	names := e.names(e.env.Name)
	names.Within = e.env.Name // also in temp, since an index lies with its tables
	if err := checkView(names, stmt); err != nil {
		return err
	}
	return e.define(&stmt.CreateHead, catalog.ViewKind, "CREATE MATERIALIZED VIEW ", nil)
}

func checkView(names bind.Schema, def *ast.CreateView) error {
	columns, err := bind.Check(names, def.Select)
	if err == nil && def.Columns != nil && len(def.Columns) != len(columns) {
		return fault.Errorf("expected %d columns for '%s' but got %d", len(def.Columns), def.Name.Name.Name, len(columns))
	}
	return err
}
