package bind

import (
	"slices"
	"strconv"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
)

// query is a bound SELECT, or one arm of it.
type query struct {
	logical.Relation
	columns []column
	scope   *scope // of an arm
}

// column is a column of a query.
type column struct {
	// Column has the name and type that the first arm gives, and the affinity and collation that the
	// column has in FROM.
	Column
	written     string // its name in a derived table, which keeps the spelling of the inner query
	first, last typed  // in the first and last arm
	classes     classes
	mixed       bool // the arms differ in affinity
}

func newColumn(name, written string, t typed) column {
	return column{
		Column:  Column{Name: name, Type: t.declared, Affinity: t.affinity, Collation: t.collation},
		written: written, first: t, last: t, classes: t.classes(),
	}
}

// add takes account of the column's value in one more arm or row.
func (c *column) add(t typed, set classes) {
	c.last, c.classes, c.mixed = t, c.classes|set, c.mixed || t.affinity != c.first.affinity
	if c.Affinity == value.AffinityNone {
		c.Affinity = t.affinity
	}
	if c.Affinity == value.AffinityText && c.classes&numbers != 0 || c.Affinity.IsNumeric() && c.classes&texts != 0 {
		c.Affinity = value.AffinityBlob
	}
}

// failed stands for a query that could not be bound.
func failed() *query {
	return &query{
		Relation: &logical.Values{Rows: [][]*expr.Expr{{null}}}, columns: []column{newColumn("", "", typed{Expr: null})},
	}
}

func (b *binder) query(sel *ast.Select, outer *outerLink) *query {
	return b.nested(sel, func() *query {
		if core := sel.Cores[0]; len(sel.Cores) == 1 && core.Values == nil {
			q := b.core(core, sel.OrderBy, outer)
			q.scope.block.Limit, q.scope.block.Offset = b.constant(sel.Limit), b.constant(sel.Offset)
			return q
		}
		arms := b.arms(nil, sel.Cores, outer)
		q := b.compound(sel.Cores, arms)
		if b.err != nil || len(sel.OrderBy) == 0 && sel.Limit == nil {
			return q
		}
		block := selectAll(q)
		block.OrderBy, block.Limit, block.Offset = b.compoundOrder(sel.OrderBy, arms), b.constant(sel.Limit),
			b.constant(sel.Offset)
		return &query{Relation: block, columns: q.columns}
	})
}

// nested runs bind one level deeper, with the common table expressions of sel in sight.
func (b *binder) nested(sel *ast.Select, bind func() *query) *query {
	if !b.reach(sel.Pos(), queryDepth) {
		return failed()
	}
	with := b.with
	b.depth += queryDepth
	b.pushWith(sel.With)
	q := bind()
	b.depth -= queryDepth
	b.with = with
	if b.err != nil {
		return failed()
	}
	return q
}

// constant binds an optional expression that can name no column.
func (b *binder) constant(e ast.Expr) *expr.Expr {
	if e == nil {
		return nil
	}
	return b.newScope(nil).expr(e).Expr
}

// arms binds cores as further arms of a compound.
func (b *binder) arms(arms []*query, cores []*ast.Core, outer *outerLink) []*query {
	for _, core := range cores {
		arm := b.core(core, nil, outer)
		if len(arms) > 0 && len(arm.columns) != len(arms[0].columns) {
			if core.Values != nil {
				b.fail(core.Pos(), "all VALUES must have the same number of terms")
			}
			b.fail(core.Pos(), "SELECTs to the left and right of %s do not have the same number of result columns", core.Op)
		}
		arms = append(arms, arm)
	}
	return arms
}

var setOps = [...]logical.SetOp{
	ast.Union: logical.Union, ast.UnionAll: logical.UnionAll, ast.Intersect: logical.Intersect, ast.Except: logical.Except,
}

func (b *binder) compound(cores []*ast.Core, arms []*query) *query {
	if len(arms) == 1 || b.err != nil {
		return arms[0]
	}
	c := &logical.Compound{Collations: compoundCollations(arms)}
	for i, arm := range arms {
		c.Arms = append(c.Arms, arm.Relation)
		if i > 0 {
			c.Ops = append(c.Ops, setOps[cores[i].Op])
		}
	}
	return &query{Relation: c, columns: compoundColumns(arms)}
}

func compoundColumns(arms []*query) []column {
	columns := slices.Clone(arms[0].columns)
	for _, arm := range arms[1:] {
		for i, c := range arm.columns {
			columns[i].add(c.last, c.classes)
		}
	}
	return columns
}

// compoundCollations gives each column the collation of the leftmost arm that has one.
func compoundCollations(arms []*query) []value.Collation {
	collations := make([]value.Collation, len(arms[0].columns))
	for _, arm := range slices.Backward(arms) {
		for i, c := range arm.columns {
			if c.first.origin != noCollation {
				collations[i] = c.first.collation
			}
		}
	}
	return collations
}

// selectAll returns a block that gives the rows of q.
func selectAll(q *query) *logical.Select {
	s := &logical.Select{Sources: []logical.Source{{Query: q.Relation}}}
	for i, c := range q.columns {
		s.Output = append(s.Output, expr.NewColumn(0, i))
		s.Sources[0].Columns = append(s.Sources[0].Columns, c.Name)
	}
	return s
}

func (b *binder) values(core *ast.Core, outer *outerLink) *query {
	s := b.newScope(outer)
	width := len(core.Values[0])
	values := &logical.Values{Rows: make([][]*expr.Expr, len(core.Values))}
	q := &query{Relation: values, scope: s}
	cells := make([]*expr.Expr, width*len(core.Values))
	for r, row := range core.Values {
		values.Rows[r], cells = cells[:width:width], cells[width:]
		for i, e := range row {
			t := s.expr(e)
			values.Rows[r][i] = s.plain(t.Expr)
			if r > 0 {
				q.columns[i].add(t, t.classes())
				continue
			}
			name := "column" + strconv.Itoa(i+1)
			q.columns = append(q.columns, newColumn(name, name, t))
		}
	}
	return q
}

// asSource returns q as FROM reads it: where one arm makes a column REAL, the integers of the others become REALs.
func (q *query) asSource() logical.Relation {
	converts := func(c column) bool { return c.mixed && c.Affinity == value.AffinityReal }
	if !slices.ContainsFunc(q.columns, converts) {
		return q.Relation
	}
	s := selectAll(q)
	for i, c := range q.columns {
		if converts(c) {
			s.Output[i] = &expr.Expr{Op: expr.Plain, Affinity: value.AffinityReal, Args: []*expr.Expr{s.Output[i]}}
		}
	}
	return s
}

// asColumns returns the columns that q has in FROM, under the given names.
func (q *query) asColumns(names []string) []catalog.Column {
	columns := make([]catalog.Column, len(q.columns))
	for i, c := range q.columns {
		columns[i] = catalog.Column{Name: names[i], Type: c.last.declared, Affinity: c.Affinity, Collation: c.Collation}
	}
	return columns
}

// names returns the declared names if there are any, and else those that name gives the columns.
func (q *query) names(declared []ast.Ident, name func(column) string) []string {
	names := make([]string, len(q.columns))
	for i, c := range q.columns {
		names[i] = name(c)
		if len(declared) == len(names) {
			names[i] = declared[i].Name
		}
	}
	return makeUnique(names)
}

func writtenName(c column) string { return c.written }
