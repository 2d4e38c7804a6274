package column

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/kernel"
)

// Sketch maps ordinals to 16-bit codes that keep their order, but may give one code to neighbours. A kernel tests 16
// codes at a time, however wide the values are. What passes a coarse code must be tested again on its value.
type Sketch struct {
	Scale
	base  int64
	shift uint8
	// between says that a value without an ordinal has got the code of the ordinal before it.
	between bool
}

const (
	// lastCode stands for all ordinals from some on, as code 0 does for all up to some.
	lastCode = 0xfffd
	// noCode is given to no value, so a range of it is empty.
	noCode = 0xfffe
	// nullCode is the greatest, as NULL comes last in a sorted list.
	nullCode = 0xffff
)

// NewSketch returns a sketch for values like those of some sampled rows.
func (c *Column) NewSketch(sample []uint32) Sketch {
	s := Sketch{Scale: c.Scale()}
	var v Vector
	c.Gather(sample, &v)
	ordinals := slices.DeleteFunc(s.Limits(&v, AtMost), func(n int64) bool { return n == NullWord })
	if len(ordinals) == 0 {
		return s
	}
	// A few outliers share the codes at the ends, so that they do not make all others coarse.
	slices.Sort(ordinals)
	outliers := len(ordinals) / 128
	low, high := ordinals[outliers], ordinals[len(ordinals)-1-outliers]
	// The span gets at most half of the codes, which leaves room for the others on both sides.
	s.shift = uint8(max(0, bits.Len64(uint64(high-low))-15))
	s.base = low - int64(min(uint64(lastCode/4)<<s.shift, uint64(low-NullWord)))
	return s
}

func (s *Sketch) code(ordinal int64) uint16 {
	return uint16(min(uint64(max(ordinal, s.base)-s.base)>>(s.shift&63), lastCode))
}

// Encode sets out to the codes of a vector, which it overwrites. It reports whether each code tells its value.
func (s *Sketch) Encode(v *Vector, out []uint16) (exact bool) {
	if s.Measures(v) {
		exact = s.shift == 0
		for i, ordinal := range s.Ordinals(v) {
			code := s.code(ordinal)
			if ordinal == NullWord {
				code = nullCode
			}
			out[i] = code
			exact = exact && code != 0 && code != lastCode
		}
		return exact
	}
	for i := range v.Len() {
		out[i] = nullCode
		if item := v.Value(i); !item.IsNull() {
			floor, _ := s.Floor(item)
			out[i] = s.code(floor)
		}
	}
	s.between = true
	return false
}

// Codes returns the codes that the values in a range may have, and whether there may be any.
func (s *Sketch) Codes(r Range) (codes kernel.Range, some bool) {
	low, high := s.code(r.After+1), s.code(r.UpTo)
	some = r.After < r.UpTo
	if s.between {
		low = s.code(r.After)
		some = low <= high
	}
	if !some {
		return kernel.Range{Low: noCode}, false
	}
	return kernel.Range{Low: low, Span: high - low}, true
}

// Regular reports whether all values so far had ordinals.
func (s *Sketch) Regular() bool { return !s.between }
