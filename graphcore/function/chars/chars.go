// Package chars reads and writes text as SQLite's functions do: UTF-8 that may be malformed, cut at a NUL,
// and never longer than value.MaxLength.
//
// It is part of the engine's inside and keeps no state.
package chars

import (
	"math/bits"
	"strings"
	"unicode/utf8"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Space holds the characters that SQLite skips as white space.
const Space = " \t\n\v\f\r"

// CheckLength returns SQLite's error if a text or blob of n bytes would be too long.
func CheckLength(n int64) error {
	if n > value.MaxLength {
		return fault.New(fault.TooBig, "string or blob too big")
	}
	return nil
}

// BeforeNUL returns s up to its first NUL.
func BeforeNUL(s string) string {
	if i := strings.IndexByte(s, 0); i >= 0 {
		return s[:i]
	}
	return s
}

// Of returns the text of v up to its first NUL.
func Of(v value.Value) string { return BeforeNUL(v.AsText()) }

// Continues reports whether c is a later byte of a character.
func Continues(c byte) bool { return c&0xc0 == 0x80 }

// Next returns the first character of s and its size. An empty s gives 0, 0.
func Next(s string) (r rune, size int) {
	if s == "" {
		return 0, 0
	}
	if s[0] < 0xc0 {
		return rune(s[0]), 1
	}
	return nextWide(s)
}

func nextWide(s string) (r rune, size int) {
	r = rune(s[0] & (0xff >> bits.LeadingZeros8(^s[0])))
	for size = 1; size < len(s) && Continues(s[size]); size++ {
		r = r<<6 | rune(s[size]&0x3f)
	}
	if uint32(r) < 0x80 || r&^0x7ff == 0xd800 {
		r = utf8.RuneError
	}
	return r, size
}

// Count returns the number of characters in s.
func Count(s string) int {
	n := ASCIIPrefix(s)
	for s = s[n:]; s != ""; n++ {
		_, size := Next(s)
		s = s[size:]
	}
	return n
}

// Offset returns how many bytes the first n characters of s take.
func Offset(s string, n int64) int {
	if n <= 0 {
		return 0
	}
	i := ASCIIPrefix(s[:min(n, int64(len(s)))])
	for n -= int64(i); n > 0 && i < len(s); n-- {
		_, size := Next(s[i:])
		i += size
	}
	return i
}

// Append appends the code point, even a surrogate or one beyond Unicode.
func Append(dst []byte, c uint32) []byte {
	later := func(shift int) byte { return 0x80 | byte(c>>shift)&0x3f }
	switch {
	case c < 0x800:
		return utf8.AppendRune(dst, rune(c))
	case c < 0x10000:
		return append(dst, 0xe0|byte(c>>12), later(6), later(0))
	}
	return append(dst, 0xf0|byte(c>>18)&7, later(12), later(6), later(0))
}

// Hex reads exactly n hexadecimal digits from the start of s.
func Hex(s string, n int) (c uint32, ok bool) {
	if len(s) < n {
		return 0, false
	}
	for i := range n {
		switch digit, letter := s[i]-'0', s[i]|0x20-'a'; {
		case digit < 10:
			c = c<<4 | uint32(digit)
		case letter < 6:
			c = c<<4 | uint32(letter+10)
		default:
			return 0, false
		}
	}
	return c, true
}

// AppendJSON appends s with the escapes that the inside of a JSON string needs.
func AppendJSON(dst []byte, s string) []byte {
	for i := range len(s) {
		switch c := s[i]; {
		case c == '"' || c == '\\':
			dst = append(dst, '\\', c)
		case c >= ' ':
			dst = append(dst, c)
		case c >= '\b' && c <= '\r' && c != '\v':
			dst = append(dst, '\\', "btn fr"[c-'\b'])
		default:
			dst = AppendControl(dst, c)
		}
	}
	return dst
}

// AppendControl appends the \u escape of a control character.
func AppendControl(dst []byte, c byte) []byte {
	return append(dst, '\\', 'u', '0', '0', '0'+c>>4, "0123456789abcdef"[c&15])
}

// JSONLength returns how many bytes AppendJSON adds.
func JSONLength(s string) int64 {
	n := int64(len(s))
	for i := range len(s) {
		if c := s[i]; c < ' ' || c == '"' || c == '\\' {
			var escape [6]byte
			n += int64(len(AppendJSON(escape[:0], s[i:i+1])) - 1)
		}
	}
	return n
}
