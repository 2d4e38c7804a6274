package delimited

import (
	"strings"

	"github.com/aplusdb/aplus/internal/textfile"
)

// Escape is the character that stands before a quote within quotes.
type Escape byte

// The escapes. The zero value asks for detection.
const (
	Doubled   Escape = '"'
	Backslash Escape = '\\'
)

// MayBeEscaped is a broken record with \" in it, in a file whose start gave no sign of backslash escapes.
type MayBeEscaped struct{ *textfile.Problem }

// Unwrap returns the problem.
func (m MayBeEscaped) Unwrap() error { return m.Problem }

// findEscape picks backslashes only if the start of the file is broken without them and whole with them, since a
// field such as "C:\" is right as it is.
func (r *Reader) findEscape(head string) Escape {
	if !r.options.NoQuotes && strings.Contains(head, `\"`) && r.faults(head, Backslash) < r.faults(head, Doubled) {
		return Backslash
	}
	return Doubled
}

// faults counts the records that an escape leaves broken, or with an unusual number of fields.
func (r Reader) faults(head string, escape Escape) (n int) {
	r.options.Escape = escape
	if r.Delimiter == "" {
		r.Delimiter = r.findDelimiter(head)
	}
	width, _ := usualWidth(sample(newScanner(r.Delimiter, &r.options, head, 1)))
	for s := newScanner(r.Delimiter, &r.options, head, 1); s.pos < len(s.text); {
		whole, problem := s.scan()
		switch {
		case !whole:
			return n + 1
		case problem != nil:
			n++
			s.skipLine()
		case len(s.fields) != width && !blank(s.fields):
			n++
		}
	}
	return n
}

// blameEscape adds backslashes to the possible causes of a problem, if the record's text has one before a quote.
func (r *Reader) blameEscape(problem *textfile.Problem, text string) error {
	if !r.guessedEscape || r.Escape == Backslash || !strings.Contains(text, `\"`) {
		return problem
	}
	problem.Flags = `use --escape backslash if \" is a quote here, or else ` + problem.Flags
	problem.Options = `use the option ESCAPE '\' if \" is a quote here, or else correct the line`
	return MayBeEscaped{problem}
}

// unescape is unquote for a file in which \" is a quote and \\ a backslash. Any other backslash is itself.
func unescape(text string, i int) (field string, end int) {
	var b strings.Builder
	for end = i + 1; ; {
		n := strings.IndexAny(text[end:], `"\`)
		if n < 0 {
			return "", -1
		}
		b.WriteString(text[end : end+n])
		end += n
		switch text[end : end+2] { // the text ends with a line end
		case `\"`, `\\`, `""`:
			end++
		default:
			if text[end] == '"' {
				return b.String(), end + 1
			}
		}
		b.WriteByte(text[end])
		end++
	}
}
