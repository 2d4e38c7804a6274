package expr

import (
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Env is what an expression is evaluated in. The zero Env with a Row serves expressions that have no
// parameters and no subqueries.
type Env struct {
	Params []value.Value
	// Row gives the columns. Operators share an Env, so each sets Row after it has called its input.
	Row       Row
	Functions function.Context
	Queries   Subqueries

	stack []value.Value // arguments of the calls under way
	held  value.Value
}

// Subqueries runs the queries inside expressions.
type Subqueries interface {
	// Subquery returns the value of e, given those of its Args. It may overwrite args and Env.Row.
	Subquery(e *Expr, args []value.Value) (value.Value, error)
}

var (
	null value.Value
	yes  = value.NewInt(1)
	no   = value.NewInt(0)
)

// Fork returns an Env for another goroutine, with a copy of the parameters and no Row or Queries.
func (env *Env) Fork() Env {
	return Env{Params: append([]value.Value(nil), env.Params...), Functions: env.Functions}
}

// Eval returns the value of e.
func (env *Env) Eval(e *Expr) (value.Value, error) {
	switch e.Op {
	case Const:
		return e.Value, nil
	case Param:
		return env.Params[e.Index], nil
	case Column:
		return env.Row.Column(e.Source, e.Index), nil
	case In:
		return env.in(e)
	case And, Or:
		return env.logic(e)
	case Not, Neg, BitNot, Cast, Plain:
		return env.unary(e)
	case Case:
		return env.choose(e.Args)
	case Coalesce:
		return env.coalesce(e.Args)
	case Call, Exists, Scalar, InQuery:
		return env.call(e)
	case Let:
		return env.let(e)
	case Held:
		return env.held, nil
	}
	return env.binary(e)
}

// Holds reports whether all the conditions are true. It stops at the first that is not.
func (env *Env) Holds(conditions []*Expr) (bool, error) {
	for _, e := range conditions {
		if v, err := env.Eval(e); err != nil || !v.IsTrue() {
			return false, err
		}
	}
	return true, nil
}

// EvalAll stores the value of each expression in dst.
func (env *Env) EvalAll(dst []value.Value, list []*Expr) (err error) {
	for i, e := range list {
		dst[i], err = env.Eval(e)
		if err != nil {
			return err
		}
	}
	return nil
}

func (env *Env) binary(e *Expr) (value.Value, error) {
	a, err := env.Eval(e.Args[0])
	if err != nil {
		return null, err
	}
	b, err := env.Eval(e.Args[1])
	if err != nil {
		return null, err
	}
	switch e.Op {
	case Add:
		return value.Add(a, b), nil
	case Sub:
		return value.Sub(a, b), nil
	case Mul:
		return value.Mul(a, b), nil
	case Div:
		return value.Div(a, b), nil
	case Rem:
		return value.Rem(a, b), nil
	case BitAnd:
		return value.BitAnd(a, b), nil
	case BitOr:
		return value.BitOr(a, b), nil
	case ShiftLeft:
		return value.ShiftLeft(a, b), nil
	case ShiftRight:
		return value.ShiftRight(a, b), nil
	case Concat:
		if len(a.Str())+len(b.Str()) > value.MaxLength {
			return null, fault.New(fault.TooBig, "string or blob too big")
		}
		return value.Concat(a, b), nil
	}
	return e.Compare(a, b), nil
}

// Compare returns the value of the comparison e for the given operands.
func (e *Expr) Compare(a, b value.Value) value.Value {
	if (a.IsNull() || b.IsNull()) && e.Op != Is && e.Op != IsNot {
		return null
	}
	if e.Affinity >= value.AffinityText && (!a.IsInt() || !b.IsInt()) {
		a, b = e.Affinity.Apply(a), e.Affinity.Apply(b)
	}
	order := value.Compare(a, b, e.Collation)
	switch e.Op {
	case Eq, Is:
		return value.NewBool(order == 0)
	case Lt:
		return value.NewBool(order < 0)
	case Le:
		return value.NewBool(order <= 0)
	case Gt:
		return value.NewBool(order > 0)
	case Ge:
		return value.NewBool(order >= 0)
	}
	return value.NewBool(order != 0)
}

func (env *Env) logic(e *Expr) (value.Value, error) {
	decisive := e.Op == Or
	result := value.NewBool(!decisive)
	for _, arg := range e.Args {
		v, err := env.Eval(arg)
		switch {
		case err != nil:
			return null, err
		case v.IsNull():
			result = null
		case v.IsTrue() == decisive:
			return value.NewBool(decisive), nil
		}
	}
	return result, nil
}

func (env *Env) unary(e *Expr) (value.Value, error) {
	v, err := env.Eval(e.Args[0])
	if err != nil {
		return null, err
	}
	return e.applyUnary(v), nil
}

func (e *Expr) applyUnary(v value.Value) value.Value {
	switch {
	case v.IsNull():
		return null
	case e.Op == Not:
		return value.NewBool(!v.IsTrue())
	case e.Op == Neg:
		return value.Neg(v)
	case e.Op == BitNot:
		return value.BitNot(v)
	case e.Op == Plain:
		return e.Affinity.Apply(v)
	}
	return value.Cast(v, e.Affinity)
}

// Apply returns the value of a Call or a unary operator for the given operands.
func (env *Env) Apply(e *Expr, args []value.Value) (value.Value, error) {
	if e.Op != Call {
		return e.applyUnary(args[0]), nil
	}
	env.Functions.Collation = e.Collation
	return e.Func.Call(&env.Functions, args)
}

func (env *Env) choose(args []*Expr) (value.Value, error) {
	for ; len(args) > 1; args = args[2:] {
		v, err := env.Eval(args[0])
		if err != nil {
			return null, err
		}
		if v.IsTrue() {
			return env.Eval(args[1])
		}
	}
	return env.Eval(args[0])
}

func (env *Env) coalesce(args []*Expr) (value.Value, error) {
	for _, arg := range args {
		if v, err := env.Eval(arg); err != nil || !v.IsNull() {
			return v, err
		}
	}
	return null, nil
}

func (env *Env) let(e *Expr) (value.Value, error) {
	v, err := env.Eval(e.Args[0])
	if err != nil {
		return null, err
	}
	outer := env.held
	env.held = v
	v, err = env.Eval(e.Args[1])
	env.held = outer
	return v, err
}

func (env *Env) call(e *Expr) (value.Value, error) {
	base := len(env.stack)
	v, err := env.callAbove(e, base)
	clear(env.stack[base:])
	env.stack = env.stack[:base]
	return v, err
}

func (env *Env) callAbove(e *Expr, base int) (value.Value, error) {
	for _, arg := range e.Args {
		v, err := env.Eval(arg)
		if err != nil {
			return null, err
		}
		env.stack = append(env.stack, v)
	}
	args := env.stack[base:]
	if e.Op == Call {
		return env.Apply(e, args)
	}
	row := env.Row
	v, err := env.Queries.Subquery(e, args)
	env.Row = row
	return v, err
}
