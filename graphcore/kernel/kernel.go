// Package kernel holds the innermost loops of the list-based processor, each in AVX2 assembly and as a portable twin.
//
// It is part of the engine's inside, and keeps no state. Tests hold the twins to the same results.
package kernel

import (
	"math"
)

// Set chooses between the two implementations.
type Set struct{ simd bool }

// Portable is the set written in Go.
var Portable = Set{}

// Best returns the fastest set that this processor runs.
func Best() Set { return Set{hasAVX2} }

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
// Those have base 0 and first index 0. The greatest ID, which stands for none, equals nothing.
// The count is Unknown for long or patched lists.
func (s Set) CountPairs(idsA, idsB Packed, a, b []Span, counts []int64) {
	b, counts = b[:len(a)], counts[:len(a)]
	if s.simd {
		countPairsAVX2(&idsA, &idsB, &spreads[idsB.Width], a, b, counts)
		return
	}
	var room [16 * pairBudget]uint32
	for i := range a {
		counts[i] = Unknown
		if a[i].Patch|b[i].Patch != 0 || !ShortPair(a[i], b[i]) {
			continue
		}
		counts[i] = 0
		if a[i].Len() == 0 {
			continue
		}
		ids := room[:b[i].Len()]
		s.UnpackRun(&idsB, b[i].Start, ids)
		for entry := a[i].Start; entry < a[i].End; entry++ {
			id := idsA.At(entry)
			for _, other := range ids {
				counts[i] += int64(bit(id == other && id != math.MaxUint32))
			}
		}
	}
}

// ShortPair reports whether two lists are short enough for CountPairs.
func ShortPair(a, b Span) bool { return a.Len()*((b.Len()+15)/16) <= pairBudget }
