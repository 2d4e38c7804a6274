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
	count  int64 // values that are not NULL
	floats int64 // those of them that are not integers
	hi     int64 // hi and lo are the sum of the integers
	lo     uint64
	float  compensated
}

// compensated is a float sum with the rounding error that it has shed (Neumaier's method).
type compensated struct{ sum, lost float64 }

func (c *compensated) add(f float64) {
	next := c.sum + f
	if math.Abs(c.sum) > math.Abs(f) {
		c.lost += (c.sum - next) + f
	} else {
		c.lost += (f - next) + c.sum
	}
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
	s.count += times
	s.addWide(value.MulWide(n, times))
}

// AddInts adds count INTEGERs whose sum is known.
func (s *Sum) AddInts(sum, count int64) {
	s.count += count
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
	s.count += times
	s.floats += times
	s.float.addTimes(f, times)
}

// Merge adds all the values of other that many times.
func (s *Sum) Merge(other *Sum, times int64) {
	if times == 0 {
		return
	}
	o := *other
	s.count += o.count * times
	hi, lo := value.MulWide(int64(o.lo), times)
	s.addWide(hi+(o.hi+int64(o.lo>>63))*times, lo)
	if o.floats != 0 {
		s.floats += o.floats * times
		s.float.addTimes(o.float.sum, times)
		s.float.lost += o.float.lost * float64(times)
	}
}

// Count returns how many values were not NULL.
func (s *Sum) Count() int64 { return s.count }

// Sum returns sum(): NULL for no values, an INTEGER or an overflow error if all were integers, or else a REAL.
func (s *Sum) Sum() (value.Value, error) {
	switch {
	case s.count == 0:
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
	if s.count == 0 {
		return value.Value{}
	}
	return value.NewFloat(s.total() / float64(s.count))
}

func (s *Sum) total() float64 {
	// The integers go in as pieces that a float holds exactly.
	c, lo := s.float, int64(s.lo)
	c.add(float64(s.hi-lo>>63) * (1 << 64))
	c.add(float64(lo - lo%(1<<32)))
	c.add(float64(lo % (1 << 32)))
	return c.total()
}
