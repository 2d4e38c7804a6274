package column

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Most floats that people store are decimals, such as 19.99. A block of them keeps each as the integer 1999, if
// dividing that by the block's power of ten gives exactly the float again. That takes two or three bytes in place of
// eight, and lets a scan compare integers. Readers see only the floats.

// divisors holds the power of ten for each scale of a block. Scale 0 is for a block that is not decimals.
var divisors = [...]float64{0, 1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7}

// exactIntegers is the size below which all integers are floats too.
const exactIntegers = 1 << 53

// largestDecimal keeps the integers of decimals so small that neighbours give different floats.
const largestDecimal = 1 << 48

func floatOf(word int64) float64 { return math.Float64frombits(uint64(word)) }

func wordOf(f float64) int64 { return int64(math.Float64bits(f)) }

// scaled returns the word of the float that an integer stands for at a scale.
func scaled(n int64, scale uint8) int64 {
	if n == NullWord {
		return NullWord
	}
	return wordOf(float64(n) / divisors[scale])
}

// scaleAll replaces integers by the words of their floats.
func scaleAll(words []int64, scale uint8) { kernel.Best().Quotients(words, divisors[scale], words) }

// unscaled is the inverse of scaled. It reports false if no integer stands for the float.
func unscaled(word int64, scale uint8) (n int64, ok bool) {
	if word == NullWord {
		return NullWord, true
	}
	rounded := math.RoundToEven(floatOf(word) * divisors[scale])
	n = int64(rounded)
	return n, math.Abs(rounded) < largestDecimal && scaled(n, scale) == word
}

// asDecimals returns floats as integers of the least scale that suits them all, or else scale 0.
func asDecimals(words []int64) (integers []int64, scale uint8) {
	integers = make([]int64, len(words))
	for scale = 1; int(scale) < len(divisors); scale++ {
		fits := true
		for i := 0; fits && i < len(words); i++ {
			integers[i], fits = unscaled(words[i], scale)
		}
		if fits {
			return integers, scale
		}
	}
	return nil, 0
}

// decimalFloor returns the greatest integer of a scale whose float has an ordinal of at most limit.
func decimalFloor(limit int64, scale uint8) int64 {
	within := func(n int64) bool { return floatOrdinal(scaled(n, scale)) <= limit }
	if !within(-largestDecimal) {
		return -largestDecimal
	}
	if within(largestDecimal) {
		return largestDecimal
	}
	n := int64(floatOf(floatOrdinal(limit))*divisors[scale]) + 2
	for !within(n) {
		n--
	}
	return n
}

// numberOf returns the value of a word of Numbers.
func numberOf(word int64) value.Value {
	f := floatOf(word)
	if f == math.Trunc(f) && math.Abs(f) < exactIntegers {
		return value.NewInt(int64(f))
	}
	return value.NewFloat(f)
}

// numberWord is the inverse of numberOf. It reports false for a value that has no word, such as 2.0.
func numberWord(v value.Value) (word int64, ok bool) {
	word = wordOf(v.Float())
	if v.IsInt() {
		word = wordOf(float64(v.Int()))
	}
	return word, v.Kind() < value.Text && value.Identical(numberOf(word), v)
}
