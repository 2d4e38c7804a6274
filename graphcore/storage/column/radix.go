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
	finish := func(digit int) {
		from := uint32(0)
		if digit > 0 {
			from = ends[digit-1]
		}
		part := spare.slice(from, ends[digit])
		room := r.slice(from, ends[digit])
		if width > digitBits {
			part.sort(room)
		}
		room.copyFrom(part)
	}
	if len(r.items) > cachedRun {
		parallel.For(len(ends), finish)
		return
	}
	for digit := range ends {
		finish(digit)
	}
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
