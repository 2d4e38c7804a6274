package jsonl

import (
	"errors"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/keyed"
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Member is a key of a document's outermost object.
type Member struct {
	Key string
	// Value is the JSON of a number, string or truth value, and just the brackets of an array or object: "[]" or "{}"
	// if it is empty, "[{" for an array of objects, and otherwise "[" or "{".
	Value string
}

// Outline returns the members of a file that is one object, or nil for any other. It keeps no nested value in memory.
func Outline(in *textfile.Reader) ([]Member, error) {
	r := NewReader(in, keyed.New())
	c, err := r.peek()
	if c != '{' {
		return nil, ignoreEnd(err)
	}
	var members []Member
	_, err = r.seek(func(string) bool { return false }, func(m Member) {
		if len(members) < catalog.MaxColumns {
			members = append(members, m)
		}
	})
	if err != nil {
		return nil, err
	}
	_, err = r.peek()
	if !errors.Is(err, errShort) {
		return nil, err
	}
	return members, nil
}

func ignoreEnd(err error) error {
	if errors.Is(err, errShort) {
		return nil
	}
	return err
}

// NewMemberReader returns a reader of the objects in the array that a document has under a key.
func NewMemberReader(in *textfile.Reader, key string, record *keyed.Record) (*Reader, error) {
	r := NewReader(in, record)
	found, err := r.seek(func(other string) bool { return other == key }, func(Member) {})
	if err == nil && !found {
		err = r.problem(r.line, errors.New("the document has no key "+key))
	}
	r.member = true
	return r, err
}

// seek passes the members of an object, up to the value of a wanted one or to the object's end.
func (r *Reader) seek(wanted func(key string) bool, passed func(Member)) (found bool, err error) {
	err = r.attempt(func() error {
		_, err := r.expect("{", "a JSON object")
		return err
	})
	for c := byte(','); err == nil && c == ','; {
		err = r.attempt(func() (err error) {
			c, err = r.nextKey()
			return err
		})
		if err != nil || c == '}' || wanted(r.key) {
			return err == nil && c != '}', err
		}
		m := Member{Key: strings.Clone(r.key)}
		m.Value, err = r.skipValue()
		if err != nil {
			break
		}
		passed(m)
		err = r.attempt(func() (err error) {
			c, err = r.expect(",}", "a comma or the end of the object")
			return err
		})
	}
	return false, err
}

// peek returns the next character that is not space, or errShort at the end of the file.
func (r *Reader) peek() (byte, error) {
	for {
		from := r.pos
		more := r.skipSpace()
		r.line += textfile.CountLines(r.text[from:r.pos])
		if more {
			return r.text[r.pos], nil
		}
		text, err := r.in.Next()
		if err != nil {
			return 0, err
		}
		if text == "" {
			return 0, errShort
		}
		r.text, r.pos = text, 0
	}
}

// skipValue passes a value a token at a time, and returns it as a Member has it.
func (r *Reader) skipValue() (summary string, err error) {
	for depth, tokens := 0, 0; tokens == 0 || depth > 0; tokens++ {
		var token string
		err := r.attempt(func() (err error) {
			token, err = r.token()
			return err
		})
		if err != nil {
			return "", err
		}
		switch token {
		case "{", "[":
			depth++
		case "}", "]":
			depth--
		}
		if depth > textfile.MaxDepth {
			return "", r.problem(r.line, errDeep)
		}
		if tokens == 0 || tokens == 1 && (depth == 0 || token == "{") {
			summary += token
		}
	}
	return strings.Clone(summary), nil
}

// token reads a mark, a string or a word.
func (r *Reader) token() (string, error) {
	if !r.skipSpace() {
		return "", errShort
	}
	start := r.pos
	r.pos++
	if r.text[start] == '"' {
		if _, err := r.quoted(); err != nil {
			return "", err
		}
	} else if strings.IndexByte("{}[],:", r.text[start]) < 0 {
		r.pos += strings.IndexAny(r.text[r.pos:], ",]} \t\r\n")
	}
	return r.text[start:r.pos], nil
}
