package bind

import (
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// collationOrigin says how an expression came by its collation. A stronger origin wins a comparison.
type collationOrigin uint8

const (
	noCollation collationOrigin = iota
	fromColumn
	fromCollate
)

// typed is an expression with what SQLite's rules for comparing and naming ask about it.
type typed struct {
	*expr.Expr
	affinity  value.Affinity
	collation value.Collation
	origin    collationOrigin
	declared  string  // the declared type of the column that it is
	name      string  // the name of the column that it is
	results   classes // of a CASE: what its branches may give, which their affinities tell
}

var (
	null = expr.NewConst(value.Value{})
	yes  = expr.NewConst(value.NewBool(true))
	no   = expr.NewConst(value.NewBool(false))
)

// derive returns the folded e as a function of the operands, from which it inherits only a COLLATE.
func derive(e *expr.Expr, operands ...typed) typed {
	t := typed{Expr: fold(e)}
	for _, operand := range operands {
		if operand.origin == fromCollate {
			t.collation, t.origin = operand.collation, fromCollate
			break
		}
	}
	return t
}

func operation(op expr.Op, operands ...typed) typed {
	return derive(expr.New(op, exprsOf(operands)...), operands...)
}

func negatedIf(not bool, t typed) typed {
	if not {
		return operation(expr.Not, t)
	}
	return t
}

func exprsOf(list []typed) []*expr.Expr {
	exprs := make([]*expr.Expr, len(list))
	for i, t := range list {
		exprs[i] = t.Expr
	}
	return exprs
}

// compare returns a comparison of two values.
func compare(op expr.Op, a, b typed) typed {
	e := expr.New(op, a.Expr, b.Expr)
	e.Affinity, e.Collation = value.ComparisonAffinity(a.affinity, b.affinity), comparisonCollation(a, b)
	return derive(e, a, b)
}

func comparisonCollation(a, b typed) value.Collation {
	if b.origin > a.origin {
		return b.collation
	}
	return a.collation
}

// firstCollation returns the collation of the leftmost that has one.
func firstCollation(list []typed) value.Collation {
	for _, t := range list {
		if t.origin != noCollation {
			return t.collation
		}
	}
	return value.Binary
}

// maxFolded is the longest text that a plan keeps in the place of the expression for it.
const maxFolded = 4096

// fold returns the value of e if its operands are constants and that value is the same in every execution.
func fold(e *expr.Expr) *expr.Expr {
	if e.Op == expr.And && (isFalse(e.Args[0]) || isFalse(e.Args[1])) {
		return no
	}
	if len(e.Args) == 0 || e.Op.IsSubquery() || e.Op == expr.Call && !foldable(e) {
		return e
	}
	for _, arg := range e.Args {
		if arg.Op != expr.Const {
			return e
		}
	}
	var env expr.Env
	// An error is left for run time, when the expression may never be reached.
	if v, err := env.Eval(e); err == nil && len(v.Str()) <= maxFolded {
		return expr.NewConst(v)
	}
	return e
}

func foldable(call *expr.Expr) bool {
	switch call.Func.Name {
	case "like": // depends on a PRAGMA
		return false
	case "zeroblob", "printf", "format": // may be huge
		return false
	}
	return call.Func.Deterministic && !call.Func.ReadsClock
}

func isFalse(e *expr.Expr) bool { return e.Op == expr.Const && !e.Value.IsNull() && !e.Value.IsTrue() }

// conjuncts splits a condition, and leaves out what is always true.
func conjuncts(t typed) []*expr.Expr {
	all := expr.Conjuncts(t.Expr)
	kept := all[:0]
	for _, e := range all {
		if e.Op != expr.Const || !e.Value.IsTrue() {
			kept = append(kept, e)
		}
	}
	return kept
}

// maxRepeated is the most nodes that an operand may have and still be written out once for each use.
const maxRepeated = 24

// once gives build an operand that it may use several times, although it is computed only once.
func once(operand typed, build func(operand typed) typed) typed {
	if !operand.Larger(maxRepeated) && !operand.Volatile() {
		return build(operand)
	}
	held := operand
	held.Expr = expr.New(expr.Held)
	t := build(held)
	t.Expr = expr.New(expr.Let, operand.Expr, t.Expr)
	return t
}

// classes is a set of storage classes, as far as affinity cares.
type classes uint8

const (
	numbers classes = 1 << iota
	texts
)

// classes returns what the expression may give.
func (t typed) classes() classes {
	switch {
	case t.affinity.IsNumeric():
		return numbers
	case t.affinity == value.AffinityText:
		return texts
	case t.results != 0:
		return t.results
	}
	switch t.Op {
	case expr.Const:
		return [...]classes{value.Int: numbers, value.Float: numbers, value.Text: texts, value.Blob: 0}[t.Value.Kind()]
	case expr.Concat:
		return texts
	case expr.Case:
		set := typed{Expr: t.Args[len(t.Args)-1]}.classes()
		for i := 1; i < len(t.Args); i += 2 {
			set |= typed{Expr: t.Args[i]}.classes()
		}
		return set
	case expr.Param, expr.Column, expr.Call, expr.Coalesce, expr.Scalar, expr.Cast, expr.Let, expr.Plain:
		return numbers | texts
	}
	return numbers
}
