package value

import (
	"math"
	"strings"
	"unsafe"
)

// Kind is a storage class. The constants are in SQLite's sort order, with Int and Float ranking together.
type Kind uint8

// The storage classes.
const (
	Null Kind = iota
	Int
	Float
	Text
	Blob
)

// Value is one SQL value in two words. The zero Value is NULL. A Float is never NaN.
type Value struct {
	_ [0]func() // == would compare addresses
	// at is nil for NULL, one of the tags for a number, or else the first byte of a text or blob.
	at *byte
	// bits is the number, or the length with blobFlag and jsonFlag.
	bits uint64
}

const (
	blobFlag   = 1 << 63
	jsonFlag   = 1 << 62
	lengthMask = jsonFlag - 1
)

var intTag, floatTag, emptyTag byte

// NewInt returns an INTEGER.
func NewInt(n int64) Value { return Value{at: &intTag, bits: uint64(n)} }

// NewFloat returns a REAL, or NULL for NaN.
func NewFloat(f float64) Value {
	if math.IsNaN(f) {
		return Value{}
	}
	return Value{at: &floatTag, bits: math.Float64bits(f)}
}

// NewBool returns the INTEGER 1 or 0.
func NewBool(b bool) Value {
	if b {
		return NewInt(1)
	}
	return NewInt(0)
}

// NewText returns a TEXT.
func NewText(s string) Value {
	if s == "" {
		return Value{at: &emptyTag}
	}
	return Value{at: unsafe.StringData(s), bits: uint64(len(s))}
}

// NewBlob returns a BLOB of the bytes of s.
func NewBlob(s string) Value {
	v := NewText(s)
	v.bits |= blobFlag
	return v
}

// NewJSON returns a TEXT that the JSON functions embed as JSON, not as a string. Storing it drops the mark.
func NewJSON(s string) Value {
	v := NewText(s)
	v.bits |= jsonFlag
	return v
}

// Kind returns the storage class.
func (v Value) Kind() Kind {
	switch {
	case v.at == &intTag:
		return Int
	case v.at == nil:
		return Null
	case v.at == &floatTag:
		return Float
	case v.bits&blobFlag != 0:
		return Blob
	}
	return Text
}

// IsNull reports whether v is NULL.
func (v Value) IsNull() bool { return v.at == nil }

// IsInt reports whether v is an INTEGER.
func (v Value) IsInt() bool { return v.at == &intTag }

// IsJSON reports whether v came from NewJSON.
func (v Value) IsJSON() bool { return v.Kind() == Text && v.bits&jsonFlag != 0 }

// Int returns the number of a value whose Kind is Int.
func (v Value) Int() int64 { return int64(v.bits) }

// Float returns the number of a value whose Kind is Float.
func (v Value) Float() float64 { return math.Float64frombits(v.bits) }

// Str returns the bytes of a TEXT or BLOB, and "" for any other value.
func (v Value) Str() string {
	if v.Kind() < Text {
		return ""
	}
	return unsafe.String(v.at, v.bits&lengthMask)
}

// Clone returns the value with a copy of its bytes on the heap.
func (v Value) Clone() Value {
	if s := v.Str(); s != "" {
		v.at = unsafe.StringData(strings.Clone(s))
	}
	return v
}
