// Package wire writes and reads the numbers, strings and values of which database files are made.
//
// It is part of the engine's inside. The bytes are the same on every machine; docs/format.md defines them.
// A Reader belongs to one goroutine.
package wire

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/aplusdb/aplus/graphcore/value"
)

// The tags of values.
const (
	nullTag = iota
	intTag
	floatTag
	textTag
	blobTag
)

// AppendCount appends a number that is not negative.
func AppendCount[N ~int | ~uint32](data []byte, n N) []byte {
	return binary.AppendUvarint(data, uint64(n))
}

// AppendInt appends a signed number.
func AppendInt(data []byte, n int64) []byte { return binary.AppendVarint(data, n) }

// AppendString appends bytes behind their length.
func AppendString[S string | []byte](data []byte, s S) []byte {
	return append(AppendCount(data, len(s)), s...)
}

// AppendValue appends a value behind its tag.
func AppendValue(data []byte, v value.Value) []byte {
	switch v.Kind() {
	case value.Int:
		return AppendInt(append(data, intTag), v.Int())
	case value.Float:
		return binary.LittleEndian.AppendUint64(append(data, floatTag), math.Float64bits(v.Float()))
	case value.Text:
		return AppendString(append(data, textTag), v.Str())
	case value.Blob:
		return AppendString(append(data, blobTag), v.Str())
	}
	return append(data, nullTag)
}

// Reader reads what the Append functions wrote. After its first failure it has no bytes
// left and returns zeros, so a caller may read a few things before it looks at Err.
type Reader struct {
	data []byte
	err  error
}

// NewReader returns a reader of data.
func NewReader(data []byte) *Reader { return &Reader{data: data} }

// Len returns the number of bytes left.
func (r *Reader) Len() int { return len(r.data) }

// Err returns the first failure.
func (r *Reader) Err() error { return r.err }

// Fail records that the data is wrong, unless there was a failure before.
func (r *Reader) Fail(format string, args ...any) {
	if r.err == nil {
		r.data, r.err = nil, fmt.Errorf(format, args...)
	}
}

// Finish returns the first failure. Bytes that are left over are one.
func (r *Reader) Finish() error {
	if len(r.data) > 0 {
		r.Fail("%d bytes are left over", len(r.data))
	}
	return r.err
}

// Bytes returns the next n bytes without copying them, or nil if there are fewer.
func (r *Reader) Bytes(n int) []byte {
	if n > len(r.data) {
		r.Fail("the data ends early")
		return nil
	}
	taken := r.data[:n:n]
	r.data = r.data[n:]
	return taken
}

// Byte reads one byte.
func (r *Reader) Byte() byte {
	if b := r.Bytes(1); b != nil {
		return b[0]
	}
	return 0
}

func (r *Reader) uvarint() uint64 {
	n, size := binary.Uvarint(r.data)
	if size <= 0 {
		r.Fail("a number is cut short or too long")
		return 0
	}
	r.data = r.data[size:]
	return n
}

// Count reads a number from 0 to most.
func (r *Reader) Count(most int) int {
	n := r.uvarint()
	if most < 0 || n > uint64(most) {
		r.Fail("the number %d is out of range", n)
		return 0
	}
	return int(n)
}

// Items reads the number of some items that follow and take at least a byte each. So it is safe to allocate by.
func (r *Reader) Items() int { return r.Count(len(r.data)) }

// Int reads a signed number.
func (r *Reader) Int() int64 {
	n := r.uvarint()
	return int64(n>>1) ^ -int64(n&1)
}

// Text reads a string.
func (r *Reader) Text() string { return string(r.Bytes(r.Items())) }

// Value reads a value.
func (r *Reader) Value() value.Value {
	switch tag := r.Byte(); tag {
	case nullTag:
	case intTag:
		return value.NewInt(r.Int())
	case floatTag:
		return r.float()
	case textTag:
		return value.NewText(r.Text())
	case blobTag:
		return value.NewBlob(r.Text())
	default:
		r.Fail("unknown kind of value %d", tag)
	}
	return value.Value{}
}

func (r *Reader) float() (v value.Value) {
	if b := r.Bytes(8); b != nil {
		v = value.NewFloat(math.Float64frombits(binary.LittleEndian.Uint64(b)))
	}
	if v.IsNull() {
		r.Fail("a real is not a number")
	}
	return v
}
