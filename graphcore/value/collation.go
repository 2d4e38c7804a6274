package value

import (
	"cmp"
	"encoding/binary"
	"strings"
	"unsafe"
)

// Collation is a rule for comparing texts.
type Collation uint32

// The built-in collations.
const (
	Binary Collation = iota
	NoCase           // ASCII letters compare without case
	RTrim            // trailing spaces do not count
)

var collationNames = [...]string{"BINARY", "NOCASE", "RTRIM"}

// CollationNamed returns the built-in collation with the name, in any case.
func CollationNamed(name string) (Collation, bool) {
	for c, known := range collationNames {
		if compareNoCase(name, known) == 0 {
			return Collation(c), true
		}
	}
	return Binary, false
}

// String returns the name, which is in capitals for a built-in one.
func (c Collation) String() string {
	if c.IsForeign() {
		return c.foreign().name
	}
	return collationNames[c]
}

// Fold returns a canonical value: two values are equal under c exactly when their folds are equal under Binary.
// A foreign collation has no such values. There all texts have one fold, and the caller must tell them apart.
func (c Collation) Fold(v Value) Value {
	switch {
	case c == Binary || v.Kind() != Text:
		return v
	case c == RTrim:
		return NewText(trimSpaces(v.Str()))
	case c.IsForeign():
		return NewText("")
	}
	s := v.Str()
	if i := strings.IndexByte(s, 0); i >= 0 {
		s = s[:i] + strings.Repeat("\x00", len(s)-i)
	}
	return NewText(LowerASCII(s))
}

// CompareText orders two texts.
func (c Collation) CompareText(a, b string) int {
	switch c {
	case Binary:
		return strings.Compare(a, b)
	case NoCase:
		return compareNoCase(a, b)
	case RTrim:
		return strings.Compare(trimSpaces(a), trimSpaces(b))
	}
	return cmp.Compare(c.foreign().compare(a, b), 0)
}

// compareNoCase looks only at the lengths after a shared NUL, as SQLite does.
func compareNoCase(a, b string) int {
	for i := range min(len(a), len(b)) {
		x, y := lower(a[i]), lower(b[i])
		if x != y {
			return cmp.Compare(x, y)
		}
		if x == 0 {
			break
		}
	}
	return cmp.Compare(len(a), len(b))
}

func trimSpaces(s string) string { return strings.TrimRight(s, " ") }

func lower(c byte) byte {
	if c-'A' < 26 {
		return c | 0x20
	}
	return c
}

// LowerASCII returns s with its ASCII capitals in lower case.
func LowerASCII(s string) string { return flipCase(s, 'A') }

// UpperASCII returns s with its ASCII letters in capitals.
func UpperASCII(s string) string { return flipCase(s, 'a') }

// flipCase changes the case of the 26 letters from first on.
func flipCase(s string, first byte) string {
	const wordSize = 8
	source := unsafe.Slice(unsafe.StringData(s), len(s)) // only read
	i := 0
	for i+wordSize <= len(s) && caseBits(binary.LittleEndian.Uint64(source[i:]), first) == 0 {
		i += wordSize
	}
	for i < len(s) && s[i]-first >= 26 {
		i++
	}
	if i == len(s) {
		return s
	}
	b := make([]byte, len(s))
	copy(b, s)
	for ; i+wordSize <= len(s); i += wordSize {
		word := binary.LittleEndian.Uint64(source[i:])
		binary.LittleEndian.PutUint64(b[i:], word^caseBits(word, first))
	}
	for ; i < len(s); i++ {
		b[i] ^= byte(caseBits(uint64(s[i]), first))
	}
	return unsafe.String(&b[0], len(b)) // nothing else holds b, so it need not be copied
}

// caseBits returns 0x20 in the place of each of eight bytes that is one of the 26 letters from first on.
func caseBits(word uint64, first byte) uint64 {
	const ones, highBits = 0x0101010101010101, 0x8080808080808080
	// Adding 128-n to seven bits sets the eighth if they were n or more, and never carries into the next byte.
	low := word &^ highBits
	fromFirst, afterLast := low+uint64(128-first)*ones, low+uint64(128-26-first)*ones
	return fromFirst &^ afterLast &^ word & highBits >> 2
}
