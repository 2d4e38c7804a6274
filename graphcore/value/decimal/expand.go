package decimal

import (
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"sync"
)

// mostDigits is how many digits 64-bit arithmetic can give.
const mostDigits = 18

// The powers of ten that bring every float64 to at most mostDigits digits.
const minPower, maxPower = -308, 342

// power is mantissa × 2^exp, with the top bit of the mantissa set.
type power struct {
	mantissa uint64
	exp      int
}

// powersOfTen are cut to 64 bits, like SQLite's. Exact ones would change the last digit of one number in a thousand.
var powersOfTen = sync.OnceValue(func() *[maxPower - minPower + 1]power {
	var table [maxPower - minPower + 1]power
	for i := range table {
		p := i + minPower
		exact := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(p, -p))), nil))
		if p < 0 {
			exact.Inv(exact)
		}
		f := new(big.Float).SetPrec(64).SetMode(big.ToZero).SetRat(exact)
		table[i].exp = f.MantExp(nil) - 64
		table[i].mantissa, _ = f.SetMantExp(f, -table[i].exp).Uint64()
	}
	return &table
})

// expand returns that many leading digits of f, or one more. They are rounded at mostDigits, and cut otherwise.
func expand(f float64, digits int) Number {
	if f == 0 {
		return Number{buf: [20]byte{'0'}, n: 1, Point: 1}
	}
	fraction, exp := math.Frexp(f)
	p := digits - 1 - int(math.Floor(float64(exp-1)*(math.Ln2/math.Ln10)))
	scale := powersOfTen()[p-minPower]
	high, _ := bits.Mul64(uint64(fraction*(1<<53))<<11, scale.mantissa)
	halves := high >> (-exp - scale.exp - 1)
	if digits == mostDigits {
		halves++
	}
	var d Number
	d.n = len(strconv.AppendUint(d.buf[:0], halves/2, 10))
	d.Point = d.n - p
	return d
}
