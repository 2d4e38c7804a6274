package adjacency

import (
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/cow"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// KeyIndex finds the row of a vertex by its ID.
type KeyIndex struct {
	identity uint32                // IDs below it are their own rows, and take no memory
	rows     segment.Array[uint32] // of the IDs from identity on
	changed  cow.Trie[change]
	touched  touched          // if any have changed
	stored   *segment.Segment // that changed was loaded from, until more changes
}

type change struct {
	row uint32
	set bool
}

// BuildKeyIndex indexes the live rows of a table by a unique link.
func BuildKeyIndex(mem *spill.Arena, t *store.Table, link int) *KeyIndex {
	scratch := mem.Scratch()
	defer scratch.Release()
	k, rows := new(KeyIndex), t.LiveRows(scratch)
	ids := ByVertex(scratch, t, link, rows).Bounds
	for int(k.identity) < len(rows) && ids[k.identity] == k.identity && rows[k.identity] == k.identity {
		k.identity++
	}
	if int(k.identity) == len(rows) {
		return k
	}
	k.rows.Items = spill.Lasting[uint32](mem, t.IDs(link).Dictionary().Len()-int(k.identity))
	column.Repeat(k.rows.Items, column.None)
	for i := k.identity; int(i) < len(rows); i++ {
		if ids[i] != column.None {
			k.rows.Items[ids[i]-k.identity] = rows[i]
		}
	}
	return k
}

// Update returns the index after some rows were deleted and others added.
func (k *KeyIndex) Update(ids *column.Column, deleted, added []uint32) *KeyIndex {
	next, epoch := *k, cow.NewEpoch()
	for _, row := range deleted {
		if id := ids.ID(row); id != column.None {
			next.set(epoch, id, column.None)
		}
	}
	for _, row := range added {
		if id := ids.ID(row); id == row && id == next.identity && next.rows.Len() == 0 && !next.changed.Get(id).set {
			next.identity++
		} else if id != column.None {
			next.set(epoch, id, row)
		}
	}
	return &next
}

func (k *KeyIndex) set(epoch cow.Epoch, id, row uint32) {
	if k.changed.Empty() {
		k.touched = newTouched(k.identity + uint32(k.rows.Len()))
	}
	k.stored = nil
	k.touched.add(id)
	k.changed.Set(epoch, id, change{row, true})
}

// Row returns the row with an ID, or column.None.
func (k *KeyIndex) Row(id uint32) uint32 {
	if c := k.changed.Get(id); c.set {
		return c.row
	}
	return k.built(id)
}

func (k *KeyIndex) built(id uint32) uint32 {
	if id < k.identity {
		return id
	}
	id -= k.identity
	if int(id) < k.rows.Len() {
		return k.rows.At(id)
	}
	return column.None
}

// Gather finds the rows of many IDs, and reports whether all have one. The slices may be the same.
func (k *KeyIndex) Gather(ids, rows []uint32) (all bool) {
	rows = rows[:len(ids)]
	var most uint32
	if k.changed.Empty() && kernel.Best().Max(ids) < k.identity {
		copy(rows, ids)
	} else if k.changed.Empty() && k.rows.Sound() {
		identity, others := k.identity, k.rows.Items
		for i, row := range ids {
			if place := row - identity; row >= identity {
				row = column.None
				if int(place) < len(others) {
					row = others[place]
				}
			}
			rows[i], most = row, max(most, row)
		}
	} else {
		touched, changed := k.touched, !k.changed.Empty()
		for i, id := range ids {
			row := k.built(id)
			if changed && touched.bit(id) != 0 {
				row = k.Row(id)
			}
			rows[i], most = row, max(most, row)
		}
	}
	return most != column.None
}
