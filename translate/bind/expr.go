package bind

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

var binaryOps = [...]expr.Op{
	ast.Or: expr.Or, ast.And: expr.And,
	ast.Eq: expr.Eq, ast.Ne: expr.Ne, ast.Is: expr.Is, ast.IsNot: expr.IsNot,
	ast.Lt: expr.Lt, ast.Le: expr.Le, ast.Gt: expr.Gt, ast.Ge: expr.Ge,
	ast.BitAnd: expr.BitAnd, ast.BitOr: expr.BitOr, ast.ShiftLeft: expr.ShiftLeft, ast.ShiftRight: expr.ShiftRight,
	ast.Add: expr.Add, ast.Sub: expr.Sub, ast.Mul: expr.Mul, ast.Div: expr.Div, ast.Mod: expr.Rem, ast.Concat: expr.Concat,
}

// Immediate returns the value of a literal, a signed number or a parameter, without binding it.
// It reports false for any other expression.
func Immediate(e ast.Expr, args []value.Value) (value.Value, bool) {
	switch e := e.(type) {
	case *ast.Literal:
		switch e.Kind {
		case ast.Null:
			return value.Value{}, true
		case ast.String:
			return value.NewText(e.Text), true
		case ast.Blob:
			return value.NewBlob(e.Text), true
		}
		return value.ParseNumber(e.Text)
	case *ast.Param:
		if e.Slot <= len(args) {
			return args[e.Slot-1], true
		}
	case *ast.Unary:
		// The sign is read with the digits, since -9223372036854775808 is an INTEGER.
		if n, ok := e.X.(*ast.Literal); ok && e.Op == ast.Neg && isDecimal(n) {
			return value.ParseNumber("-" + n.Text)
		}
	}
	return value.Value{}, false
}

func isDecimal(n *ast.Literal) bool {
	return n.Kind == ast.Float || n.Kind == ast.Integer && !strings.ContainsAny(n.Text, "xX")
}

// expr binds an expression that must give one value.
func (s *scope) expr(e ast.Expr) typed {
	if v, ok := Immediate(e, nil); ok {
		return typed{Expr: expr.NewConst(v)}
	}
	if !s.reach(e.Pos(), 1) {
		return typed{Expr: null}
	}
	s.depth++
	t := s.composite(e)
	s.depth--
	return t
}

// composite binds an expression that is not an Immediate.
func (s *scope) composite(e ast.Expr) typed {
	switch e := e.(type) {
	case *ast.Literal:
		return s.fail(e.Pos(), "hex literal too big: %s", e.Text)
	case *ast.Param:
		return s.param(e)
	case *ast.ColumnRef:
		return s.columnRef(e)
	case *ast.Unary:
		return s.unary(e)
	case *ast.Binary:
		return s.binary(e)
	case *ast.Like:
		return s.like(e)
	case *ast.Between:
		return s.between(e)
	case *ast.In:
		return negatedIf(e.Not, s.in(e))
	case *ast.Collate:
		t := s.expr(e.X)
		return typed{Expr: t.Expr, affinity: t.affinity, collation: s.collationNamed(e.Name), origin: fromCollate}
	case *ast.Cast:
		return s.cast(e)
	case *ast.Case:
		return s.caseExpr(e)
	case *ast.Call:
		return s.call(e)
	case *ast.Raise:
		return s.raise(e)
	case *ast.Exists:
		run, _ := s.subquery(expr.Exists, e.Select, nil)
		return typed{Expr: run}
	case *ast.Subquery:
		parts := s.vector(e)
		if len(parts) != 1 {
			return s.fail(e.Pos(), "sub-select returns %d columns - expected 1", len(parts))
		}
		return parts[0]
	}
	return s.fail(e.Pos(), "row value misused")
}

func (s *scope) exprs(list []ast.Expr) []typed {
	bound := make([]typed, len(list))
	for i, e := range list {
		bound[i] = s.expr(e)
	}
	return bound
}

func (s *scope) param(e *ast.Param) typed {
	switch {
	case s.use != 0:
		return s.fail(e.Pos(), "parameters prohibited in %s", s.use)
	case e.Slot > s.program.Arguments || s.fired != nil:
		return s.fail(e.Pos(), "parameters are not allowed in views")
	}
	return typed{Expr: expr.NewParam(e.Slot - 1)}
}

func (b *binder) collationNamed(name ast.Ident) value.Collation {
	c, ok := b.Library.Collation(name.Name)
	if !ok {
		b.failWith(name.Span.Start, function.Unknown("collation sequence", name.Name))
	}
	return c
}

func (s *scope) unary(e *ast.Unary) typed {
	x := s.expr(e.X)
	switch e.Op {
	case ast.Neg:
		return operation(expr.Neg, x)
	case ast.BitNot:
		return operation(expr.BitNot, x)
	case ast.Not:
		return operation(expr.Not, x)
	}
	return typed{Expr: x.Expr, collation: x.collation, origin: x.origin}
}

func (s *scope) binary(e *ast.Binary) typed {
	if e.Op == ast.Arrow || e.Op == ast.LongArrow {
		return s.scalarCall(e.Pos(), e.Op.String(), []typed{s.expr(e.Left), s.expr(e.Right)})
	}
	op := binaryOps[e.Op]
	if !op.IsComparison() {
		return operation(op, s.expr(e.Left), s.expr(e.Right))
	}
	if t, ok := s.compareElements(op, e.Left, e.Right); ok {
		return t
	}
	left, right := s.vector(e.Left), s.vector(e.Right)
	if (op == expr.Is || op == expr.IsNot) && len(left) == 1 && isTruthValue(e.Right, right[0]) {
		test := negatedIf(!right[0].Value.IsTrue(), left[0])
		if op == expr.Is {
			return operation(expr.Case, test, typed{Expr: yes}, typed{Expr: no})
		}
		return operation(expr.Case, test, typed{Expr: no}, typed{Expr: yes})
	}
	return s.compareRows(e.Pos(), op, left, right)
}

// isTruthValue reports whether e, bound as t, is TRUE or FALSE and not a column of that name.
func isTruthValue(e ast.Expr, t typed) bool {
	ref, ok := skipCollate(e).(*ast.ColumnRef)
	if ok {
		_, ok = truthName(ref.Column.Name)
	}
	return ok && (t.Expr == yes || t.Expr == no)
}

func skipCollate(e ast.Expr) ast.Expr {
	for {
		c, ok := e.(*ast.Collate)
		if !ok {
			return e
		}
		e = c.X
	}
}

func (s *scope) like(e *ast.Like) typed {
	x := s.expr(e.X)
	args := []typed{s.expr(e.Pattern), x}
	if e.Escape != nil {
		args = append(args, s.expr(e.Escape))
	}
	if e.Op == ast.OpMatch && s.readsText && e.Escape == nil {
		return negatedIf(e.Not, s.matchCall(args[0].Expr, x.Expr))
	}
	return negatedIf(e.Not, s.scalarCall(e.Pos(), e.Op.String(), args))
}

func (s *scope) between(e *ast.Between) typed {
	x, low, high := s.vector(e.X), s.vector(e.Low), s.vector(e.High)
	return negatedIf(e.Not, rowOnce(x, func(x []typed) typed {
		return operation(expr.And, s.compareRows(e.Pos(), expr.Ge, x, low), s.compareRows(e.Pos(), expr.Le, x, high))
	}))
}

func (s *scope) cast(e *ast.Cast) typed {
	x, affinity := s.expr(e.X), value.AffinityNumeric
	if e.Type != "" {
		affinity = value.AffinityOf(e.Type)
	}
	cast := &expr.Expr{Op: expr.Cast, Affinity: affinity, Args: []*expr.Expr{x.Expr}}
	return typed{Expr: fold(cast), affinity: affinity, collation: x.collation, origin: x.origin}
}

func (s *scope) caseExpr(e *ast.Case) typed {
	build := func(condition func(ast.Expr) typed) typed {
		args := make([]typed, 0, 2*len(e.Whens)+1)
		for _, when := range e.Whens {
			args = append(args, condition(when.Cond), s.expr(when.Result))
		}
		otherwise := typed{Expr: null}
		if e.Else != nil {
			otherwise = s.expr(e.Else)
		}
		t := operation(expr.Case, append(args, otherwise)...)
		t.results = otherwise.classes()
		for i := 1; i < len(args); i += 2 {
			t.results |= args[i].classes()
		}
		return t
	}
	if e.Operand == nil {
		return build(s.expr)
	}
	return rowOnce(s.vector(e.Operand), func(operand []typed) typed {
		return build(func(when ast.Expr) typed { return s.compareRows(when.Pos(), expr.Eq, operand, s.vector(when)) })
	})
}
