package bind

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
)

// scope is the names of one query block, and the block as it is built.
type scope struct {
	*binder
	outer   *outerLink // nil at the top
	block   *logical.Select
	items   []*item
	results []result // the select list, once it is bound
	windows []ast.NamedWindow

	arm *armScope // set if it is that of a GRAPH_TABLE
	// previous is set inside a searched path. Its variables stand for the repetition before.
	previous *scope

	aggregatesAllowed, windowsAllowed bool
	reads                             int // of this scope's columns so far
}

// outerLink joins a subquery, with all derived tables in it, to the scope around it.
type outerLink struct {
	scope *scope
	// values, which belong to scope, reach the subquery as params.
	values []*expr.Expr
	params []int
	reads  int
}

func (b *binder) newScope(outer *outerLink) *scope {
	return &scope{binder: b, outer: outer, block: &logical.Select{}}
}

// pass returns how the subquery sees t, an expression of the scope around it.
func (l *outerLink) pass(t typed) typed {
	l.reads++
	at := slices.IndexFunc(l.values, func(e *expr.Expr) bool { return expr.Equal(e, t.Expr) })
	if at < 0 {
		at = len(l.values)
		l.values, l.params = append(l.values, t.Expr), append(l.params, l.scope.program.NewParam())
	}
	t.Expr = expr.NewParam(l.params[at])
	return t
}

// item is something in FROM that has a name and columns. Several may share a source.
type item struct {
	name          string
	database      string         // if it is known
	source, first int            // column i is column first+i of the source
	table         *catalog.Table // of a stored table
	read          []bool         // if set, it marks the columns of the table that are read
	columns       []catalog.Column
	computed      []typed     // if set, what the columns stand for
	text          *textSource // of a full-text table
	shown         int         // how many columns a star selects
	used          bool        // some computed column has been read
	// qualified says that only its name reaches it.
	qualified bool
	// merged holds the columns, in lower case, that USING or NATURAL joins to those on the left.
	merged map[string]bool
	join   ast.JoinKind
}

func tableItem(name string, source int, t *catalog.Table) *item {
	return &item{name: name, source: source, table: t, columns: t.Columns, shown: len(t.Columns) - t.Hidden}
}

// find returns the position of the first column with the name from position from on, or -1.
func (it *item) find(name string, from int) int {
	if it.table != nil && from == 0 {
		return it.table.Column(name)
	}
	for i := from; it.table == nil && i < len(it.columns); i++ {
		if catalog.SameName(it.columns[i].Name, name) {
			return i
		}
	}
	return -1
}

func (it *item) merges(name string) bool {
	return len(it.merged) > 0 && it.merged[value.LowerASCII(name)]
}

func (it *item) column(i int) typed {
	if it.computed != nil {
		it.used = true
		return it.computed[i]
	}
	if it.read != nil {
		it.read[i] = true
	}
	t := typed{Expr: expr.NewColumn(it.source, it.first+i)}
	if it.text != nil {
		t.Expr = it.text.column(i)
	}
	if i == len(it.columns) {
		t.name, t.declared, t.affinity = "rowid", "INTEGER", value.AffinityInteger
		return t
	}
	c := &it.columns[i]
	t.name, t.declared, t.affinity = c.Name, c.Type, c.Affinity
	if it.table == nil || i != it.table.RowID {
		t.collation, t.origin = c.Collation, fromColumn
	}
	return t
}

// search returns the column with the name among items, of the given table unless that is "", and how
// many columns it might be.
func search(items []*item, table, name string) (found typed, count int) {
	for _, it := range items {
		at := -1
		if it.answersTo(table) {
			at = it.find(name, 0)
		}
		switch {
		case at < 0:
		case count == 0 || !it.merges(name):
			found = it.column(at)
			count++
			if it.find(name, at+1) >= 0 {
				count++
			}
		case it.join == ast.RightJoin:
			found, count = it.column(at), 1
		case it.join == ast.FullJoin:
			found.Expr, found.declared = expr.New(expr.Coalesce, found.Expr, it.column(at).Expr), ""
		}
	}
	return found, count
}

func (it *item) answersTo(table string) bool {
	return table == "" && !it.qualified || table != "" && catalog.SameName(it.name, table)
}

func (s *scope) searchRowID(items []*item, table, name string) (found typed, count int) {
	if !catalog.IsRowIDName(name) || s.use == InIndex || s.use == InGenerated {
		return typed{}, 0
	}
	for _, it := range items {
		if it.table != nil && it.answersTo(table) && !it.table.WithoutRowID {
			found = it.column(it.table.RowID)
			count++
		}
	}
	return found, count
}

func (s *scope) columnRef(ref *ast.ColumnRef) typed {
	if !ref.Table.IsZero() && (s.use == InIndex || s.use == InGenerated) {
		return s.fail(ref.Pos(), `the "." operator prohibited in %s`, s.use)
	}
	if s.isGroup(ref.Table.Name) {
		return s.refuseGroup(ref.Pos(), ref.Table.Name)
	}
	if t, ok := s.resolve(ref); ok {
		return t
	}
	if t, ok := s.firedColumn(ref); ok {
		return t
	}
	if ref.Table.IsZero() {
		if ref.Column.DoubleQuoted {
			return typed{Expr: expr.NewConst(value.NewText(ref.Column.Name))}
		}
		if truth, ok := truthName(ref.Column.Name); ok && !ref.Column.Quoted {
			return typed{Expr: truth}
		}
		if id, ok := s.identityOf(ref); ok {
			return id.text()
		}
		if s.isGroup(ref.Column.Name) {
			return s.refuseGroup(ref.Pos(), ref.Column.Name)
		}
	}
	return s.fail(ref.Pos(), "no such column: %s", dotted(ref.Schema, ref.Table, ref.Column))
}

// resolve looks for a column, a rowid and an alias, in this scope and then in those around it.
func (s *scope) resolve(ref *ast.ColumnRef) (typed, bool) {
	table, name := ref.Table.Name, ref.Column.Name
	items := s.itemsIn(ref.Schema)
	t, count := search(items, table, name)
	if count == 0 {
		t, count = s.searchRowID(items, table, name)
	}
	if at := s.alias(name); count == 0 && at >= 0 && ref.Table.IsZero() {
		t, count = s.aliased(ref, s.results[at].typed), 1
	}
	switch {
	case count > 1:
		return s.fail(ref.Pos(), "ambiguous column name: %s", dotted(ref.Schema, ref.Table, ref.Column)), true
	case count == 1:
		s.reads++
		return t, true
	case s.outer == nil:
		return t, false
	}
	t, ok := s.outer.scope.resolve(ref)
	if ok {
		t = s.outer.pass(t)
	}
	return t, ok
}

// alias returns the position of the first result with the alias, or -1.
func (s *scope) alias(name string) int {
	return slices.IndexFunc(s.results, func(r result) bool { return r.aliased && catalog.SameName(r.alias, name) })
}

func (s *scope) aliased(ref *ast.ColumnRef, t typed) typed {
	switch {
	case !s.aggregatesAllowed && logical.Reads(t.Expr, logical.AggregateSource):
		return s.fail(ref.Pos(), "misuse of aliased aggregate %s", ref.Column.Name)
	case !s.windowsAllowed && logical.Reads(t.Expr, logical.WindowSource):
		return s.fail(ref.Pos(), "misuse of aliased window function %s", ref.Column.Name)
	}
	return t
}

func truthName(name string) (*expr.Expr, bool) {
	switch {
	case catalog.SameName(name, "true"):
		return yes, true
	case catalog.SameName(name, "false"):
		return no, true
	}
	return nil, false
}

// itemsIn returns the items that a column with a database's name, which may be zero, can belong to.
func (s *scope) itemsIn(database ast.Ident) []*item {
	if database.IsZero() || s.Within != "" || s.use != 0 {
		return s.items
	}
	return slices.DeleteFunc(slices.Clone(s.items), func(it *item) bool {
		return !catalog.SameName(cmp.Or(it.database, Main), database.Name)
	})
}

func dotted(parts ...ast.Ident) string {
	text := ""
	for _, part := range parts {
		if text != "" {
			text += "."
		}
		text += part.Name
	}
	return text
}
