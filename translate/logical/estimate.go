package logical

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
)

// Estimate is what the planner expects of a query.
type Estimate struct {
	Rows float64
	Cost float64 // in about nanoseconds
}

// Estimator plans a block, which need not be rewritten, and throws the plan away. It reports false if there is none.
type Estimator func(*Select) (Estimate, bool)

// maxEstimates bounds the blocks that the rewrites of one statement have planned, which keeps deep nests quick.
const maxEstimates = 64

// What the optimizer's costs leave out, in about nanoseconds. They are read off EXPLAIN ANALYZE of TPC-H 17 and 20,
// and of a join with 100,000 groups.
const (
	costRun   = 1000 // starting a subquery and taking its row
	costGroup = 100  // making a row of a derived table, and putting it in a hash table
	costProbe = 30   // finding an outer row's match there
	// costScattered is for the cache misses of a function's text arguments, where a join reads rows out of their order.
	// TPC-H 13 sets it.
	costScattered = 200
)

const (
	// fewRuns is how often a subquery may run without a look at the alternatives.
	fewRuns = 8
	// cheapJoin is the cost below which a join is not worth planning a second way.
	cheapJoin = 5000
	// unnestMargin is how many times cheaper a join must seem. It errs toward the subquery, whose cost at least
	// shrinks with the outer rows if they were overestimated.
	unnestMargin = 2
	// unknownShare is the share of rows assumed to pass a condition such as "day > ?", for the same reason.
	unknownShare = 0.01
)

func (w *Rewriter) estimate(s *Select) (Estimate, bool) {
	w.estimates++
	return w.Estimator(s)
}

// cheapest returns the way to unnest a subquery that costs least, or nil if running child for each row does.
// Some of the ways may be nil.
func (w *Rewriter) cheapest(s *Select, e *expr.Expr, child *Select, ways []*unnesting) *unnesting {
	ways = slices.DeleteFunc(ways, func(u *unnesting) bool { return u == nil })
	if len(ways) == 0 {
		return nil
	}
	runs := w.runs(s, e)
	if runs <= fewRuns {
		return nil
	}
	run, ok := w.estimate(child)
	if !ok {
		return nil
	}
	if e.Op != expr.Scalar {
		run.Cost /= max(1, run.Rows) // it stops at its first row
	}
	var best *unnesting
	least := runs * (costRun + run.Cost) / unnestMargin
	for _, u := range ways {
		whole, ok := w.estimate(u.table)
		cost := whole.Cost + whole.Rows*costGroup + runs*costProbe
		if ok && cost < least {
			best, least = u, cost
		}
	}
	return best
}

// runs returns about how often s runs a subquery, or 0 if that is not known.
func (w *Rewriter) runs(s *Select, e *expr.Expr) float64 {
	isCorrelated := func(x *expr.Expr) bool { return len(x.Binds) > 0 }
	others := slices.DeleteFunc(slices.Clone(s.Where), func(x *expr.Expr) bool { return x.Any(isCorrelated) })
	runs := w.fewestRows(s.Sources, others)

	// A condition on one table can be tested before a join multiplies its rows.
	at := bits.TrailingZeros64(e.Sources())
	ownCondition := func(x *expr.Expr) bool { return x.Sources() == 1<<at && x.Any(usesSubquery(e)) }
	source := s.Sources[at : at+1]
	if runs > fewRuns && len(s.Sources) > 1 && source[0].Table != nil && source[0].Kind == Inner &&
		slices.ContainsFunc(s.Where, ownCondition) {
		own := slices.DeleteFunc(others, func(x *expr.Expr) bool { return x.Sources() != 1<<at })
		runs = min(runs, w.fewestRows(source, shifted(-at).list(own)))
	}
	return runs
}

// fewestRows returns a low estimate of the rows of a join.
func (w *Rewriter) fewestRows(sources []Source, where []*expr.Expr) float64 {
	join, ok := w.estimate(&Select{Sources: sources, Where: where, Output: []*expr.Expr{null}})
	if !ok {
		return 0
	}
	// The optimizer samples a condition on constants, and knows the share of an equality. Others it only guesses.
	isUnknown := func(x *expr.Expr) bool { return x.Op == expr.Param || x.Op == expr.Call && ReadsNow(x) }
	for _, condition := range where {
		if condition.Op != expr.Eq && condition.Op != expr.In && condition.Any(isUnknown) {
			join.Rows *= unknownShare
		}
	}
	return join.Rows
}

// eagerIsCheaper compares s with the same block after its source at has been grouped.
func (w *Rewriter) eagerIsCheaper(s, eager *Select, at int) bool {
	before, ok := w.estimate(s)
	if !ok || before.Cost < cheapJoin {
		return false
	}
	table := eager.Sources[at].Query.(*Select)
	groups, ok := w.estimate(table)
	if !ok {
		return false
	}
	if table.any(func(e *expr.Expr) bool { return e.Any(func(x *expr.Expr) bool { return x.Op == expr.Call }) }) {
		before.Cost += w.fewestRows(s.Sources, s.Where) * costScattered
	}
	after, ok := w.estimate(eager)
	return ok && max(after.Cost, groups.Cost)+groups.Rows*costGroup < before.Cost
}
