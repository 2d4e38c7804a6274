package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/rowop"
)

// unnesting is a way to answer a correlated subquery for all outer rows at once, by a join with a derived table.
// That pays for many outer rows and not for few, so each is weighed against the subquery as it stands.
//
// The table also answers for rows that the outer query never has. So nothing in it may fail: an error there would
// be one that SQLite does not give.
type unnesting struct {
	// table reads no outer query. At most one of its rows matches an outer row.
	table *Select
	// on reads the table as the source after the last of the outer block.
	on []*expr.Expr
	// value returns what stands for a use of the subquery after a left join. It reads the table through column.
	value func(use *expr.Expr, column columnReader) *expr.Expr
}

// columnReader returns a column of a left join's table, or the given value where no row of that matched.
type columnReader func(index int, unmatched *expr.Expr) *expr.Expr

// unnest replaces correlated subqueries of s by joins, where that is expected to be cheaper. s may be changed.
func (w *Rewriter) unnest(s *Select) *Select {
	if w.Estimator == nil || !s.takesJoins() {
		return s
	}
	for _, e := range s.correlatedSubqueries() {
		if len(s.Sources) == MaxSources || w.estimates >= maxEstimates {
			break
		}
		if !s.computesForEachRow(e) {
			continue
		}
		child := w.tableQuery(e)
		if child == nil {
			continue
		}
		kind, conjunct := s.filterKind(e)
		var ways []*unnesting
		if e.Op == expr.Scalar {
			ways = append(ways, w.groupByKeys(s, e, child))
		} else if child.onlyJoins() && (e.Op == expr.Exists || kind != Left) {
			child = w.withMatch(e, child, kind)
			ways = append(ways, w.distinctKeys(s, e, child), w.matchedRows(s, e, child))
		}
		if best := w.cheapest(s, e, child, ways); best != nil {
			s = s.joinUnnested(e, best, kind, conjunct)
		}
	}
	return s
}

// takesJoins reports whether s has rows to join to, and is no step of a recursion, which has few at a time.
func (s *Select) takesJoins() bool {
	return len(s.Sources) > 0 && !slices.ContainsFunc(s.Sources, func(source Source) bool {
		_, isWorking := source.Query.(*Working)
		return isWorking
	})
}

// correlatedSubqueries returns one use of each subquery whose outer values can be computed for any row of the join.
func (s *Select) correlatedSubqueries() []*expr.Expr {
	var found []*expr.Expr
	unfit := func(arg *expr.Expr) bool {
		return arg.Volatile() || mayFail(arg) || Reads(arg, AggregateSource) || Reads(arg, WindowSource)
	}
	collect := func(e *expr.Expr) bool {
		if len(e.Binds) > 0 && e.Sources() != 0 && !e.Unstable && !slices.ContainsFunc(e.Args, unfit) &&
			!slices.ContainsFunc(found, usesSubquery(e)) {
			found = append(found, e)
		}
		return true
	}
	s.Each(func(e *expr.Expr) { e.Walk(collect) })
	return found
}

// usesSubquery returns a test for the uses of e. They may differ in the column that they take.
func usesSubquery(e *expr.Expr) func(*expr.Expr) bool {
	return func(x *expr.Expr) bool {
		return x.Op == e.Op && x.Index == e.Index && slices.EqualFunc(x.Args, e.Args, expr.Equal)
	}
}

// computesForEachRow reports whether s needs a subquery for all rows of its finished join, and for nothing else.
func (s *Select) computesForEachRow(e *expr.Expr) bool {
	uses := usesSubquery(e)
	holdsUse := func(x *expr.Expr) bool { return x.Any(uses) }
	for _, source := range s.Sources {
		if slices.ContainsFunc(source.On, holdsUse) || slices.ContainsFunc(source.Args, holdsUse) {
			return false
		}
	}
	if s.Grouped {
		return !s.anyAfterGrouping(uses)
	}
	// LIMIT may stop the join early, unless it has to be sorted by the subquery.
	return s.Limit == nil || len(s.OrderBy) > 0 && holdsUse(s.OrderBy[0].Expr)
}

// anyAfterGrouping reports whether test holds for a part of what s computes from its groups, outside their keys.
func (s *Select) anyAfterGrouping(test func(*expr.Expr) bool) bool {
	found := false
	visit := func(e *expr.Expr) bool {
		if slices.ContainsFunc(s.GroupBy, func(k Key) bool { return expr.Equal(k.Expr, e) }) {
			return false
		}
		found = found || test(e)
		return true
	}
	after := Select{Having: s.Having, Windows: s.Windows, Output: s.Output, OrderBy: s.OrderBy}
	after.Each(func(e *expr.Expr) { e.Walk(visit) })
	return found
}

// tableQuery returns the flattened query that e runs, if it reads only stored tables.
func (w *Rewriter) tableQuery(e *expr.Expr) *Select {
	child, ok := w.Program.Subqueries[e.Index].Query.(*Select)
	if !ok || slices.ContainsFunc(child.Sources, func(s Source) bool { return s.Kind >= Right || len(s.Args) > 0 }) {
		return nil
	}
	child = w.flatten(asSubquery(child, e.Op))
	if len(child.Sources) == 0 || len(child.Sources) == MaxSources ||
		slices.ContainsFunc(child.Sources, func(s Source) bool { return s.Table == nil || s.IndexedBy != "" }) {
		return nil
	}
	return child
}

// filterKind returns Semi or Anti and a position in Where, if [NOT] EXISTS or [NOT] IN is a whole conjunct there.
// Otherwise it returns Left.
func (s *Select) filterKind(e *expr.Expr) (kind JoinKind, conjunct int) {
	for i, condition := range s.Where {
		kind, test := withoutNot(condition)
		if e.Op != expr.Scalar && expr.Equal(test, e) {
			return kind, i
		}
	}
	return Left, -1
}

// joinUnnested returns s with the table of u in the place of the subquery e. s may be changed.
func (s *Select) joinUnnested(e *expr.Expr, u *unnesting, kind JoinKind, conjunct int) *Select {
	if kind == Left {
		uses, column := usesSubquery(e), s.readerOfNextSource()
		s = s.mapped(replacing(func(x *expr.Expr) *expr.Expr {
			if !uses(x) {
				return nil
			}
			return u.value(x, column)
		}))
	} else {
		s.Where = slices.Delete(s.Where, conjunct, conjunct+1)
	}
	s.Sources = append(s.Sources, Source{Kind: kind, On: u.on, Query: u.table, Columns: u.table.outputNames(), Lookup: true})
	return s
}

func (s *Select) readerOfNextSource() columnReader {
	source := len(s.Sources)
	// Where a condition rejects NULL, the optimizer makes a left join an inner one, which may reorder the rows.
	// It does not look inside a coalesce.
	keepsOrder := s.showsRowOrder()
	return func(index int, unmatched *expr.Expr) *expr.Expr {
		column := expr.NewColumn(source, index)
		if unmatched == null && !keepsOrder {
			return column
		}
		return expr.New(expr.Coalesce, column, unmatched)
	}
}

// showsRowOrder reports whether s reads one table, in SQLite's order, and that order can show in the result.
func (s *Select) showsRowOrder() bool {
	if slices.ContainsFunc(s.Sources[1:], func(source Source) bool { return source.Kind == Inner }) {
		return false
	}
	return !s.Grouped || s.collectsRows() || s.anyAfterGrouping(isSourceColumn)
}

func isSourceColumn(e *expr.Expr) bool { return e.Op == expr.Column && e.Source >= 0 }

// collectsRows reports whether an aggregate of s, such as group_concat, depends on the order of its rows.
func (s *Select) collectsRows() bool {
	return slices.ContainsFunc(s.Aggregates, func(a Aggregate) bool { return rowop.Collects(a.Func) })
}

// outputNames names the columns of a table that a rewrite has made, for EXPLAIN.
func (s *Select) outputNames() []string {
	names := make([]string, len(s.Output))
	for i, e := range s.Output {
		switch {
		case e.Op != expr.Column:
			names[i] = "key"
		case e.Source == AggregateSource:
			names[i] = s.Aggregates[e.Index].Func.Name
		default:
			names[i] = s.Sources[e.Source].ColumnName(e.Index)
		}
	}
	return names
}

// outerValue returns a mapper that turns the parameters of the subquery e into what they stand for outside it.
func (w *Rewriter) outerValue(e *expr.Expr) mapper {
	params := slices.Concat(w.operandParams[:len(e.Operands())], e.Binds)
	return withParams(params, e.Args)
}

// standsAlone reports whether a table can be computed once, whatever rows the outer query has.
func (w *Rewriter) standsAlone(table *Select) bool {
	return !w.Program.Varies(table) && !table.any(mayFail) && !table.any((*expr.Expr).Volatile)
}
