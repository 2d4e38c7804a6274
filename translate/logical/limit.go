package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/window"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// RowsWanted returns an expression for how many rows LIMIT and OFFSET read at most, or nil.
func (s *Select) RowsWanted() *expr.Expr {
	if s.Limit == nil || s.Limit.Volatile() || (s.Offset != nil && s.Offset.Volatile()) {
		return nil
	}
	limit := asInteger(s.Limit)
	zero := expr.NewConst(value.NewInt(0))
	if s.Offset == nil {
		return limit
	}
	offset := asInteger(s.Offset)
	unbounded := expr.New(expr.Or, expr.New(expr.Lt, limit, zero), expr.New(expr.Lt, offset, zero))
	taken := expr.New(expr.Case, unbounded, limit, asInteger(expr.New(expr.Add, limit, offset)))
	if limit.Op == expr.Const && offset.Op == expr.Const {
		if v, err := new(expr.Env).Eval(taken); err == nil {
			return expr.NewConst(v)
		}
	}
	return taken
}

// asInteger reads e as LIMIT does: '1e2' is 100.
func asInteger(e *expr.Expr) *expr.Expr {
	if e.Op == expr.Const && e.Value.IsInt() {
		return e
	}
	number := &expr.Expr{Op: expr.Cast, Affinity: value.AffinityNumeric, Args: []*expr.Expr{e}}
	return &expr.Expr{Op: expr.Cast, Affinity: value.AffinityInteger, Args: []*expr.Expr{number}}
}

// rowsWantedInside is RowsWanted for a second reader. A subquery would run twice.
func (s *Select) rowsWantedInside() *expr.Expr {
	if wanted := s.RowsWanted(); wanted != nil && !wanted.HasSubquery() {
		return wanted
	}
	return nil
}

// pushLimit gives each arm of a union the ORDER BY and LIMIT of a block that only sorts that union. The first rows of
// the whole are among the first of the arms, which an index may have ready.
func (s *Select) pushLimit() {
	union, isCompound := s.Sources[0].Query.(*Compound)
	if !isCompound || len(s.Sources) > 1 || len(s.Where) > 0 || s.Grouped || len(s.Windows) > 0 || s.Distinct != nil {
		return
	}
	leaders := union.leaders(s.OrderBy)
	wanted := s.rowsWantedInside()
	if leaders == nil || wanted == nil {
		return
	}
	limited := *union
	limited.Arms = make([]Relation, len(union.Arms))
	for i, arm := range union.Arms {
		first := *leaders
		first.Sources = []Source{{Query: arm, Columns: s.Sources[0].Columns}}
		first.Limit = wanted
		limited.Arms[i] = &first
	}
	s.Sources[0].Query = &limited
}

// leaders returns a block, still without its source, that sorts one arm as some keys sort the whole. It returns nil
// unless the keys are columns, and the arms are joined all by UNION or all by UNION ALL.
func (c *Compound) leaders(keys []Key) *Select {
	if len(keys) == 0 || slices.ContainsFunc(keys, func(k Key) bool { return k.Expr.Op != expr.Column }) {
		return nil
	}
	s := &Select{OrderBy: slices.Clone(keys)}
	for i := range c.Collations {
		s.Output = append(s.Output, expr.NewColumn(0, i))
	}
	if c.onlyUnionAll() {
		return s
	}
	if slices.ContainsFunc(c.Ops, func(op SetOp) bool { return op != Union }) ||
		slices.ContainsFunc(keys, func(k Key) bool { return k.Collation != c.Collations[k.Expr.Index] }) {
		return nil
	}
	// A UNION gives its rows in the order of their columns, so those break the ties.
	s.Distinct = c.Collations
	for i, e := range s.Output {
		if !slices.ContainsFunc(keys, func(k Key) bool { return k.Expr.Index == i }) {
			s.OrderBy = append(s.OrderBy, Key{Expr: e, Collation: c.Collations[i], NullsFirst: true})
		}
	}
	return s
}

// WindowRowsWanted returns an expression for how many rows, in the order of the block's one window, decide its result.
// It returns nil if all may.
func (s *Select) WindowRowsWanted() *expr.Expr {
	first := &s.Windows[0]
	keys := slices.Concat(first.PartitionBy, first.WindowOrder)
	if slices.ContainsFunc(keys, func(k Key) bool { return k.Expr.Volatile() }) {
		return nil
	}
	if first.RowsWanted > 0 && len(first.PartitionBy) == 0 {
		return expr.NewConst(value.NewInt(int64(first.RowsWanted)))
	}
	if s.Distinct != nil || len(s.OrderBy) > len(keys) || !SameKeys(s.OrderBy, keys[:len(s.OrderBy)]) {
		return nil
	}
	hasPeers := !slices.ContainsFunc(first.WindowOrder, s.isUnique)
	for i := range s.Windows {
		w := &s.Windows[i]
		if !SameKeys(w.PartitionBy, first.PartitionBy) || !SameKeys(w.WindowOrder, first.WindowOrder) ||
			w.looksAhead(hasPeers) {
			return nil
		}
	}
	return s.rowsWantedInside()
}

// isUnique reports whether a key is the rowid of the block's only table.
func (s *Select) isUnique(k Key) bool {
	return len(s.Sources) == 1 && s.Sources[0].Table != nil && !s.Grouped &&
		expr.Equal(k.Expr, expr.NewColumn(0, s.Sources[0].Table.RowID))
}

// looksAhead reports whether the result for a row may depend on later rows.
func (w *Window) looksAhead(hasPeers bool) bool {
	if w.Builtin != nil {
		switch w.Builtin.Name {
		case "row_number", "rank", "dense_rank":
			return false
		case "lag":
			return len(w.Args) > 1 && (w.Args[1].Op != expr.Const || !w.Args[1].Value.IsInt() || w.Args[1].Value.Int() < 0)
		case "first_value", "last_value", "nth_value": // read their frame, as aggregates do
		default:
			return true
		}
	}
	return w.Frame.End.Kind > window.CurrentRow || (hasPeers && w.Frame.Unit != window.Rows)
}
