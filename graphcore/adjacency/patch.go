package adjacency

import (
	"iter"
	"slices"
	"sort"
	"sync/atomic"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/cow"
	"github.com/aplusdb/aplus/graphcore/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// patch is the latest edit of a list. Its result is the same in every snapshot that has it as the
// latest, since a change to a vertex edits all the lists that are sorted by that vertex.
type patch struct {
	earlier *patch   // the edit before, if its result was not known yet
	before  *content // or else that result; if both are nil, the list of the base
	result  atomic.Pointer[content]

	row       uint32
	partition uint8
	add       bool
	path      *[]uint32 // in a path index, the edges after the first
}

// content is a list with its edits applied.
type content struct {
	rows, neighbours []uint32
	starts           []uint32 // of each partition, then the end
}

func chain(patches *cow.Trie[*patch], epoch cow.Epoch, bound uint32, edit *patch) {
	if last := patches.Get(bound); last != nil {
		if edit.before = last.result.Load(); edit.before == nil {
			edit.earlier = last
		}
	}
	patches.Set(epoch, bound, edit)
}

// pending returns the edits since the last known content, latest first. The content is nil for the base's list.
func (p *patch) pending() (edits []*patch, known *content) {
	for ; ; p = p.earlier {
		if known = p.result.Load(); known != nil {
			return edits, known
		}
		if edits = append(edits, p); p.earlier == nil {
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
	next, epoch, p := *ix, cow.NewEpoch(), newProperties(&ix.Def, tables, indexes)
	for i, bound := range removed.Bounds {
		if bound != none {
			chain(&next.patches, epoch, bound, &patch{row: removed.Rows[i]})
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
		chain(&next.patches, epoch, bound, &patch{row: added.Rows[i], partition: uint8(number), add: true})
		next.entries++
	}
	next.edits += len(removed.Rows) + len(added.Rows)
	return &next
}

// apply returns the content of a patched list.
func (r *Reader) apply(bound uint32, p *patch) *content {
	if c := p.result.Load(); c != nil {
		return c
	}
	edits, old := p.pending()
	if old == nil {
		old = r.baseContent(bound)
	}
	// Only the latest edit of a row counts.
	slices.SortStableFunc(edits, func(a, b *patch) int { return int(a.row) - int(b.row) })
	edits = slices.CompactFunc(edits, func(a, b *patch) bool { return a.row == b.row })
	edited := make([]uint32, len(edits))
	for i, edit := range edits {
		edited[i] = edit.row
	}
	adds := slices.DeleteFunc(edits, func(e *patch) bool { return !e.add })
	slices.SortFunc(adds, func(a, b *patch) int {
		if a.partition != b.partition {
			return int(a.partition) - int(b.partition)
		}
		return r.properties.compare(r.index.Order, a.row, b.row)
	})
	c := &content{rows: make([]uint32, 0, len(old.rows)+len(adds)), starts: make([]uint32, 1, len(r.index.partitions)+1)}
	for number := range uint32(len(r.index.partitions)) {
		start, end := old.span(Run{number, number + 1})
		count := sort.Search(len(adds), func(i int) bool { return uint32(adds[i].partition) > number })
		c.rows = r.splice(c.rows, old.rows[start:end], edited, adds[:count])
		c.starts, adds = append(c.starts, uint32(len(c.rows))), adds[count:]
	}
	if r.properties.far != nil {
		c.neighbours = make([]uint32, len(c.rows))
		r.properties.far.GatherIDs(c.rows, c.neighbours)
	}
	p.result.Store(c)
	return c
}

// splice appends to out the old rows that were not edited, merged with the added ones.
func (r *Reader) splice(out, old, edited []uint32, adds []*patch) []uint32 {
	first := len(out)
	for _, row := range old {
		if _, gone := slices.BinarySearch(edited, row); !gone {
			out = append(out, row)
		}
	}
	end := len(out)
	out = append(out, make([]uint32, len(adds))...)
	for i, add := range slices.Backward(adds) {
		at := first + sort.Search(end-first, func(j int) bool { return r.properties.compare(r.index.Order, out[first+j], add.row) > 0 })
		copy(out[at+i+1:], out[at:end])
		out[at+i], end = add.row, at
	}
	return out
}

func (r *Reader) baseContent(bound uint32) *content {
	l := r.index.levels
	start, end := l.span(bound, AllPartitions)
	c := &content{rows: make([]uint32, end-start), starts: make([]uint32, l.partitions+1)}
	if start == end {
		return c
	}
	for number := range c.starts {
		_, c.starts[number] = l.span(bound, Run{0, uint32(number)})
		c.starts[number] -= start
	}
	list := List{Anchor: r.anchor(bound)}
	for i := range c.rows {
		c.rows[i] = r.row(&list, start+uint32(i))
	}
	return c
}

func (c *content) span(run Run) (start, end uint32) {
	last := uint32(len(c.starts) - 1)
	return c.starts[min(run.From, last)], c.starts[min(run.To, last)]
}

func patched(patches *cow.Trie[*patch]) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for bound, p := range patches.All() {
			if p != nil && !yield(bound) {
				return
			}
		}
	}
}

func patchBytes(patches *cow.Trie[*patch]) (size int64) {
	for _, p := range patches.All() {
		if size += int64(unsafe.Sizeof(p)); p == nil {
			continue
		}
		edits, known := p.pending()
		if size += int64(max(1, len(edits))) * int64(unsafe.Sizeof(*p)); known != nil {
			size += int64(unsafe.Sizeof(*known)) + 4*int64(cap(known.rows)+len(known.neighbours)+len(known.starts))
		}
	}
	return size
}
