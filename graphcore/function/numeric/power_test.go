package numeric

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestPowRoundsWholePowersCorrectly(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		x, n := 20*r.Float64()-10, 1+r.IntN(40)
		exact := new(big.Float).SetPrec(53 * 41).SetInt64(1)
		for range n {
			exact.Mul(exact, big.NewFloat(x))
		}
		want, _ := exact.Float64()
		if got := Pow(x, float64(n)); got != want {
			t.Errorf("Pow(%v, %d) = %v, want %v", x, n, got, want)
		}
	}
}

func TestLogarithmsOfPowersAreWhole(t *testing.T) {
	for n := -300; n <= 300; n++ {
		power, _ := strconv.ParseFloat("1e"+strconv.Itoa(n), 64)
		if Log10(power) != float64(n) || Log2(math.Ldexp(1, n)) != float64(n) {
			t.Errorf("%d: got %v and %v", n, Log10(power), Log2(math.Ldexp(1, n)))
		}
	}
}

func TestExpAndLnStayNearPackageMath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-15*math.Abs(b) }
	for range 2000 {
		x := 1400*r.Float64() - 700
		power := math.Exp(x)
		if !near(Exp(x), power) || !near(Ln(power), math.Log(power)) {
			t.Errorf("%v: got %v and %v", x, Exp(x), Ln(power))
		}
	}
}
