package adjacency

import (
	"cmp"
	"sync/atomic"
)

// flattening is a copy of one version of a primary index that has all its changes in its base.
//
// A query that meets a changed list pays for a few cache misses. One that goes through the whole graph meets so many
// that making the copy is cheaper. So readers make it once they have lost about as much as it costs, and go on with
// it. It ends with its version, and a compaction of that version takes it over.
type flattening struct {
	detours atomic.Int64 // the changed lists that readers of this version have met
	claimed atomic.Bool
	index   atomic.Pointer[Index]
}

// entriesPerDetour is how many entries can be copied in the time that one changed list costs a reader.
const entriesPerDetour = 8

// allowFlattening is called for a new version that has changed lists.
func (ix *Index) allowFlattening() {
	if ix.View == "" {
		ix.flat = new(flattening)
	}
}

// Flattened returns the index without changed lists that readers have made of this one, or nil.
func (ix *Index) Flattened() *Index {
	if ix.flat == nil {
		return nil
	}
	return ix.flat.index.Load()
}

// noteDetours records that a large batch has met some changed lists.
func (ix *Index) noteDetours(n int) {
	ix.detours.Add(int64(n))
	if ix.flat != nil {
		ix.flat.detours.Add(int64(n))
	}
}

// preferFlat moves the reader on to the flattened index, which it makes if that is due and nobody else is at it.
// It comes before a batch.
func (r *Reader) preferFlat() {
	ix := r.index
	if ix.flat == nil || !r.wanted {
		return
	}
	due := ix.flat.detours.Load() > int64(max(leastEdits, ix.entries/entriesPerDetour))
	fits := r.properties.mem.Fits(4 * ix.entries) // as each of its arrays must
	if due && fits && ix.flat.claimed.CompareAndSwap(false, true) {
		if lists := ix.Rearrange(nil, r.tables.In(nil), r.indexes); lists != nil {
			ix.flat.index.Store(lists.Primary(r.properties.edges))
		}
	}
	r.index = cmp.Or(ix.Flattened(), ix)
}
