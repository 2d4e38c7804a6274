package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// maxCopies bounds the blocks that FULL JOINs may double, which could be exponentially many.
const maxCopies = 1 << 12

// Rewriter turns bound relations into ones that the planner takes: without RIGHT and FULL joins, and
// with as much as possible in each block, so that the optimizer sees whole graph patterns.
type Rewriter struct {
	Program *Program
	Off     exec.Switches
	// Estimator weighs the rewrites that pay only for some sizes of tables. Without it they are left out.
	Estimator Estimator

	copies        int   // blocks that FULL JOINs have doubled
	estimates     int   // blocks that the Estimator has planned
	operandParams []int // see operandParam
	err           error
}

var (
	null = expr.NewConst(value.Value{})
	one  = expr.NewConst(value.NewInt(1))
)

// Rewrite returns a relation with the rows of r. It does not enter subqueries or Shared relations.
func (w *Rewriter) Rewrite(r Relation) (Relation, error) {
	r = w.relation(r, nil)
	return r, w.err
}

// RewriteSubquery is like Rewrite for the query that e runs.
func (w *Rewriter) RewriteSubquery(e *expr.Expr) (Relation, error) {
	r := w.Program.Subqueries[e.Index].Query
	if s, ok := r.(*Select); ok {
		r = asSubquery(s, e.Op)
	}
	var reads []int
	estimator := w.Estimator
	if e.Op == expr.Exists {
		reads = make([]int, r.Width())
		w.Estimator = nil // EXISTS stops at its first row, so answering for all rows at once would not pay
	}
	r = w.relation(r, reads)
	w.Estimator = estimator
	return r, w.err
}

// asSubquery returns a copy of s without the work that makes no difference to op.
func asSubquery(s *Select, op expr.Op) *Select {
	s = s.clone()
	someRows := s.Limit != nil && s.Limit.Op == expr.Const && s.Limit.Value.IsInt() && s.Limit.Value.Int() != 0
	if op != expr.InQuery && someRows && s.Offset == nil {
		s.Limit = nil
	}
	switch {
	case s.Limit != nil:
	case op == expr.Scalar:
		s.Limit = one
	case op == expr.Exists:
		s.OrderBy, s.Distinct = nil, nil
	default:
		s.OrderBy = nil
	}
	return s
}

// relation rewrites r. A column for which reads, unless nil, has a zero may become NULL.
func (w *Rewriter) relation(r Relation, reads []int) Relation {
	if w.err != nil {
		return r
	}
	switch r := w.inline(r).(type) {
	case *Select:
		return w.block(r, reads)
	case *Compound:
		c := *r
		if !c.onlyUnionAll() {
			reads = nil
		}
		c.Arms = make([]Relation, len(r.Arms))
		for i, arm := range r.Arms {
			c.Arms[i] = w.relation(arm, reads)
		}
		return &c
	case *Recursive:
		c := *r
		c.Seed, c.Steps = w.relation(r.Seed, nil), make([]*Select, len(r.Steps))
		for i, step := range r.Steps {
			c.Steps[i] = w.block(step, nil)
		}
		return &c
	default:
		return r
	}
}

// block applies the rewrites to s, and then to its derived tables. Flattening comes first, so that the others see the
// whole join. Filters are pushed last, so that those which the others have derived move too.
func (w *Rewriter) block(s *Select, reads []int) *Select {
	s = s.clone()
	if s.Distinct == nil && !w.Off.Has(exec.PruneColumns) {
		for i, n := range reads {
			if n == 0 {
				s.Output[i] = null
			}
		}
	}
	s = w.flatten(w.plainJoins(s))
	if !w.Off.Has(exec.Decorrelate) {
		w.decorrelate(s)
		s = w.unnest(s)
	}
	if !w.Off.Has(exec.FactorOr) {
		s.factorOrs()
		s.boundOrs()
	}
	if !w.Off.Has(exec.EagerAggregate) {
		s = w.aggregateEagerly(s)
	}
	if !slices.ContainsFunc(s.Sources, func(s Source) bool { return s.Query != nil }) {
		return s
	}
	if !w.Off.Has(exec.PushFilters) {
		w.pushFilters(s)
	}
	if !w.Off.Has(exec.TopK) {
		s.pushLimit()
	}
	for i, reads := range s.references() {
		if source := &s.Sources[i]; source.Query != nil {
			source.Query = w.relation(source.Query, reads)
		}
	}
	return s
}

// inline returns the body of a Shared relation that is better merged into its user, or else r.
func (w *Rewriter) inline(r Relation) Relation {
	s, ok := r.(*Shared)
	if !ok || s.Forced {
		return r
	}
	if s.Uses == 1 || !w.Off.Has(exec.Flatten) && (filtersOneTable(s.Body) || unitesFewTables(s.Body)) {
		return s.Body
	}
	return r
}

// filtersOneTable reports whether r only picks rows and columns of a table. Reading that table again
// is cheap, and keeps its adjacency lists within the optimizer's reach.
func filtersOneTable(r Relation) bool {
	if shared, ok := r.(*Shared); ok {
		return !shared.Forced && filtersOneTable(shared.Body)
	}
	s, ok := r.(*Select)
	return ok && s.onlyJoins() && len(s.Sources) == 1 && len(s.OrderBy) == 0 &&
		!s.any(func(e *expr.Expr) bool { return e.Volatile() || e.HasSubquery() }) &&
		(s.Sources[0].Table != nil || filtersOneTable(s.Sources[0].Query))
}

// unitesFewTables reports whether r is a short UNION ALL of such, as the two directions of an edge table are.
func unitesFewTables(r Relation) bool {
	const few = 4
	c, ok := r.(*Compound)
	return ok && c.onlyUnionAll() && len(c.Arms) <= few &&
		!slices.ContainsFunc(c.Arms, func(arm Relation) bool { return !filtersOneTable(arm) })
}

// countCopy records that a relation will be planned twice.
func (w *Rewriter) countCopy() {
	w.copies++
	if w.copies > maxCopies && w.err == nil {
		w.err = fault.Errorf("query is too complex: too many FULL JOINs that read an outer query")
	}
}
