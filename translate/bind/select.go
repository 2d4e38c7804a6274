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

// result is an item of a select list, with its star expanded.
type result struct {
	typed
	aliased bool // by AS or by a star
	alias   string
	text    string // as written
	written string // its name in a derived table
}

func (r result) column() column {
	switch {
	case r.aliased:
		return newColumn(r.alias, r.alias, r.typed)
	case r.name != "":
		return newColumn(r.name, r.written, r.typed)
	}
	c := newColumn(r.text, r.written, r.typed)
	if r.origin == fromCollate {
		c.collated = r.written
	}
	return c
}

func (b *binder) core(core *ast.Core, orderBy []ast.OrderTerm, outer *outerLink) *query {
	if core.Values != nil {
		return b.values(core, outer)
	}
	s := b.newScope(outer)
	block := s.block
	s.windows = core.Windows
	s.from(core.From)

	s.aggregatesAllowed, s.windowsAllowed = true, true
	s.results = s.selectList(core.Columns)
	block.Grouped = len(core.GroupBy) > 0 || len(block.Aggregates) > 0
	block.OrderBy = s.orderBy(orderBy)

	s.aggregatesAllowed, s.windowsAllowed = block.Grouped, false
	if core.Having != nil {
		if !block.Grouped {
			s.fail(core.Having.Pos(), "HAVING clause on a non-aggregate query")
		}
		block.Having = conjuncts(s.expr(core.Having))
	}
	s.conditions(core.From, core.Where)
	block.GroupBy = s.groupBy(core.GroupBy)
	if block.Grouped && len(block.GroupBy) == 0 {
		block.OrderBy = nil
	}

	if countsTable(core) {
		s.dropIndexHint()
	}

	q := &query{Relation: block, scope: s, columns: make([]column, len(s.results))}
	block.Output = make([]*expr.Expr, len(s.results))
	for i, r := range s.results {
		block.Output[i], q.columns[i] = s.plain(r.Expr), r.column()
		if core.Distinct {
			block.Distinct = append(block.Distinct, r.collation)
		}
	}
	return q
}

func (s *scope) selectList(columns []ast.ResultColumn) []result {
	results := make([]result, 0, len(columns))
	for _, c := range columns {
		if c.Star {
			results = s.appendStar(results, c)
		} else {
			r := result{typed: s.expr(c.Expr), aliased: !c.Alias.IsZero(), alias: c.Alias.Name, text: c.Text, written: c.Text}
			if ref, ok := skipCollate(c.Expr).(*ast.ColumnRef); ok {
				r.written = ref.Column.Name
			}
			results = append(results, r)
		}
		if len(results) > catalog.MaxColumns {
			s.fail(c.Pos(), "too many columns in result set")
			break
		}
	}
	return results
}

func (s *scope) appendStar(results []result, star ast.ResultColumn) []result {
	table, before := star.Table.Name, len(results)
	for at, it := range s.items {
		for i := 0; i < it.shown && it.answersTo(table); i++ {
			name := it.columns[i].Name
			if table != "" || !it.merges(name) {
				results = append(results, result{typed: s.starColumn(star, at, i), aliased: true, alias: name})
			}
		}
	}
	s.reads++
	switch {
	case len(results) > before:
		return results
	case table != "":
		return append(results, result{typed: s.fail(star.Pos(), "no such table: %s", table)})
	}
	return append(results, result{typed: s.fail(star.Pos(), "no tables specified")})
}

// starColumn returns column i of item at. Left of a RIGHT or FULL join, a column that USING merges
// stands for the merged one, unless the star names its table.
func (s *scope) starColumn(star ast.ResultColumn, at, i int) typed {
	it, later := s.items[at], s.items[at+1:]
	name := it.columns[i].Name
	if it.table != nil && len(later) > 0 {
		elsewhere := func(other *item) bool { return other.table != nil && other.database != it.database }
		if _, count := search(slices.DeleteFunc(slices.Clone(s.items), elsewhere), it.name, name); count > 1 {
			return s.fail(star.Pos(), "ambiguous column name: %s.%s.%s", cmp.Or(it.database, Main), it.name, name)
		}
	}
	if star.Table.IsZero() && slices.ContainsFunc(later, (*item).keepsRight) &&
		slices.ContainsFunc(later, func(l *item) bool { return l.merges(name) }) {
		if t, count := search(s.items, "", name); count == 1 {
			return t
		}
	}
	return it.column(i)
}

func (it *item) keepsRight() bool { return it.join == ast.RightJoin || it.join == ast.FullJoin }

// condition binds a condition that applies before grouping.
func (s *scope) condition(e ast.Expr) []*expr.Expr {
	if e == nil {
		return nil
	}
	t := s.expr(e)
	s.refuseAggregates(e.Pos(), t.Expr)
	return conjuncts(t)
}

func (s *scope) groupBy(terms []ast.Expr) []logical.Key {
	var keys []logical.Key
	for i, term := range terms {
		t := s.term(term, s.position(term, i, len(s.results), "GROUP"))
		switch {
		case logical.Reads(t.Expr, logical.AggregateSource):
			s.fail(term.Pos(), "aggregate functions are not allowed in the GROUP BY clause")
		case logical.Reads(t.Expr, logical.WindowSource):
			s.fail(term.Pos(), "misuse of window function in the GROUP BY clause")
		}
		keys = append(keys, sortKey(t, ast.OrderTerm{}))
	}
	return keys
}

func (s *scope) orderBy(terms []ast.OrderTerm) []logical.Key {
	var keys []logical.Key
	for i, term := range terms {
		at := s.aliasNamedBy(term.Expr)
		if at < 0 {
			at = s.position(term.Expr, i, len(s.results), "ORDER")
		}
		t := s.term(term.Expr, at)
		if !s.block.Grouped {
			s.refuseAggregates(term.Expr.Pos(), t.Expr)
		}
		keys = append(keys, sortKey(t, term))
	}
	return keys
}

// term binds a term of GROUP BY or ORDER BY, which names result at unless that is negative.
func (s *scope) term(e ast.Expr, at int) typed {
	if at < 0 {
		return s.expr(e)
	}
	t := s.results[at].typed
	t.collation = s.termCollation(e, t.collation)
	return t
}

func (b *binder) termCollation(e ast.Expr, otherwise value.Collation) value.Collation {
	if c, ok := e.(*ast.Collate); ok {
		return b.collationNamed(c.Name)
	}
	return otherwise
}

// countsTable reports whether a query is "SELECT count(*) FROM" one table.
func countsTable(core *ast.Core) bool {
	if len(core.Columns) != 1 || len(core.From) != 1 || core.Where != nil || core.GroupBy != nil || core.Having != nil {
		return false
	}
	call, ok := core.Columns[0].Expr.(*ast.Call)
	return ok && catalog.SameName(call.Name.Name, "count") && len(call.Args) == 0 && call.Filter == nil && call.Over == nil
}

// dropIndexHint forgets that the first table is INDEXED BY a partial index, which could not give all its rows. SQLite
// plans no search to count or to empty a table, and so never looks at the hint.
func (s *scope) dropIndexHint() {
	if s.err != nil || s.block.Sources[0].IndexedBy == "" {
		return
	}
	source := &s.block.Sources[0]
	name := ast.ObjectName{Schema: ast.Ident{Name: s.items[0].database}, Name: ast.Ident{Name: source.IndexedBy}}
	_, found := s.Find(name, catalog.IndexKind)
	if index, ok := found.(*catalog.Index); ok && index.Where != nil {
		source.IndexedBy = ""
	}
}
