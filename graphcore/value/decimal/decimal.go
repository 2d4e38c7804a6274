// Package decimal turns floats into the decimal digits that SQLite prints for them.
//
// These are not always the shortest digits that read back, so strconv alone does not do. The package is part of
// the engine's inside and keeps no state.
package decimal

import (
	"bytes"
	"math"
	"strconv"
)

// Number is 0.Digits × 10^Point, without a sign. Digits has no trailing zeros, except that zero is "0" at Point 1.
type Number struct {
	buf   [20]byte
	n     int
	Point int
}

// Digits returns the significant digits.
func (d *Number) Digits() []byte { return d.buf[:d.n] }

// roundTrip is the count of digits that identifies any float64.
const roundTrip = 17

// Significant returns the finite |f| rounded half up to the given count of digits, at most limit.
func Significant(f float64, digits, limit int) Number {
	f = math.Abs(f)
	d := expand(f, min(digits+1, mostDigits))
	d.round(f, min(digits, limit))
	return d
}

// Fixed returns the finite |f| rounded half up at the given decimal place, to at most limit digits.
// A number that is too small to reach that place keeps its digits.
func Fixed(f float64, places, limit int) Number {
	f = math.Abs(f)
	d := expand(f, mostDigits)
	switch keep := d.Point + places; {
	case keep > 0:
		d.round(f, min(keep, limit))
	case keep == 0 && d.buf[0] >= '5':
		d.buf[0], d.n = '1', 1
		d.Point++
	default:
		d.trim()
	}
	return d
}

func (d *Number) round(f float64, keep int) {
	if keep < d.n {
		if keep == roundTrip {
			keep = d.shorter(f)
		}
		d.cut(keep)
	}
	d.trim()
}

// cut keeps the first digits, rounding half up.
func (d *Number) cut(keep int) {
	d.n = keep
	if d.buf[keep] >= '5' {
		d.increment()
	}
}

func (d *Number) increment() {
	for d.n > 0 && d.buf[d.n-1] == '9' {
		d.n--
	}
	if d.n == 0 {
		d.buf[0], d.n = '0', 1
		d.Point++
	}
	d.buf[d.n-1]++
}

func (d *Number) trim() {
	for d.n > 1 && d.buf[d.n-1] == '0' {
		d.n--
	}
}

// shorter returns fewer than 17 digits where a run of nines or zeros can go and the rest still reads back as f.
func (d *Number) shorter(f float64) int {
	short := *d
	var keep int
	switch {
	case string(d.buf[14:16]) == "99":
		short.n = len(bytes.TrimRight(d.buf[:14], "9"))
		keep = short.n + 1
		short.increment()
	case d.Point >= d.n || string(d.buf[13:16]) == "000":
		short.n = len(bytes.TrimRight(d.buf[:13], "0"))
		keep = short.n + 1
	default:
		return roundTrip
	}
	var scratch [48]byte
	s := append(append(scratch[:0], short.Digits()...), 'e')
	s = strconv.AppendInt(s, int64(short.Point-short.n), 10)
	if back, _ := strconv.ParseFloat(string(s), 64); back != f {
		return roundTrip
	}
	return keep
}

// Append appends f as SQLite converts a REAL to TEXT.
func Append(dst []byte, f float64) []byte {
	if f < 0 {
		dst = append(dst, '-')
	}
	if math.IsInf(f, 0) {
		return append(dst, "Inf"...)
	}
	d := Significant(f, roundTrip, roundTrip)
	digits, exp := d.Digits(), d.Point-1
	if exp >= -4 && exp < roundTrip {
		return appendPositional(dst, digits, d.Point)
	}
	dst = appendPositional(dst, digits, 1)
	return AppendExponent(append(dst, 'e'), exp)
}

// AppendExponent appends a sign and at least two digits.
func AppendExponent(dst []byte, exp int) []byte {
	sign := byte('+')
	if exp < 0 {
		sign, exp = '-', -exp
	}
	dst = append(dst, sign)
	if exp < 10 {
		dst = append(dst, '0')
	}
	return strconv.AppendInt(dst, int64(exp), 10)
}

func appendPositional(dst, digits []byte, point int) []byte {
	const zeros = "00000000000000000"
	switch {
	case point <= 0:
		return append(append(append(dst, "0."...), zeros[:-point]...), digits...)
	case point >= len(digits):
		return append(append(append(dst, digits...), zeros[:point-len(digits)]...), ".0"...)
	}
	return append(append(append(dst, digits[:point]...), '.'), digits[point:]...)
}
