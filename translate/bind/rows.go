package bind

import (
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Use is a place in the schema where an expression may have no subquery and no parameter.
type Use uint8

// The uses.
const (
	InCheck Use = iota + 1
	InIndex
	InPartialIndex
	InGenerated
	InDefault
	InProperty
)

// String returns the words for the use in messages.
func (u Use) String() string {
	return [...]string{
		InCheck: "CHECK constraints", InIndex: "index expressions", InPartialIndex: "partial index WHERE clauses",
		InGenerated: "generated columns", InDefault: "default values",
		InProperty: "properties of a graph",
	}[u]
}

func (u Use) needsDeterminism() bool { return u != 0 && u != InCheck && u != InDefault }

// Row is a stored row that the caller will supply. Its position in a list is its Source.
type Row struct {
	Name      string
	Table     *catalog.Table
	Database  string // optional
	Qualified bool   // only Name reaches it, as with "excluded"
}

func (b *binder) rowScope(rows []Row) *scope {
	s := b.newScope(nil)
	for i, row := range rows {
		it := tableItem(row.Name, i, row.Table)
		it.database, it.qualified = row.Database, row.Qualified
		s.items = append(s.items, it)
	}
	return s
}

// Constraint binds an expression over a row of t, as source 0. For a default value, t is nil.
func Constraint(e ast.Expr, t *catalog.Table, use Use, library *function.Library) (*expr.Expr, error) {
	var rows []Row
	if t != nil {
		rows = []Row{{Name: t.Name, Table: t}}
	}
	b := newBinder(Statement{Schema: Schema{Library: library}})
	b.use = use
	bound := b.rowScope(rows).expr(e)
	if b.err != nil {
		return nil, b.err
	}
	return bound.Expr, nil
}

// RowExprs are expressions over rows that the caller will supply, as in RETURNING and DO UPDATE.
type RowExprs struct {
	Rows    []Row
	Columns []ast.ResultColumn
	Set     []ast.Assignment
	Where   ast.Expr // optional
}

// Bind gives an expression for each of Columns, then for each assigned column, then for Where.
// The result's Columns describe only the first.
func (r RowExprs) Bind(statement Statement) (*Result, error) {
	b := newBinder(statement)
	s := b.rowScope(r.Rows)
	var exprs []*expr.Expr
	var columns []column
	for _, item := range s.selectList(r.Columns) {
		exprs, columns = append(exprs, item.Expr), append(columns, item.column())
	}
	exprs = append(exprs, exprsOf(s.assigned(r.Set))...)
	if r.Where != nil {
		exprs = append(exprs, s.expr(r.Where).Expr)
	}
	result, err := b.result(nil, columns)
	if err == nil {
		result.Exprs = exprs
	}
	return result, err
}

// assigned returns the new value of each column that set assigns.
func (s *scope) assigned(set []ast.Assignment) []typed {
	var values []typed
	for _, a := range set {
		if len(a.Columns) == 1 {
			values = append(values, s.expr(a.Value))
			continue
		}
		row := s.vector(a.Value)
		if len(row) != len(a.Columns) {
			s.fail(a.Value.Pos(), "%d columns assigned %d values", len(a.Columns), len(row))
		}
		values = append(values, row...)
	}
	return values
}

// Change is what finds the rows of an UPDATE or DELETE.
type Change struct {
	Table *ast.TableRef
	Alias ast.Ident // optional
	Set   []ast.Assignment
	From  []ast.FromItem
	Where ast.Expr // optional
	// Empties says that it is a DELETE without WHERE.
	Empties bool
}

// Bind gives a query for the rowid of each row to change, or all columns of a view's, and then the value of each
// assigned column.
func (c Change) Bind(statement Statement) (*Result, error) {
	b := newBinder(statement)
	s, name := b.newScope(nil), c.Table.Name
	switch db, object := b.FindTable(name); object := object.(type) {
	case *catalog.Table:
		s.addTable(db, object, c.Table, aliasOr(c.Alias, name))
	case *catalog.View:
		s.useView(db, object, c.Table.Pos(), aliasOr(c.Alias, name))
	case *catalog.FullText:
		s.addFullText(db, object, c.Table.Pos(), aliasOr(c.Alias, name))
	default:
		b.fail(c.Table.Pos(), "no such table: %s", b.Spell(name))
	}
	if b.err != nil {
		return nil, b.err
	}
	from := c.From
	if len(from) > 1 {
		// The joins of FROM take place among themselves, before the table joins them.
		from = []ast.FromItem{{Table: &ast.JoinGroup{At: c.Table.At, Items: from}}}
	}
	s.from(from)
	s.conditions(from, c.Where)
	if c.Empties {
		s.dropIndexHint()
	}
	var columns []column
	for _, t := range append(s.items[0].identity(), s.assigned(c.Set)...) {
		s.block.Output, columns = append(s.block.Output, t.Expr), append(columns, newColumn(t.name, t.name, t))
	}
	return b.result(s.block, columns)
}

// identity returns what tells a row of a table or view that is being changed.
func (it *item) identity() []typed {
	if it.table != nil {
		return []typed{it.column(it.table.RowID)}
	}
	columns := make([]typed, len(it.columns))
	for i := range columns {
		columns[i] = it.column(i)
	}
	return columns
}
