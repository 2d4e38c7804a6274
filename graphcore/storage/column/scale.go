package column

import (
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/aplusdb/aplus/graphcore/value"
)

// Scale is an order of values in which each has an integer, its ordinal, and ordinals compare as their values do.
// The ordinal of an integer is itself, that of a time its word, that of a float its bits with the negative ones turned
// around, and that of a code its rank in the dictionary.
//
// Floor and Limits are the one place where a comparison with any value becomes a range of ordinals. Scans, filters,
// list searches, sieves and MINMAX indexes all work on those ranges.
type Scale struct {
	encoding Encoding // Ints, Floats, Times or Codes
	dict     *Dictionary
	ranking  *ranking // of Codes
}

// Range is the ordinals above After and up to UpTo. It never holds NullWord.
type Range struct{ After, UpTo int64 }

// Everything is the range of all values but NULL.
var Everything = Range{NullWord, math.MaxInt64}

// Side says how a value bounds a range.
type Side uint8

// The sides.
const (
	Above Side = iota
	AtLeast
	Below
	AtMost
)

// IsLower reports whether the side is the lower end of a range.
func (s Side) IsLower() bool { return s == Above || s == AtLeast }

// floatOrdinal turns the word of a float into its ordinal, and back.
func floatOrdinal(word int64) int64 {
	if word < 0 && word != NullWord {
		return word ^ math.MaxInt64
	}
	return word
}

// DecodeOrdinal is Decode for the ordinal of a word that is no code.
func DecodeOrdinal(encoding Encoding, ordinal int64, dict *Dictionary) value.Value {
	if encoding == Floats || encoding == Numbers {
		ordinal = floatOrdinal(ordinal)
	}
	return Decode(encoding, ordinal, dict)
}

// scaleOf returns the scale of an encoding, if its words have ordinals that need no sorting.
func scaleOf(encoding Encoding, dict *Dictionary) (Scale, bool) {
	switch encoding {
	case Unset, Ints:
		return Scale{encoding: Ints}, true
	case Floats, Numbers:
		return Scale{encoding: Floats}, true
	case Times:
		return Scale{encoding: Times, dict: dict}, true
	}
	return Scale{}, false
}

// Scale returns the scale of the vector's words, unless they are Codes or there are none.
func (v *Vector) Scale() (Scale, bool) { return scaleOf(v.Encoding, v.Dict) }

// Scale returns the scale that suits most of the column's blocks. For Codes it sorts the dictionary.
func (c *Column) Scale() Scale {
	if s, ok := scaleOf(c.commonEncoding(), c.dict); ok {
		return s
	}
	return Scale{encoding: Codes, dict: c.dict, ranking: c.dict.ranking()}
}

// ScaleFor is Scale, unless that would cost more than comparing n values.
func (c *Column) ScaleFor(n int) (Scale, bool) {
	if c.commonEncoding() == Codes && !c.dict.WorthRanking(n) {
		return Scale{}, false
	}
	return c.Scale(), true
}

func (c *Column) commonEncoding() Encoding {
	if c.encoding != Mixed {
		return c.encoding
	}
	var blocks [Numbers + 1]int
	for i := range c.blocks {
		blocks[c.blocks[i].encoding]++
	}
	blocks[Unset], blocks[Mixed] = 0, 0
	if slices.Max(blocks[:]) == 0 {
		return Floats // the numbers in Mixed blocks lose least on this one
	}
	return Encoding(slices.Index(blocks[:], slices.Max(blocks[:])))
}

// IsInts reports whether each ordinal is its own value.
func (s Scale) IsInts() bool { return s.encoding == Ints }

// Measures reports whether all values of a vector have ordinals on the scale.
func (s Scale) Measures(v *Vector) bool {
	switch {
	case s.encoding == Floats:
		return v.Encoding == Floats || v.Encoding == Numbers
	case s.encoding != v.Encoding:
		return false
	case s.encoding == Times:
		return s.dict.format == v.Dict.format && !v.HasOdd()
	case s.encoding == Codes:
		unranked := func(code int64) bool { return code >= int64(len(s.ranking.ranks)) }
		return s.dict == v.Dict && !slices.ContainsFunc(v.Words, unranked)
	}
	return true
}

// Ordinals returns the ordinals of a vector that the scale measures. It overwrites the vector.
func (s Scale) Ordinals(v *Vector) []int64 {
	switch s.encoding {
	case Floats:
		for i, word := range v.Words {
			v.Words[i] = floatOrdinal(word)
		}
	case Codes:
		Rank(v.Words, s.ranking.ranks)
	}
	return v.Words
}

// Floor returns the greatest ordinal whose value is at most v, which is not NULL, and whether its value equals v.
// If there is none, it returns a number below all ordinals.
func (s Scale) Floor(v value.Value) (ordinal int64, exact bool) {
	kind := v.Kind()
	switch {
	case s.encoding == Codes:
		rank, found := slices.BinarySearchFunc(s.ranking.order, v, func(code uint32, v value.Value) int {
			return value.Compare(s.dict.Value(code), v, value.Binary)
		})
		return int64(rank - Bit(!found)), found
	case s.encoding == Times && kind < value.Text:
		return s.dict.format.Floor("")
	case s.encoding == Times && kind == value.Text:
		return s.dict.format.Floor(v.Str())
	case kind >= value.Text:
		return math.MaxInt64, false
	case s.encoding == Ints:
		n := v.AsInt()
		order := value.Compare(value.NewInt(n), v, value.Binary)
		if n == NullWord {
			return NullWord, false
		}
		return n - int64(Bit(order > 0)), order == 0
	}
	f := v.AsFloat() + 0 // adding 0 turns -0 into 0
	order := value.Compare(value.NewFloat(f), v, value.Binary)
	return floatOrdinal(wordOf(f)) - int64(Bit(order > 0)), order == 0
}

// Limit returns the After or the UpTo of the range that a value bounds on one side. NULL gives an empty range.
func (s Scale) Limit(v value.Value, side Side) int64 {
	if v.IsNull() {
		return side.nothing()
	}
	floor, exact := s.Floor(v)
	if exact {
		return floor - side.belowValue()
	}
	return floor
}

// nothing returns the limit that leaves no ordinal.
func (s Side) nothing() int64 {
	if s.IsLower() {
		return math.MaxInt64
	}
	return NullWord
}

// belowValue returns 1 if the limit lies just below the bounding value, and 0 if it is that value.
func (s Side) belowValue() int64 { return int64(Bit(s == AtLeast || s == Below)) }

// Limits is Limit for each value of a vector, which it overwrites.
func (s Scale) Limits(v *Vector, side Side) []int64 {
	if s.encoding != Codes {
		v.DecodeInts()
	}
	if !s.Measures(v) {
		limits := Resize(v.Words[:0:cap(v.Words)], v.Len())
		for i := range limits {
			limits[i] = s.Limit(v.Value(i), side)
		}
		v.Words = limits
		return limits
	}
	limits := s.Ordinals(v)
	step := side.belowValue()
	nothing := side.nothing()
	for i, ordinal := range limits {
		limits[i] = ordinal - step
		if ordinal == NullWord {
			limits[i] = nothing
		}
	}
	return limits
}

// Restrict returns the part of a range that lies within a limit.
func (r Range) Restrict(limit int64, side Side) Range {
	if side.IsLower() {
		return Range{max(r.After, limit), r.UpTo}
	}
	return Range{r.After, min(r.UpTo, limit)}
}

// Bound is one end of a range of values.
type Bound struct {
	Value value.Value
	Side  Side
}

// PassedBy reports whether a key lies beyond the bound: in the range if that begins there, and behind it if it ends
// there. Neither is NULL. It serves the keys that have no ordinal.
func (b Bound) PassedBy(key value.Value) bool {
	order := value.Compare(key, b.Value, value.Binary)
	return order > 0 || (order == 0 && b.Side.belowValue() == 1)
}

// Search returns the first of n rows that lies beyond a bound, or n. Their values ascend, and none is NULL.
func (c *Column) Search(n int, row func(i int) uint32, b Bound) int {
	scale, scaled := c.ScaleFor(bits.Len(uint(n)))
	var limit int64
	if scaled {
		limit = scale.Limit(b.Value, b.Side)
	}
	var key Vector
	return sort.Search(n, func(i int) bool {
		c.Gather([]uint32{row(i)}, &key)
		if scaled && scale.Measures(&key) {
			return scale.Ordinals(&key)[0] > limit
		}
		return b.PassedBy(key.Value(0))
	})
}
