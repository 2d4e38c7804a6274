package store

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/value"
)

// unlisted finds the rows that a unique index does not list yet, by their whole key. With it a load checks each new row
// in constant time, and the index takes them all in one sort when the writer next needs a snapshot.
type unlisted struct {
	slots []uint64 // open addressing: the high half of the key's hash, then one more than the row
	used  int
	next  uint32 // the first row that is not entered
}

const firstUnlistedSlots = 16

func (ix *Index) hashable() bool {
	return !slices.ContainsFunc(ix.Keys, func(key IndexKey) bool { return key.Collation.IsForeign() })
}

func hashKey(keys []IndexKey, part func(i int) value.Value) (hash uint64) {
	for i, key := range keys {
		hash = value.HashInt(int64(hash ^ value.Hash(part(i), key.Collation)))
	}
	return hash >> 32
}

// findUnlisted returns the live row with a key among those that are not listed.
func (ix *Index) findUnlisted(t *Table, key []value.Value) (row uint32, found bool) {
	if ix.unlisted == nil {
		ix.unlisted = &unlisted{slots: make([]uint64, firstUnlistedSlots), next: ix.covered}
	}
	u := ix.unlisted
	for ; u.next < t.rows; u.next++ {
		if ix.member(u.next) && t.Live(u.next) && !ix.hasNull(t, u.next) {
			hash := hashKey(ix.Keys, func(i int) value.Value { return ix.key(t, i).Value(u.next) })
			u.add(t, hash<<32|uint64(u.next+1))
		}
	}
	hash := hashKey(ix.Keys, func(i int) value.Value { return key[i] })
	mask := uint64(len(u.slots) - 1)
	for at := hash & mask; u.slots[at] != 0; at = (at + 1) & mask {
		row = uint32(u.slots[at]) - 1
		if u.slots[at]>>32 == hash && t.Live(row) && ix.place(t, row, &Range{Prefix: key}) == 0 {
			return row, true
		}
	}
	return 0, false
}

func (u *unlisted) add(t *Table, slot uint64) {
	if 2*u.used >= len(u.slots) {
		old := u.slots
		u.slots, u.used = spill.Make[uint64](t.mem, 2*len(old)), 0
		defer spill.Free(t.mem, old)
		for _, kept := range old {
			if kept != 0 {
				u.add(t, kept)
			}
		}
	}
	mask := uint64(len(u.slots) - 1)
	at := slot >> 32 & mask
	for ; u.slots[at] != 0; at = (at + 1) & mask {
		// A key that is updated again and again takes the place of its deleted row, so that it leaves no long chain.
		if u.slots[at]>>32 == slot>>32 && !t.Live(uint32(u.slots[at])-1) {
			u.slots[at] = slot
			return
		}
	}
	u.slots[at] = slot
	u.used++
}
