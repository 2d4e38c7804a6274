package value

import (
	"cmp"
	"encoding/binary"
	"hash/maphash"
	"strings"
)

// Compare returns -1, 0 or 1 in SQLite's total order: NULL, numbers, texts under c, blobs.
func Compare(a, b Value, c Collation) int {
	if a.IsInt() && b.IsInt() {
		return cmp.Compare(a.Int(), b.Int())
	}
	ka, kb := a.Kind(), b.Kind()
	switch {
	case ka == Int && kb == Float:
		return compareIntFloat(a.Int(), b.Float())
	case ka == Float && kb == Int:
		return -compareIntFloat(b.Int(), a.Float())
	case ka != kb:
		return cmp.Compare(ka, kb)
	case ka == Float:
		return cmp.Compare(a.Float(), b.Float())
	case ka == Text:
		return c.CompareText(a.Str(), b.Str())
	}
	return strings.Compare(a.Str(), b.Str())
}

// compareIntFloat is exact, where converting either operand would round.
func compareIntFloat(n int64, f float64) int {
	if rounded := float64(n); rounded != f {
		return cmp.Compare(rounded, f)
	}
	if f >= 1<<63 {
		return -1
	}
	return cmp.Compare(n, int64(f))
}

// Identical reports whether a and b have the same kind and content.
func Identical(a, b Value) bool {
	kind := a.Kind()
	if kind < Text {
		return a.at == b.at && a.bits == b.bits
	}
	return kind == b.Kind() && a.Str() == b.Str()
}

// canonical returns one representative of all the values that equal v under c.
func canonical(v Value, c Collation) Value {
	if v.Kind() != Float {
		return c.Fold(v)
	}
	if f := v.Float(); f < 1<<63 && float64(truncate(f)) == f {
		return NewInt(int64(f))
	}
	return v
}

var hashSeed = maphash.MakeSeed()

// Hash returns the same number for values that are equal under c. It differs between processes: never store it.
func Hash(v Value, c Collation) uint64 {
	if v.IsInt() {
		return HashInt(v.Int())
	}
	v = canonical(v, c)
	if v.Kind() >= Text {
		return maphash.String(hashSeed, v.Str())
	}
	if v.IsNull() {
		return 0x9e3779b97f4a7c15
	}
	return HashInt(int64(v.bits))
}

// HashInt returns the Hash of an INTEGER.
func HashInt(n int64) uint64 {
	const odd = 0xd6e8feb86659fd93
	h := uint64(n) + odd
	h = (h ^ h>>32) * odd
	h = (h ^ h>>32) * odd
	return h ^ h>>32
}

// AppendKey appends a self-delimiting key. Keys are equal exactly when the values are equal under c; their order
// means nothing. c must not be foreign.
func AppendKey(dst []byte, v Value, c Collation) []byte {
	v = canonical(v, c)
	kind := v.Kind()
	dst = append(dst, byte(kind))
	switch kind {
	case Null:
		return dst
	case Int, Float:
		return binary.LittleEndian.AppendUint64(dst, v.bits)
	}
	s := v.Str()
	return append(binary.AppendUvarint(dst, uint64(len(s))), s...)
}
