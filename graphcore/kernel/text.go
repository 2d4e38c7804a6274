package kernel

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// caseBit tells the two cases of an ASCII letter apart.
const caseBit = 0x20

// Candidate returns the first place in a text where needle may begin, or -1: there its first and last bytes are
// right, but perhaps for the case bit. The needle is not empty.
func (s Set) Candidate(text, needle string) int {
	last := len(needle) - 1
	places := len(text) - last
	if places <= 0 {
		return -1
	}
	// The assembly may read 31 bytes beyond the text, which is safe within its last page.
	const pageSize, overread = 4096, 31
	start := unsafe.StringData(text)
	end := uintptr(unsafe.Pointer(start)) + uintptr(len(text)-1)
	if s.simd && end%pageSize < pageSize-overread {
		return candidateAVX2(start, places, last, needle[0]|caseBit, needle[last]|caseBit)
	}
	return candidate(unsafe.Slice(start, len(text)), last, needle[0]|caseBit, needle[last]|caseBit)
}

// candidate tests eight places at a time, in the bytes of a word.
func candidate(text []byte, distance int, first, last byte) int {
	const lowBits, highBits, caseBits = 0x0101010101010101, 0x8080808080808080, caseBit * 0x0101010101010101
	at, places := 0, len(text)-distance
	for ; at+8 <= places; at += 8 {
		firsts := binary.LittleEndian.Uint64(text[at:]) | caseBits
		lasts := binary.LittleEndian.Uint64(text[at+distance:]) | caseBits
		differences := (firsts ^ uint64(first)*lowBits) | (lasts ^ uint64(last)*lowBits)
		// Subtracting one sets the high bit of the lowest zero byte, and of none below it.
		zeros := (differences - lowBits) &^ differences & highBits
		if zeros != 0 {
			return at + bits.TrailingZeros64(zeros)/8
		}
	}
	for ; at < places; at++ {
		if text[at]|caseBit == first && text[at+distance]|caseBit == last {
			return at
		}
	}
	return -1
}
