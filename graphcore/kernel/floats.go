package kernel

import "math"

// null is the word of NULL. As a float it would be -0, which therefore has no word.
const null = math.MinInt64

// Quotients sets out to the words of the floats that are some integers over a divisor. It leaves NULLs. out may be
// words.
func (s Set) Quotients(words []int64, divisor float64, out []int64) {
	out = out[:len(words)]
	i := 0
	if s.simd && len(words) >= 4 {
		i = quotientsAVX2(words, divisor, out) // stops before an integer of more than 51 bits
	}
	for ; i < len(words); i++ {
		word := words[i]
		if word != null {
			word = int64(math.Float64bits(float64(word) / divisor))
		}
		out[i] = word
	}
}

// Operation is an operator of arithmetic.
type Operation int64

// The operations.
const (
	Add Operation = iota
	Subtract
	Multiply
	Divide
)

// Floats applies an operation to the words of floats, by SQL's rules: NULL, NaN and division by zero give NULL.
// It reports false if a result is -0. out is neither operand.
func (s Set) Floats(op Operation, left, right, out []int64) bool {
	right, out = right[:len(left)], out[:len(left)]
	i := 0
	if s.simd && len(left) >= 4 {
		i = floatsAVX2(op, left, right, out) // stops before a result of -0
	}
	for ; i < len(left); i++ {
		x := math.Float64frombits(uint64(left[i]))
		y := math.Float64frombits(uint64(right[i]))
		result := op.apply(x, y)
		out[i] = int64(math.Float64bits(result))
		switch {
		case left[i] == null || right[i] == null || math.IsNaN(result) || (op == Divide && y == 0):
			out[i] = null
		case out[i] == null:
			return false
		}
	}
	return true
}

func (op Operation) apply(x, y float64) float64 {
	switch op {
	case Add:
		return x + y
	case Subtract:
		return x - y
	case Multiply:
		return x * y
	}
	return x / y
}
