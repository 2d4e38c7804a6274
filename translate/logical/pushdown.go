package logical

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// maxConditions is how many conditions a block may have and still take more, which keeps deep nests quick to plan.
const maxConditions = 32

// pushFilters moves each condition on one derived table into it. A condition that reads an outer query
// stays, so that the derived table need not be computed again for each outer row.
func (w *Rewriter) pushFilters(s *Select) {
	for i := range s.Sources {
		source := &s.Sources[i]
		if source.Query == nil {
			continue
		}
		conditions := &s.Where
		if source.Kind != Inner {
			conditions = &source.On
		}
		kept := (*conditions)[:0]
		for _, e := range *conditions {
			movable := e.Sources() == 1<<i && !e.Volatile() && !e.HasSubquery() && !w.Program.ReadsOuter(e)
			if !movable {
				kept = append(kept, e)
				continue
			}
			filtered := withFilter(source.Query, e)
			if filtered != nil {
				source.Query = filtered
				continue
			}
			kept = append(kept, e)
			if child, ok := source.Query.(*Select); ok {
				source.Query = child.withLeaders(e)
			}
		}
		*conditions = kept
	}
}

// Part returns the rows of a rewritten relation for which e holds, to be computed as often as needed.
// It returns nil if e cannot move into r, or r could give other rows each time.
func (w *Rewriter) Part(r Relation, e *expr.Expr) Relation {
	if s, ok := r.(*Shared); ok && !s.Forced {
		r = w.relation(s.Body, nil)
	}
	if w.err != nil || volatile(r) {
		return nil
	}
	return withFilter(r, e)
}

// volatile does not enter Shared relations, which are computed only once.
func volatile(r Relation) bool {
	switch r := r.(type) {
	case *Compound:
		return slices.ContainsFunc(r.Arms, volatile)
	case *Select:
		return r.any((*expr.Expr).Volatile) ||
			slices.ContainsFunc(r.Sources, func(s Source) bool { return volatile(s.Query) })
	case *Values:
		return slices.ContainsFunc(slices.Concat(r.Rows...), (*expr.Expr).Volatile)
	case *Recursive:
		return volatile(r.Seed) || slices.ContainsFunc(r.Steps, func(step *Select) bool { return volatile(step) })
	}
	return false
}

// withFilter returns the rows of r for which e holds, or nil if e cannot move into r.
func withFilter(r Relation, e *expr.Expr) Relation {
	switch r := r.(type) {
	case *Select:
		if s := r.withFilter(e); s != nil {
			return s
		}
	case *Compound:
		if !r.onlyUnionAll() && !sameForEquals(e, r.Collations) {
			return nil
		}
		c := *r
		c.Arms = make([]Relation, len(r.Arms))
		for i, arm := range r.Arms {
			c.Arms[i] = withFilter(arm, e)
			if c.Arms[i] == nil {
				return nil
			}
		}
		return &c
	}
	return nil
}

// withFilter returns the rows of s for which e holds, or nil. A filter cannot pass a LIMIT, which would then take other
// rows. Nor can it pass a DISTINCT if it tells equal rows apart, as "typeof(x) = 'real'" does with 1 and 1.0.
func (s *Select) withFilter(e *expr.Expr) *Select {
	if len(s.Where)+len(s.Having) >= maxConditions || s.Limit != nil {
		return nil
	}
	if s.Distinct != nil && !sameForEquals(e, s.Distinct) {
		return nil
	}
	inner := onColumns(func(_, index int) *expr.Expr { return s.Output[index] })(e)
	if inner.Larger(max(size(e), maxGrown)) || inner.Volatile() || !s.sameWithinPartitions(inner) {
		return nil
	}
	s = s.clone()
	if s.Grouped && !s.sameWithinGroups(inner) {
		s.Having = append(s.Having, inner)
	} else {
		s.Where = append(s.Where, inner)
	}
	return s
}

// maxLeaders is the most rows of a partition that are worth picking one by one.
const maxLeaders = 32

// withLeaders returns s with a note of how many rows of each partition can pass e, if e puts an upper
// bound on a row_number that is the only window function of s.
func (s *Select) withLeaders(e *expr.Expr) *Select {
	if len(s.Windows) != 1 || s.Windows[0].Builtin == nil || s.Windows[0].Builtin.Name != "row_number" ||
		s.Limit != nil || s.Distinct != nil || e.Op != expr.Eq && e.Op != expr.Le && e.Op != expr.Lt {
		return s
	}
	number, bound := e.Args[0], e.Args[1].Value
	most := int64(maxLeaders)
	if len(s.Windows[0].PartitionBy) == 0 {
		most = math.MaxInt32 // as for a LIMIT
	}
	if number.Op != expr.Column || !expr.Equal(s.Output[number.Index], expr.NewColumn(WindowSource, 0)) ||
		e.Affinity == value.AffinityText || !bound.IsInt() || bound.Int() < 1 || bound.Int() > most {
		return s
	}
	s = s.clone()
	s.Windows[0].RowsWanted = int(bound.Int())
	return s
}

// sameWithinGroups reports whether e keeps or drops each group whole, so that it may be tested before grouping.
func (s *Select) sameWithinGroups(e *expr.Expr) bool { return comparesKeys(e, s.GroupBy) }

// sameWithinPartitions reports whether e keeps or drops each partition of each window whole.
func (s *Select) sameWithinPartitions(e *expr.Expr) bool {
	return !slices.ContainsFunc(s.Windows, func(w Window) bool { return !comparesKeys(e, w.PartitionBy) })
}

func comparesKeys(e *expr.Expr, keys []Key) bool {
	return len(keys) > 0 && onlyCompares(e, func(x *expr.Expr) bool {
		return slices.ContainsFunc(keys, func(k Key) bool {
			return k.Collation == value.Binary && expr.Equal(k.Expr, x)
		})
	})
}

// sameForEquals reports whether e gives one answer for all rows that are equal under the collations.
func sameForEquals(e *expr.Expr, collations []value.Collation) bool {
	return onlyCompares(e, func(x *expr.Expr) bool {
		return x.Op == expr.Column && collations[x.Index] == value.Binary
	})
}

// onlyCompares reports whether e is made of comparisons among keys and constants. Other operators can
// tell equal keys apart, such as 1 and 1.0.
func onlyCompares(e *expr.Expr, isKey func(*expr.Expr) bool) bool {
	switch {
	case e.Op == expr.Const || e.Op == expr.Param || isKey(e):
		return true
	case e.Op.IsComparison() || e.Op == expr.In || e.Op == expr.And || e.Op == expr.Or || e.Op == expr.Not:
		return !slices.ContainsFunc(e.Args, func(arg *expr.Expr) bool { return !onlyCompares(arg, isKey) })
	}
	return false
}

func binaryCollations(n int) []value.Collation { return make([]value.Collation, n) }
