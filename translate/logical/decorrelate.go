package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// decorrelate turns the conditions [NOT] EXISTS and [NOT] IN, where the subquery reads one table and the
// row of s, into Semi and Anti sources.
func (w *Rewriter) decorrelate(s *Select) {
	s.Where = slices.DeleteFunc(s.Where, func(e *expr.Expr) bool {
		kind := Semi
		if e.Op == expr.Not {
			e, kind = e.Args[0], Anti
		}
		if e.Op != expr.Exists && e.Op != expr.InQuery || len(s.Sources) == MaxSources || e.Volatile() ||
			!slices.ContainsFunc(e.OuterValues(), func(x *expr.Expr) bool { return x.Sources() != 0 }) {
			return false
		}
		child := w.oneTableQuery(e)
		if child != nil {
			s.Sources = append(s.Sources, w.asSource(e, child, kind, len(s.Sources)))
		}
		return child != nil
	})
}

// oneTableQuery returns the query that e runs, if it only filters one source that is the same for all outer rows.
func (w *Rewriter) oneTableQuery(e *expr.Expr) *Select {
	child, ok := w.Program.Subqueries[e.Index].Query.(*Select)
	if !ok || len(child.Sources) != 1 {
		return nil
	}
	if child = asSubquery(child, e.Op); !child.onlyJoins() {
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
	child = child.mapped(shifted(at)).mapped(func(x *expr.Expr) *expr.Expr {
		return x.Rewrite(func(x *expr.Expr) *expr.Expr {
			if i := slices.Index(e.Binds, x.Index); x.Op == expr.Param && i >= 0 {
				return e.OuterValues()[i]
			}
			return nil
		})
	})
	on, q := child.Where, w.Program.Subqueries[e.Index]
	for i, operand := range e.Operands() {
		match := &expr.Expr{Op: expr.Eq, Args: []*expr.Expr{operand, child.Output[i]}, Affinity: q.Affinities[i], Collation: q.Collations[i]}
		if kind == Anti {
			// NOT IN fails on a row that merely might be equal.
			match = expr.New(expr.Coalesce, match, expr.NewConst(value.NewBool(true)))
		}
		on = append(on, match)
	}
	return joined(child.Sources[0], kind, on)
}
