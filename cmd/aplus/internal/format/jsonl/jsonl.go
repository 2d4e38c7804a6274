// Package jsonl reads JSON objects as records: one a line, spread over lines, or in one array, which may be
// a member of a larger document.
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

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/keyed"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

var (
	// errShort means that the text ends within a record.
	errShort = errors.New("the file ends within this object")
	errDeep  = fmt.Errorf("the JSON is nested more than %d deep", textfile.MaxDepth)
)

// Reader implements tabular.Records.
type Reader struct {
	in      *textfile.Reader
	record  *keyed.Record
	text    string // ends with a comma or a line end
	pos     int
	line    int // of pos, between records
	start   int // the line of the last record
	inArray bool
	member  bool   // the array is one in a document, and its end is that of the records
	closed  bool   // the array has ended
	key     string // whose value is being read
}

// NewReader returns a reader of a file that fills a record.
func NewReader(in *textfile.Reader, record *keyed.Record) *Reader {
	in.BreakAfter(',')
	return &Reader{in: in, record: record, line: 1}
}

// Line implements tabular.Records.
func (r *Reader) Line() int { return r.start }

// Next implements tabular.Records.
func (r *Reader) Next() ([]cell.Field, error) {
	r.key = ""
	for !r.member || !r.closed {
		c, err := r.peek()
		switch {
		case errors.Is(err, errShort) && r.inArray:
			return nil, r.problem(r.line-1, errors.New("the file ends before its array does"))
		case err != nil:
			return nil, ignoreEnd(err)
		case c == '[' && !r.inArray && r.start == 0:
			r.inArray = true
		case c == ']' && r.inArray:
			r.inArray, r.closed = false, true
		case c != ',':
			r.start = r.line
			if err := r.attempt(r.object); err != nil {
				return nil, err
			}
			return r.record.Fields, nil
		}
		r.pos++
	}
	return nil, nil
}

// attempt runs read, and again with more text for as long as that ends too soon.
func (r *Reader) attempt(read func() error) error {
	for {
		from := r.pos
		err := read()
		if !errors.Is(err, errShort) {
			r.line += textfile.CountLines(r.text[from:r.pos])
			if err != nil {
				return r.problem(r.line, err)
			}
			return nil
		}
		if len(r.text)-from > textfile.MaxRecord {
			return r.problem(r.line, fmt.Errorf("this object is longer than %d MB, or never closed", textfile.MaxRecord>>20))
		}
		text, err := r.in.Extend(r.text[from:])
		if err != nil {
			return err
		}
		if text == "" {
			return r.problem(r.line, errShort)
		}
		r.text, r.pos = text, 0
	}
}

func (r *Reader) problem(line int, cause error) error {
	return &textfile.Problem{
		File: r.in.Name, Line: line, Column: r.key, Cause: cause.Error(),
		Flags: "correct it, or use --format if the file is not JSON",
	}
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
	if end := strings.IndexAny(rest, "\r\n"); end >= 0 {
		rest = rest[:end]
	}
	return fmt.Errorf("expected %s, but found %s", wanted, textfile.Quote(rest))
}

func (r *Reader) object() error {
	r.record.Reset()
	if _, err := r.expect("{", "a JSON object"); err != nil {
		return err
	}
	for {
		c, err := r.nextKey()
		if err != nil || c == '}' {
			return err
		}
		field, err := r.value()
		if err != nil {
			return err
		}
		if err := r.record.Set(r.key, field); err != nil {
			return err
		}
		c, err = r.expect(",}", "a comma or the end of the object")
		if err != nil || c == '}' {
			return err
		}
	}
}

// nextKey reads a key and its colon, or the end of the object, and returns the last character that it read.
func (r *Reader) nextKey() (byte, error) {
	c, err := r.expect(`"}`, "a key in double quotes")
	if err != nil || c == '}' {
		return c, err
	}
	r.key, err = r.quoted()
	if err != nil {
		return 0, err
	}
	return r.expect(":", "a colon")
}

// quoted reads the rest of a string.
func (r *Reader) quoted() (string, error) {
	start, escaped := r.pos, false
	for ; r.pos < len(r.text) && r.text[r.pos] != '"'; r.pos++ {
		if r.text[r.pos] == '\\' {
			r.pos, escaped = r.pos+1, true
		}
		if c := r.text[r.pos]; c == '\n' || c == '\r' {
			return "", errors.New("a string is not closed on its line")
		}
	}
	if r.pos == len(r.text) {
		return "", errShort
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
			if depth > textfile.MaxDepth {
				return cell.Field{}, errDeep
			}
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
