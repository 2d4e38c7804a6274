package chars

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/kernel"
)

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
	if needle == "" {
		return 0
	}
	for at := 0; ; at++ {
		skipped := kernel.Best().Candidate(s[at:], needle)
		if skipped < 0 {
			return -1
		}
		at += skipped
		if HasPrefixFold(s[at:], needle) {
			return at
		}
	}
}

// Index is strings.Index, and several times faster on the short texts of rows.
func Index(s, needle string) int {
	// A text that is full of candidates is left to the search whose time has a bound.
	const mostCandidates = 8
	at := 0
	for tried := 0; tried < mostCandidates && needle != ""; tried++ {
		skipped := kernel.Best().Candidate(s[at:], needle)
		if skipped < 0 {
			return -1
		}
		at += skipped
		if strings.HasPrefix(s[at:], needle) {
			return at
		}
		at++
	}
	if skipped := strings.Index(s[at:], needle); skipped >= 0 {
		return at + skipped
	}
	return -1
}
