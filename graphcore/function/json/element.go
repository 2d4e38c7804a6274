package json

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// code is the type of a JSONB element, from the low four bits of its first byte.
type code uint8

const (
	nullCode code = iota
	trueCode
	falseCode
	integerCode
	hexCode // a JSON5 integer
	realCode
	real5Code   // a JSON5 real, such as .5
	plainCode   // a string that needs no escapes
	escapedCode // a string with standard escapes
	string5Code // a JSON5 string
	rawCode     // an SQL text, which has yet to be escaped
	arrayCode
	objectCode
)

var codeKinds = [...]kind{nullKind, trueKind, falseKind, integerKind, integerKind, realKind, realKind,
	textKind, textKind, textKind, textKind, arrayKind, objectKind}

func (c code) isString() bool { return c >= plainCode && c <= rawCode }

// The high four bits of the first byte are the payload's size, up to maxInlineSize. The four values above it say
// that a big-endian size of 1, 2, 4 or 8 bytes follows.
const (
	maxInlineSize = 11
	maxHeaderSize = 9
)

// element is one value in JSONB: a header and a payload. The payload of an array is its elements, and that of an
// object its keys and values in turn. As in SQLite, a payload is checked only when it is read.
type element struct {
	bytes  string
	header int
}

func (e element) code() code      { return code(e.bytes[0] & 0x0f) }
func (e element) payload() string { return e.bytes[e.header:] }

func malformed() error { return fault.Errorf("malformed JSON") }

// cut returns the element that s starts with, and what follows it.
func cut(s string) (e element, rest string, ok bool) {
	if s == "" {
		return e, "", false
	}
	header, size := 1, uint64(s[0]>>4)
	if size > maxInlineSize {
		header += 1 << (size - maxInlineSize - 1)
		size = 0
		for i := 1; i < min(header, len(s)); i++ {
			size = size<<8 | uint64(s[i])
		}
	}
	if header > len(s) || size > uint64(len(s)-header) {
		return e, "", false
	}
	end := header + int(size)
	return element{bytes: s[:end], header: header}, s[end:], true
}

// cutMember returns the key and the value that s starts with, and what follows them.
func cutMember(s string) (key, item element, rest string, ok bool) {
	key, rest, ok = cut(s)
	if !ok || !key.code().isString() {
		return key, item, "", false
	}
	item, rest, ok = cut(rest)
	return key, item, rest, ok && item.code() <= objectCode
}

// asJSONB returns the element that v holds, if v is a blob that looks like JSONB.
func asJSONB(v value.Value) (element, bool) {
	if v.Kind() != value.Blob {
		return element{}, false
	}
	e, rest, ok := cut(v.Str())
	if !ok || rest != "" || e.code() > objectCode || e.code() <= falseCode && e.payload() != "" {
		return element{}, false
	}
	// A short JSON text can have a fitting header by chance. It counts as JSONB only if all of it is valid.
	if first := e.bytes[0]; first == '{' || first == '[' || isDigit(first) {
		return e, e.firstFault(1) == noFault
	}
	return e, true
}

func isJSONB(v value.Value) bool {
	_, ok := asJSONB(v)
	return ok
}

// appendHeader appends the shortest header for a payload of that size.
func appendHeader(dst []byte, c code, size int) []byte {
	switch {
	case size <= maxInlineSize:
		return append(dst, byte(size<<4)|byte(c))
	case size <= math.MaxUint8:
		return append(dst, 0xc0|byte(c), byte(size))
	case size <= math.MaxUint16:
		return binary.BigEndian.AppendUint16(append(dst, 0xd0|byte(c)), uint16(size))
	}
	return binary.BigEndian.AppendUint32(append(dst, 0xe0|byte(c)), uint32(size))
}

func newElement(c code, payload string) element {
	header := appendHeader(make([]byte, 0, maxHeaderSize), c, len(payload))
	return element{bytes: string(header) + payload, header: len(header)}
}

// count returns the number of elements in an array. One with a damaged header counts, and is the last.
func (e element) count() (n int64) {
	for rest := e.payload(); rest != ""; n++ {
		_, rest, _ = cut(rest)
	}
	return n
}

// text decodes a string.
func (e element) text() string {
	s := e.payload()
	if e.code() == plainCode || e.code() == rawCode || !strings.Contains(s, `\`) {
		return s
	}
	return unescape(standardize(s))
}

// sqlValue returns the SQL value of a scalar, or the JSON text of a container.
func (e element) sqlValue() (value.Value, error) {
	switch c := e.code(); {
	case c.isString():
		return value.NewText(e.text()), nil
	case c >= arrayCode:
		return e.render()
	case c >= integerCode:
		return e.number()
	case e.payload() != "":
		return value.Value{}, malformed()
	case c == nullCode:
		return value.Value{}, nil
	}
	return value.NewBool(e.code() == trueCode), nil
}

// binaryValue returns the SQL value of a scalar, or the JSONB of a container.
func (e element) binaryValue() (value.Value, error) {
	if e.code() == arrayCode || e.code() == objectCode {
		return e.blob()
	}
	return e.sqlValue()
}

func (e element) number() (value.Value, error) {
	text := e.payload()
	if e.code() == hexCode {
		text = hexToDecimal(text)
	}
	v, ok := value.ParseNumber(text)
	switch {
	case !ok:
		return value.Value{}, malformed()
	case e.code() >= realCode:
		return value.NewFloat(v.AsFloat()), nil
	}
	return v, nil
}

// hexToDecimal respells a JSON5 integer. It returns "" if s is none.
func hexToDecimal(s string) string {
	sign := ""
	if strings.HasPrefix(s, "-") {
		sign = "-"
	}
	s = strings.TrimPrefix(s[len(sign):], "+")
	if len(s) <= len("0x") || strings.Trim(s[len("0x"):], hexDigits) != "" {
		return ""
	}
	u, err := strconv.ParseUint(s[len("0x"):], 16, 64)
	if err != nil {
		return sign + "9.0e999"
	}
	return sign + strconv.FormatUint(u, 10)
}
