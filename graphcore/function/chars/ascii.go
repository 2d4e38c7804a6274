package chars

import "math/bits"

// The functions here test eight bytes at a time, as one word whose lowest byte is the first.
const (
	wordSize = 8
	lowBits  = 0x0101010101010101 // times a byte, that byte in each place
	highBits = 0x80 * lowBits
	caseBit  = 0x20 // sets a small ASCII letter apart from its capital
)

// word returns the first eight bytes of s. The compiler makes it one load.
func word(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// ASCIIPrefix returns how many bytes at the start of s are ASCII, and so a character each.
func ASCIIPrefix(s string) int {
	i := 0
	for i+wordSize <= len(s) && word(s[i:])&highBits == 0 {
		i += wordSize
	}
	for i < len(s) && s[i] < 0x80 {
		i++
	}
	return i
}

// HasPrefixFold reports whether s starts with prefix, whatever the case of ASCII letters.
func HasPrefixFold(s, prefix string) bool {
	if len(s) < len(prefix) {
		return false
	}
	for i := range len(prefix) {
		a, b := s[i], prefix[i]
		if a != b && (a^b != caseBit || a|caseBit-'a' >= 26) {
			return false
		}
	}
	return true
}

// IndexFold returns the first place of needle in s, whatever the case of ASCII letters, or -1.
func IndexFold(s, needle string) int {
	places := len(s) - len(needle) + 1
	if places < wordSize || needle == "" {
		for at := range places {
			if HasPrefixFold(s[at:], needle) {
				return at
			}
		}
		return -1
	}
	// A place is a candidate if its first and last bytes are right but for the case bit.
	last := len(needle) - 1
	firsts, lasts := uint64(needle[0])*lowBits, uint64(needle[last])*lowBits
	for from := 0; from < places; from += wordSize {
		from = min(from, places-wordSize) // the last word overlaps the one before it
		differences := ((word(s[from:]) ^ firsts) | (word(s[from+last:]) ^ lasts)) &^ (caseBit * lowBits)
		// Subtracting one sets the high bit of each zero byte. A borrow can add a false candidate, but hides none.
		candidates := (differences - lowBits) &^ differences & highBits
		for ; candidates != 0; candidates &= candidates - 1 {
			at := from + bits.TrailingZeros64(candidates)/8
			if HasPrefixFold(s[at:], needle) {
				return at
			}
		}
	}
	return -1
}
