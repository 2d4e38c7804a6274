package function

import (
	"math"
	"math/bits"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Sum accumulates sum, total and avg. The zero Sum is empty. Integers are added exactly, so their order does not
// matter and only a final sum can overflow. A negative times takes values out again.
type Sum struct {
	ints   int64 // how many values are integers
	floats int64 // how many others are not NULL
	hi     int64 // hi and lo are the sum of the integers
	lo     uint64
	float  compensated
}

// compensated is a float sum with the rounding error that it has shed (Neumaier's method).
type compensated struct{ sum, lost float64 }

// add finds the error of the addition without a branch (Knuth's two-sum).
func (c *compensated) add(f float64) {
	next := c.sum + f
	added := next - c.sum
	c.lost += (c.sum - (next - added)) + (f - added)
	c.sum = next
}

func (c *compensated) addTimes(f float64, times int64) {
	if times == 1 {
		c.add(f)
		return
	}
	product := float64(f * float64(times)) // the conversion forbids fusing
	c.add(product)
	c.lost += math.FMA(f, float64(times), -product)
}

func (c *compensated) total() float64 {
	if math.IsNaN(c.lost) || math.IsInf(c.lost, 0) {
		return c.sum
	}
	return c.sum + c.lost
}

// Add adds v that many times. NULL is skipped.
func (s *Sum) Add(v value.Value, times int64) {
	if !v.IsInt() {
		v = v.NumberIfSpelled()
	}
	if v.IsInt() {
		s.AddInt(v.Int(), times)
	} else if !v.IsNull() {
		s.AddFloat(v.AsFloat(), times)
	}
}

// AddInt adds an INTEGER that many times.
func (s *Sum) AddInt(n, times int64) {
	s.ints += times
	s.addWide(value.MulWide(n, times))
}

// AddInts adds count INTEGERs whose sum is known.
func (s *Sum) AddInts(sum, count int64) {
	s.ints += count
	s.addWide(sum>>63, uint64(sum))
}

func (s *Sum) addWide(hi int64, lo uint64) {
	var carry uint64
	s.lo, carry = bits.Add64(s.lo, lo, 0)
	s.hi += hi + int64(carry)
}

// AddFloat adds a REAL that many times.
func (s *Sum) AddFloat(f float64, times int64) {
	if times == 0 {
		return
	}
	s.floats += times
	s.float.addTimes(f, times)
}

// AddFloats adds each word of a vector of floats to the sum of its group, or to the first if groups is nil.
func AddFloats(sums []Sum, groups []uint32, words []int64) {
	const null = math.MinInt64
	if groups == nil {
		float, n := sums[0].float, int64(0)
		for _, word := range words {
			if word != null {
				float.add(math.Float64frombits(uint64(word)))
				n++
			}
		}
		sums[0].float = float
		sums[0].floats += n
		return
	}
	for i, word := range words[:len(groups)] {
		if word != null {
			s := &sums[groups[i]]
			s.float.add(math.Float64frombits(uint64(word)))
			s.floats++
		}
	}
}

// Merge adds all the values of other that many times.
func (s *Sum) Merge(other *Sum, times int64) {
	if times == 0 {
		return
	}
	o := *other
	s.ints += o.ints * times
	hi, lo := value.MulWide(int64(o.lo), times)
	s.addWide(hi+(o.hi+int64(o.lo>>63))*times, lo)
	if o.floats != 0 {
		s.floats += o.floats * times
		s.float.addTimes(o.float.sum, times)
		s.float.lost += o.float.lost * float64(times)
	}
}

// Count returns how many values were not NULL.
func (s *Sum) Count() int64 { return s.ints + s.floats }

// Sum returns sum(): NULL for no values, an INTEGER or an overflow error if all were integers, or else a REAL.
func (s *Sum) Sum() (value.Value, error) {
	switch {
	case s.Count() == 0:
		return value.Value{}, nil
	case s.floats != 0:
		return s.Total(), nil
	case s.hi != int64(s.lo)>>63:
		return value.Value{}, fault.Errorf("integer overflow")
	}
	return value.NewInt(int64(s.lo)), nil
}

// Total returns total(): a REAL, 0.0 for no values.
func (s *Sum) Total() value.Value { return value.NewFloat(s.total()) }

// Avg returns avg(): a REAL, or NULL for no values.
func (s *Sum) Avg() value.Value {
	if s.Count() == 0 {
		return value.Value{}
	}
	return value.NewFloat(s.total() / float64(s.Count()))
}

func (s *Sum) total() float64 {
	if s.hi == 0 && s.lo == 0 {
		return s.float.total()
	}
	// The integers go in as pieces that a float holds exactly.
	c, lo := s.float, int64(s.lo)
	c.add(float64(s.hi-lo>>63) * (1 << 64))
	c.add(float64(lo - lo%(1<<32)))
	c.add(float64(lo % (1 << 32)))
	return c.total()
}
