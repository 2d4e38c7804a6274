package adjacency

import (
	"slices"
	"sort"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// content is a list with its edits applied.
type content struct {
	starts     []uint32 // of each partition, then the end
	neighbours []uint32 // empty in an index without them
	rows       []uint32
}

func (c *content) span(run Run) (start, end uint32) {
	last := uint32(len(c.starts) - 1)
	return c.starts[min(run.From, last)], c.starts[min(run.To, last)]
}

func (c *content) reset() { *c = content{append(c.starts[:0], 0), c.neighbours[:0], c.rows[:0]} }

func (c *content) endPartition() { c.starts = append(c.starts, uint32(len(c.rows))) }

// extend appends some entries of another list.
func (c *content) extend(from *content, start, end uint32) {
	c.rows = append(c.rows, from.rows[start:end]...)
	if len(from.neighbours) > 0 {
		c.neighbours = append(c.neighbours, from.neighbours[start:end]...)
	}
}

// packedContent is the lengths of a content's arrays, which follow it in the same
// allocation. So a reader reaches a list with one cache miss, and the collector never looks inside.
type packedContent struct{ starts, neighbours, rows uint32 }

const contentHead = 3

func (c *content) pack() *packedContent {
	head := [contentHead]uint32{uint32(len(c.starts)), uint32(len(c.neighbours)), uint32(len(c.rows))}
	return (*packedContent)(unsafe.Pointer(&slices.Concat(head[:], c.starts, c.neighbours, c.rows)[0]))
}

func (p *packedContent) words() int {
	return contentHead + int(p.starts) + int(p.neighbours) + int(p.rows)
}

func (p *packedContent) unpack() content {
	words := unsafe.Slice(&p.starts, p.words())[contentHead:]
	rest := words[p.starts:]
	return content{words[:p.starts], rest[:p.neighbours], rest[p.neighbours:]}
}

// editor holds the memory that a Reader applies edits in.
type editor struct {
	edits            []*patch
	removed          []uint32
	base, kept, next content
}

// apply returns the content of a patched list.
func (r *Reader) apply(bound uint32, p *patch) *packedContent {
	edits, known := p.pending(r.edits[:0])
	if len(edits) == 0 {
		return known
	}
	var old content
	if known != nil {
		old = known.unpack()
	} else {
		old = r.storedContent(bound)
	}
	adds := r.settle(edits)
	if len(r.removed) > 0 {
		old = r.without(&old, r.removed)
	}
	r.splice(&old, adds)
	result := r.next.pack()
	p.result.Store(result)
	clear(edits)
	r.edits = edits
	return result
}

// storedContent returns a list without its patches. It is valid until the next call.
func (r *Reader) storedContent(bound uint32) content {
	if merged := r.index.pages.list(bound); merged != nil {
		return merged.unpack()
	}
	return r.baseContent(bound)
}

// baseContent returns a list of the base. It is valid until the next call.
func (r *Reader) baseContent(bound uint32) content {
	l, c := r.index.levels, &r.base
	start, end := l.span(bound, AllPartitions)
	c.reset()
	if start == end {
		return *c
	}
	for number := range l.partitions {
		_, last := l.span(bound, Run{0, number + 1})
		c.starts = append(c.starts, last-start)
	}
	list := List{Start: start, End: end, Anchor: r.anchor(bound)}
	c.rows = column.Resize(c.rows, list.Len())
	r.copyRows(&list, c.rows)
	if r.index.Far != NoLink {
		c.neighbours = column.Resize(c.neighbours, list.Len())
		r.copyNeighbours(&list, c.neighbours)
	}
	return *c
}

// settle notes the rows that leave the old list, and returns the edits that add a row for good, in the order of the
// list.
func (r *Reader) settle(edits []*patch) (adds []*patch) {
	slices.SortStableFunc(edits, func(a, b *patch) int { return int(a.row) - int(b.row) })
	adds, r.removed = edits[:0], r.removed[:0]
	previous := uint32(none)
	for _, edit := range edits {
		if !edit.add {
			r.removed = append(r.removed, edit.row)
		} else if edit.row != previous { // only the latest edit of a row counts
			adds = append(adds, edit)
		}
		previous = edit.row
	}
	slices.SortFunc(adds, func(a, b *patch) int {
		if a.partition != b.partition {
			return int(a.partition) - int(b.partition)
		}
		return r.properties.compare(r.index.Order, a.row, b.row)
	})
	return adds
}

// without returns a list less some rows, which ascend. It is valid until the next call.
func (e *editor) without(old *content, rows []uint32) content {
	e.kept.reset()
	from := uint32(0)
	for _, end := range old.starts[1:] {
		for at := from; at < end; at++ {
			if _, gone := slices.BinarySearch(rows, old.rows[at]); gone {
				e.kept.extend(old, from, at)
				from = at + 1
			}
		}
		e.kept.extend(old, from, end)
		e.kept.endPartition()
		from = end
	}
	return e.kept
}

// splice leaves in r.next a list merged with added rows.
func (r *Reader) splice(old *content, adds []*patch) {
	next := &r.next
	far := r.properties.far
	byNeighbour := r.index.ByNeighbour()
	next.reset()
	for number := range uint32(len(r.index.partitions)) {
		start, end := old.span(Run{number, number + 1})
		for ; len(adds) > 0 && uint32(adds[0].partition) == number; adds = adds[1:] {
			row, neighbour := adds[0].row, uint32(none)
			if far != nil {
				neighbour = far.ID(row)
			}
			at := start + uint32(sort.Search(int(end-start), func(i int) bool {
				i += int(start)
				if byNeighbour && old.neighbours[i] != neighbour {
					return old.neighbours[i] > neighbour
				}
				return r.properties.compare(r.index.Order, old.rows[i], row) > 0
			}))
			next.extend(old, start, at)
			next.rows = append(next.rows, row)
			start = at
			if far != nil {
				next.neighbours = append(next.neighbours, neighbour)
			}
		}
		next.extend(old, start, end)
		next.endPartition()
	}
}
