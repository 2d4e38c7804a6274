package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// bound is a condition as "subject op other".
type bound struct {
	*predicate
	op    expr.Op
	other *expr.Expr
}

// comparand returns the other side of the condition. It has no Expr for the zero bound.
func (b bound) comparand() eval.Comparand {
	if b.predicate == nil {
		return eval.Comparand{}
	}
	return eval.Comparand{Expr: b.other, Affinity: b.e.Affinity, Exclusive: b.op == expr.Lt || b.op == expr.Gt}
}

// compares reads a condition as a comparison of subject with something that reads only some sources; or as an IN,
// with a nil other.
func (p *block) compares(c *predicate, subject *expr.Expr, known sources) (bound, bool) {
	computable := func(e *expr.Expr) bool { return e.Sources()&^known == 0 && !e.Volatile() }
	switch e := c.e; {
	case e == nil:
	case e.Op.IsComparison() && expr.Equal(e.Args[0], subject) && computable(e.Args[1]):
		return bound{c, e.Op, e.Args[1]}, true
	case e.Op.IsComparison() && expr.Equal(e.Args[1], subject) && computable(e.Args[0]):
		return bound{c, eval.Mirror(e.Op), e.Args[0]}, true
	case e.Op == expr.In || (e.Op == expr.InQuery && len(e.Args) == 1 && !e.Volatile()):
		ok := expr.Equal(e.Args[0], subject) &&
			!slices.ContainsFunc(e.Args[1:], func(item *expr.Expr) bool { return !computable(item) })
		return bound{c, expr.In, nil}, ok
	}
	return bound{}, false
}

// lookup finds the ID that a link must hold from conditions on its columns.
type lookup struct {
	end   views.End
	key   scan.Key
	used  []*predicate
	exact []*predicate // those of used that are true of every row with that ID
}

func (l *lookup) sameKey(other *lookup) bool {
	return expr.Equal(l.key.Among, other.key.Among) &&
		slices.EqualFunc(l.key.Parts, other.key.Parts, func(a, b eval.Comparand) bool {
			return a.Affinity == b.Affinity && expr.Equal(a.Expr, b.Expr)
		})
}

// findLookup returns a lookup whose key reads only known sources, or nil.
func (p *block) findLookup(end views.End, conditions []*predicate, known sources) *lookup {
	link, l := p.joins.Link(end), &lookup{end: end}
	for i, part := range link.Space.Parts {
		column := expr.NewColumn(end.Source, link.Columns[i])
		var best bound
		var exact bool
		for _, c := range conditions {
			b, ok := p.compares(c, column, known)
			if !ok || !p.joins.Keeps(c.e, column, part) {
				continue
			}
			// The key's own affinity must change nothing that the comparison's has left.
			same := link.Column == column.Index && c.e.Collation == value.Binary && part.Affinity != value.AffinityReal &&
				(c.e.Affinity == part.Affinity || (c.e.Affinity.IsNumeric() && part.Affinity.IsNumeric()))
			if (b.op == expr.Eq && best.op != expr.Eq) || (b.op == expr.In && same && best.predicate == nil) {
				best, exact = b, same
			}
		}
		switch {
		case best.predicate == nil:
			return nil
		case best.op == expr.In:
			l.key.Among = best.e
		default:
			l.key.Parts = append(l.key.Parts, best.comparand())
		}
		l.used = append(l.used, best.predicate)
		if exact {
			l.exact = append(l.exact, best.predicate)
		}
	}
	return l
}

// comparesAsKeys reports whether an equality holds just where its operands are equal once both have its affinity.
func (p *block) comparesAsKeys(e *expr.Expr) bool {
	return e.Affinity != value.AffinityText || p.pattern.Unconverted(e.Args[0], e.Affinity) ||
		p.pattern.Unconverted(e.Args[1], e.Affinity)
}

// gives reports whether an index, with its first keys fixed, lists a source's rows in an order.
func (p *block) gives(order []OrderKey, source int, ix *store.Index, fixed int, reverse bool) bool {
	rowid := store.IndexKey{Expr: expr.NewColumn(0, p.tables[source].Schema.RowID)}
	rest := append(slices.Clip(ix.Keys[fixed:]), rowid)
	for _, want := range order {
		same := func(key store.IndexKey) bool {
			return key.Collation == want.Collation && expr.Equal(onSource(key.Expr, source), want.Expr)
		}
		if slices.ContainsFunc(ix.Keys[:fixed], same) {
			continue
		}
		isRowID := expr.Equal(rest[0].Expr, rowid.Expr)
		if !same(rest[0]) || (rest[0].Descending != reverse) != want.Descending ||
			(want.NullsFirst == want.Descending && !isRowID) {
			return false
		}
		if isRowID {
			// No two rows tie from here on, though a join may repeat one.
			return len(p.Sources) == 1 || want == order[len(order)-1]
		}
		rest = rest[1:]
	}
	return len(order) > 0
}

// branches returns the conjuncts of each operand of an OR.
func (p *block) branches(c *predicate) [][]*predicate {
	if c.branches == nil {
		or := c.e
		if or.Op == expr.In {
			or = expr.SpellOut(or)
		}
		for _, operand := range expr.Disjuncts(or) {
			var conditions []*predicate
			for _, e := range expr.Conjuncts(operand) {
				conditions = append(conditions, newPredicate(e))
			}
			c.branches = append(c.branches, conditions)
		}
	}
	return c.branches
}
