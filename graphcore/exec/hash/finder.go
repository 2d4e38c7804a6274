package hash

import (
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Open points the finder at a table, or at none.
func (f *Finder) Open(t *Table) {
	f.table = t
	clear(f.batch)
	for i := range f.encoders {
		f.encoders[i].reset()
	}
	if t != nil && len(f.encoders) != len(t.coders) {
		f.encoders = make([]encoder, len(t.coders))
		f.batch = make([][]int64, len(t.coders))
	}
}

// Table returns the table that the finder is open on.
func (f *Finder) Table() *Table { return f.table }

// Find returns the number of each tuple of a batch, or column.None. They are valid until the next call.
func (f *Finder) Find(keys []column.Vector) []uint32 {
	t := f.table
	if t.n == 0 {
		f.numbers = column.Resize(f.numbers, keys[0].Len())
		column.Repeat(f.numbers, column.None)
		return f.numbers
	}
	f.encode(keys, false)
	if t.direct.numbers == nil {
		f.findHashed(f.hashAll())
		return f.numbers
	}
	for i, number := range f.lookUp() {
		f.numbers[i] = number - 1
	}
	for i := 0; t.hashed > 0 && i < len(f.numbers); i++ {
		if f.places[i] == t.direct.outside() {
			f.numbers[i] = uint32(*f.probe(i, f.hash(i))) - 1
		}
	}
	return f.numbers
}

// findHashed searches the slots. All tuples take each step together, so no branch depends on what a slot holds, and the
// cache misses overlap.
func (f *Finder) findHashed(hashes []uint64) {
	t, n := f.table, len(hashes)
	f.pending = column.Resize(f.pending, n)
	f.matched = column.Resize(f.matched, n)
	pending, matched, matches := f.pending, f.matched, 0
	for i := range pending {
		pending[i] = uint32(i)
	}
	for step, mask := uint64(0), uint64(len(t.slots)-1); len(pending) > 0; step++ {
		left := 0
		for _, i := range pending {
			hash := hashes[i]
			slot := t.slots[(t.home(hash)+step)&mask]
			used := column.Bit(slot != 0)
			same := column.Bit(slot>>32 == hash>>32)
			f.numbers[i] = uint32(slot) - 1
			pending[left], matched[matches] = i, i
			left += used &^ same
			matches += used & same
		}
		pending = pending[:left]
	}
	for _, i := range matched[:matches] {
		if !f.equals(int(i), f.numbers[i]) {
			f.numbers[i] = uint32(*f.probe(int(i), hashes[i])) - 1
		}
	}
}

// HasRow reports whether the table holds the tuple that is the start of a row.
func (f *Finder) HasRow(row []value.Value) bool { return f.Find(f.vectorsOf(row))[0] != column.None }

func (f *Finder) vectorsOf(row []value.Value) []column.Vector {
	f.row = column.Extend(f.row, len(f.encoders))
	for i := range f.row {
		f.row[i].Fill(row[i], 1)
	}
	return f.row
}

func (f *Finder) encode(keys []column.Vector, add bool) {
	f.numbers = column.Resize(f.numbers, keys[0].Len())
	f.inexact = false
	for k := range f.encoders {
		f.batch[k] = f.encoders[k].encode(&f.table.coders[k], &keys[k], add)
		f.inexact = f.inexact || f.encoders[k].inexact != nil
	}
}

// lookUp leaves in f.numbers what the directory holds for each tuple.
func (f *Finder) lookUp() []uint32 {
	f.places = f.table.direct.places(f.batch, f.places)
	kernel.Best().Gather(f.table.direct.numbers, f.places, f.numbers)
	return f.numbers
}

func mix(hash uint64, word int64) uint64 {
	hash = (hash ^ uint64(word)) * 0x9e3779b97f4a7c15
	return (hash ^ hash>>29) * 0xbf58476d1ce4e5b9
}

func (f *Finder) hash(i int) (hash uint64) {
	for _, words := range f.batch {
		hash = mix(hash, words[i])
	}
	return hash
}

// cachedSlots is how many slots stay in a near cache.
const cachedSlots = 32 << 10

// hashAll returns the hashes of the batch, and brings their slots into the cache.
func (f *Finder) hashAll() []uint64 {
	t := f.table
	f.hashes = column.Resize(f.hashes, len(f.numbers))
	clear(f.hashes)
	for _, words := range f.batch {
		for i, word := range words {
			f.hashes[i] = mix(f.hashes[i], word)
		}
	}
	if len(t.slots) > cachedSlots {
		// Loads that depend on nothing overlap. Unlike prefetches, they are not dropped when they miss the TLB.
		var touched uint64
		for _, hash := range f.hashes {
			touched += t.slots[t.home(hash)]
		}
		f.touched = touched
	}
	return f.hashes
}

// probe returns the slot that holds the batch's i-th tuple, or the empty one where it belongs.
func (f *Finder) probe(i int, hash uint64) *uint64 {
	t := f.table
	for at := t.home(hash); ; at = (at + 1) & uint64(len(t.slots)-1) {
		slot := &t.slots[at]
		if *slot == 0 || (*slot>>32 == hash>>32 && f.equals(i, uint32(*slot)-1)) {
			return slot
		}
	}
}

func (f *Finder) equals(i int, number uint32) bool {
	words := f.table.words[int(number)*len(f.batch):]
	for k, batch := range f.batch {
		if words[k] != batch[i] {
			return false
		}
	}
	return true
}
