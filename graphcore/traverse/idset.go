package traverse

import (
	"math/bits"
	"slices"
)

// idSet is a set of the IDs below some limit, and of none. It is a hash table until a bit for each ID takes less.
type idSet struct {
	bits  []uint64 // at ID+1, so that none comes first
	slots []uint32 // open addressing: ID+2, so that 0 is free
	count int      // in slots
}

// insert adds ids, and appends those that were new to fresh, which has room for all.
func (s *idSet) insert(w *work, limit uint32, ids, fresh []uint32) []uint32 {
	if s.bits == nil && 2*(s.count+len(ids)) > len(s.slots) && !s.grow(w, limit, s.count+len(ids)) {
		return fresh
	}
	if s.bits == nil {
		for _, id := range ids {
			if s.hash(id) {
				fresh = append(fresh, id)
			}
		}
		return fresh
	}
	// Most IDs are known, and which ones cannot be predicted. So a first pass drops them without a branch or a write to
	// the set.
	words, unknown, n := s.bits, fresh[len(fresh):len(fresh)+len(ids)], 0
	for _, id := range ids {
		unknown[n] = id
		n += int(^words[(id+1)/64] >> ((id + 1) % 64) & 1)
	}
	for _, id := range unknown[:n] {
		if word, bit := &words[(id+1)/64], uint64(1)<<((id+1)%64); *word&bit == 0 {
			*word |= bit
			fresh = append(fresh, id)
		}
	}
	return fresh
}

// hash puts an ID in the table, and reports whether it is new.
func (s *idSet) hash(id uint32) bool {
	mask := uint64(len(s.slots) - 1)
	for at := uint64(id) * 0x9e3779b97f4a7c15 >> 32; ; at++ {
		switch slot := &s.slots[at&mask]; *slot {
		case id + 2:
			return false
		case 0:
			*slot = id + 2
			s.count++
			return true
		}
	}
}

func (s *idSet) grow(w *work, limit uint32, count int) bool {
	old, size, words := s.slots, 4, int(limit/64)+1
	for size < 2*count {
		size *= 2
	}
	if !w.charge(min(4*size, 8*words) - 4*len(old)) {
		return false
	}
	*s = (idSet{})
	if 4*size < 8*words {
		s.slots = make([]uint32, size)
	} else {
		s.bits = make([]uint64, words)
	}
	for _, slot := range old {
		if slot != 0 && s.bits != nil {
			s.bits[(slot-1)/64] |= 1 << ((slot - 1) % 64)
		} else if slot != 0 {
			s.hash(slot - 2)
		}
	}
	return true
}

// SortVertices sorts different numbers below a limit.
func SortVertices(vertices []uint32, limit uint32) {
	if len(vertices) > int(limit/256) {
		sortDistinct(vertices, limit)
	} else {
		slices.Sort(vertices)
	}
}

// sortDistinct sorts different IDs below a limit, none first.
func sortDistinct(ids []uint32, limit uint32) {
	words := make([]uint64, limit/64+1)
	for _, id := range ids {
		words[(id+1)/64] |= 1 << ((id + 1) % 64)
	}
	ids = ids[:0]
	for i, word := range words {
		for ; word != 0; word &= word - 1 {
			ids = append(ids, uint32(64*i+bits.TrailingZeros64(word))-1)
		}
	}
}
