package render

import (
	"unicode/utf8"

	"github.com/aplusdb/aplus/graphcore/value"
)

// Excerpt returns a value as a table shows it, cut off with an ellipsis after so many characters.
func Excerpt(v value.Value, most int) string {
	if v.Kind() == value.Blob && len(v.Str()) > most {
		v = value.NewBlob(v.Str()[:most]) // spelling out all of it would be wasted
	}
	text, end := display(v), 0
	for range most {
		_, size := utf8.DecodeRuneInString(text[end:])
		end += size
		if end == len(text) {
			return Visible(text, "")
		}
	}
	return Visible(text[:end], "") + "…"
}
