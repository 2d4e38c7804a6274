// Package render writes results as tables, CSV, JSON and Graphviz DOT. It is the shell's inside.
//
// Whatever a name or value holds stays text: it is never syntax of the format, nor a command to the
// terminal. A Format belongs to one goroutine and one result.
package render

import (
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// unsafeRune reports whether a terminal may act on a character, or reorder the line for it.
func unsafeRune(r rune) bool {
	return unicode.IsControl(r) || r == '\u2028' || r == '\u2029' || r >= '\u202a' && r <= '\u202e' ||
		r >= '\u2066' && r <= '\u2069'
}

// Visible spells out control characters and stray bytes, except those in keep.
func Visible(text, keep string) string {
	if utf8.ValidString(text) && !strings.ContainsFunc(text, unsafeRune) {
		return text
	}
	var b strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch named := strings.IndexRune("\n\r\t", r); {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, `\x%02x`, text[0])
		case !unsafeRune(r) || strings.ContainsRune(keep, r):
			b.WriteString(text[:size])
		case named >= 0:
			b.WriteString(`\` + "nrt"[named:named+1])
		case r < utf8.RuneSelf:
			fmt.Fprintf(&b, `\x%02x`, r)
		default:
			fmt.Fprintf(&b, `\u%04x`, r)
		}
		text = text[size:]
	}
	return b.String()
}

// Terminal is a writer that lets no control character through but line feed and tab.
type Terminal struct {
	Out     io.Writer
	partial string // the first bytes of a character that the next write completes
}

// Write implements io.Writer.
func (t *Terminal) Write(p []byte) (int, error) {
	text := t.partial + string(p)
	end := len(text)
	for i := max(0, end-utf8.UTFMax+1); i < end; i++ {
		if utf8.RuneStart(text[i]) && !utf8.FullRuneInString(text[i:]) {
			end = i
		}
	}
	t.partial = text[end:]
	if _, err := io.WriteString(t.Out, Visible(text[:end], "\n\t")); err != nil {
		return 0, err
	}
	return len(p), nil
}
