package exec

import (
	"math/bits"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Set holds distinct rows and numbers them in the order of their arrival. NULLs equal each other.
type Set struct {
	// Collations has one entry for each column of the key, which is the start of a row.
	Collations []value.Collation

	rows Buffer
	// slots is an open-addressed table. An entry is a hash's high half above one more than a row's number.
	slots   []uint64
	account Account
}

const (
	firstSlots = 16
	maxSetRows = 1 << 31
)

// Len returns the number of rows.
func (s *Set) Len() int { return s.rows.Len() }

// Row returns row i. Writing to it changes the set, until the next Add; the key must stay equal.
func (s *Set) Row(i int) []value.Value { return s.rows.Row(i) }

// Find returns the number of the row with the same key, or -1.
func (s *Set) Find(row []value.Value) int {
	if s.Len() == 0 {
		return -1
	}
	return int(uint32(s.slots[s.probe(row, s.hash(row))])) - 1
}

// Add stores a copy of row unless its key is there, and returns the number of the row with that key.
func (s *Set) Add(memory *Budget, row []value.Value) (number int, added bool, err error) {
	if 2*s.Len() >= len(s.slots) {
		if err := s.grow(memory); err != nil {
			return 0, false, err
		}
	}
	hash := s.hash(row)
	slot := &s.slots[s.probe(row, hash)]
	if *slot != 0 {
		return int(uint32(*slot)) - 1, false, nil
	}
	if err := s.rows.Append(memory, row); err != nil {
		return 0, false, err
	}
	*slot = uint64(hash)<<32 | uint64(s.Len())
	return s.Len() - 1, true, nil
}

// Reset empties the set and gives its memory back.
func (s *Set) Reset() {
	if len(s.slots) > 4*firstSlots {
		s.slots = nil
	}
	clear(s.slots)
	s.rows.Reset()
	s.account.Close()
}

func (s *Set) hash(row []value.Value) uint32 {
	var h uint64
	for i, c := range s.Collations {
		h = (bits.RotateLeft64(h, 23) ^ value.Hash(row[i], c)) * 0x9e3779b97f4a7c15
	}
	return uint32(h >> 32)
}

// probe returns the slot that holds the key of row, or the empty one where it belongs.
func (s *Set) probe(row []value.Value, hash uint32) uint32 {
	mask := uint32(len(s.slots) - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		slot := s.slots[at]
		if slot == 0 || uint32(slot>>32) == hash && s.sameKey(row, s.Row(int(uint32(slot))-1)) {
			return at
		}
	}
}

func (s *Set) sameKey(a, b []value.Value) bool {
	for i, c := range s.Collations {
		if value.Compare(a[i], b[i], c) != 0 {
			return false
		}
	}
	return true
}

func (s *Set) grow(memory *Budget) error {
	if int64(s.Len()) >= maxSetRows {
		return fault.New(fault.TooBig, "too many distinct rows")
	}
	size := max(firstSlots, 2*len(s.slots))
	if err := s.account.Charge(memory, 8*(size-len(s.slots))); err != nil {
		return err
	}
	slots, mask := make([]uint64, size), uint32(size-1)
	for _, slot := range s.slots {
		if slot != 0 {
			at := uint32(slot>>32) & mask
			for slots[at] != 0 {
				at = (at + 1) & mask
			}
			slots[at] = slot
		}
	}
	s.slots = slots
	return nil
}
