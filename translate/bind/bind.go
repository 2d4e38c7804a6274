package bind

import (
	"cmp"
	"errors"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
)

// Limits beyond the parser's, which sees no view and no star.
const (
	// maxDepth bounds expressions and queries inside each other, through views too; a query counts queryDepth.
	maxDepth      = 10000
	queryDepth    = 10
	maxExpansions = 65535 // views, common table expressions and aggregates bound again
)

// Virtual describes a table that is computed when it is read.
type Virtual struct {
	Name    string
	Columns []catalog.Column
	Hidden  []string // the columns that hold its arguments
}

// Column describes a column of a result.
type Column struct {
	Name      string
	Type      string // as declared; "" for an expression
	Affinity  value.Affinity
	Collation value.Collation

	collated string // for "name COLLATE ...", the name
}

// storedName returns the name that the column gets in a view or a table.
func (c Column) storedName() string { return cmp.Or(c.collated, c.Name) }

// Statement is what the parts of one SQL statement are bound in.
type Statement struct {
	Schema
	Params int
	With   *ast.With // optional: the WITH before an INSERT, UPDATE or DELETE
	// Fired is set for a statement of a trigger. Its parameters are then the old and the new row.
	Fired *Fired
}

// Result is a bound query or list of expressions.
type Result struct {
	Program *logical.Program
	Query   logical.Relation // nil for RowExprs
	Exprs   []*expr.Expr     // for RowExprs
	Columns []Column
	Tables  []store.TableID // that it reads in its home
	Guests  []Guest
	// Reads marks the columns that it reads of each table that a FROM names.
	Reads map[*catalog.Table][]bool
	// ReadsGraph says that it reads a property graph, and so can have no other home.
	ReadsGraph bool
}

type binder struct {
	Schema
	program *logical.Program
	use     Use // 0 in a query
	fired   *Fired

	tables        []store.TableID
	guests        []Guest
	columns       map[*catalog.Table][]bool
	readsGraph    bool
	numberedViews map[*catalog.View]*logical.Shared // of property graphs
	textState

	with       *withFrame
	views      []*catalog.View // being expanded, the outermost first
	viewAt     int             // where the statement names the outermost
	depth      int
	deepest    int // since the start of the innermost common table expression
	expansions int
	volatiles  int // calls so far of functions such as random()
	err        error
}

func newBinder(s Statement) *binder {
	b := &binder{Schema: s.Schema, fired: s.Fired, program: &logical.Program{Arguments: s.Params, Params: s.Params}}
	b.pushWith(s.With)
	return b
}

func (b *binder) result(query logical.Relation, columns []column) (*Result, error) {
	if b.err != nil {
		return nil, b.err
	}
	r := &Result{
		Program: b.program, Query: query, Columns: make([]Column, len(columns)),
		Tables: b.tables, Guests: b.guests, Reads: b.columns, ReadsGraph: b.readsGraph,
	}
	for i, c := range columns {
		r.Columns[i] = c.Column
	}
	return r, nil
}

// fail records an error, unless there is one already, and returns a stand-in for what could not be bound.
func (b *binder) fail(at int, format string, args ...any) typed {
	if len(b.views) > 0 {
		at = b.viewAt
	}
	if b.err == nil {
		b.err = fault.At(at, format, args...)
	}
	return typed{Expr: null}
}

// failWith is fail for an error that has no position.
func (b *binder) failWith(at int, err error) typed {
	first, message := b.err == nil, err.Error()
	cause, ok := errors.AsType[*fault.Error](err)
	if ok {
		message = cause.Message
	}
	stand := b.fail(at, "%s", message)
	if placed, _ := errors.AsType[*fault.Error](b.err); ok && first {
		placed.Cause = cause.Cause
	}
	return stand
}

// expand counts a piece of SQL that is bound once more, and reports whether to go on.
func (b *binder) expand(at int, name string) bool {
	b.expansions++
	if b.expansions > maxExpansions {
		b.fail(at, "too many references to %q: max %d", name, maxExpansions)
	}
	return b.err == nil
}

// reach records that binding goes deeper by so much, and reports whether that is allowed.
func (b *binder) reach(at, deeper int) bool {
	b.deepest = max(b.deepest, b.depth+deeper)
	if b.deepest > maxDepth {
		b.fail(at, "queries, views and expressions are nested too deeply")
	}
	return b.err == nil
}

// Select binds a query.
func Select(s Statement, sel *ast.Select) (*Result, error) {
	b := newBinder(s)
	q := b.query(sel, nil)
	if b.err == nil {
		q.orderByKey()
	}
	return b.result(q.Relation, q.columns)
}

// Check binds a query that has no parameters, and returns its columns.
func Check(s Schema, sel *ast.Select) ([]Column, error) {
	r, err := Select(Statement{Schema: s}, sel)
	if wrong, ok := errors.AsType[WrongHome](err); ok {
		s.Name, s.Catalog = wrong.Database, s.visible(ast.Ident{Name: wrong.Database})[0].Catalog
		r, err = Select(Statement{Schema: s}, sel)
	}
	if err != nil {
		return nil, err
	}
	return r.Columns, nil
}

// View binds the query of a materialized view as one block, which is not rewritten.
func View(cat *catalog.Catalog, sel *ast.Select) (*logical.Select, []Column, error) {
	b := newBinder(Statement{Schema: Schema{Catalog: cat, Within: Main, Library: cat.Shelf().Library()}})
	q := b.query(sel, nil)
	r, err := b.result(q.Relation, q.columns)
	if err != nil {
		return nil, nil, err
	}
	if s, ok := q.Relation.(*logical.Select); ok {
		return s, r.Columns, nil
	}
	return selectAll(q), r.Columns, nil
}

// RowOf returns the shape of the rows of a view of a database.
func RowOf(s Schema, database string, view *catalog.View) (*catalog.Table, error) {
	name := ast.ObjectName{Schema: ast.Ident{Name: database}, Name: view.Def.Name.Name}
	all := &ast.Core{Columns: []ast.ResultColumn{{Star: true}}, From: []ast.FromItem{{Table: &ast.TableRef{Name: name}}}}
	results, err := Check(s, &ast.Select{Cores: []*ast.Core{all}})
	if err != nil {
		return nil, fault.Unplaced(err) // its position is not one in the statement
	}
	columns := make([]catalog.Column, len(results))
	for i, c := range results {
		columns[i] = catalog.Column{Name: c.Name, Type: c.Type, Affinity: c.Affinity, Collation: c.Collation}
	}
	return catalog.RowOf(view.Name, columns), nil
}

// UniqueNames returns the names that columns get in a view or a table: a repeated id becomes id:1.
func UniqueNames(columns []Column) []string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.storedName()
	}
	return makeUnique(names)
}

func makeUnique(names []string) []string {
	taken, suffixes := make(map[string]bool, len(names)), map[string]int{}
	for i, name := range names {
		if _, isTruth := truthName(name); isTruth {
			name = "column" + strconv.Itoa(i+1)
		}
		stem := name
		if short := strings.TrimRight(name, "0123456789"); strings.HasSuffix(short, ":") {
			stem = short[:len(short)-1]
		}
		for taken[value.LowerASCII(name)] {
			suffixes[stem]++
			name = stem + ":" + strconv.Itoa(suffixes[stem])
		}
		names[i], taken[value.LowerASCII(name)] = name, true
	}
	return names
}
