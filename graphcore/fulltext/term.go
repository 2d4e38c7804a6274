package fulltext

import (
	"math"
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fulltext/query"
	"github.com/aplusdb/aplus/graphcore/fulltext/segment"
)

// keyOf returns the key of a term's list. It reports false for a prefix that has no list of its own.
func (c *Config) keyOf(t query.Term) (key string, single bool) {
	if !t.Prefix {
		return termKind + t.Text, true
	}
	for _, length := range c.Prefixes {
		if prefix := prefixOf([]byte(t.Text), length); prefix != nil && len(prefix) == len(t.Text) {
			return prefixKind + t.Text, true
		}
	}
	return termKind + t.Text, false
}

// term reads the postings of a query's term in one segment: one list, or the union of those with a prefix.
type term struct {
	list    segment.List
	isUnion bool
	lists   []*segment.List
	heap    []head // the lists that have not ended, with the least rowid first
	target  int64

	// A union that is read at length, and not for its positions, changes from the heap to a bitmap of its rowids.
	part         *part
	bitmap       []uint64
	seeks        int
	hasPositions bool // they have been asked for
}

const (
	// seeksBeforeBitmap spares the bitmap to a query that tests a few rows, or has a small LIMIT.
	seeksBeforeBitmap = 16
	// maxBitmapWords keeps a bitmap within 8 MB.
	maxBitmapWords = 1 << 20
)

type head struct {
	rowid int64
	list  *segment.List
}

func (r *Reader) openTerm(p *part, t query.Term) term {
	key, single := r.config.keyOf(t)
	if single {
		return term{list: p.List(r.source, key)}
	}
	union := term{isUnion: true, part: p, lists: p.Lists(r.source, key)}
	union.rewind(math.MinInt64)
	return union
}

func (t *term) rewind(target int64) {
	t.heap, t.target = t.heap[:0], target
	for _, list := range t.lists {
		if list.SeekRow(target) {
			t.heap = append(t.heap, head{list.Rowid, list})
		}
	}
	for i := len(t.heap)/2 - 1; i >= 0; i-- {
		t.siftDown(i)
	}
}

func (t *term) siftDown(i int) {
	heap := t.heap
	for child := 2*i + 1; child < len(heap); child = 2*i + 1 {
		if child+1 < len(heap) && heap[child+1].rowid < heap[child].rowid {
			child++
		}
		if heap[i].rowid <= heap[child].rowid {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
		i = child
	}
}

func (t *term) seek(target int64) (int64, bool) {
	if !t.isUnion {
		ok := t.list.SeekRow(target)
		return t.list.Rowid, ok
	}
	t.seeks++
	if t.seeks == seeksBeforeBitmap && !t.hasPositions {
		t.fillBitmap()
	}
	if t.bitmap != nil {
		return t.seekBit(target)
	}
	return t.seekHeap(target)
}

// fillBitmap does nothing if the segment's rowids are too sparse.
func (t *term) fillBitmap() {
	span := uint64(t.part.last - t.part.first)
	if span/64 > uint64(min(t.part.documents, maxBitmapWords)) {
		return
	}
	t.bitmap = make([]uint64, span/64+1)
	for _, list := range t.lists {
		copied := *list // the heap's lists stay where they are
		for ok := copied.SeekRow(math.MinInt64); ok; ok = copied.Next() {
			at := uint64(copied.Rowid - t.part.first)
			if at > span {
				segment.Damaged()
			}
			t.bitmap[at/64] |= 1 << (at % 64)
		}
	}
}

func (t *term) seekBit(target int64) (int64, bool) {
	at := uint64(max(target, t.part.first) - t.part.first)
	for ; at/64 < uint64(len(t.bitmap)); at += 64 - at%64 {
		if word := t.bitmap[at/64] >> (at % 64); word != 0 {
			return t.part.first + int64(at) + int64(bits.TrailingZeros64(word)), true
		}
	}
	return 0, false
}

func (t *term) seekHeap(target int64) (int64, bool) {
	if target < t.target {
		t.rewind(target)
	}
	t.target = target
	for len(t.heap) > 0 {
		top := &t.heap[0]
		if top.rowid >= target {
			return top.rowid, true
		}
		if top.list.SeekRow(target) {
			top.rowid = top.list.Rowid
		} else {
			*top = t.heap[len(t.heap)-1]
			t.heap = t.heap[:len(t.heap)-1]
		}
		t.siftDown(0)
	}
	return 0, false
}

// positions returns the positions in the document that the last seek found, in the memory of buffer.
func (t *term) positions(buffer []position, rowid int64, columns int, allowed []bool) []position {
	if !t.isUnion {
		return appendPositions(buffer[:0], t.list.Bytes, columns, allowed)
	}
	t.hasPositions = true
	t.seekHeap(rowid)
	all := t.gather(buffer[:0], 0, columns, allowed)
	slices.Sort(all)
	return all
}

// gather visits the lists at the current document, which form the top of the heap.
func (t *term) gather(dst []position, i, columns int, allowed []bool) []position {
	if i >= len(t.heap) || t.heap[i].rowid != t.heap[0].rowid {
		return dst
	}
	dst = appendPositions(dst, t.heap[i].list.Bytes, columns, allowed)
	dst = t.gather(dst, 2*i+1, columns, allowed)
	return t.gather(dst, 2*i+2, columns, allowed)
}
