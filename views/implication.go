package views

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Prover proves that a query's conjuncts imply a condition. It may miss a proof, but never gives a false one.
type Prover struct {
	Known []*expr.Expr
	Joins *Joins // optional: equalities that hold too
	// Assume decides a comparison that reads parameters. It must arrange for the plan to run only while the answer stands.
	Assume func(guard *expr.Expr) bool
}

// Implies reports whether goal is true wherever all that is known is.
func (p *Prover) Implies(goal *expr.Expr) bool {
	switch {
	case p.Joins != nil && p.Joins.InClass(goal) && p.Joins.Equal(ColumnOf(goal.Args[0]), ColumnOf(goal.Args[1])):
		return true
	case slices.ContainsFunc(p.Known, func(known *expr.Expr) bool { return Same(known, goal) }):
		return true
	case goal.Op == expr.And:
		return p.Implies(goal.Args[0]) && p.Implies(goal.Args[1])
	case goal.Op == expr.Or && (p.Implies(goal.Args[0]) || p.Implies(goal.Args[1])):
		return true
	}
	return slices.ContainsFunc(p.Known, func(known *expr.Expr) bool { return p.follows(known, goal) })
}

// Same reports whether two conditions differ only in the order of operands.
func Same(a, b *expr.Expr) bool {
	switch {
	case expr.Equal(a, b):
		return true
	case a.Op.IsComparison() && b.Op.IsComparison():
		return expr.Equal(swapped(a), b)
	case a.Op == b.Op && (a.Op == expr.And || a.Op == expr.Or):
		return Same(a.Args[0], b.Args[0]) && Same(a.Args[1], b.Args[1]) ||
			Same(a.Args[0], b.Args[1]) && Same(a.Args[1], b.Args[0])
	}
	return false
}

func swapped(e *expr.Expr) *expr.Expr { return compare(e, eval.Mirror(e.Op), e.Args[1], e.Args[0]) }

// compare returns a comparison with the affinity and collation of another.
func compare(like *expr.Expr, op expr.Op, left, right *expr.Expr) *expr.Expr {
	return &expr.Expr{Op: op, Affinity: like.Affinity, Collation: like.Collation, Args: []*expr.Expr{left, right}}
}

// follows reports whether one conjunct implies goal.
func (p *Prover) follows(known, goal *expr.Expr) bool {
	switch {
	case known.Op == expr.Or:
		for _, arm := range known.Args {
			if !(&Prover{expr.Conjuncts(arm), p.Joins, p.Assume}).Implies(goal) {
				return false
			}
		}
		return true
	case known.Op == expr.In && len(known.Args) > 1:
		return !slices.ContainsFunc(known.Args[1:], func(item *expr.Expr) bool {
			return !(&Prover{[]*expr.Expr{compare(known, expr.Eq, known.Args[0], item)}, p.Joins, p.Assume}).Implies(goal)
		})
	case !known.Op.IsComparison() || known.Op == expr.Is || known.Op == expr.IsNot || known.Volatile():
		return false
	case goal.Op.IsComparison():
		return p.narrows(known, goal) || p.narrows(swapped(known), goal) || p.narrows(known, swapped(goal)) ||
			p.narrows(swapped(known), swapped(goal))
	}
	return goal.Op == expr.In && (p.narrows(known, goal) || p.narrows(swapped(known), goal))
}

// narrows is follows for a comparison and a goal that have the same left operand, or else false.
func (p *Prover) narrows(known, goal *expr.Expr) bool {
	if eval.IsConstant(known.Args[0]) || !expr.Equal(known.Args[0], goal.Args[0]) {
		return false
	}
	if goal.Op == expr.IsNot && goal.Args[1].Op == expr.Const && goal.Args[1].Value.IsNull() {
		return true
	}
	if known.Affinity != goal.Affinity || known.Collation != goal.Collation {
		return false
	}
	// Two numbers compare as numbers even under text affinity, though each meets the column as text.
	have := known.Args[1]
	wanted := slices.Clone(goal.Args[1:])
	for i, e := range wanted {
		if goal.Affinity == value.AffinityText && e.Op == expr.Const {
			wanted[i] = expr.NewConst(goal.Affinity.Apply(e.Value))
		} else if goal.Affinity == value.AffinityText && !expr.Equal(have, e) {
			return false
		}
	}
	if goal.Op == expr.In {
		return known.Op == expr.Eq &&
			p.holds(expr.NewIn(append([]*expr.Expr{have}, wanted...), goal.Affinity, goal.Collation))
	}
	want := wanted[0]
	op, ok := relation(known.Op, goal.Op)
	if !ok {
		return false
	}
	if expr.Equal(have, want) {
		return op == expr.Eq || op == expr.Le || op == expr.Ge
	}
	// Adding a greater integer gives no smaller sum, even where the sum is rounded.
	if base, a := Offset(have); !eval.IsConstant(have) && base != nil && (op == expr.Le || op == expr.Ge) {
		other, b := Offset(want)
		return expr.Equal(base, other) && (a <= b) == (op == expr.Le)
	}
	return p.holds(compare(goal, op, have, want))
}

// relation returns how a must stand to b, so that "x known a" implies "x goal b".
func relation(known, goal expr.Op) (expr.Op, bool) {
	below := known == expr.Lt || known == expr.Le
	above := known == expr.Gt || known == expr.Ge
	strict := known == expr.Lt || known == expr.Gt
	switch {
	case known == expr.Eq:
		return goal, true
	case known == expr.Ne:
		return expr.Eq, goal == expr.Ne
	case below && (goal == expr.Le || (strict && (goal == expr.Lt || goal == expr.Ne))):
		return expr.Le, true
	case above && (goal == expr.Ge || (strict && (goal == expr.Gt || goal == expr.Ne))):
		return expr.Ge, true
	case below:
		return expr.Lt, goal == expr.Lt || goal == expr.Ne
	}
	return expr.Gt, goal == expr.Gt || goal == expr.Ne
}

// Offset splits "base + integer" and "base - integer". It returns nil for anything else.
func Offset(e *expr.Expr) (base *expr.Expr, by int64) {
	if (e.Op != expr.Add && e.Op != expr.Sub) || e.Args[1].Op != expr.Const || !e.Args[1].Value.IsInt() {
		return nil, 0
	}
	by = e.Args[1].Value.Int()
	if by < -1<<52 || by > 1<<52 {
		return nil, 0
	}
	if e.Op == expr.Sub {
		by = -by
	}
	return e.Args[0], by
}

// holds decides a condition that reads no row.
func (p *Prover) holds(guard *expr.Expr) bool {
	if !eval.IsConstant(guard) || guard.HasSubquery() {
		return false
	}
	if !Literal(guard) {
		return p.Assume != nil && p.Assume(guard)
	}
	v, err := new(expr.Env).Eval(guard)
	return err == nil && v.IsTrue()
}

// Literal reports whether e gives the same for the same row in every execution.
func Literal(e *expr.Expr) bool {
	return !e.Volatile() && !e.Any(func(part *expr.Expr) bool {
		return part.Op == expr.Param || part.Op.IsSubquery() ||
			(part.Op == expr.Call && (!part.Func.Deterministic || part.Func.ReadsClock))
	})
}

// Renumber returns e with each source s replaced by to[s].
func Renumber(e *expr.Expr, to []int) *expr.Expr {
	return e.Rewrite(func(part *expr.Expr) *expr.Expr {
		if part.Op == expr.Column {
			return expr.NewColumn(to[part.Source], part.Index)
		}
		return nil
	})
}
