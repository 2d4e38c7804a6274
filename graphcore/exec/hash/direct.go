package hash

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// directory addresses the tuples whose words all lie in small ranges, as the digits of one number.
type directory struct {
	// numbers holds one more than each tuple's number. Its last place stays 0, and stands for a word out of range.
	numbers []uint32
	digits  []kernel.Digits // by key
}

func (d *directory) outside() uint32 { return uint32(len(d.numbers) - 1) }

// places returns where the directory holds each tuple, in room if that is large enough.
func (d *directory) places(keys [][]int64, room []uint32) []uint32 {
	places := column.Resize(room, len(keys[0]))
	outside := false
	clear(places)
	for k, words := range keys {
		outside = kernel.Best().AppendDigits(d.digits[k], words, places) || outside
	}
	for k := 0; outside && k < len(keys); k++ {
		for i, word := range keys[k] {
			if word != null && uint64(word-d.digits[k].Least) >= uint64(d.digits[k].Base)-1 {
				places[i] = d.outside()
			}
		}
	}
	return places
}

// The directory may have at most so many places: for each tuple that was given, for each distinct one, and in all.
const (
	placesPerSeen  = 32
	placesPerTuple = 64
	freePlaces     = 1 << 16
	mostPlaces     = 1 << 24
)

// TryDirect addresses tuples by their words from now on, if the ranges of those so far are small.
// Add does so by itself now and then. It is worth a call when no more tuples will come, and many searches.
func (t *Table) TryDirect() {
	if t.forgotten > 0 || t.n == 0 {
		return
	}
	limit := float64(min(placesPerSeen*t.seen, placesPerTuple*t.n+freePlaces, mostPlaces))
	size := 1.0
	digits := make([]kernel.Digits, len(t.coders))
	for k := range digits {
		least, span := t.extent(k)
		digits[k] = kernel.Digits{Least: least, Base: uint32(span + 2)}
		size *= float64(span) + 2
		if size > limit || !t.memory.Arena().Fits(4*int(size)) {
			return
		}
	}
	t.direct = directory{make([]uint32, int(size)+1), digits}
	const batch = 2048
	keys := make([][]int64, len(digits))
	var places []uint32
	for first := 0; first < t.n; first += batch {
		for k := range keys {
			keys[k] = column.Resize(keys[k], min(batch, t.n-first))
			for i := range keys[k] {
				keys[k][i] = t.words[(first+i)*len(keys)+k]
			}
		}
		places = t.direct.places(keys, places)
		for i, place := range places {
			t.direct.numbers[place] = uint32(first + i + 1)
		}
	}
	column.SpareKeys.Put(t.memory.Arena(), t.slots)
	t.slots, t.hashed = nil, 0
}

// extent returns the least word of a key and the distance to the greatest: of its dictionary, or else so far.
func (t *Table) extent(key int) (least int64, span uint64) {
	if c := &t.coders[key]; c.encoding == column.Codes && c.own == nil {
		return 0, uint64(c.codes)
	}
	least, most := int64(math.MaxInt64), int64(null)
	for i := key; i < len(t.words); i += len(t.coders) {
		if word := t.words[i]; word != null {
			least, most = min(least, word), max(most, word)
		}
	}
	return least, uint64(max(least, most) - least)
}
