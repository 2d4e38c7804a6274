package hash

import (
	"runtime"
	"slices"

	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// A large batch is added by all cores. The slots are in the order of their hashes, so each core takes a range of them,
// and the tuples whose homes lie there. Equal tuples thus meet on one core.
//
// Tuples must be numbered in the order of their arrival, which no core knows. So a new tuple first gets a provisional
// number, the table's length plus its place in the batch. One pass over the batch then gives the real numbers, and the
// cores put those in the slots.
const (
	// leastShared is the number of tuples that pays for waking the other cores.
	leastShared = 1 << 13
	// sharedBatch is few enough tuples for their slots to stay in the cache until the numbers are put there.
	sharedBatch = 1 << 16
	// sharedTupleBytes is about the memory that a tuple of such a batch takes on its way.
	sharedTupleBytes = 64
	// touchedTogether is how many slots are loaded ahead of their use.
	touchedTogether = 256
)

// Appetite returns how many tuples are best given to the next Add, if that is more than a usual batch. Otherwise it
// returns 0: the table is small or needs no hashing, or memory is short.
func (t *Table) Appetite() int {
	if len(t.slots) <= cachedSlots || t.direct.numbers != nil || !t.memory.Arena().Fits(sharedTupleBytes*sharedBatch) {
		return 0
	}
	return sharedBatch
}

// share is one core's part of a batch.
type share struct {
	tuples  []uint32 // their places in the batch, ascending
	numbers []uint32 // by tuple; column.None if its search has run out of the core's slots
	added   []*uint64
	touched uint64 // keeps the loads ahead from being optimized away
}

// addShared is addHashed on all cores.
func (t *Table) addShared() {
	f, cores := &t.adder, runtime.GOMAXPROCS(0)
	n, first := len(f.numbers), uint32(t.n)
	f.hashes = column.Resize(f.hashes, n)
	parallel.For(cores, func(core int) { f.hashRange(core*n/cores, (core+1)*n/cores) })
	t.shares = column.Extend(t.shares, cores)[:cores]
	parallel.For(cores, func(core int) {
		t.search(&t.shares[core], uint64(core*len(t.slots)/cores), uint64((core+1)*len(t.slots)/cores))
	})
	for core := range t.shares {
		t.collect(&t.shares[core])
	}
	for i, number := range f.numbers {
		if number == first+uint32(i) {
			f.numbers[i] = t.add(i)
		} else if number >= first {
			f.numbers[i] = f.numbers[number-first]
		}
	}
	t.hashed += t.n - int(first)
	parallel.For(cores, func(core int) {
		for _, slot := range t.shares[core].added {
			*slot = *slot>>32<<32 | uint64(f.numbers[uint32(*slot)-1-first]+1)
		}
		clear(t.shares[core].added)
	})
}

// search finds or enters the tuples whose homes lie in a range of the slots.
func (t *Table) search(s *share, from, to uint64) {
	hashes := t.adder.hashes
	s.tuples = column.Resize(s.tuples, len(hashes))
	k := 0
	for i, hash := range hashes {
		s.tuples[k] = uint32(i)
		k += column.Bit(t.home(hash)-from < to-from)
	}
	s.tuples = s.tuples[:k]
	s.numbers = s.numbers[:0]
	s.added = s.added[:0]
	for part := range slices.Chunk(s.tuples, touchedTogether) {
		var touched uint64
		for _, i := range part {
			touched += t.slots[t.home(hashes[i])]
		}
		s.touched = touched
		for _, i := range part {
			s.numbers = append(s.numbers, t.enter(s, i, t.home(hashes[i]), to))
		}
	}
}

// enter searches a range of the slots for a tuple of the batch, and gives it a provisional number if it is new. It
// returns column.None if the range is full.
func (t *Table) enter(s *share, i uint32, from, to uint64) uint32 {
	hash := t.adder.hashes[i]
	for at := from; at < to; at++ {
		slot := &t.slots[at]
		if *slot == 0 {
			*slot = hash>>32<<32 | uint64(uint32(t.n)+i+1)
			s.added = append(s.added, slot)
			return uint32(t.n) + i
		}
		if number := uint32(*slot) - 1; *slot>>32 == hash>>32 && t.holds(number, i) {
			return number
		}
	}
	return column.None
}

// holds reports whether a number, which may be provisional, stands for a tuple of the batch.
func (t *Table) holds(number, i uint32) bool {
	if int(number) < t.n {
		return t.adder.equals(int(i), number)
	}
	return !slices.ContainsFunc(t.adder.batch, func(words []int64) bool { return words[int(number)-t.n] != words[i] })
}

// collect hands a share's numbers to the batch. The few tuples whose search has left the core's slots go on with it.
func (t *Table) collect(s *share) {
	end := uint64(len(t.slots))
	for j, i := range s.tuples {
		number := s.numbers[j]
		if number == column.None {
			number = t.enter(s, i, t.home(t.adder.hashes[i]), end)
		}
		if number == column.None {
			number = t.enter(s, i, 0, end)
		}
		t.adder.numbers[i] = number
	}
}
