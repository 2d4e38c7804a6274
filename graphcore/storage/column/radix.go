package column

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/parallel"
)

const (
	// shortRun is the length up to which insertion beats a pass over the digits.
	shortRun = 32
	// cachedRun is the length up to which a run and its spare stay in a near cache.
	cachedRun = 1 << 15
	// digitBits keeps the places that a pass writes to few enough for that cache.
	digitBits = 8
)

// radixRun is items with their keys.
type radixRun struct {
	items []uint32
	keys  []uint64
}

func (r radixRun) slice(from, to uint32) radixRun { return radixRun{r.items[from:to], r.keys[from:to]} }

func (r radixRun) copyFrom(other radixRun) {
	copy(r.items, other.items)
	copy(r.keys, other.keys)
}

// sort sorts the run stably, with the help of a spare one of its length.
//
// Keys of up to two digits are sorted from the last digit to the first. Longer keys, and runs that are too long for the
// cache, are split by their first digit, after which each part is short and needs no other.
func (r radixRun) sort(spare radixRun) {
	if len(r.items) <= shortRun {
		r.insertionSort()
		return
	}
	least := slices.Min(r.keys)
	width := bits.Len64(slices.Max(r.keys) - least)
	if width == 0 {
		return
	}
	if width > digitBits && width <= 2*digitBits && len(r.items) <= cachedRun {
		r.distribute(spare, least, 0)
		spare.distribute(r, least, digitBits)
		return
	}
	ends := r.distribute(spare, least, max(0, width-digitBits))
	switch {
	case width <= digitBits:
		r.copyFrom(spare)
	case len(r.items) > cachedRun:
		parallel.For(len(ends), func(digit int) {
			from := uint32(0)
			if digit > 0 {
				from = ends[digit-1]
			}
			part, room := spare.slice(from, ends[digit]), r.slice(from, ends[digit])
			part.sort(room)
			room.copyFrom(part)
		})
	default:
		// Most parts are tiny or empty. One insertion sort over the whole run finishes them all.
		from := uint32(0)
		for _, to := range &ends {
			if to-from > shortRun {
				spare.slice(from, to).sort(r.slice(from, to))
			}
			from = to
		}
		r.copyFrom(spare)
		r.insertionSort()
	}
}

// stretchLength is the mean length from which stretches of equal keys are sorted as one item each. Lists give all edges
// of a vertex in a row.
const stretchLength = 4

// stretches returns the number of stretches of equal keys.
func (r radixRun) stretches() int {
	n := 1
	for i := 1; i < len(r.keys); i++ {
		n += Bit(r.keys[i] != r.keys[i-1])
	}
	return n
}

// sortStretches is sort for a run that has n stretches, at most half as many as items.
func (r radixRun) sortStretches(spare radixRun, n int) {
	heads := spare.slice(0, uint32(n))
	k := 0
	for i, key := range r.keys {
		if i == 0 || key != r.keys[i-1] {
			heads.items[k], heads.keys[k] = uint32(i), key
			k++
		}
	}
	heads.sort(spare.slice(uint32(n), uint32(2*n)))
	// Each start and its stretch's length move to the spare keys, which frees the spare items for the result.
	spans := spare.keys[n : 2*n]
	for k, start := range heads.items {
		end := int(start) + 1
		for end < len(r.keys) && r.keys[end] == heads.keys[k] {
			end++
		}
		spans[k] = uint64(start)<<32 | uint64(end-int(start))
	}
	at := 0
	for k, span := range spans {
		for _, item := range r.items[span>>32:][:uint32(span)] {
			spare.items[at], r.keys[at] = item, heads.keys[k]
			at++
		}
	}
	copy(r.items, spare.items)
}

// distribute copies the run to another in the order of one digit of its keys, and returns where each digit's part ends.
func (r radixRun) distribute(to radixRun, least uint64, shift int) (ends [1 << digitBits]uint32) {
	for _, key := range r.keys {
		ends[uint8((key-least)>>shift)]++
	}
	PrefixSums(ends[:])
	for i, key := range r.keys {
		place := &ends[uint8((key-least)>>shift)]
		to.items[*place], to.keys[*place] = r.items[i], key
		*place++
	}
	return ends
}

func (r radixRun) insertionSort() {
	items, keys := r.items, r.keys[:len(r.items)]
	for i := 1; i < len(items); i++ {
		item, key, j := items[i], keys[i], i
		for ; j > 0 && keys[j-1] > key; j-- {
			items[j], keys[j] = items[j-1], keys[j-1]
		}
		items[j], keys[j] = item, key
	}
}
