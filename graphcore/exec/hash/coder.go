package hash

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

const null = column.NullWord

// The least words of a key are NULL, and then the codes of the coder's own dictionary.
const (
	firstOwn   = null + 1
	firstPlain = firstOwn + 1<<32
	// missing is the word of a value that the table does not hold. No dictionary has that code.
	missing = firstPlain - 1
)

// coder gives equal words to the values of a key that are equal, and to no others.
//
// It adopts the encoding of the first vector that it sees, so the words of most vectors need no change. Any other value
// gets the word that it would have in that encoding or, if there is none, a code in a dictionary of the coder's own.
type coder struct {
	collation value.Collation
	encoding  column.Encoding // Unset until it is adopted
	dict      *column.Dictionary
	// codes is the size of dict when it was adopted. Later codes are not used, so that a value's word never changes.
	codes   int64
	own     *column.Dictionary
	memory  Memory
	classes classes // if the collation is foreign
}

func (c *coder) adopt(v *column.Vector) {
	c.encoding = column.Ints
	if v.Numeric() || (v.Encoding != column.Mixed && c.collation == value.Binary) {
		c.encoding, c.dict = v.Encoding, v.Dict
	}
	if c.encoding == column.Codes {
		c.codes = int64(c.dict.Len())
	}
}

// fits reports whether the words of a vector are the coder's.
func (c *coder) fits(v *column.Vector) bool {
	if v.Encoding != c.encoding || (v.Encoding == column.Times && v.Dict.Format() != c.dict.Format()) {
		return false
	}
	if v.Encoding == column.Codes {
		late := func(code int64) bool { return code >= c.codes }
		return v.Dict == c.dict && (int64(c.dict.Len()) == c.codes || !slices.ContainsFunc(v.Words, late))
	}
	reserved := 0
	for _, word := range v.Words {
		reserved |= column.Bit(uint64(word-firstOwn) < 1<<32)
	}
	return reserved == 0
}

// plainWord returns the word of a value in the adopted encoding, if it has one.
func (c *coder) plainWord(v value.Value) (word int64, ok bool) {
	switch kind := v.Kind(); {
	case c.encoding == column.Codes:
		word = int64(c.dict.Lookup(v))
		return word, word < c.codes
	case c.encoding == column.Times:
		word, ok = c.dict.Format().Parse(v.Str())
		return word, ok && kind == value.Text
	case kind >= value.Text:
		return 0, false
	case c.encoding == column.Ints:
		word = v.AsInt()
		return word, word >= firstPlain && (kind == value.Int || value.Compare(v, value.NewInt(word), value.Binary) == 0)
	}
	f := v.AsFloat() + 0 // adding 0 turns -0 into 0
	word = int64(math.Float64bits(f))
	return word, word >= firstPlain && value.Compare(v, value.NewFloat(f), value.Binary) == 0
}

// word returns the word of a value. If it is new, it gets one, or else is missing.
func (c *coder) word(v value.Value, add bool) int64 {
	if v.IsNull() {
		return null
	}
	if word, ok := c.plainWord(v); ok {
		return word
	}
	if c.own == nil && add {
		c.own = column.NewDictionary(c.memory.Arena())
	}
	v = c.fold(v, add)
	switch {
	case add:
		return firstOwn + int64(c.own.Intern(v))
	case c.own == nil:
		return missing
	}
	return firstOwn + int64(c.own.Lookup(v))
}

// fold returns what stands for a value in the coder's own dictionary.
func (c *coder) fold(v value.Value, add bool) value.Value {
	if !c.collation.IsForeign() || v.Kind() != value.Text {
		return c.collation.Fold(v)
	}
	first, found := c.classes.find(v, c.collation)
	if !found && add {
		c.classes.add(c.own.Value(c.own.Intern(v)), c.collation) // the dictionary's copy lasts
	}
	return first
}

func (c *coder) value(word int64) value.Value {
	if word != null && word < firstPlain {
		return c.own.Value(uint32(word - firstOwn))
	}
	return column.Decode(c.encoding, word, c.dict)
}

// encoder turns the vectors of one key into a coder's words, for one goroutine.
type encoder struct {
	words   []int64
	decoded column.Vector
	// inexact holds the batch's values if some word does not tell its value: 1.0 from 1, or 'A' from 'a'.
	inexact *column.Vector

	// translated holds, by code of another dictionary, the word less null, or 0 if that is not known yet.
	from       *column.Dictionary
	translated []int64
	seen       int
}

func (e *encoder) encode(c *coder, v *column.Vector, add bool) []int64 {
	e.inexact = nil
	if c.encoding == column.Unset {
		c.adopt(v)
	}
	if c.fits(v) {
		return v.Words
	}
	if v.Encoding == column.Codes && v.Dict.OnlyStrings() && c.collation == value.Binary && e.translates(v, c.memory.Arena()) {
		return e.translate(c, v, add)
	}
	e.decoded.Set(v)
	e.decoded.DecodeInts()
	if c.fits(&e.decoded) {
		return e.decoded.Words
	}
	e.decoded.Widen()
	e.words = column.Resize(e.words, v.Len())
	for i, item := range e.decoded.Values {
		e.words[i] = c.word(item, add)
		plain := item.Kind() >= value.Text && c.collation == value.Binary
		if add && (item.IsJSON() || (!plain && !value.Identical(c.value(e.words[i]), item))) {
			e.inexact = &e.decoded
		}
	}
	return e.words
}

// translates reports whether a vector's dictionary has come often enough for a table of its codes to pay.
func (e *encoder) translates(v *column.Vector, mem *spill.Arena) bool {
	const codesPerLookup = 16 // clearing so many places takes as long as one lookup
	if v.Dict != e.from {
		e.from, e.translated, e.seen = v.Dict, nil, 0
	}
	e.seen += v.Len()
	return codesPerLookup*e.seen >= v.Dict.Len() && mem.Fits(8*v.Dict.Len())
}

func (e *encoder) translate(c *coder, v *column.Vector, add bool) []int64 {
	const unknown = 0
	e.translated = column.Extend(e.translated, v.Dict.Len())
	e.words = column.Resize(e.words, v.Len())
	for i, code := range v.Words {
		if code == null {
			e.words[i] = null
			continue
		}
		// Less null, no word of a value is 0.
		if e.translated[code] == unknown {
			e.translated[code] = c.word(v.Value(i), add) - null
		}
		e.words[i] = e.translated[code] + null
	}
	return e.words
}

func (e *encoder) reset() {
	e.decoded.Empty()
	e.inexact = nil
	e.from = nil
	e.translated = nil
	e.seen = 0
}
