package traverse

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
	// Whether an ID is new cannot be predicted, so the loop has no branch on it.
	bits, n := s.bits, len(fresh)
	fresh = fresh[:n+len(ids)]
	for _, id := range ids {
		word, bit := &bits[(id+1)/64], (id+1)%64
		fresh[n] = id
		n += int(^*word >> bit & 1)
		*word |= 1 << bit
	}
	return fresh[:n]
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
	if *s = (idSet{}); 4*size < 8*words {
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
