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
		f.pending = column.Ascend(column.Resize(f.pending, len(f.numbers)), 0)
		f.findHashed(f.pending)
		return f.numbers
	}
	for i, number := range f.lookUp() {
		f.numbers[i] = number - 1
	}
	if t.hashed > 0 {
		f.findHashed(f.findOutside())
	}
	return f.numbers
}

// findOutside returns the tuples that lookUp has found to lie outside the directory.
func (f *Finder) findOutside() []uint32 {
	f.pending = column.Resize(f.pending, len(f.places))
	outside, k := f.table.direct.outside(), 0
	for i, place := range f.places {
		f.pending[k] = uint32(i)
		k += column.Bit(place == outside)
	}
	return f.pending[:k]
}

// findHashed searches the slots for some tuples of the batch, whose list it overwrites. All tuples take each step
// together, so no branch depends on what a slot holds, and the cache misses overlap.
func (f *Finder) findHashed(pending []uint32) {
	if len(pending) == 0 {
		return
	}
	t, hashes := f.table, f.hashAll()
	f.matched = column.Resize(f.matched, len(pending))
	matched, matches := f.matched, 0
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
	if len(t.slots) > cachedSlots {
		for _, i := range matched[:matches] {
			f.touched += uint64(t.words[int(f.numbers[i])*len(f.batch)])
		}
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

// cachedSlots is how many slots stay in a near cache.
const cachedSlots = 32 << 10

// hashAll returns the hashes of the batch, and brings their slots into the cache.
func (f *Finder) hashAll() []uint64 {
	t := f.table
	f.hashes = column.Resize(f.hashes, len(f.numbers))
	f.hashRange(0, len(f.hashes))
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

// hashRange computes the hashes of a part of the batch.
func (f *Finder) hashRange(from, to int) {
	hashes := f.hashes[from:to]
	clear(hashes)
	for _, words := range f.batch {
		for i, word := range words[from:to] {
			hashes[i] = mix(hashes[i], word)
		}
	}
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
