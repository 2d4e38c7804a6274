package logical

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
)

// distinctKeys answers EXISTS by the set of keys for which the subquery has a row:
//
//	EXISTS (SELECT 1 FROM p JOIN b ON b.id = p.dst WHERE p.src = a.id)
//	a SEMI JOIN (SELECT DISTINCT p.src FROM p JOIN b ON b.id = p.dst) t ON t.src = a.id
func (w *Rewriter) distinctKeys(s *Select, e *expr.Expr, child *Select) *unnesting {
	u, keys := w.splitKeys(s, e, child)
	if u == nil {
		return nil
	}
	for _, key := range keys {
		u.table.Distinct = append(u.table.Distinct, key.Collation)
	}
	u.value = hasMatch
	return u
}

// hasMatch is EXISTS after a left join on an equality with the table's first column.
func hasMatch(_ *expr.Expr, column columnReader) *expr.Expr {
	return expr.New(expr.IsNot, column(0, null), null)
}

// matchedRows answers EXISTS by the set of outer rows for which the subquery has a row. It joins the outer table
// inside, so any correlation will do, and the optimizer sees the whole pattern:
//
//	EXISTS (SELECT 1 FROM p JOIN b ON b.id = p.dst WHERE p.src = a.id AND b.age > a.age)
//	a SEMI JOIN (SELECT DISTINCT a.rowid FROM a, p, b WHERE b.id = p.dst AND p.src = a.id AND b.age > a.age) t
//	ON t.rowid = a.rowid
//
// The outer values must come from one stored table, and not through a left join, whose row of NULLs has no rowid.
func (w *Rewriter) matchedRows(s *Select, e *expr.Expr, child *Select) *unnesting {
	at := bits.TrailingZeros64(e.Sources())
	outer := s.Sources[at]
	if e.Sources() != 1<<at || outer.Table == nil || outer.Kind != Inner {
		return nil
	}
	toFirst := shifted(-at)
	outerValue := w.outerValue(e)
	table := child.mapped(shifted(1))
	table = table.mapped(replacing(func(x *expr.Expr) *expr.Expr {
		if x.Op != expr.Param {
			return nil
		}
		return toFirst(outerValue(x))
	}))
	table.Sources = slices.Insert(table.Sources, 0, Source{Name: outer.Name, Table: outer.Table})
	// Rows that the outer block drops need no answer.
	for _, condition := range s.Where {
		if condition.Sources() == 1<<at && !mayFail(condition) && !condition.Volatile() && !w.Program.ReadsOuter(condition) {
			table.Where = append(table.Where, toFirst(condition))
		}
	}
	table.Output, table.Distinct = []*expr.Expr{expr.NewColumn(0, outer.Table.RowID)}, binaryCollations(1)
	if !w.standsAlone(table) {
		return nil
	}
	sameRow := expr.New(expr.Eq, expr.NewColumn(len(s.Sources), 0), expr.NewColumn(at, outer.Table.RowID))
	return &unnesting{table: table, on: []*expr.Expr{sameRow}, value: hasMatch}
}

// withMatch returns a query that has a row if [NOT] IN finds one that decides it. For EXISTS that is child itself.
// The operands of IN reach it as further outer values: see outerValue.
func (w *Rewriter) withMatch(e *expr.Expr, child *Select, kind JoinKind) *Select {
	operands := make([]*expr.Expr, len(e.Operands()))
	for i := range operands {
		operands[i] = expr.NewParam(w.operandParam(i))
	}
	where := slices.Concat(child.Where, w.matches(e, operands, child.Output, kind))
	return &Select{Sources: child.Sources, Where: where, Output: []*expr.Expr{null}}
}

// operandParam returns the parameter that stands for an operand of IN while a subquery is weighed. No plan reads it.
func (w *Rewriter) operandParam(i int) int {
	for len(w.operandParams) <= i {
		w.operandParams = append(w.operandParams, w.Program.NewParam())
	}
	return w.operandParams[i]
}
