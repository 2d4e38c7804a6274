// Package jsonl reads JSON objects as records: one a line, spread over lines, or in one array.
//
// It is the shell's inside. Keys become columns in the order in which they first appear, and nested
// values stay JSON text. A Reader belongs to one goroutine.
package jsonl

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/translate/catalog"
)

// errShort means that the text ends within a record.
var errShort = errors.New("the file ends within this object")

// Reader implements tabular.Records.
type Reader struct {
	// Names are the keys so far.
	Names []string

	in      *textfile.Reader
	columns map[string]int // by name in lower case
	text    string
	pos     int
	line    int // of pos, between records
	start   int // the line of the last record
	inArray bool
	fields  []cell.Field
	given   []bool
	key     string // whose value is being read
}

// NewReader returns a reader of a file.
func NewReader(in *textfile.Reader) *Reader {
	return &Reader{in: in, columns: map[string]int{}, line: 1, fields: []cell.Field{}}
}

// Line implements tabular.Records.
func (r *Reader) Line() int { return r.start }

// Next implements tabular.Records.
func (r *Reader) Next() ([]cell.Field, error) {
	for {
		r.skipBetween()
		from, err := r.pos, errShort
		if from < len(r.text) {
			if err = r.object(); err == nil {
				r.start, r.line = r.line, r.line+textfile.CountLines(r.text[from:r.pos])
				return r.fields, nil
			}
		}
		if !errors.Is(err, errShort) {
			return nil, r.problem(r.line+textfile.CountLines(r.text[from:r.pos]), err)
		}
		if len(r.text)-from > textfile.MaxRecord {
			return nil, r.problem(r.line, errors.New("this object is too long, or never closed"))
		}
		text, err := r.in.Extend(r.text[from:])
		switch {
		case err != nil:
			return nil, err
		case text != "":
			r.text, r.pos = text, 0
		case from < len(r.text):
			return nil, r.problem(r.line, errShort)
		case r.inArray:
			return nil, r.problem(r.line-1, errors.New("the file ends before its array does"))
		default:
			return nil, nil
		}
	}
}

func (r *Reader) problem(line int, cause error) error {
	return &textfile.Problem{
		File: r.in.Name, Line: line, Column: r.key, Cause: cause.Error(),
		Flags: "correct it, or use --format if the file is not JSON",
	}
}

// skipBetween passes what may stand between objects.
func (r *Reader) skipBetween() {
	from := r.pos
	for r.key = ""; r.skipSpace(); r.pos++ {
		if c := r.text[r.pos]; c == '[' && !r.inArray && r.start == 0 || c == ']' && r.inArray {
			r.inArray = !r.inArray
		} else if c != ',' {
			break
		}
	}
	r.line += textfile.CountLines(r.text[from:r.pos])
}

// skipSpace reports whether any text is left.
func (r *Reader) skipSpace() bool {
	for r.pos < len(r.text) && isSpace(r.text[r.pos]) {
		r.pos++
	}
	return r.pos < len(r.text)
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\r' || c == '\t' }

// expect reads one of some characters.
func (r *Reader) expect(choices, wanted string) (byte, error) {
	if !r.skipSpace() {
		return 0, errShort
	}
	c := r.text[r.pos]
	if strings.IndexByte(choices, c) < 0 {
		return 0, r.unexpected(wanted)
	}
	r.pos++
	return c, nil
}

func (r *Reader) unexpected(wanted string) error {
	rest := r.text[r.pos:]
	return fmt.Errorf("expected %s, but found %s", wanted, textfile.Quote(rest[:strings.IndexAny(rest, "\r\n")]))
}

func (r *Reader) object() error {
	clear(r.fields)
	clear(r.given)
	if _, err := r.expect("{", "a JSON object"); err != nil {
		return err
	}
	for column := -1; ; {
		c, err := r.expect(`"}`, "a key in double quotes")
		if err != nil || c == '}' {
			return err
		}
		r.key, err = r.quoted()
		if err != nil {
			return err
		}
		column, err = r.column(column + 1)
		if err != nil {
			return err
		}
		_, err = r.expect(":", "a colon")
		if err != nil {
			return err
		}
		r.fields[column], err = r.value()
		if err != nil {
			return err
		}
		c, err = r.expect(",}", "a comma or the end of the object")
		if err != nil || c == '}' {
			return err
		}
	}
}

// column returns the position of the current key, which is most often the guess.
func (r *Reader) column(guess int) (int, error) {
	if guess >= len(r.Names) || r.Names[guess] != r.key {
		var known bool
		guess, known = r.columns[value.LowerASCII(r.key)]
		if !known {
			guess = len(r.Names)
			if guess == catalog.MaxColumns {
				return 0, fmt.Errorf("there are more than %d different keys", catalog.MaxColumns)
			}
			name := strings.Clone(r.key)
			r.columns[value.LowerASCII(name)] = guess
			r.Names, r.fields, r.given = append(r.Names, name), append(r.fields, cell.Field{}), append(r.given, false)
		}
	}
	if r.given[guess] {
		return 0, errors.New("the object has this key twice, or in two letter cases")
	}
	r.given[guess] = true
	return guess, nil
}

// quoted reads the rest of a string. The text ends with a line end, which no string holds.
func (r *Reader) quoted() (string, error) {
	start, escaped := r.pos, false
	for ; r.text[r.pos] != '"'; r.pos++ {
		if r.text[r.pos] == '\\' {
			r.pos, escaped = r.pos+1, true
		}
		if c := r.text[r.pos]; c == '\n' || c == '\r' {
			return "", errors.New("a string is not closed on its line")
		}
	}
	r.pos++
	if !escaped {
		return r.text[start : r.pos-1], nil
	}
	var text string
	err := json.Unmarshal([]byte(r.text[start-1:r.pos]), &text)
	return text, err
}

func (r *Reader) value() (cell.Field, error) {
	if !r.skipSpace() {
		return cell.Field{}, errShort
	}
	start := r.pos
	switch r.text[start] {
	case '"':
		r.pos++
		text, err := r.quoted()
		return cell.Field{Text: text, Form: cell.String}, err
	case '{', '[':
		return r.nested()
	}
	word := r.text[start : start+strings.IndexAny(r.text[start:], ",} \t\r\n")]
	switch {
	case word == "null" || word == "NaN": // Python writes NaN and Infinity
		r.pos += len(word)
		return cell.Field{}, nil
	case word == "true" || word == "false" || cell.IsNumber(word):
		r.pos += len(word)
		return cell.Field{Text: word, Form: cell.Literal}, nil
	}
	return cell.Field{}, r.unexpected("a JSON value")
}

func (r *Reader) nested() (cell.Field, error) {
	start := r.pos
	for depth := 0; r.pos < len(r.text); {
		c := r.text[r.pos]
		r.pos++
		switch c {
		case '"':
			if _, err := r.quoted(); err != nil {
				return cell.Field{}, err
			}
		case '{', '[':
			depth++
		case '}', ']':
			depth--
			if depth == 0 {
				var compact bytes.Buffer
				err := json.Compact(&compact, []byte(r.text[start:r.pos]))
				return cell.Field{Text: compact.String(), Form: cell.String}, err
			}
		}
	}
	return cell.Field{}, errShort
}
