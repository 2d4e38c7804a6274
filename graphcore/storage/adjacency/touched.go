package adjacency

import (
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
)

// touched has a bit for each ID of a bulk build, set if the ID may have changed since. It spares the others the way
// through a trie. Later versions of an index share it: the writer only adds bits, so it errs on the safe side for each.
type touched struct {
	words []atomic.Uint32
	last  uint32 // stands for all IDs from it on, and is always set
}

func newTouched(bounds uint32) touched {
	t := touched{make([]atomic.Uint32, bounds/32+1), bounds}
	t.add(bounds)
	return t
}

func (t touched) add(bound uint32) {
	// Setting a bit again would take its cache line from the readers.
	bound = min(bound, t.last)
	if t.bit(bound) == 0 {
		t.words[bound/32].Or(1 << (bound % 32))
	}
}

func (t touched) bit(bound uint32) uint32 {
	bound = min(bound, t.last)
	return t.words[bound/32].Load() >> (bound % 32) & 1
}

// among returns the places of the touched IDs, in selected, which has room for all.
func (t touched) among(bounds, selected []uint32) []uint32 {
	k := uint32(0)
	for place, bound := range bounds {
		selected[k] = uint32(place)
		k += t.bit(bound)
	}
	return selected[:k]
}

// addAll adds a set of IDs below the last, 64 a word, before anybody else has seen the bitmap.
func (t touched) addAll(words []uint64) { copy(segment.AsBytes(t.words), segment.AsBytes(words)) }
