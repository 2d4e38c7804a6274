package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// groupByKeys answers a scalar subquery that aggregates the rows with some key, by grouping all rows by that key:
//
//	SELECT (SELECT 1 + count(*) FROM p WHERE p.src = a.id) FROM a
//	SELECT 1 + coalesce(t.n, 0) FROM a LEFT JOIN (SELECT src, count(*) AS n FROM p GROUP BY src) t ON t.src = a.id
//
// A key without rows has no group, though the subquery has a result for it. So only the aggregates move into the
// table. What the subquery computes from them moves outside, where each has the value that it has for no rows.
func (w *Rewriter) groupByKeys(s *Select, e *expr.Expr, child *Select) *unnesting {
	// What a foreign aggregate gives for no rows cannot be known without calling it.
	if !child.onlyAggregates() || slices.ContainsFunc(child.Aggregates, func(a Aggregate) bool { return a.Func.Foreign }) {
		return nil
	}
	u, keys := w.splitKeys(s, e, child)
	if u == nil {
		return nil
	}
	table := u.table
	table.Grouped, table.GroupBy = true, keys
	var unsafeSums []*expr.Expr // for each, the condition under which a row could make it overflow
	for _, call := range child.Aggregates {
		if call.Func == sumFunction && !child.sumsSafely(call.Args[0]) {
			small := isSmall(call.Args[0])
			unsafeSums = append(unsafeSums, expr.New(expr.Not, small))
			call.Filter = and(call.Filter, small)
		}
		table.addAggregate(call)
	}
	if len(unsafeSums) > 0 {
		table.addAggregate(Aggregate{Func: countFunction, Filter: chain(expr.Or, unsafeSums)})
	}
	if !w.standsAlone(table) {
		return nil
	}
	u.value = func(use *expr.Expr, column columnReader) *expr.Expr {
		result := w.outerValue(e)(child.Output[use.Part]).Rewrite(func(x *expr.Expr) *expr.Expr {
			if x.Op != expr.Column || x.Source != AggregateSource {
				return nil
			}
			return column(len(keys)+x.Index, ofNoRows(child.Aggregates[x.Index].Func))
		})
		if len(unsafeSums) == 0 {
			return result
		}
		// An overflow is an error only in a group that is asked for. So the table leaves out large values, and the
		// subquery itself still runs for a group that has one.
		return expr.New(expr.Case, column(len(table.Output)-1, null), use, result)
	}
	return u
}

var (
	countFunction, _ = function.LookupAggregate("count", 0)
	sumFunction, _   = function.LookupAggregate("sum", 1)
	maxFunction, _   = function.LookupAggregate("max", 1)
)

// onlyAggregates reports whether s, as a scalar subquery, gives one row that is computed from aggregates alone, and
// those do not depend on the order of their rows.
func (s *Select) onlyAggregates() bool {
	oneRow := s.Offset == nil && s.Limit != nil && expr.Equal(s.Limit, one)
	return oneRow && s.Grouped && len(s.GroupBy)+len(s.Having)+len(s.Windows) == 0 && !s.collectsRows() &&
		!slices.ContainsFunc(s.Output, func(e *expr.Expr) bool { return e.Sources() != 0 || e.HasSubquery() })
}

// addAggregate adds a call, and an output for it.
func (s *Select) addAggregate(call Aggregate) {
	s.Output = append(s.Output, expr.NewColumn(AggregateSource, len(s.Aggregates)))
	s.Aggregates = append(s.Aggregates, call)
}

// ofNoRows returns what an aggregate gives for no rows.
func ofNoRows(f *function.Aggregate) *expr.Expr {
	v, err := f.New(value.Binary).Result()
	if err != nil || v.IsNull() {
		return null
	}
	return expr.NewConst(v)
}

// maxSmall bounds the values whose sum is taken not to overflow: it would need a group of over two billion rows.
const maxSmall = 1 << 32

// isSmall returns the condition that e is a number within maxSmall. Texts and blobs sort after all numbers.
func isSmall(e *expr.Expr) *expr.Expr {
	low, high := expr.NewConst(value.NewInt(-maxSmall)), expr.NewConst(value.NewInt(maxSmall))
	return expr.New(expr.And, expr.New(expr.Ge, e, low), expr.New(expr.Le, e, high))
}

// sumsSafely reports whether e is always small or a REAL, so that its sum cannot overflow.
func (s *Select) sumsSafely(e *expr.Expr) bool {
	switch {
	case e.Op == expr.Const && e.Value.IsInt():
		return e.Value.Int() >= -maxSmall && e.Value.Int() <= maxSmall
	case e.Op.IsComparison() || e.Op == expr.In || e.Op == expr.And || e.Op == expr.Or || e.Op == expr.Not:
		return true
	case e.Op == expr.Case:
		for i := 1; i < len(e.Args); i += 2 {
			if !s.sumsSafely(e.Args[i]) {
				return false
			}
		}
		return s.sumsSafely(e.Args[len(e.Args)-1])
	}
	return s.isReal(e)
}

// isReal reports whether e is a REAL or NULL, as long as the REAL columns in it hold numbers.
func (s *Select) isReal(e *expr.Expr) bool {
	switch e.Op {
	case expr.Const:
		return e.Value.IsNull() || e.Value.Kind() == value.Float
	case expr.Cast:
		return e.Affinity == value.AffinityReal
	case expr.Add, expr.Sub, expr.Mul, expr.Div, expr.Neg:
		return slices.ContainsFunc(e.Args, s.isReal)
	}
	return s.affinityOf(e) == value.AffinityReal
}

// and returns the conjunction of an optional condition and another.
func and(optional, e *expr.Expr) *expr.Expr {
	if optional == nil {
		return e
	}
	return expr.New(expr.And, optional, e)
}
