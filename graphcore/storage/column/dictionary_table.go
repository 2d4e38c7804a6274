package column

import (
	"encoding/binary"
	"math"
	"sync/atomic"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/value"
)

// dictionaryTable holds consecutive values of a dictionary, and finds them by their hash.
//
// The open table is replaced when it is full; until then the writer fills its unused places. A part, which is a table
// that was loaded, is full and has one chunk.
type dictionaryTable struct {
	words []int64 // a number's bits, or a string's chunk and offset
	kinds []value.Kind
	// slots has open addressing. An entry is one more than an index in words, and above that as many bits of the hash as
	// fit. Those spare a search nearly all looks at other values, each of which would miss the cache.
	slots  segment.Array[uint32]
	chunks [][]byte // strings, each behind its length

	// These are the segments of a part's values.
	stored struct{ words, kinds, text *segment.Segment }
	homes  *segment.Group
}

// chunkShift is where the number of its chunk stands in the word of a string.
const chunkShift = 40

func (t *dictionaryTable) value(i uint32) value.Value {
	word, kind := t.words[i], t.kinds[i]
	switch kind {
	case value.Int:
		return value.NewInt(word)
	case value.Float:
		return value.NewFloat(math.Float64frombits(uint64(word)))
	case value.Blob:
		return value.NewBlob(t.text(word))
	}
	return value.NewText(t.text(word))
}

// from returns the rest of a chunk from the place of a string on.
func (t *dictionaryTable) from(place int64) []byte {
	return t.chunks[place>>chunkShift][place&(1<<chunkShift-1):]
}

func (t *dictionaryTable) text(place int64) string {
	data := t.from(place)
	length, n := uint64(data[0]), 1
	if length >= 0x80 {
		length, n = binary.Uvarint(data)
	}
	text := data[n:][:length]
	return unsafe.String(unsafe.SliceData(text), len(text))
}

// check verifies what reading the i-th value of a part would touch.
func (t *dictionaryTable) check(i uint32) {
	t.stored.words.Check(unsafe.Pointer(&t.words[i]), 8)
	t.stored.kinds.Check(unsafe.Pointer(&t.kinds[i]), 1)
	if t.kinds[i] >= value.Text && !t.stored.text.Sound() {
		start := unsafe.Pointer(&t.from(t.words[i])[0])
		t.stored.text.Check(start, binary.MaxVarintLen32)
		t.stored.text.Check(start, binary.MaxVarintLen32+len(t.text(t.words[i])))
	}
}

// entry returns what a slot holds. The writer may be filling it.
func (t *dictionaryTable) entry(slot uint32) uint32 {
	if t.slots.Sound() {
		return atomic.LoadUint32(&t.slots.Items[slot])
	}
	return t.slots.At(slot)
}

// tag returns the bits of a hash that an entry keeps.
func (t *dictionaryTable) tag(hash uint64) uint32 { return uint32(hash>>32) &^ uint32(t.slots.Len()-1) }

// freeSlot returns the slot that a new value with a hash belongs in.
func (t *dictionaryTable) freeSlot(hash uint64) *uint32 {
	slots := t.slots.Items
	slot, mask := uint32(hash), uint32(len(slots)-1)
	for slots[slot&mask] != 0 {
		slot++
	}
	return &slots[slot&mask]
}

// link enters the i-th value in the slots.
func (t *dictionaryTable) link(i uint32, hash uint64) {
	atomic.StoreUint32(t.freeSlot(hash), t.tag(hash)|(i+1))
}

// linkAll enters the first n values in the slots of a table that nobody else has seen.
func (t *dictionaryTable) linkAll(n int, hashOf func(i uint32) uint64) {
	var hashes [lookahead]uint64
	var slots [lookahead]unsafe.Pointer
	for first := 0; first < n; first += lookahead {
		count := min(lookahead, n-first)
		for i := range count {
			hashes[i] = hashOf(uint32(first + i))
			slots[i] = unsafe.Pointer(&t.slots.Items[hashes[i]&uint64(t.slots.Len()-1)])
		}
		kernel.PrefetchAll(slots[:count])
		for i, hash := range hashes[:count] {
			*t.freeSlot(hash) = t.tag(hash) | uint32(first+i+1)
		}
	}
}
