package decimal

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestAppend(t *testing.T) {
	for f, want := range map[float64]string{
		0: "0.0", 1: "1.0", -2.5: "-2.5", 0.1: "0.1", 0.0001: "0.0001", 0.00001: "1.0e-05",
		1e16: "10000000000000000.0", 1e17: "1.0e+17", 1.5e300: "1.5e+300", math.Inf(-1): "-Inf",
	} {
		if got := string(Append(nil, f)); got != want {
			t.Errorf("%v gives %s, want %s", f, got, want)
		}
	}
}

func TestAppendReadsBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 50_000 {
		f := math.Float64frombits(r.Uint64())
		if i%2 == 0 || math.IsNaN(f) {
			f = float64(r.IntN(1e7)) / 100
		}
		text := string(Append(nil, f))
		back, err := strconv.ParseFloat(text, 64)
		if err != nil || back != f {
			t.Fatalf("%v gives %s", f, text)
		}
	}
}

func TestHalvesRoundUp(t *testing.T) {
	for i, test := range []struct {
		got    Number
		digits string
		point  int
	}{
		{Significant(0.125, 2, 16), "13", 0},
		{Significant(-999.5, 3, 16), "1", 4},
		{Significant(1.0/3, 10, 4), "3333", 0},
		{Fixed(2.5, 0, 16), "3", 1},
		{Fixed(0.5, 0, 16), "1", 1},
		{Fixed(1.005, 2, 16), "1", 1}, // the float is a little less than 1.005
		{Fixed(0, 2, 16), "0", 1},
	} {
		if string(test.got.Digits()) != test.digits || test.got.Point != test.point {
			t.Errorf("case %d: got %s at %d", i, test.got.Digits(), test.got.Point)
		}
	}
}
