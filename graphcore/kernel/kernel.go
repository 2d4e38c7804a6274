// Package kernel holds the innermost loops of the list-based processor, each in AVX2 assembly and as a portable twin.
//
// It is part of the engine's inside, and keeps no state. Tests hold the twins to the same results.
package kernel

import (
	"math"
	"math/bits"
)

// Set chooses between the two implementations.
type Set struct{ simd bool }

// Portable is the set written in Go.
var Portable = Set{}

// Best returns the fastest set that this processor runs.
func Best() Set { return Set{hasAVX2} }

// SIMD reports whether the set uses vector instructions.
func (s Set) SIMD() bool { return s.simd }

// Slack is how many items behind its results a kernel may overwrite.
const Slack = 16

// Span is a range of entries of an index.
type Span struct {
	Start, End uint32
	// Anchor and Patch say where the entries are kept.
	Anchor, Patch uint32
}

// Len returns the number of entries.
func (s Span) Len() int { return int(s.End - s.Start) }

// Common intersects two short lists, in any order and with repeats: bit j
// of the result says that b[j] occurs in a. b holds at most 64 IDs.
func (s Set) Common(a, b []uint32) uint64 {
	if s.simd {
		return commonAVX2(a, b)
	}
	return common(a, b)
}

func common(a, b []uint32) (found uint64) {
	// A 64-bit filter turns away most IDs without a look at a.
	var filter uint64
	for _, x := range a {
		filter |= 1 << (x % 64)
	}
	for j, y := range b {
		if filter>>(y%64)&1 == 0 {
			continue
		}
		for _, x := range a {
			if x == y {
				found |= 1 << j
			}
		}
	}
	return found
}

// Unknown is the count of a pair of lists that CountPairs leaves to its caller.
const Unknown = -1

// pairBudget bounds the comparisons, sixteen at a time, that CountPairs spends on a pair.
const pairBudget = 128

// CountPairs sets counts[i] to the number of pairs of equal IDs in a[i] of idsA and b[i] of idsB.
// The greatest ID, which stands for none, equals nothing. The count is Unknown for long or patched lists.
func (s Set) CountPairs(idsA, idsB []uint32, a, b []Span, counts []int64) {
	b, counts = b[:len(a)], counts[:len(a)]
	if s.simd {
		countPairsAVX2(idsA, idsB, a, b, counts)
		return
	}
	for i := range a {
		if counts[i] = Unknown; a[i].Patch|b[i].Patch != 0 || a[i].Len()*((b[i].Len()+15)/16) > pairBudget {
			continue
		}
		counts[i] = 0
		x, y := idsA[a[i].Start:a[i].End], idsB[b[i].Start:b[i].End]
		for from := 0; from < len(y); from += 64 {
			for found := common(x, y[from:min(from+64, len(y))]); found != 0; found &= found - 1 {
				for _, id := range x {
					if id == y[from+bits.TrailingZeros64(found)] && id != math.MaxUint32 {
						counts[i]++
					}
				}
			}
		}
	}
}

// Range is the numbers from Low to Low+Span.
type Range struct{ Low, Span uint16 }

// ExpandInRange is Expand for only those entries whose numbers in data lie in their span's range. The numbers are
// little-endian and of one or two bytes, and data has capacity for 16 more.
func (s Set) ExpandInRange(data []byte, width int, spans []Span, ranges []Range, next int, entries, owners []uint32) (stop, n int) {
	_, _, _, _ = entries[:len(entries)+Slack], owners[:len(entries)+Slack], data[:len(data)+16*width], ranges[:len(spans)]
	if s.simd {
		return expandInRangeAVX2(data, width, spans, ranges, next, entries, owners)
	}
	for ; next < len(spans) && n+spans[next].Len() <= len(entries); next++ {
		for entry := spans[next].Start; entry < spans[next].End; entry++ {
			number := uint16(data[int(entry)*width])
			if width == 2 {
				number |= uint16(data[2*int(entry)+1]) << 8
			}
			entries[n], owners[n] = entry, uint32(next)
			n += bit(number-ranges[next].Low <= ranges[next].Span)
		}
	}
	return next, n
}

// Expand flattens spans[next:] into entries, and sets owners[i] to the span that entries[i] came from.
// It stops before the first span that does not fit, and returns that span's number and the count of
// entries. Both outputs have the same length, and Slack more capacity.
func (s Set) Expand(spans []Span, next int, entries, owners []uint32) (stop, n int) {
	_, _ = entries[:len(entries)+Slack], owners[:len(entries)+Slack]
	if s.simd {
		return expandAVX2(spans, next, entries, owners)
	}
	for ; next < len(spans) && n+spans[next].Len() <= len(entries); next++ {
		for entry := spans[next].Start; entry < spans[next].End; entry++ {
			entries[n], owners[n] = entry, uint32(next)
			n++
		}
	}
	return next, n
}
