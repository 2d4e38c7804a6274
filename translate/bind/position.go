package bind

import (
	"math"
	"slices"
	"strconv"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
)

// aliasNamedBy returns the position of the result whose alias e is, or -1.
func (s *scope) aliasNamedBy(e ast.Expr) int {
	if ref, ok := skipCollate(e).(*ast.ColumnRef); ok && ref.Table.IsZero() {
		return s.alias(ref.Column.Name)
	}
	return -1
}

// position returns which of width results term number i of a clause names by its number, or -1.
func (b *binder) position(term ast.Expr, i, width int, clause string) int {
	if i >= catalog.MaxColumns {
		b.fail(term.Pos(), "too many terms in %s BY clause", clause)
	}
	n, ok := smallInteger(skipCollate(term))
	if !ok {
		return -1
	}
	if n < 1 || n > width {
		b.fail(term.Pos(), "%s %s BY term out of range - should be between 1 and %d", ordinal(i+1), clause, width)
		return -1
	}
	return n - 1
}

func smallInteger(e ast.Expr) (int, bool) {
	switch e := e.(type) {
	case *ast.Literal:
		v, ok := Immediate(e, nil)
		return int(v.Int()), ok && v.IsInt() && v.Int() >= 0 && v.Int() <= math.MaxInt32
	case *ast.Unary:
		n, ok := smallInteger(e.X)
		if e.Op == ast.Neg {
			return -n, ok
		}
		return n, ok && e.Op == ast.Plus
	}
	return 0, false
}

func ordinal(n int) string {
	suffix := "th"
	if n%10 >= 1 && n%10 <= 3 && n/10%10 != 1 {
		suffix = [...]string{"st", "nd", "rd"}[n%10-1]
	}
	return strconv.Itoa(n) + suffix
}

// compoundOrder binds the ORDER BY of a compound, whose terms must be columns of its result.
func (b *binder) compoundOrder(terms []ast.OrderTerm, arms []*query) []logical.Key {
	var keys []logical.Key
	collations := compoundCollations(arms)
	for i, term := range terms {
		at := b.position(term.Expr, i, len(collations), "ORDER")
		for j := 0; at < 0 && j < len(arms) && b.err == nil; j++ {
			at = arms[j].match(term.Expr)
		}
		if at < 0 {
			b.fail(term.Expr.Pos(), "%s ORDER BY term does not match any column in the result set", ordinal(i+1))
			return nil
		}
		keys = append(keys, sortKey(typed{
			Expr: expr.NewColumn(0, at), collation: b.termCollation(term.Expr, collations[at]),
		}, term))
	}
	return keys
}

// match returns the position of the arm's result that e names or repeats, or -1.
func (q *query) match(e ast.Expr) int {
	s := q.scope
	if at := s.aliasNamedBy(e); at >= 0 {
		return at
	}
	if ref, ok := skipCollate(e).(*ast.ColumnRef); ok && s.results == nil && ref.Table.IsZero() {
		return slices.IndexFunc(q.columns, func(c column) bool { return catalog.SameName(c.Name, ref.Column.Name) })
	}
	// The term is tried on a copy of the block, and what goes wrong only means that it does not match.
	block := *s.block
	block.Aggregates = slices.Clip(block.Aggregates)
	trial := &scope{binder: s.binder, block: &block, items: s.items, results: s.results, aggregatesAllowed: true}
	t := trial.expr(skipCollate(e))
	if s.err != nil {
		s.err = nil
		return -1
	}
	return slices.IndexFunc(s.results, func(r result) bool { return expr.Equal(r.Expr, t.Expr) })
}
