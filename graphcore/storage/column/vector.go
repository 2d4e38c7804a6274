package column

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Encoding says what the words of a block or vector mean.
type Encoding uint8

// The encodings. A block of only NULLs has any typed encoding, and Unset if nothing suggests one.
const (
	Unset Encoding = iota
	Ints
	Floats
	Codes
	Mixed // no words: values
	// Times is texts of one date format, as the count of its units. See times.go.
	Times
	// Numbers is floats of which the whole ones are integers, as a NUMERIC or DECIMAL column holds them.
	Numbers
)

// NullWord is NULL in every typed encoding. The integer and the float (-0) with these bits are stored as Mixed.
const NullWord = math.MinInt64

// None stands for no ID, code or row.
const None = math.MaxUint32

// Vector is a batch of values whose encoding is known only at run time.
type Vector struct {
	Encoding Encoding // Unset only in the zero Vector
	Words    []int64
	Values   []value.Value // if Mixed
	Dict     *Dictionary   // if Codes or Times
}

// Len returns the number of values.
func (v *Vector) Len() int {
	if v.Encoding == Mixed {
		return len(v.Values)
	}
	return len(v.Words)
}

// Reset makes room for n values, whose content is undefined.
func (v *Vector) Reset(encoding Encoding, n int) {
	v.Encoding, v.Dict = encoding, nil
	if encoding == Mixed {
		v.Values = Resize(v.Values, n)
	} else {
		v.Words = Resize(v.Words, n)
	}
}

// Fill makes the vector n times one value.
func (v *Vector) Fill(item value.Value, n int) {
	encoding, word := EncodeNumber(item)
	v.Reset(max(encoding, Ints), n)
	if encoding == Mixed {
		Repeat(v.Values, item)
	} else {
		Repeat(v.Words, word)
	}
}

// Value returns the i-th value.
func (v *Vector) Value(i int) value.Value {
	if v.Encoding == Mixed {
		return v.Values[i]
	}
	return Decode(v.Encoding, v.Words[i], v.Dict)
}

// IsNull reports whether the i-th value is NULL.
func (v *Vector) IsNull(i int) bool {
	if v.Encoding == Mixed {
		return v.Values[i].IsNull()
	}
	return v.Words[i] == NullWord
}

// Slice returns a part of the vector, which shares its memory.
func (v *Vector) Slice(from, to int) Vector {
	if v.Encoding == Mixed {
		return Vector{Encoding: Mixed, Values: v.Values[from:to]}
	}
	return Vector{Encoding: v.Encoding, Words: v.Words[from:to], Dict: v.Dict}
}

// Append adds the values of other.
func (v *Vector) Append(other *Vector) {
	if other.Len() == 0 {
		return
	}
	if v.Len() == 0 {
		v.Reset(other.Encoding, 0)
		v.Dict = other.Dict
	}
	if v.Encoding != Mixed && other.Encoding != Mixed && v.joins(other) {
		v.Words = append(RoomFor(v.Words, other.Len()), other.Words...)
		return
	}
	v.Widen()
	v.Values = RoomFor(v.Values, other.Len())
	for i := range other.Len() {
		v.Values = append(v.Values, other.Value(i))
	}
}

// Takes reports whether Append would leave the vector's values as words.
func (v *Vector) Takes(other *Vector) bool {
	return other.Encoding != Mixed && (v.Len() == 0 || (v.Encoding != Mixed && v.joins(other)))
}

// joins reports whether the words of other can follow v's, and gives v their encoding if it holds only NULLs.
func (v *Vector) joins(other *Vector) bool {
	present := func(word int64) bool { return word != NullWord }
	switch {
	case v.Encoding == other.Encoding && v.Dict == other.Dict, !slices.ContainsFunc(other.Words, present):
		return true
	case !slices.ContainsFunc(v.Words, present):
		v.Encoding, v.Dict = other.Encoding, other.Dict
		return true
	}
	return false
}

// Intern turns Mixed values into codes of a dictionary, of which the caller is the writer.
func (v *Vector) Intern(d *Dictionary) {
	v.Words = Resize(v.Words, len(v.Values))
	for from := 0; from < len(v.Values); from += lookahead {
		part := v.Values[from:min(from+lookahead, len(v.Values))]
		d.expect(part)
		for i, item := range part {
			v.Words[from+i] = NullWord
			if !item.IsNull() {
				v.Words[from+i] = int64(d.Intern(item))
			}
		}
	}
	v.Encoding, v.Dict = Codes, d
}

// Pick sets the vector to the values at some places of another.
func (v *Vector) Pick(from *Vector, places []uint32) {
	v.Reset(from.Encoding, len(places))
	v.Dict = from.Dict
	if v.Encoding != Mixed {
		kernel.Best().GatherWords(from.Words, places, v.Words)
		return
	}
	for i, place := range places {
		v.Values[i] = from.Values[place]
	}
}

// PickOptional is Pick for places of which some may be None, and give NULL.
func (v *Vector) PickOptional(from *Vector, places []uint32) {
	v.Reset(max(from.Encoding, Ints), len(places))
	v.Dict = from.Dict
	for i, place := range places {
		switch {
		case v.Encoding == Mixed && place == None:
			v.Values[i] = value.Value{}
		case v.Encoding == Mixed:
			v.Values[i] = from.Values[place]
		case place == None:
			v.Words[i] = NullWord
		default:
			v.Words[i] = from.Words[place]
		}
	}
}

// Set makes the vector a copy of another.
func (v *Vector) Set(from *Vector) {
	v.Reset(Ints, 0)
	v.Append(from)
}

// AppendValue adds one value.
func (v *Vector) AppendValue(item value.Value) {
	encoding, word := EncodeNumber(item)
	if v.Len() == 0 {
		v.Reset(max(encoding, Ints), 0)
	}
	if v.Encoding != Mixed && (encoding == v.Encoding || encoding == Unset) {
		v.Words = append(v.Words, word)
		return
	}
	v.Widen()
	v.Values = append(v.Values, item)
}

// MarkChanges sets changed[i] where value i differs from the one before it under a collation. NULLs are all alike.
func (v *Vector) MarkChanges(collation value.Collation, changed []bool) {
	if v.Encoding != Mixed && (collation == value.Binary || v.Numeric()) {
		for i := 1; i < len(v.Words); i++ {
			changed[i] = changed[i] || v.Words[i] != v.Words[i-1]
		}
		return
	}
	for i := 1; i < v.Len(); i++ {
		changed[i] = changed[i] || value.Compare(v.Value(i), v.Value(i-1), collation) != 0
	}
}

// SelectTrue returns the places of the values that are true, in room if they fit.
func (v *Vector) SelectTrue(room []uint32) []uint32 {
	selected, k := Resize(room, v.Len()), 0
	if v.Encoding == Ints {
		for i, word := range v.Words {
			selected[k] = uint32(i)
			k += Bit(word<<1 != 0) // neither 0 nor NULL
		}
		return selected[:k]
	}
	for i := range selected {
		selected[k] = uint32(i)
		k += Bit(v.Value(i).IsTrue())
	}
	return selected[:k]
}

// Numeric reports whether the words are integers or floats.
func (v *Vector) Numeric() bool {
	return v.Encoding == Ints || v.Encoding == Floats || v.Encoding == Numbers
}

// Widen makes the vector Mixed.
func (v *Vector) Widen() {
	if v.Encoding == Mixed {
		return
	}
	v.Values = Resize(v.Values, len(v.Words))
	switch v.Encoding {
	case Codes:
		v.Dict.decode(v.Words, v.Values)
	case Times:
		v.Dict.spell(v.Words, v.Values)
	default:
		for i, word := range v.Words {
			v.Values[i] = Decode(v.Encoding, word, nil)
		}
	}
	v.Encoding, v.Dict = Mixed, nil
}

// SetIDs fills the vector with the values of IDs in a key space or, if that is nil, with the IDs themselves.
func (v *Vector) SetIDs(ids []uint32, space *Dictionary) {
	v.Reset(Ints, len(ids))
	if space != nil {
		v.Encoding, v.Dict = Codes, space
	}
	kernel.Best().Widen(ids, 0, None, v.Words)
}

// Narrow gives a Mixed vector a numeric encoding if all its values fit one.
func (v *Vector) Narrow() {
	if v.Encoding != Mixed {
		return
	}
	v.Words = Resize(v.Words, len(v.Values))
	encoding := Unset
	for i, item := range v.Values {
		e, word := EncodeNumber(item)
		if e == Mixed || (e != Unset && encoding != Unset && e != encoding) {
			return
		}
		encoding, v.Words[i] = max(encoding, e), word
	}
	v.Encoding = max(encoding, Ints)
}

// DecodeInts turns the codes of a dictionary of integers into those integers.
func (v *Vector) DecodeInts() {
	if v.Encoding == Codes && v.Dict.decodeInts(v.Words) {
		v.Encoding, v.Dict = Ints, nil
	}
}

// Decode returns the value that a word stands for.
func Decode(encoding Encoding, word int64, dict *Dictionary) value.Value {
	switch {
	case word == NullWord:
		return value.Value{}
	case encoding == Ints:
		return value.NewInt(word)
	case encoding == Floats:
		return value.NewFloat(floatOf(word))
	case encoding == Times:
		return dict.timeValue(word)
	case encoding == Numbers:
		return numberOf(word)
	}
	return dict.Value(uint32(word))
}

// EncodeNumber returns the word of a number or NULL (Unset), and Mixed for a value that has none.
func EncodeNumber(v value.Value) (Encoding, int64) {
	switch kind := v.Kind(); {
	case kind == value.Null:
		return Unset, NullWord
	case kind > value.Float || v.Int() == NullWord:
		return Mixed, 0
	case kind == value.Int:
		return Ints, v.Int()
	}
	return Floats, int64(math.Float64bits(v.Float()))
}

// Empty removes all values, and lets go of what they point to.
func (v *Vector) Empty() {
	clear(v.Values)
	*v = Vector{Encoding: Ints, Words: Emptied(v.Words), Values: Emptied(v.Values)}
}
