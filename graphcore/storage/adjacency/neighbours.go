package adjacency

import (
	"sort"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// NeighbourList returns the far vertices of a list. The result is valid until the reader's next call.
func (r *Reader) NeighbourList(list *List) []uint32 {
	if list.Patch != 0 {
		return r.patchedNeighbours(list)
	}
	r.scratch = column.Resize(r.scratch, list.Len())
	r.copyNeighbours(list, r.scratch)
	return r.scratch
}

func (r *Reader) patchedNeighbours(list *List) []uint32 {
	return r.contents[list.Patch-1].neighbours[list.Start-r.index.stored : list.End-r.index.stored]
}

// copyNeighbours fills out with the far vertices of a list. out has kernel.Slack more capacity.
func (r *Reader) copyNeighbours(list *List, out []uint32) {
	switch ix := r.index; {
	case list.Patch != 0:
		copy(out, r.patchedNeighbours(list))
	case ix.primary == nil:
		ix.neighbours.Unpack(list.Start, out)
	default:
		ix.primary.neighbours.Gather(r.copyPositions(list, out), out)
	}
}

// copyRows is copyNeighbours for the rows.
func (r *Reader) copyRows(list *List, out []uint32) {
	switch ix := r.index; {
	case list.Patch != 0:
		copy(out, r.PatchedRows(list))
	case ix.primary == nil:
		ix.rowsFrom(list.Start, out)
	case ix.primary.clustered:
		r.copyPositions(list, out)
	default:
		ix.primary.rows.Gather(r.copyPositions(list, out), out)
	}
}

// copyPositions fills out with the entries of the primary that an offset list stands for.
func (r *Reader) copyPositions(list *List, out []uint32) []uint32 {
	r.index.offsets.Unpack(list.Start, out)
	for i := range out {
		out[i] += list.Anchor
	}
	return out
}

// NeighbourRange returns the places in a list, which is sorted by neighbour, of the edges to one.
func (r *Reader) NeighbourRange(list *List, id uint32) (from, to int) {
	if list.Patch == 0 && r.index.primary == nil {
		from = int(r.index.neighbours.Search(list.Start, list.End, id) - list.Start)
	} else {
		from = sort.Search(list.Len(), func(i int) bool { return r.neighbour(list, list.Start+uint32(i)) >= id })
	}
	for to = from; to < list.Len() && r.neighbour(list, list.Start+uint32(to)) == id; {
		to++
	}
	return from, to
}

// FlatNeighbours returns the array that those of some lists without a Patch are ranges of, if there is one.
func (r *Reader) FlatNeighbours(lists []List) (kernel.Packed, bool) {
	ids := &r.index.neighbours
	flat, ok := ids.Flat()
	for i := 0; ok && !ids.Sound() && i < len(lists); i++ {
		if lists[i].Patch == 0 {
			ids.Check(lists[i].Start, lists[i].End)
		}
	}
	return flat, ok
}

// Copies holds the neighbours of some lists side by side, wherever and however their index keeps them.
type Copies struct {
	IDs   []uint32
	Lists []List // ranges of IDs
}

// Copy sets out to the lists at some places.
func (r *Reader) Copy(lists []List, places []uint32, out *Copies) {
	out.IDs, out.Lists = out.IDs[:0], column.Resize(out.Lists, len(places))
	for i, place := range places {
		list := &lists[place]
		if i > 0 && *list == lists[places[i-1]] {
			out.Lists[i] = out.Lists[i-1]
			continue
		}
		start, end := len(out.IDs), len(out.IDs)+list.Len()
		out.IDs = column.RoomFor(out.IDs, list.Len()+kernel.Slack)[:end]
		r.copyNeighbours(list, out.IDs[start:])
		out.Lists[i] = List{Start: uint32(start), End: uint32(end)}
	}
}

// Prefetch loads the first neighbours of all lists at once, so that their cache misses overlap.
func (r *Reader) Prefetch(lists []List) {
	neighbours, sum := &r.index.neighbours, byte(0)
	for i := range lists {
		if list := &lists[i]; int(list.End) < neighbours.Len() {
			sum += neighbours.Touch(list.Start) + neighbours.Touch(list.End)
		}
	}
	r.fetched = sum
}
