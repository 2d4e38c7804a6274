package adjacency

import (
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Rearrange returns the lists of an index with all their changes, from which a new base can be made. It sorts nothing,
// and leaves the table as it is. It returns nil if the lists have come to need more partitions than levels can have.
func (ix *Index) Rearrange(scratch *spill.Arena, tables *store.Snapshot, indexes *Set) *Arrangement {
	const batch = 1024
	bounds, runs := ix.bounds(), ix.runs()
	if _, limit := ix.levelKeys(ix.entries, bounds); len(runs) > max(limit, 1) {
		return nil
	}
	a := &Arrangement{def: &ix.Def, depth: ix.Depth, partitions: ix.partitions, scratch: scratch, mem: tables.Memory()}
	a.starts = spill.Make[uint32](scratch, bounds*len(runs)+1)
	a.Rows = spill.Make[uint32](scratch, ix.entries+kernel.Slack)[:0]
	if ix.Far != NoLink {
		a.neighbours = spill.Make[uint32](scratch, ix.entries+kernel.Slack)[:0]
	}
	var r Reader
	r.Open(ix, tables, indexes)
	room, selected := make([]uint32, batch), make([]uint32, batch)
	var lists []List
	for first := 0; first < bounds; first += batch {
		ids := column.Ascend(room[:min(batch, bounds-first)], uint32(first))
		if places, sifted := r.Sift(ids, selected); sifted {
			column.GatherItems(ids, places, ids)
			ids = ids[:len(places)]
		}
		lists = r.Resolve(ids, runs, lists)
		for i := range lists {
			a.starts[int(ids[i/len(runs)])*len(runs)+i%len(runs)] = uint32(lists[i].Len())
		}
		a.append(&r, lists)
	}
	column.PrefixSums(a.starts)
	return a
}

// append copies the entries of some lists.
func (a *Arrangement) append(r *Reader, lists []List) {
	if r.index.primary != nil {
		eachEntry(lists, func(owners, entries []uint32) {
			rows, neighbours := a.grow(len(entries))
			r.Rows(lists, owners, entries, rows)
			r.Neighbours(lists, owners, entries, neighbours)
		})
		return
	}
	// ID lists that follow each other go in one piece.
	for i := 0; i < len(lists); {
		piece := lists[i]
		for i++; i < len(lists) && piece.Patch == lists[i].Patch && piece.End == lists[i].Start; i++ {
			piece.End = lists[i].End
		}
		rows, neighbours := a.grow(piece.Len())
		r.copyRows(&piece, rows)
		if neighbours != nil {
			r.copyNeighbours(&piece, neighbours)
		}
	}
}

// grow returns the room for more entries.
func (a *Arrangement) grow(n int) (rows, neighbours []uint32) {
	from := len(a.Rows)
	a.Rows = a.Rows[:from+n]
	if a.neighbours != nil {
		a.neighbours = a.neighbours[:from+n]
		neighbours = a.neighbours[from:]
	}
	return a.Rows[from:], neighbours
}

// bounds returns a number above all bound IDs that have a list.
func (ix *Index) bounds() int {
	bounds := int(ix.levels.bounds)
	for bound := range ix.Changed() {
		bounds = max(bounds, int(bound)+1)
	}
	return bounds
}

// runs returns each partition as a run.
func (ix *Index) runs() []Run {
	runs := make([]Run, max(1, len(ix.partitions)))
	for i := range runs {
		runs[i] = Run{uint32(i), uint32(i + 1)}
	}
	return runs
}

// eachEntry visits the entries of some lists in batches, with the number of each one's list.
func eachEntry(lists []List, visit func(owners, entries []uint32)) {
	const batch = 2048
	var owners, entries [batch + kernel.Slack]uint32
	for next := 0; next < len(lists); {
		stop, n := kernel.Best().Expand(lists, next, entries[:batch], owners[:batch])
		if n > 0 {
			visit(owners[:n], entries[:n])
		}
		if stop == next { // the list is longer than a batch
			column.Repeat(owners[:], uint32(next))
			for start := lists[next].Start; start < lists[next].End; start += uint32(n) {
				n = min(batch, int(lists[next].End-start))
				visit(owners[:n], column.Ascend(entries[:n], start))
			}
			stop++
		}
		next = stop
	}
}
