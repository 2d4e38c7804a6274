package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/catalog"
)

// aggregateEagerly groups the table of a left join before the join, if only aggregates read it and that is expected
// to be cheaper:
//
//	SELECT c.city, count(o.id) FROM c LEFT JOIN o ON o.c = c.id AND o.note LIKE '%x%' GROUP BY c.city
//
//	SELECT c.city, sum(coalesce(t.n, 0))
//	FROM c LEFT JOIN (SELECT c, count(id) AS n FROM o WHERE note LIKE '%x%' GROUP BY c) t ON t.c = c.id GROUP BY c.city
//
// The table is then read in its own order, and the join handles a row for each key instead of each row. As with an
// unnesting, nothing in the new table may fail.
func (w *Rewriter) aggregateEagerly(s *Select) *Select {
	if w.Estimator == nil || w.estimates >= maxEstimates || len(s.GroupBy) == 0 || !s.takesJoins() {
		return s
	}
	at := s.aggregatedSource()
	if at < 0 {
		return s
	}
	eager := s.clone()
	table := eager.groupSource(at)
	if table == nil || !eager.splitAggregates(at, table) || !w.standsAlone(table) {
		return s
	}
	source := &eager.Sources[at]
	*source = Source{Name: source.Name, Kind: Left, On: source.On, Query: table, Columns: table.outputNames(), Lookup: true}
	if !w.eagerIsCheaper(s, eager, at) {
		return s
	}
	return eager
}

// aggregatedSource returns the table of a left join that the aggregates read, if they read no other and nothing else
// reads it but its own ON. Otherwise it returns -1.
func (s *Select) aggregatedSource() int {
	var read uint64
	aggregates := Select{Aggregates: s.Aggregates}
	aggregates.Each(func(e *expr.Expr) { read |= e.Sources() })
	for at, source := range s.Sources {
		if read != 1<<at || source.Kind != Left || source.Table == nil || source.IndexedBy != "" {
			continue
		}
		rest := s.clone()
		rest.Aggregates, rest.Sources[at].On = nil, nil
		if !rest.any(func(e *expr.Expr) bool { return Reads(e, at) }) && !s.any((*expr.Expr).Volatile) {
			return at
		}
	}
	return -1
}

// groupSource returns a source's rows that pass its own conditions, grouped by its sides of the join's equalities.
// It leaves in the source's On the conditions for a join with those groups. It returns nil if another kind of
// condition ties the source to the others, or none does.
func (s *Select) groupSource(at int) *Select {
	source, toFirst := &s.Sources[at], shifted(-at)
	table := &Select{Sources: []Source{joined(*source, Inner, nil)}, Grouped: true}
	var on []*expr.Expr
	for _, condition := range source.On {
		own, other := equalitySides(condition, at)
		switch {
		case !Reads(condition, at):
			on = append(on, condition)
		case condition.Sources() == 1<<at:
			table.Where = append(table.Where, toFirst(condition))
		case own != nil:
			key, equal := table.joinKey(condition, toFirst(own), at, other)
			table.GroupBy, on = append(table.GroupBy, key), append(on, equal)
		default:
			return nil
		}
	}
	if len(table.GroupBy) == 0 {
		return nil
	}
	source.On = on
	return table
}

// equalitySides returns the sides of an equality between something of one source and something without it.
func equalitySides(e *expr.Expr, source int) (own, other *expr.Expr) {
	for i := 0; i < 2 && e.Op == expr.Eq; i++ {
		if e.Args[i].Sources() == 1<<source && !Reads(e.Args[1-i], source) {
			return e.Args[i], e.Args[1-i]
		}
	}
	return nil, nil
}

// splitAggregates moves the aggregates of s into the table that is to be its source at, and puts in their place
// ones that combine the table's results. It reports whether that is possible.
func (s *Select) splitAggregates(at int, table *Select) bool {
	oneRow := s.groupsAreRows(at)
	if s.collectsRows() || !oneRow && s.anyAfterGrouping(isSourceColumn) {
		return false // the order of a group's rows shows
	}
	for i, call := range s.Aggregates {
		unmatched := s.ofUnmatchedRow(&call)
		if unmatched == nil {
			return false
		}
		partial := expr.NewColumn(at, len(table.Output))
		if unmatched != null {
			partial = expr.New(expr.Coalesce, partial, unmatched)
		}
		combined := Aggregate{Args: []*expr.Expr{partial}}
		switch name := call.Func.Name; {
		case name == "min" || name == "max":
			combined.Func, combined.Collation = call.Func, call.Collation
		case name == "count" && (oneRow || !call.Distinct):
			combined.Func = sumFunction
		case oneRow:
			combined.Func = maxFunction // the greatest of one value is that value
		default:
			// Averages and distinct values do not add up. Sums do, but for one that infinities have made NULL.
			return false
		}
		shifted(-at).aggregate(&call)
		table.addAggregate(call)
		s.Aggregates[i] = combined
	}
	return true
}

// ofUnmatchedRow returns what an aggregate gives for the row of NULLs that a left join makes. It returns nil if that
// is not known, or the aggregate may fail.
func (s *Select) ofUnmatchedRow(call *Aggregate) *expr.Expr {
	switch {
	case len(call.Args) == 0 && call.Filter == nil:
		return one
	case len(call.Args) == 0 || !nullWithColumns(call.Args[0]):
		return nil
	case call.Func == sumFunction && !s.sumsSafely(call.Args[0]):
		return nil
	}
	return ofNoRows(call.Func)
}

// nullWithColumns reports whether e is NULL if all its columns are. It is not for coalesce(x, 0), for example.
func nullWithColumns(e *expr.Expr) bool {
	switch e.Op {
	case expr.Column:
		return true
	case expr.Add, expr.Sub, expr.Mul, expr.Div, expr.Rem, expr.Neg, expr.Cast, expr.Concat:
		return slices.ContainsFunc(e.Args, nullWithColumns)
	}
	return false
}

// groupsAreRows reports whether each group of s is one row of its first table, once source at has one match at most.
func (s *Select) groupsAreRows(at int) bool {
	table := s.Sources[0].Table
	if table == nil {
		return false
	}
	for i := 1; i < len(s.Sources); i++ {
		source := &s.Sources[i]
		if i != at && source.Kind != Semi && source.Kind != Anti && !source.Lookup {
			return false
		}
	}
	isKey := func(column int, collation value.Collation) bool {
		return slices.ContainsFunc(s.GroupBy, func(k Key) bool {
			return expr.Equal(k.Expr, expr.NewColumn(0, column)) && (k.Collation == value.Binary || k.Collation == collation)
		})
	}
	// A unique index lets in many rows with NULL, which would be one group.
	leftOut := func(k catalog.IndexKey) bool {
		return k.Column < 0 || !table.Columns[k.Column].NotNull || !isKey(k.Column, k.Collation)
	}
	covered := func(index *catalog.Index) bool { return !slices.ContainsFunc(index.Keys, leftOut) }
	return isKey(table.RowID, value.Binary) || slices.ContainsFunc(table.Uniques, covered)
}
