// Package translatetest makes small databases without the driver, for the tests of the planner's stages.
//
// It is the engine's inside. A Database belongs to one goroutine.
package translatetest

import (
	"testing"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

// Database is a schema with its tables and indexes. Its methods end the test if they fail, unless they return an error.
type Database struct {
	Catalog *catalog.Catalog
	Store   *views.Store

	t testing.TB
}

// New returns an empty database.
func New(t testing.TB) *Database {
	return &Database{Catalog: catalog.Empty(), Store: views.Empty(), t: t}
}

func (d *Database) must(err error) {
	d.t.Helper()
	if err != nil {
		d.t.Fatal(err)
	}
}

// AddTable creates a table with some rows of integers. Its first column is an INTEGER PRIMARY KEY, which numbers the
// rows from 0, and row gives the others.
func (d *Database) AddTable(name, columns string, rows int64, row func(id int64) []int64) {
	d.t.Helper()
	id := d.Catalog.NextID()
	sql := "CREATE TABLE " + name + " (id INTEGER PRIMARY KEY, " + columns + ")"
	next, err := d.Catalog.Put(catalog.Entry{Kind: catalog.TableKind, Name: name, ID: id, SQL: sql})
	d.must(err)
	w := d.Store.Tables.Edit()
	w.CreateTable(id, next.Table(name).Schema())
	for i := range rows {
		values := []value.Value{value.NewInt(i)}
		for _, n := range row(i) {
			values = append(values, value.NewInt(n))
		}
		d.must(w.Insert(id, values))
	}
	d.Catalog = next
	d.Store, err = layout.Apply(d.t.Context(), next, d.Store, w.Snapshot(), views.Limits{})
	d.must(err)
}

// Define adds a view, a layout or a summary. If that fails, the database stays as it was.
func (d *Database) Define(kind catalog.Kind, name, sql string) error {
	next, err := d.Catalog.Put(catalog.Entry{Kind: kind, Name: name, SQL: sql})
	if err != nil {
		return err
	}
	store, err := layout.Apply(d.t.Context(), next, d.Store, d.Store.Tables, views.Limits{})
	if err != nil {
		return err
	}
	d.Catalog, d.Store = next, store
	return nil
}

// Compile plans a SELECT, and shows each of its join blocks to observe, if that is set.
func (d *Database) Compile(sql string, observe func(*optimizer.Query)) *translate.Query {
	d.t.Helper()
	query, err := d.Plan(sql, translate.Options{Observe: observe})
	d.must(err)
	return query
}

// Plan plans a SELECT on the database's store, whichever the options name.
func (d *Database) Plan(sql string, options translate.Options) (*translate.Query, error) {
	parsed, err := sqlfront.Parse(sql)
	if err != nil {
		return nil, err
	}
	statement := bind.Statement{Schema: bind.Schema{Catalog: d.Catalog}, Params: len(parsed.Params)}
	bound, err := bind.Select(statement, parsed.Stmt.(*ast.Select))
	if err != nil {
		return nil, err
	}
	options.Store = d.Store
	return translate.Plan(bound, options)
}
