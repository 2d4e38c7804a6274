package adjacency

import (
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/storage/cow"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// patch is the latest edit of a list. Its result is the same in every snapshot that has it as the
// latest, since a change to a vertex edits all the lists that are sorted by that vertex.
type patch struct {
	earlier *patch         // the edit before, if its result was not known yet
	before  *packedContent // or else that result; if both are nil, the stored list
	result  atomic.Pointer[packedContent]

	row       uint32
	partition uint8
	add       bool
	path      *[]uint32 // in a path index, the edges after the first
}

// pending appends the edits since the last known content, latest first. The content is nil for the stored list.
func (p *patch) pending(edits []*patch) (_ []*patch, known *packedContent) {
	for ; ; p = p.earlier {
		known = p.result.Load()
		if known != nil {
			return edits, known
		}
		edits = append(edits, p)
		if p.earlier == nil {
			return edits, p.before
		}
	}
}

// Update returns the index after removing some of its entries and adding others. An entry in both is
// sorted anew. It returns nil if the new entries need more partitions than the levels can have.
func (ix *Index) Update(tables *store.Snapshot, indexes *Set, removed, added Entries) *Index {
	if len(removed.Rows)+len(added.Rows) == 0 {
		return ix
	}
	next := *ix
	next.allowFlattening()
	epoch := cow.NewEpoch()
	p := newProperties(&ix.Def, tables, indexes)
	for i, bound := range removed.Bounds {
		if bound != none {
			next.edit(epoch, ix.levels, bound, &patch{row: removed.Rows[i]})
			next.entries--
		}
	}
	values := make([]value.Value, 0, 4)
	for i, bound := range added.Bounds {
		if bound == none {
			continue
		}
		values = values[:0]
		for _, key := range ix.Partition[:ix.Depth] {
			values = append(values, p.value(key, added.Rows[i]))
		}
		number := next.partitions.number(values)
		if number == maxPartitions {
			return nil
		}
		next.edit(epoch, ix.levels, bound, &patch{row: added.Rows[i], partition: uint8(number), add: true})
		next.entries++
	}
	return &next
}
