package eval

import (
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// arithmetic is + - * / or %.
type arithmetic struct {
	w           *pipeline.Worker
	op          expr.Op
	left, right Evaluator
	converted   []int64 // the operand that is integers, as floats
	out         column.Vector
}

var arithmeticOps = map[expr.Op]func(a, b value.Value) value.Value{
	expr.Add: value.Add, expr.Sub: value.Sub, expr.Mul: value.Mul, expr.Div: value.Div, expr.Rem: value.Rem,
}

var floatOps = map[expr.Op]kernel.Operation{
	expr.Add: kernel.Add, expr.Sub: kernel.Subtract, expr.Mul: kernel.Multiply, expr.Div: kernel.Divide,
}

func (a *arithmetic) Eval() *column.Vector {
	left, right := a.left.Eval(), a.right.Eval()
	left.DecodeInts()
	right.DecodeInts()
	n := left.Len()
	floats := left.Encoding == column.Floats || right.Encoding == column.Floats
	switch {
	case left.Encoding == column.Ints && right.Encoding == column.Ints:
		a.out.Reset(column.Ints, n)
		if intArithmetic(a.op, left.Words, right.Words, a.out.Words) {
			return &a.out
		}
	case floats && left.Numeric() && right.Numeric() && a.op != expr.Rem:
		a.out.Reset(column.Floats, n)
		if a.w.Kernels.Floats(floatOps[a.op], a.floats(left), a.floats(right), a.out.Words) {
			return &a.out
		}
	}
	a.out.Reset(column.Mixed, n)
	op := arithmeticOps[a.op]
	for i := range n {
		a.out.Values[i] = op(left.Value(i), right.Value(i))
	}
	a.out.Narrow()
	return &a.out
}

// intArithmetic reports false if an operand is so large that a result might not be an integer.
func intArithmetic(op expr.Op, left, right, out []int64) bool {
	right, out = right[:len(left)], out[:len(left)]
	limit := int64(1) << 61
	var large uint64 // has a bit from 2*limit up if an operand is NULL or beyond limit
	switch op {
	case expr.Add:
		for i, x := range left {
			out[i], large = x+right[i], large|uint64(x+limit)|uint64(right[i]+limit)
		}
	case expr.Sub:
		for i, x := range left {
			out[i], large = x-right[i], large|uint64(x+limit)|uint64(right[i]+limit)
		}
	case expr.Mul:
		limit = 1 << 31
		for i, x := range left {
			out[i], large = x*right[i], large|uint64(x+limit)|uint64(right[i]+limit)
		}
	default:
		divide(op, left, right, out)
		return true
	}
	for i := 0; large >= uint64(2*limit) && i < len(left); i++ {
		if left[i] == column.NullWord || right[i] == column.NullWord {
			out[i] = column.NullWord
		} else if uint64(left[i]+limit)|uint64(right[i]+limit) >= uint64(2*limit) {
			return false
		}
	}
	return true
}

func divide(op expr.Op, left, right, out []int64) {
	for i, x := range left {
		switch y := right[i]; {
		case x == column.NullWord || y == column.NullWord || y == 0:
			out[i] = column.NullWord
		case op == expr.Div:
			out[i] = x / y
		default:
			out[i] = x % y
		}
	}
}

// floats returns the words of an operand as those of floats.
func (a *arithmetic) floats(v *column.Vector) []int64 {
	if v.Encoding != column.Ints {
		return v.Words
	}
	a.converted = column.Resize(a.converted, len(v.Words))
	a.w.Kernels.Quotients(v.Words, 1, a.converted)
	return a.converted
}
