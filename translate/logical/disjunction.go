package logical

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
)

// factorOrs adds to each list of conditions what follows from its ORs over several sources.
//
// An OR over several sources can be tested only once all of them are joined, and hides any join equality in it.
// So this
//
//	(a.k = b.k AND a.x = 1 AND b.y = 2) OR (a.k = b.k AND a.x = 3 AND b.y = 4)
//
// becomes a join, a filter on each table, and a rest:
//
//	a.k = b.k AND (a.x = 1 OR a.x = 3) AND (b.y = 2 OR b.y = 4) AND (a.x = 1 AND b.y = 2 OR a.x = 3 AND b.y = 4)
//
// That is valid with NULLs too: an OR is true only if one of its branches is, and then so is each conjunct of that
// branch. A conjunct that may fail stays inside, since those before it may be its guard, as in
// "a.kind = 'json' AND a.doc ->> 'x' = 1".
func (s *Select) factorOrs() {
	s.Where = factored(s.Where, allSources)
	for i := range s.Sources {
		// A condition of an outer join cannot filter the other sources.
		s.Sources[i].On = factored(s.Sources[i].On, 1<<i)
	}
}

const allSources = ^uint64(0)

// maxFactored is the most nodes that an OR may have, since finding its common conjuncts takes quadratic time.
const maxFactored = 2000

// factored returns conditions that hold for the same rows. It derives filters for the given set of sources.
func factored(conditions []*expr.Expr, filtered uint64) []*expr.Expr {
	if !slices.ContainsFunc(conditions, worthFactoring) {
		return conditions
	}
	var result []*expr.Expr
	for _, e := range conditions {
		if !worthFactoring(e) {
			result = append(result, e)
			continue
		}
		or := splitOr(e)
		common := or.common()
		rest := or.without(common)
		added := slices.Concat(common, rest.filters(filtered&e.Sources()))
		for _, implied := range added {
			if !hasCondition(conditions, implied) && !hasCondition(result, implied) {
				result = append(result, implied)
			}
		}
		switch {
		case mayFail(e):
			result = append(result, e)
		case !rest.alwaysHolds():
			// The other common conjuncts stay in the OR, so that it still matches a view that is defined by it.
			joins := slices.DeleteFunc(common, func(e *expr.Expr) bool { return !isJoinEquality(e) })
			result = append(result, or.replacing(e, joins))
		}
	}
	return result
}

func worthFactoring(e *expr.Expr) bool {
	return e.Op == expr.Or && bits.OnesCount64(e.Sources()) > 1 && !e.Larger(maxFactored) && !e.Volatile()
}

func isJoinEquality(e *expr.Expr) bool { return e.Op == expr.Eq && bits.OnesCount64(e.Sources()) > 1 }

// disjunction holds the conjuncts of each branch of an OR.
type disjunction [][]*expr.Expr

func splitOr(e *expr.Expr) disjunction {
	var or disjunction
	for _, branch := range expr.Disjuncts(e) {
		or = append(or, expr.Conjuncts(branch))
	}
	return or
}

// common returns the conjuncts that all branches have, but for those that may fail.
func (or disjunction) common() []*expr.Expr {
	var common []*expr.Expr
	for _, e := range or[0] {
		lacks := func(branch []*expr.Expr) bool { return !hasCondition(branch, e) }
		if !mayFail(e) && !slices.ContainsFunc(or[1:], lacks) {
			common = append(common, e)
		}
	}
	return common
}

func (or disjunction) without(conjuncts []*expr.Expr) disjunction {
	rest := make(disjunction, len(or))
	for i, branch := range or {
		rest[i] = slices.DeleteFunc(slices.Clone(branch), func(e *expr.Expr) bool { return hasCondition(conjuncts, e) })
	}
	return rest
}

func (or disjunction) alwaysHolds() bool {
	return slices.ContainsFunc(or, func(branch []*expr.Expr) bool { return len(branch) == 0 })
}

// replacing returns e, which or was split from, without some conjuncts.
func (or disjunction) replacing(e *expr.Expr, conjuncts []*expr.Expr) *expr.Expr {
	if len(conjuncts) == 0 {
		return e
	}
	return or.without(conjuncts).expr()
}

// expr needs a conjunct in each branch.
func (or disjunction) expr() *expr.Expr {
	var branches []*expr.Expr
	for _, conjuncts := range or {
		branch := chain(expr.And, conjuncts)
		if !hasCondition(branches, branch) {
			branches = append(branches, branch)
		}
	}
	return chain(expr.Or, branches)
}

// filters returns what the OR implies for each of a set of sources alone.
func (or disjunction) filters(sources uint64) []*expr.Expr {
	var filters []*expr.Expr
	for ; sources != 0; sources &= sources - 1 {
		filters = append(filters, expr.Conjuncts(or.filter(bits.TrailingZeros64(sources)))...)
	}
	return filters
}

// filter returns what the OR implies for one source alone, or nil if some branch says nothing of it.
func (or disjunction) filter(source int) *expr.Expr {
	own := make(disjunction, len(or))
	for i, branch := range or {
		for _, e := range branch {
			if e.Sources() == 1<<source && !mayFail(e) {
				own[i] = append(own[i], e)
			} else if e.Op == expr.Or {
				own[i] = append(own[i], expr.Conjuncts(splitOr(e).filter(source))...)
			}
		}
		if len(own[i]) == 0 {
			return nil
		}
	}
	return own.expr()
}

// chain joins one or more operands by AND or OR.
func chain(op expr.Op, operands []*expr.Expr) *expr.Expr {
	e := operands[0]
	for _, next := range operands[1:] {
		e = expr.New(op, e, next)
	}
	return e
}

// hasCondition reports whether e is in the list, perhaps as an equality with its sides exchanged.
func hasCondition(list []*expr.Expr, e *expr.Expr) bool {
	return slices.ContainsFunc(list, func(other *expr.Expr) bool {
		return expr.Equal(e, other) || e.Op == expr.Eq && other.Op == expr.Eq &&
			e.Affinity == other.Affinity && e.Collation == other.Collation &&
			expr.Equal(e.Args[0], other.Args[1]) && expr.Equal(e.Args[1], other.Args[0])
	})
}

// mayFail reports whether e can raise an error, so that a rewrite must not compute it for more rows than the query
// as written would. Running out of memory or over the length of a text does not count.
func mayFail(e *expr.Expr) bool {
	return e.Any(func(x *expr.Expr) bool { return x.Op.IsSubquery() || x.Op == expr.Call && !x.Func.Infallible })
}
