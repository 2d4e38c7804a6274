package adjacency

import (
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

const none = column.None

// List is a range of entries. If Patch is 0 they are the base's, and in an offset list Anchor is where
// the primary's list starts. Otherwise they are those of a patched list that the Reader holds, numbered on from the
// base's last.
type List = kernel.Span

// Run is the partitions from one number up to another.
type Run struct{ From, To uint32 }

// AllPartitions is the run of a whole list.
var AllPartitions = Run{0, maxPartitions}

// Reader reads the lists of an index in batches, for one goroutine.
type Reader struct {
	index      *Index
	properties properties
	anchors    *column.Column // of an edge-partitioned index: the vertex that a bound edge shares with its list

	editor
	overlay
	computing
	scratch []uint32
	spans   []List
	fetched byte
}

// Open points the reader at an index of a snapshot.
func (r *Reader) Open(ix *Index, tables *store.Snapshot, indexes *Set) {
	r.index, r.properties, r.anchors = ix, newProperties(&ix.Def, tables, indexes), nil
	ix.levels.filled.Check()
	if ix.primary != nil {
		ix.primary.levels.filled.Check()
	}
	if ix.ByEdge {
		r.anchors = tables.Table(ix.Bound.Table).IDs(ix.Bound.Link)
	}
}

// Close lets go of the snapshot.
func (r *Reader) Close() {
	r.stop()
	clear(r.contents[:cap(r.contents)])
	if cap(r.next.rows)+cap(r.base.rows)+cap(r.kept.rows)+cap(r.edits) > 1<<14 {
		r.editor = editor{}
	}
	r.index, r.properties, r.anchors = nil, properties{}, nil
}

// Index returns the index that the reader is open on. A batch may replace it by one with the same lists in other places.
func (r *Reader) Index() *Index { return r.index }

// Resolve finds, for each bound ID, one list for each run. It invalidates the lists of the last call.
func (r *Reader) Resolve(bounds []uint32, runs []Run, lists []List) []List {
	r.preferFlat()
	ix := r.index
	lists = column.Resize(lists, len(bounds)*len(runs))
	r.contents = r.contents[:0]
	if len(lists) == 0 {
		return lists
	}
	places := ix.levels.places(bounds, &r.scratch)
	for i, run := range runs {
		ix.levels.spans(places, run, lists[i:], len(runs))
	}
	if ix.primary != nil {
		r.setAnchors(bounds, len(runs), lists)
	}
	r.eachPatched(bounds, func(place int, number uint32) {
		for j, run := range runs {
			start, end := r.contents[number-1].span(run)
			lists[place*len(runs)+j] = List{Start: ix.stored + start, End: ix.stored + end, Patch: number}
		}
	})
	return lists
}

// setAnchors tells offset lists where the primary's lists start.
func (r *Reader) setAnchors(bounds []uint32, runs int, lists []List) {
	anchors := append(r.scratch[:0], bounds...)
	r.scratch = anchors
	if r.anchors != nil {
		r.anchors.GatherIDs(anchors, anchors)
	}
	r.index.primary.levels.firsts(anchors)
	for run := range runs {
		for i, anchor := range anchors {
			lists[i*runs+run].Anchor = anchor
		}
	}
}

// Sift returns the places of those bound IDs that may have a list, in selected, which has
// room for all. It returns false if the index cannot tell that faster than Resolve.
func (r *Reader) Sift(bounds, selected []uint32) ([]uint32, bool) {
	l := r.index.levels
	if l.filled == nil || r.index.Partial() {
		return nil, false
	}
	if r.index.pristine() {
		return l.filled.Select(bounds, l.bounds, selected), true
	}
	k, touched := 0, r.index.touched
	for place, bound := range bounds {
		selected[k] = uint32(place)
		k += int(l.filled.Bit(min(bound, l.bounds)) | touched.bit(bound))
	}
	return selected[:k], true
}

// Degrees counts the entries that each bound ID has in some runs. It invalidates the lists of the last Resolve.
func (r *Reader) Degrees(bounds []uint32, runs []Run, out []int64) {
	r.preferFlat()
	ix, out := r.index, out[:len(bounds)]
	clear(out)
	r.spans = column.Resize(r.spans, len(bounds))
	places := ix.levels.places(bounds, &r.scratch)
	for _, run := range runs {
		ix.levels.spans(places, run, r.spans, 1)
		for i := range r.spans[:len(out)] {
			out[i] += int64(r.spans[i].End - r.spans[i].Start)
		}
	}
	r.eachPatched(bounds, func(place int, number uint32) {
		out[place] = 0
		for _, run := range runs {
			start, end := r.contents[number-1].span(run)
			out[place] += int64(end - start)
		}
	})
}

// anchor returns where the primary's list starts that a list of the base, which is not empty, points into.
func (r *Reader) anchor(bound uint32) uint32 {
	primary := r.index.primary
	if primary == nil {
		return 0
	}
	if r.anchors != nil {
		bound = r.anchors.ID(bound)
	}
	start, _ := primary.levels.span(bound, AllPartitions)
	return start
}

func (r *Reader) row(list *List, entry uint32) uint32 {
	switch ix := r.index; {
	case list.Patch != 0:
		return r.contents[list.Patch-1].rows[entry-ix.stored]
	case ix.primary != nil:
		return ix.primary.row(list.Anchor + ix.offsets.At(entry))
	default:
		return ix.row(entry)
	}
}

func (r *Reader) neighbour(list *List, entry uint32) uint32 {
	switch ix := r.index; {
	case list.Patch != 0:
		return r.contents[list.Patch-1].neighbours[entry-ix.stored]
	case ix.primary != nil:
		return ix.primary.neighbours.At(list.Anchor + ix.offsets.At(entry))
	default:
		return ix.neighbours.At(entry)
	}
}

// positions returns the primary index, and the entries in it that entries of the base stand for.
func (r *Reader) positions(lists []List, owners, entries, out []uint32) (*base, []uint32) {
	ix := r.index
	if ix.primary == nil {
		return ix.base, entries
	}
	ix.offsets.Gather(entries, out)
	kernel.Best().AddAnchors(lists, owners, out)
	return ix.primary, out
}

// Rows sets out[i] to the row of entries[i], which is in lists[owners[i]].
func (r *Reader) Rows(lists []List, owners, entries, out []uint32) {
	if stored := r.baseEntries(entries); stored != nil {
		if primary, positions := r.positions(lists, owners, stored, out[:len(entries)]); primary.clustered {
			copy(out, positions)
		} else {
			primary.rows.Gather(positions, out)
		}
	}
	for _, i := range r.places {
		out[i] = r.contents[lists[owners[i]].Patch-1].rows[entries[i]-r.index.stored]
	}
}

// Neighbours is Rows for the IDs of the far vertices.
func (r *Reader) Neighbours(lists []List, owners, entries, out []uint32) {
	if stored := r.baseEntries(entries); stored != nil {
		primary, positions := r.positions(lists, owners, stored, out[:len(entries)])
		primary.neighbours.Gather(positions, out)
	}
	for _, i := range r.places {
		out[i] = r.contents[lists[owners[i]].Patch-1].neighbours[entries[i]-r.index.stored]
	}
}

// Keys is Rows for the values of a key of the index.
func (r *Reader) Keys(key Key, lists []List, owners, entries []uint32, out *column.Vector) {
	r.scratch = column.Resize(r.scratch, len(entries))
	if key.Owner == Edge {
		r.Rows(lists, owners, entries, r.scratch)
		r.properties.ofRows(key, r.scratch, out)
	} else {
		r.Neighbours(lists, owners, entries, r.scratch)
		r.properties.ofNeighbours(key, r.scratch, out)
	}
}

// KeyColumn returns the column that a key of the index reads. The key is not the neighbour's ID.
func (r *Reader) KeyColumn(key Key) *column.Column {
	if key.Owner == Edge {
		return r.properties.edges.Column(key.Column)
	}
	return r.properties.vertices.Column(key.Column)
}
