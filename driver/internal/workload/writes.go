package workload

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Writes counts inserted and deleted rows by table ID. An update is one of each. A table beyond its end has none.
type Writes []int64

// since returns the rows that w has counted after it was equal to earlier.
func (w Writes) since(earlier Writes) Writes {
	rest := slices.Clone(w)
	for id, rows := range earlier {
		rest[id] -= rows
	}
	return rest
}

// Commit notes the writes that lead from one snapshot to the next, which has the same schema.
func (r *Record) Commit(old, next *store.Snapshot) {
	for id := range min(old.NextID(), next.NextID()) {
		before, after := old.Table(id), next.Table(id)
		if before != after && before != nil && after != nil {
			r.addWrites(id, writtenRows(before, after))
		}
	}
}

func (r *Record) addWrites(id store.TableID, rows int64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.shared {
		r.written = slices.Clone(r.written)
		r.shared = false
	}
	for len(r.written) <= int(id) {
		r.written = append(r.written, 0)
	}
	r.written[id] += rows
}

// writtenRows returns how many rows were added and deleted between two versions of a table. A commit that changes a
// sixteenth of a table or more has it merged, and builds its indexes in bulk. That costs the same however much has
// changed, so it counts as a sixteenth.
func writtenRows(old, next *store.Table) int64 {
	const mergedPart = 16
	if old.Generation() != next.Generation() {
		return int64(max(1, next.Count()/mergedPart))
	}
	return int64(next.Len()-old.Len()) + int64(len(next.Deleted())-len(old.Deleted()))
}
