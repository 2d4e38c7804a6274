package column

import (
	"slices"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/storage/column/isotime"
	"github.com/aplusdb/aplus/graphcore/value"
)

// A column of dates or times has a dictionary with a format. A text in that format needs no entry: its word is its
// count of days, seconds or fractions since 1970, and such words sort as the texts do. Any other text or blob is odd.
// It is entered as usual, and its word is firstOdd plus its code, far below all times. So equal words mean equal
// values, but only words that are not odd can be ordered.
const firstOdd = NullWord + 1

// IsOdd reports whether a word of Times stands for a value that is not in the format.
func IsOdd(word int64) bool { return uint64(word-firstOdd) <= None }

// NewTimes returns an empty dictionary for Times of a format.
func NewTimes(format isotime.Format) *Dictionary { return &Dictionary{format: format, timed: true} }

// Format returns the format of a dictionary for Times.
func (d *Dictionary) Format() isotime.Format { return d.format }

// internTime returns the word of a text or blob. Only the writer calls it.
func (d *Dictionary) internTime(v value.Value) int64 {
	if word, ok := d.format.Parse(v.Str()); ok && v.Kind() == value.Text {
		return word
	}
	return firstOdd + int64(d.Intern(v))
}

func (d *Dictionary) timeValue(word int64) value.Value {
	if IsOdd(word) {
		return d.Value(uint32(word - firstOdd))
	}
	var room [isotime.MaxLength]byte
	return value.NewText(string(d.format.Append(room[:0], word)))
}

// spell sets out to the values of some words. Their texts share one allocation.
func (d *Dictionary) spell(words []int64, out []value.Value) {
	var room [isotime.MaxLength]byte
	text := make([]byte, 0, len(words)*len(d.format.Append(room[:0], 1)))
	for i, word := range words {
		if word == NullWord || IsOdd(word) {
			out[i] = Decode(Times, word, d)
			continue
		}
		text = d.format.Append(text[len(text):], word)
		out[i] = value.NewText(unsafe.String(&text[0], len(text)))
	}
}

// HasOdd reports whether the vector is Times, and holds a value that is not in their format.
func (v *Vector) HasOdd() bool {
	return v.Encoding == Times && v.Dict.Len() > 0 && slices.ContainsFunc(v.Words, IsOdd)
}

// spelled counts the values that are texts of a format.
func spelled(format isotime.Format, sample []value.Value) (n int) {
	for _, v := range sample {
		if _, ok := format.Parse(v.Str()); ok && v.Kind() == value.Text {
			n++
		}
	}
	return n
}

// commonFormat returns the format that spells the most values of a sample, and how many.
func commonFormat(sample []value.Value) (best isotime.Format, most int) {
	for _, v := range sample {
		format, ok := isotime.FormatOf(v.Str())
		if !ok || (format == best && most > 0) {
			continue
		}
		for _, candidate := range []isotime.Format{format, format.WithTrimming()} {
			if n := spelled(candidate, sample); n > most {
				best, most = candidate, n
			}
		}
	}
	return best, most
}
