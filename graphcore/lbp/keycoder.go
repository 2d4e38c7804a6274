package lbp

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// The least words of a keyCoder are NULL and then the codes of its own dictionary. The
// others are the codes of the dictionary that it has adopted or, if it has none, integers.
const (
	firstOwn   = null + 1
	firstPlain = firstOwn + 1<<32
)

// keyCoder gives equal words to the values of a key that are equal, and to no others.
type keyCoder struct {
	collation value.Collation
	adopted   *column.Dictionary // of the column that is the key, if that is coded
	own       *column.Dictionary

	words []int64
	// inexact holds the batch's values if some word does not tell its value: 1.0 from 1, or 'A' from 'a'.
	inexact *column.Vector
}

func (c *keyCoder) encode(v *column.Vector) []int64 {
	if c.inexact = nil; v.Encoding == column.Codes && v.Dict == c.adopted {
		return v.Words
	}
	v.DecodeInts()
	if v.Encoding == column.Ints && c.adopted == nil && !slices.ContainsFunc(v.Words, func(w int64) bool { return w < firstPlain && w != null }) {
		return v.Words
	}
	c.words = column.Resize(c.words, v.Len())
	for i := range c.words {
		item := v.Value(i)
		if c.words[i] = c.word(item); !value.Identical(c.value(c.words[i]), item) || item.IsJSON() {
			c.inexact = v
		}
	}
	return c.words
}

func (c *keyCoder) word(v value.Value) int64 {
	if v.Kind() == value.Float {
		if whole := value.NewInt(v.AsInt()); value.Compare(v, whole, value.Binary) == 0 {
			v = whole
		}
	}
	switch {
	case v.IsNull():
		return null
	case c.adopted != nil:
		if code := c.adopted.Lookup(v); code != none {
			return int64(code)
		}
	case v.IsInt() && v.Int() >= firstPlain:
		return v.Int()
	}
	if c.own == nil {
		c.own = new(column.Dictionary)
	}
	return firstOwn + int64(c.own.Intern(c.collation.Fold(v)))
}

func (c *keyCoder) value(word int64) value.Value {
	switch {
	case word == null:
		return value.Value{}
	case word < firstPlain:
		return c.own.Value(uint32(word - firstOwn))
	case c.adopted != nil:
		return c.adopted.Value(uint32(word))
	}
	return value.NewInt(word)
}
