// Package numeric holds the functions of numbers that Go's math package lacks or rounds differently from SQLite.
//
// It is part of the engine's inside and keeps no state. A result of NaN stands for NULL.
package numeric

import (
	"math"
	"strconv"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/graphcore/value/decimal"
)

// Abs is abs(x) of an x that is not NULL.
func Abs(args []value.Value) (value.Value, error) {
	v := args[0]
	switch {
	case !v.IsInt():
		f := v.AsFloat()
		if f < 0 {
			f = -f
		}
		return value.NewFloat(f), nil
	case v.Int() == math.MinInt64:
		return value.Value{}, fault.Errorf("integer overflow")
	}
	return value.NewInt(max(v.Int(), -v.Int())), nil
}

// Round is round(x[, places]) of arguments that are not NULL.
func Round(args []value.Value) (value.Value, error) {
	f, places := args[0].AsFloat(), 0
	if len(args) == 2 {
		places = int(min(max(args[1].AsInt(), 0), 30))
	}
	switch {
	case math.Abs(f) > 1<<52: // whole already
	case places == 0 || f == 0:
		f = float64(int64(f + math.Copysign(0.5, f)))
	default:
		f = math.Copysign(roundDecimal(f, places), f)
	}
	return value.NewFloat(f), nil
}

func roundDecimal(f float64, places int) float64 {
	d := decimal.Fixed(f, places, 20)
	if d.Point <= -places {
		return 0
	}
	var buf [32]byte
	s := append(append(buf[:0], d.Digits()...), 'e')
	s = strconv.AppendInt(s, int64(d.Point-len(d.Digits())), 10)
	rounded, _ := strconv.ParseFloat(string(s), 64) // well formed and in range
	return rounded
}

// Operand returns v as an argument of a math function: its number, or NaN unless it is or spells one.
func Operand(v value.Value) float64 {
	v = v.NumberIfSpelled()
	if v.IsInt() || v.Kind() == value.Float {
		return v.AsFloat()
	}
	return math.NaN()
}

// Sign is sign(x).
func Sign(v value.Value) value.Value {
	switch f := Operand(v); {
	case f < 0:
		return value.NewInt(-1)
	case f >= 0:
		return value.NewBool(f > 0)
	}
	return value.Value{}
}

// Whole returns a function that keeps an INTEGER and rounds a REAL, as ceil, floor and trunc do.
func Whole(round func(float64) float64) func(value.Value) value.Value {
	return func(v value.Value) value.Value {
		v = v.NumberIfSpelled()
		if v.IsInt() {
			return v
		}
		return value.NewFloat(round(Operand(v)))
	}
}
