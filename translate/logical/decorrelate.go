package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
)

// decorrelate turns the conditions [NOT] EXISTS and [NOT] IN, where the subquery reads one table and the
// row of s, into Semi and Anti sources. The optimizer can find that table's rows as the subquery would, so this
// never costs more.
func (w *Rewriter) decorrelate(s *Select) {
	kept := s.Where[:0]
	for _, condition := range s.Where {
		kind, e := withoutNot(condition)
		var child *Select
		if isCorrelatedTest(e) && len(s.Sources) < MaxSources {
			child = w.oneTableQuery(e)
		}
		if child == nil {
			kept = append(kept, condition)
			continue
		}
		s.Sources = append(s.Sources, w.asSource(e, child, kind, len(s.Sources)))
	}
	s.Where = kept
}

// withoutNot returns Anti and the operand of a NOT, and Semi and any other condition itself.
func withoutNot(e *expr.Expr) (JoinKind, *expr.Expr) {
	if e.Op == expr.Not {
		return Anti, e.Args[0]
	}
	return Semi, e
}

func isCorrelatedTest(e *expr.Expr) bool {
	readsRow := func(x *expr.Expr) bool { return x.Sources() != 0 }
	return (e.Op == expr.Exists || e.Op == expr.InQuery) && !e.Volatile() && slices.ContainsFunc(e.OuterValues(), readsRow)
}

// oneTableQuery returns the query that e runs, if it only filters one source that is the same for all outer rows.
func (w *Rewriter) oneTableQuery(e *expr.Expr) *Select {
	child, ok := w.Program.Subqueries[e.Index].Query.(*Select)
	if !ok || len(child.Sources) != 1 {
		return nil
	}
	child = asSubquery(child, e.Op)
	if !child.onlyJoins() {
		return nil
	}
	child = w.flatten(child)
	if len(child.Sources) != 1 || len(child.Sources[0].Args) > 0 || w.Program.Varies(child.Sources[0].Query) {
		return nil
	}
	return child
}

// asSource returns the one source of child as source number at of the query around e.
func (w *Rewriter) asSource(e *expr.Expr, child *Select, kind JoinKind, at int) Source {
	child = child.mapped(shifted(at)).mapped(withParams(e.Binds, e.OuterValues()))
	on := append(child.Where, w.matches(e, e.Operands(), child.Output, kind)...)
	return joined(child.Sources[0], kind, on)
}

// matches returns the conditions under which a row of outputs makes IN true (Semi), or keeps NOT IN from being
// true (Anti).
func (w *Rewriter) matches(e *expr.Expr, operands, outputs []*expr.Expr, kind JoinKind) []*expr.Expr {
	q := w.Program.Subqueries[e.Index]
	conditions := make([]*expr.Expr, len(operands))
	for i, operand := range operands {
		match := expr.New(expr.Eq, operand, outputs[i])
		match.Affinity, match.Collation = q.Affinities[i], q.Collations[i]
		if kind == Anti {
			// NOT IN fails on a row that merely might be equal: 1 NOT IN (2, NULL) is NULL.
			match = expr.New(expr.Coalesce, match, one)
		}
		conditions[i] = match
	}
	return conditions
}
