package kernel

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// Comparison is a test of two words. The least word is NULL, for which it never holds.
type Comparison int64

// The comparisons.
const (
	Equal Comparison = iota
	Unequal
	Less
	LessOrEqual
)

// places holds, for each byte, the places of its set bits, a byte each.
//
//nolint:unused // the assembly reads it
var places = func() (table [256]uint64) {
	for set := range table {
		for bit := 7; bit >= 0; bit-- {
			if set>>bit&1 != 0 {
				table[set] = table[set]<<8 | uint64(bit)
			}
		}
	}
	return table
}()

func bit(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// SetBits appends first+i for each bit i of words that is set. out has capacity for all bits and Slack more.
func (s Set) SetBits(out []uint32, words []uint32, first uint32) []uint32 {
	room, k := out[len(out):len(out)+32*len(words)+Slack], 0
	if s.simd && len(words) > 0 {
		return out[:len(out)+setBitsAVX2(room, words, first)]
	}
	for w, word := range words {
		for ; word != 0; word &= word - 1 {
			room[k] = first + uint32(32*w+bits.TrailingZeros32(word))
			k++
		}
	}
	return out[:len(out)+k]
}

// Select returns the places where a comparison holds, in selected, which has room for all and Slack more.
func (s Set) Select(op Comparison, left, right []int64, selected []uint32) []uint32 {
	right, selected = right[:len(left)], selected[:len(left)+Slack]
	i, k := 0, 0
	if s.simd {
		i = len(left) &^ 7
		k = selectAVX2(op, left[:i], right, selected)
	}
	for ; i < len(left); i++ {
		x, y := left[i], right[i]
		selected[k] = uint32(i)
		// Where x is not NULL and no greater than y, y is not NULL either.
		switch op {
		case Equal:
			k += bit(x == y) & bit(x != null)
		case Unequal:
			k += bit(x != y) & bit(min(x, y) != null)
		case Less:
			k += bit(x < y) & bit(x != null)
		default:
			k += bit(x <= y) & bit(x != null)
		}
	}
	return selected[:k]
}

// SelectIDs is Select for IDs that are the same, or that differ. The greatest ID stands for NULL.
func (s Set) SelectIDs(same bool, a, b, selected []uint32) []uint32 {
	b, selected = b[:len(a)], selected[:len(a)+Slack]
	i, k, flip := 0, 0, bit(!same)
	if s.simd {
		i = len(a) &^ 7
		k = selectIDsAVX2(uint32(-flip), a[:i], b, selected)
	}
	for ; i < len(a); i++ {
		selected[k] = uint32(i)
		k += (bit(a[i] == b[i]) ^ flip) & bit(max(a[i], b[i]) != math.MaxUint32)
	}
	return selected[:k]
}

// Clamp copies numbers to clamped, with limit-1 for those from limit on, and returns the
// places of those in selected. Both have room for all, and selected for Slack more.
func (s Set) Clamp(numbers []uint32, limit uint32, clamped, selected []uint32) []uint32 {
	clamped = clamped[:len(numbers)]
	selected = selected[:len(numbers)+Slack]
	i, k := 0, 0
	if s.simd {
		i = len(numbers) &^ 7
		k = clampAVX2(limit, numbers[:i], clamped, selected)
	}
	for ; i < len(numbers); i++ {
		clamped[i], selected[k] = min(numbers[i], limit-1), uint32(i)
		k += bit(numbers[i] >= limit)
	}
	return selected[:k]
}

// InRange tests little-endian numbers of 1, 2 or 4 bytes against the range from low to low+span, which
// must fit that width. It clears bit i of keep if the i-th number is outside. data holds 32 numbers for each word of
// keep.
func (s Set) InRange(data []byte, width int, low, span uint32, keep []uint32) {
	data = data[:len(keep)*32*width]
	if s.simd && len(keep) > 0 {
		inRangeAVX2(data, width, low, span, keep)
		return
	}
	for w := range keep {
		var inside uint32
		for i := range 32 {
			var n uint32
			switch at := data[(w*32+i)*width:]; width {
			case 1:
				n = uint32(at[0])
			case 2:
				n = uint32(binary.LittleEndian.Uint16(at))
			default:
				n = binary.LittleEndian.Uint32(at)
			}
			inside |= uint32((uint64(n-low)-uint64(span)-1)>>63) << i
		}
		keep[w] &= inside
	}
}
