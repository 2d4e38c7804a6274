package value

import (
	"math"
	"math/bits"
)

// Add returns a + b. As in all arithmetic, NULL gives NULL and an INTEGER that overflows becomes a REAL.
func Add(a, b Value) Value {
	if x, y, ok := integers(a, b); ok && ((x+y)^x)&((x+y)^y) >= 0 {
		return NewInt(x + y)
	}
	return unlessNull(a, b, NewFloat(a.AsFloat()+b.AsFloat()))
}

// Sub returns a - b.
func Sub(a, b Value) Value {
	if x, y, ok := integers(a, b); ok && (x^y)&((x-y)^x) >= 0 {
		return NewInt(x - y)
	}
	return unlessNull(a, b, NewFloat(a.AsFloat()-b.AsFloat()))
}

// Mul returns a * b.
func Mul(a, b Value) Value {
	if x, y, ok := integers(a, b); ok {
		if hi, lo := MulWide(x, y); hi == int64(lo)>>63 {
			return NewInt(int64(lo))
		}
	}
	return unlessNull(a, b, NewFloat(a.AsFloat()*b.AsFloat()))
}

// integers returns the operands if arithmetic takes both for INTEGERs.
func integers(a, b Value) (x, y int64, ok bool) {
	if !a.IsInt() || !b.IsInt() {
		a, b = a.AsNumeric(), b.AsNumeric()
	}
	return a.Int(), b.Int(), a.IsInt() && b.IsInt()
}

// MulWide returns the signed 128-bit product of x and y.
func MulWide(x, y int64) (hi int64, lo uint64) {
	high, lo := bits.Mul64(uint64(x), uint64(y))
	return int64(high) - x>>63&y - y>>63&x, lo
}

// Div returns a / b, or NULL if b is zero.
func Div(a, b Value) Value {
	if x, y, ok := integers(a, b); ok && y != 0 && (x != math.MinInt64 || y != -1) {
		return NewInt(x / y)
	}
	if a.IsNull() || !b.IsTrue() {
		return Value{}
	}
	return NewFloat(a.AsFloat() / b.AsFloat())
}

// Rem returns a % b on the operands cast to INTEGER, or NULL if b is then zero. It is a REAL if either is.
func Rem(a, b Value) Value {
	if x, y, ok := integers(a, b); ok && y != 0 {
		return NewInt(x % y)
	}
	divisor := b.AsInt()
	if a.IsNull() || divisor == 0 {
		return Value{}
	}
	return NewFloat(float64(a.AsInt() % divisor))
}

// Neg returns -v.
func Neg(v Value) Value { return Sub(NewInt(0), v) }

// BitNot returns ~v.
func BitNot(v Value) Value {
	return unlessNull(v, v, NewInt(^v.AsInt()))
}

// BitAnd returns a & b.
func BitAnd(a, b Value) Value {
	return unlessNull(a, b, NewInt(a.AsInt()&b.AsInt()))
}

// BitOr returns a | b.
func BitOr(a, b Value) Value {
	return unlessNull(a, b, NewInt(a.AsInt()|b.AsInt()))
}

// ShiftLeft returns a << b. A negative count shifts the other way.
func ShiftLeft(a, b Value) Value {
	return unlessNull(a, b, NewInt(shift(a.AsInt(), max(b.AsInt(), -64))))
}

// ShiftRight returns a >> b, keeping the sign. A negative count shifts the other way.
func ShiftRight(a, b Value) Value {
	return unlessNull(a, b, NewInt(shift(a.AsInt(), -max(b.AsInt(), -64))))
}

func shift(n, left int64) int64 {
	if left < 0 {
		return n >> -left
	}
	return n << left
}

func unlessNull(a, b, result Value) Value {
	if a.IsNull() || b.IsNull() {
		return Value{}
	}
	return result
}

// Concat returns a || b. The caller checks the length against MaxLength.
func Concat(a, b Value) Value {
	if a.IsNull() || b.IsNull() {
		return Value{}
	}
	return NewText(a.AsText() + b.AsText())
}
