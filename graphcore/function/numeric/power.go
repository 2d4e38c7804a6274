package numeric

import "math"

// Go's Pow and Log10 are a few units off in the last place, enough to make log10(1000) less than 3. The C libraries
// under SQLite nearly always round correctly, so these functions work in twice the precision and round once.

// wide is the unevaluated sum of a float and a much smaller one.
type wide struct{ hi, lo float64 }

var (
	ln2      = wide{math.Ln2, 2.3190468138462996e-17}
	overLn2  = wide{math.Log2E, 2.0355273740931033e-17}
	overLn10 = wide{math.Log10E, 1.098319650216765e-17}
)

func normalize(hi, lo float64) wide {
	sum := hi + lo
	return wide{sum, lo - (sum - hi)}
}

func (a wide) plus(b wide) wide {
	sum := a.hi + b.hi
	part := sum - a.hi
	return normalize(sum, (a.hi-(sum-part))+(b.hi-part)+a.lo+b.lo)
}

func (a wide) times(b wide) wide {
	product := float64(a.hi * b.hi) // the conversion forbids fusing
	return normalize(product, math.FMA(a.hi, b.hi, -product)+a.hi*b.lo+a.lo*b.hi)
}

// expm1 returns e^x - 1 for |x| < 1: a short series for a small fraction of x, then doubling.
func expm1(x wide) wide {
	const halvings = 8
	x = x.times(wide{hi: 1.0 / (1 << halvings)})
	r := x.hi
	tail := r * (1.0/6 + r*(1.0/24+r*(1.0/120+r*(1.0/720+r*(1.0/5040+r/40320)))))
	y := x.plus(x.times(x).times(normalize(0.5, tail)))
	for range halvings {
		y = y.times(y.plus(wide{hi: 2}))
	}
	return y
}

func exp(x wide) float64 {
	if math.Abs(x.hi) > 800 {
		return math.Exp(x.hi)
	}
	k := math.Round(x.hi * math.Log2E)
	return math.Ldexp(expm1(x.plus(ln2.times(wide{hi: -k}))).plus(wide{hi: 1}).hi, int(k))
}

// ln refines Go's logarithm of a positive, finite x by one step of Newton's method.
func ln(x float64) wide {
	m, k := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, k = 2*m, k-1
	}
	guess := math.Log(m)
	correction := expm1(wide{hi: -guess}).times(wide{hi: m}).plus(wide{hi: m - 1})
	return ln2.times(wide{hi: float64(k)}).plus(normalize(guess, correction.hi))
}

func scaledLn(x float64, scale wide) float64 {
	switch {
	case math.IsInf(x, 1):
		return x
	case x > 0:
		return ln(x).times(scale).hi
	}
	return math.NaN()
}

// Ln is ln(x).
func Ln(x float64) float64 { return scaledLn(x, wide{hi: 1}) }

// Log2 is log2(x).
func Log2(x float64) float64 { return scaledLn(x, overLn2) }

// Log10 is log10(x).
func Log10(x float64) float64 { return scaledLn(x, overLn10) }

// Log is log(base, x). SQLite takes only a base above 1.
func Log(base, x float64) float64 {
	if base <= 1 {
		return math.NaN()
	}
	return Ln(x) / Ln(base)
}

// Exp is exp(x).
func Exp(x float64) float64 { return exp(wide{hi: x}) }

// Pow is pow(x, y).
func Pow(x, y float64) float64 {
	rough := math.Pow(x, y)
	if size := math.Abs(rough); size == 0 || size == 1 || y == 2 || math.IsInf(rough, 0) || math.IsNaN(rough) {
		return rough
	}
	return math.Copysign(exp(ln(math.Abs(x)).times(wide{hi: y})), rough)
}
