package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
)

// boundOrs adds the bound that all branches of an OR put on one column. So the condition for a next page,
//
//	at < ?1 OR (at = ?1 AND id < ?2)
//
// gets "at <= ?1", from which an index can start.
func (s *Select) boundOrs() {
	for _, e := range s.Where {
		if e.Op != expr.Or || e.Larger(maxFactored) || len(s.Where) > maxFactoredList {
			continue
		}
		or := splitOr(e)
		for _, first := range or[0] {
			for _, op := range []expr.Op{expr.Le, expr.Ge} {
				if bound := or.bound(first, op); bound != nil && !hasCondition(s.Where, bound) {
					s.Where = append(s.Where, bound)
				}
			}
		}
	}
}

// bound returns a comparison's operands with op, which is <= or >=, if each branch implies that. Otherwise it returns nil.
// So it does if each branch has the equality, which says more.
func (or disjunction) bound(comparison *expr.Expr, op expr.Op) *expr.Expr {
	if !comparison.Op.IsComparison() || comparison.Args[0].Op != expr.Column || comparison.Args[1].Sources() != 0 ||
		comparison.Volatile() || mayFail(comparison) {
		return nil
	}
	with := func(op expr.Op) *expr.Expr {
		e := *comparison
		e.Op = op
		return &e
	}
	strict := map[expr.Op]expr.Op{expr.Le: expr.Lt, expr.Ge: expr.Gt}[op]
	allEqual := true
	for _, branch := range or {
		isEqual := hasCondition(branch, with(expr.Eq))
		isBounded := slices.ContainsFunc([]expr.Op{op, strict}, func(op expr.Op) bool { return hasCondition(branch, with(op)) })
		if !isEqual && !isBounded {
			return nil
		}
		allEqual = allEqual && isEqual
	}
	if allEqual {
		return nil
	}
	return with(op)
}
