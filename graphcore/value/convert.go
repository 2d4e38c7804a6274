package value

import (
	"encoding/hex"
	"math"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value/decimal"
)

// MaxLength is the most bytes that a TEXT or BLOB may have.
const MaxLength = 1_000_000_000

// String returns the name that typeof gives.
func (k Kind) String() string { return [...]string{"null", "integer", "real", "text", "blob"}[k] }

// AsInt returns v as CAST(v AS INTEGER) does, and 0 for NULL.
func (v Value) AsInt() int64 {
	if v.IsInt() {
		return v.Int()
	}
	return v.convertToInt()
}

func (v Value) convertToInt() int64 {
	if v.Kind() == Float {
		return truncate(v.Float())
	}
	n, _ := leadingInt(v.Str())
	return n
}

// AsFloat returns v as CAST(v AS REAL) does, and 0 for NULL.
func (v Value) AsFloat() float64 {
	switch v.Kind() {
	case Float:
		return v.Float()
	case Int:
		return float64(v.Int())
	}
	return scanNumeral(v.Str()).float()
}

// AsText returns v as CAST(v AS TEXT) does, and "" for NULL.
func (v Value) AsText() string {
	switch v.Kind() {
	case Int:
		return strconv.FormatInt(v.Int(), 10)
	case Float:
		var buf [32]byte
		return string(decimal.Append(buf[:0], v.Float()))
	}
	return v.Str()
}

// AsNumeric returns v as an operand of arithmetic: a TEXT or BLOB becomes the number it starts with, or 0.
func (v Value) AsNumeric() Value {
	if v.Kind() < Text {
		return v
	}
	return scanNumeral(v.Str()).value()
}

// NumberIfSpelled returns the number that a TEXT spells in full, as it is spelled ('1.0' is a REAL), or else v.
func (v Value) NumberIfSpelled() Value {
	if v.Kind() == Text {
		if n := scanNumeral(v.Str()); n.whole {
			return n.value()
		}
	}
	return v
}

// IsTrue reports whether v passes a WHERE clause. NULL does not.
func (v Value) IsTrue() bool {
	if v.IsInt() {
		return v.bits != 0
	}
	return v.AsFloat() != 0
}

// Literal returns SQL that reads back as exactly v.
func (v Value) Literal() string {
	switch v.Kind() {
	case Null:
		return "NULL"
	case Float:
		return floatLiteral(v.Float())
	case Text:
		if strings.IndexByte(v.Str(), 0) >= 0 {
			return "CAST(" + NewBlob(v.Str()).Literal() + " AS TEXT)"
		}
		return "'" + strings.ReplaceAll(v.Str(), "'", "''") + "'"
	case Blob:
		return "X'" + strings.ToUpper(hex.EncodeToString([]byte(v.Str()))) + "'"
	}
	return v.AsText()
}

func floatLiteral(f float64) string {
	switch {
	case math.Signbit(f):
		return "-" + floatLiteral(-f)
	case math.IsInf(f, 1):
		return "9.0e+999"
	}
	s := strconv.FormatFloat(f, 'g', -1, 64)
	if f >= 1e-4 && f < 1e17 {
		s = strconv.FormatFloat(f, 'f', -1, 64)
	}
	if !strings.ContainsAny(s, ".e") {
		s += ".0"
	}
	return s
}

// String returns the Literal, for messages and plans.
func (v Value) String() string { return v.Literal() }
