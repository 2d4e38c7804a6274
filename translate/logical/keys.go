package logical

import (
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// splitKeys takes the equalities with outer values out of a subquery. It returns a table of the remaining join
// whose outputs are the inner sides, those sides as keys, and the equalities as conditions of a join with it.
// It returns a nil unnesting if there are none, or if the rest of the join still reads the outer query.
func (w *Rewriter) splitKeys(s *Select, e *expr.Expr, child *Select) (*unnesting, []Key) {
	u := &unnesting{table: &Select{Sources: child.Sources}}
	var keys []Key
	for _, condition := range child.Where {
		inner, outer := w.correlation(condition)
		if inner == nil {
			u.table.Where = append(u.table.Where, condition)
			continue
		}
		key, equal := u.table.joinKey(condition, inner, len(s.Sources), w.outerValue(e)(outer))
		keys, u.on = append(keys, key), append(u.on, equal)
	}
	if len(keys) == 0 || !w.standsAlone(u.table) {
		return nil, nil
	}
	return u, keys
}

// joinKey makes inner, one side of an equality, an output of s. It returns that as a key to group by, and the same
// equality between that output, of s as source number at, and outer.
func (s *Select) joinKey(equality, inner *expr.Expr, at int, outer *expr.Expr) (Key, *expr.Expr) {
	key := Key{Expr: s.converted(inner, equality.Affinity), Collation: equality.Collation, NullsFirst: true}
	equal := expr.New(expr.Eq, expr.NewColumn(at, len(s.Output)), outer)
	equal.Affinity, equal.Collation = equality.Affinity, equality.Collation
	s.Output = append(s.Output, key.Expr)
	return key, equal
}

// correlation returns the sides of an equality between something of a subquery's own and something from outside.
func (w *Rewriter) correlation(e *expr.Expr) (inner, outer *expr.Expr) {
	if e.Op != expr.Eq || mayFail(e) {
		return nil, nil
	}
	for i, inner := range e.Args {
		outer := e.Args[1-i]
		if inner.Sources() != 0 && !w.Program.ReadsOuter(inner) && outer.Sources() == 0 && w.Program.ReadsOuter(outer) {
			return inner, outer
		}
	}
	return nil, nil
}

// converted returns e as a comparison with the affinity sees it. Keys must be told apart as the equality does it:
// if an INTEGER is compared with a TEXT column, then '1' and '01' in that column are one key.
func (s *Select) converted(e *expr.Expr, affinity value.Affinity) *expr.Expr {
	own := s.affinityOf(e)
	if affinity == value.AffinityNone || affinity == own || affinity.IsNumeric() && own.IsNumeric() {
		return e
	}
	return &expr.Expr{Op: expr.Plain, Affinity: affinity, Args: []*expr.Expr{e}}
}

// affinityOf returns the affinity that e was stored with, if it is a column of a table, or else none.
func (s *Select) affinityOf(e *expr.Expr) value.Affinity {
	if e.Op != expr.Column || e.Source < 0 || s.Sources[e.Source].Table == nil {
		return value.AffinityNone
	}
	table := s.Sources[e.Source].Table
	if e.Index == table.RowID {
		return value.AffinityInteger
	}
	return table.Columns[e.Index].Affinity
}
