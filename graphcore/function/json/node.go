// Package json holds SQLite's JSON functions.
//
// Input may be JSON5 and nest 1,000 deep; output is standard JSON that keeps the spelling of numbers and strings,
// the order of members and duplicate keys, which is why encoding/json does not do.
//
// Text is parsed into a tree of nodes. JSONB, SQLite's binary form, is read and edited where it lies, as elements.
// A blob that does not look like JSONB is read as text.
//
// The package is part of the engine's inside; only a Collection has state, for one goroutine.
// The caller has checked the number of arguments.
package json

import (
	"math"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

const maxDepth = 1000

type kind uint8

const (
	nullKind kind = iota
	trueKind
	falseKind
	integerKind
	realKind
	textKind
	arrayKind
	objectKind
)

var kindNames = [...]string{"null", "true", "false", "integer", "real", "text", "array", "object"}

// node is one JSON value. The zero node is null.
type node struct {
	kind kind
	// code and keyCode are the types that the value and its key have in JSONB.
	code, keyCode code
	// payload and keyPayload are the sizes that SQLite's binary form would have. Row IDs are offsets in that form.
	payload, keyPayload int32
	// key is the name in the enclosing object, and text a number or string: in standard spelling, without quotes.
	key, text string
	children  []node
}

func (n *node) isContainer() bool { return n.kind >= arrayKind }

// encodedSize returns the size in SQLite's binary form of an element with that payload.
func encodedSize(payload int32) int32 {
	switch {
	case payload <= 11:
		return payload + 1
	case payload <= math.MaxUint8:
		return payload + 2
	case payload <= math.MaxUint16:
		return payload + 3
	}
	return payload + 5
}

// become replaces the value of n and keeps its key.
func (n *node) become(other node) {
	other.key = n.key
	*n = other
}

// member returns the position of the first member with the name, or -1.
func (n *node) member(name string) int {
	return slices.IndexFunc(n.children, func(child node) bool { return unescape(child.key) == name })
}

// sqlValue returns the SQL value of a scalar, or the JSON of a container.
func (n *node) sqlValue() (value.Value, error) {
	if n.isContainer() {
		return render(n)
	}
	return n.atom(), nil
}

// atom returns the SQL value of a scalar, or NULL for a container.
func (n *node) atom() value.Value {
	switch n.kind {
	case trueKind, falseKind:
		return value.NewBool(n.kind == trueKind)
	case integerKind, realKind:
		return value.NewText(n.text).AsNumeric()
	case textKind:
		return value.NewText(unescape(n.text))
	}
	return value.Value{}
}

// document parses an argument that is not NULL.
func document(v value.Value) (node, error) {
	p := parser{text: chars.Of(v)}
	root, ok := p.document()
	if !ok {
		return node{}, malformed()
	}
	return root, nil
}

// nodeOf converts an SQL value. A text becomes a string unless a JSON function made it.
func nodeOf(v value.Value) (node, error) {
	if v.IsJSON() {
		return document(v)
	}
	switch v.Kind() {
	case value.Int:
		return node{kind: integerKind, code: integerCode, text: v.AsText()}, nil
	case value.Float:
		return node{kind: realKind, code: realCode, text: strings.Replace(v.AsText(), "Inf", infinity, 1)}, nil
	case value.Text:
		text, err := escape(v.Str())
		return node{kind: textKind, text: text}, err
	case value.Blob:
		if e, ok := asJSONB(v); ok {
			text, err := e.render()
			if err != nil {
				return node{}, err
			}
			return document(text)
		}
		return node{}, fault.Errorf("JSON cannot hold BLOB values")
	}
	return node{}, nil
}

func escape(s string) (string, error) {
	size := chars.JSONLength(s)
	if err := chars.CheckLength(size); err != nil || size == int64(len(s)) {
		return s, err
	}
	return string(chars.AppendJSON(make([]byte, 0, size), s)), nil
}

// unescape decodes the inside of a standard string.
func unescape(s string) string {
	plain, rest, escaped := strings.Cut(s, `\`)
	if !escaped {
		return s
	}
	out := append(make([]byte, 0, len(s)), plain...)
	for escaped {
		code, size := decodeEscape(rest)
		plain, rest, escaped = strings.Cut(rest[size:], `\`)
		out = append(chars.Append(out, code), plain...)
	}
	return string(out)
}

// decodeEscape reads what follows a backslash in a standard string.
func decodeEscape(s string) (code uint32, size int) {
	if i := strings.IndexByte("bfnrt", s[0]); i >= 0 {
		return uint32("\b\f\n\r\t"[i]), 1
	}
	if s[0] != 'u' {
		return uint32(s[0]), 1
	}
	code, _ = chars.Hex(s[1:], 4)
	if after, found := strings.CutPrefix(s[5:], `\u`); found {
		low, _ := chars.Hex(after, 4)
		if pair := utf16.DecodeRune(rune(code), rune(low)); pair > math.MaxUint16 {
			return uint32(pair), 11
		}
	}
	return code, 5
}
