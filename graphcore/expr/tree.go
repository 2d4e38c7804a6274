package expr

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// NewConst returns a constant.
func NewConst(v value.Value) *Expr { return &Expr{Op: Const, Value: v} }

// NewColumn returns a reference to a column of a source.
func NewColumn(source, index int) *Expr { return &Expr{Op: Column, Source: source, Index: index} }

// NewParam returns a reference to Env.Params[index].
func NewParam(index int) *Expr { return &Expr{Op: Param, Index: index} }

// New returns an operation that needs no affinity, collation or function.
func New(op Op, args ...*Expr) *Expr { return &Expr{Op: op, Args: args} }

// NewCall returns a call of a function, which is specialized for those of the arguments that are constants.
func NewCall(f *function.Scalar, args ...*Expr) *Expr {
	return &Expr{Op: Call, Func: specialize(f, args), Args: args}
}

func specialize(f *function.Scalar, args []*Expr) *function.Scalar {
	if !f.Specializes() {
		return f
	}
	known := make([]function.Argument, len(args))
	for i, arg := range args {
		known[i] = function.Argument{Constant: arg.Op == Const, Value: arg.Value}
	}
	return f.Specialize(known)
}

func sameConstants(a, b []*Expr) bool {
	return slices.EqualFunc(a, b, func(x, y *Expr) bool { return x == y || x.Op != Const && y.Op != Const })
}

// IsComparison reports whether op compares two operands.
func (op Op) IsComparison() bool { return op >= Eq && op <= IsNot }

// IsSubquery reports whether op runs a query.
func (op Op) IsSubquery() bool { return op >= Exists && op <= InQuery }

// Operands returns the Args that are not outer values of a subquery.
func (e *Expr) Operands() []*Expr { return e.Args[:len(e.Args)-len(e.Binds)] }

// OuterValues returns the Args that a subquery receives as the parameters Binds.
func (e *Expr) OuterValues() []*Expr { return e.Args[len(e.Args)-len(e.Binds):] }

// Walk calls visit for e and, if it returns true, walks the Args.
func (e *Expr) Walk(visit func(*Expr) bool) {
	if visit(e) {
		for _, arg := range e.Args {
			arg.Walk(visit)
		}
	}
}

// Any reports whether test holds for e or any part of it.
func (e *Expr) Any(test func(*Expr) bool) bool {
	if test(e) {
		return true
	}
	for _, arg := range e.Args {
		if arg.Any(test) {
			return true
		}
	}
	return false
}

// Rewrite returns e with the parts for which replace gives an expression replaced. Where replace gives
// nil, it descends. Parts that do not change are shared with e.
func (e *Expr) Rewrite(replace func(*Expr) *Expr) *Expr {
	if r := replace(e); r != nil {
		return r
	}
	var args []*Expr
	for i, arg := range e.Args {
		if r := arg.Rewrite(replace); r != arg {
			if args == nil {
				args = slices.Clone(e.Args)
			}
			args[i] = r
		}
	}
	if args == nil {
		return e
	}
	c := *e
	c.Args = args
	if e.Op == In && !slices.Equal(args[1:], e.Args[1:]) {
		c.list = newConstantList(&c)
	}
	if e.Op == Call && !sameConstants(args, e.Args) {
		c.Func = specialize(e.Func, args)
	}
	return &c
}

// Sources returns the set of sources that e reads. Sources outside 0 to 63 are left out.
func (e *Expr) Sources() uint64 {
	if e.Op == Column {
		return 1 << uint(e.Source)
	}
	var set uint64
	for _, arg := range e.Args {
		set |= arg.Sources()
	}
	return set
}

// Volatile reports whether two evaluations of e on the same row and parameters may differ.
func (e *Expr) Volatile() bool { return e.volatile(false) }

func (e *Expr) volatile(insideLet bool) bool {
	if e.Op == Held && !insideLet || e.Op == Call && !e.Func.Deterministic || e.Unstable && len(e.Binds) > 0 {
		return true
	}
	for _, arg := range e.Args {
		if arg.volatile(insideLet || e.Op == Let) {
			return true
		}
	}
	return false
}

// HasSubquery reports whether e runs a query.
func (e *Expr) HasSubquery() bool { return e.Any(func(x *Expr) bool { return x.Op.IsSubquery() }) }

// Larger reports whether e has more than limit nodes. It looks at no more than that.
func (e *Expr) Larger(limit int) bool {
	return e.Any(func(*Expr) bool {
		limit--
		return limit < 0
	})
}

// Equal reports whether a and b are the same expression. Either may be nil.
func Equal(a, b *Expr) bool {
	if a == b || a == nil || b == nil {
		return a == b
	}
	return a.Op == b.Op && a.Source == b.Source && a.Index == b.Index && a.Part == b.Part &&
		a.Affinity == b.Affinity && a.Collation == b.Collation && a.Func.Same(b.Func) &&
		value.Identical(a.Value, b.Value) && a.Value.IsJSON() == b.Value.IsJSON() &&
		slices.EqualFunc(a.Args, b.Args, Equal)
}

// Conjuncts returns the operands of the ANDs at the top of e, or none for nil.
func Conjuncts(e *Expr) []*Expr { return appendOperands(nil, And, e) }

// SpellOut turns IN into ORs.
func SpellOut(in *Expr) (or *Expr) {
	for _, item := range in.Args[1:] {
		equal := &Expr{Op: Eq, Affinity: in.Affinity, Collation: in.Collation, Args: []*Expr{in.Args[0], item}}
		if or != nil {
			equal = New(Or, or, equal)
		}
		or = equal
	}
	return or
}

// Disjuncts is Conjuncts for ORs.
func Disjuncts(e *Expr) []*Expr { return appendOperands(nil, Or, e) }

func appendOperands(list []*Expr, op Op, e *Expr) []*Expr {
	switch {
	case e == nil:
		return list
	case e.Op == op:
		return appendOperands(appendOperands(list, op, e.Args[0]), op, e.Args[1])
	}
	return append(list, e)
}
