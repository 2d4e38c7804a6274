package lbp

import (
	"math/bits"

	"github.com/aplusdb/aplus/graphcore/column"
)

// Detail says how much of its matches an intersection gives.
type Detail uint8

// The degrees of detail.
const (
	Edges    Detail = iota // a tuple for each combination of edges
	Vertices               // a tuple for each common neighbour and edge of the second list, weighted by the first list's parallel edges
	Counts                 // no new tuples: the weights are multiplied by the number of combinations
)

// Intersect extends each tuple by the pairs of edges of two lists that lead to one neighbour.
// The list that changes less often from tuple to tuple should be A.
type Intersect struct {
	A, B   Lists
	Detail Detail
}

func (x *Intersect) describe(p *Pattern) (string, string) {
	return "Intersect", countLabel(x.Detail) + x.A.format(p) + " with " + x.B.format(p)
}

func countLabel(d Detail) string {
	if d == Counts {
		return "count "
	}
	return ""
}

// Lists up to these lengths are compared all against all, which needs neither order nor set-up.
const (
	shortA = 32
	shortB = 64
	// skew is the ratio of lengths from which searching the longer list beats reading it.
	skew = 8
)

type intersect struct {
	w      *worker
	in     *stage
	out    *group
	detail Detail
	a, b   *listReader

	sortedA, sortedB bool
	marks            marks

	pair, pairs    int // of lists, in this batch
	resumeAt       int // in the current pair
	matches        matches
	slotsA, slotsB edgeSlots
	vertex         Slot
}

// matches collects the results of an intersection.
type matches struct {
	up, ids           []uint32
	ownersA, entriesA []uint32
	ownersB, entriesB []uint32
	counts            []int64 // by match for Vertices, by tuple for Counts
}

func (x *Intersect) open(w *worker, in *stage) (operator, *group) {
	op := &intersect{w: w, in: in, out: in.out, detail: x.Detail, a: w.newListReader(&x.A, in.out), b: w.newListReader(&x.B, in.out)}
	if x.Detail != Counts {
		op.out, op.vertex = newGroup(in.out), w.Sources[x.A.Source].Links[x.A.Far].Slot
		op.slotsA, op.slotsB = op.a.define(op.out), op.b.define(op.out)
		op.out.alias(w.Sources[x.B.Source].Links[x.B.Far].Slot, op.vertex)
	} else {
		x.A.aliasBound(w, op.out)
		x.B.aliasBound(w, op.out)
	}
	return op, op.out
}

func (x *intersect) start() {
	x.a.start()
	x.b.start()
	x.sortedA, x.sortedB = x.a.byNeighbour(), x.b.byNeighbour()
	x.pair, x.pairs, x.marks.valid, x.resumeAt = 0, 0, false, 0
}

func (x *intersect) release() {
	x.a.release()
	x.b.release()
	if x.marks.release(); cap(x.matches.up) > 16*batch {
		x.matches = matches{}
	}
}

func (x *intersect) next() bool {
	m, runsA, runsB := &x.matches, len(x.a.runs), len(x.b.runs)
	if x.pair == x.pairs {
		if !x.in.pull() {
			return false
		}
		x.a.resolve()
		x.b.resolve()
		x.a.Prefetch(x.a.lists)
		x.b.Prefetch(x.b.lists)
		x.marks.newBatch()
		x.pair, x.pairs = 0, x.in.out.n*runsA*runsB
	}
	m.up, m.ids, m.counts = m.up[:0], m.ids[:0], m.counts[:0]
	m.ownersA, m.entriesA, m.ownersB, m.entriesB = m.ownersA[:0], m.entriesA[:0], m.ownersB[:0], m.entriesB[:0]
	if x.detail == Counts {
		m.counts = column.Resize(m.counts, x.in.out.n)
		clear(m.counts)
	}
	for x.pair < x.pairs && len(m.up) < batch {
		at := place{x.pair, x.pair, x.pair}
		if runsA*runsB > 1 {
			at.tuple = x.pair / (runsA * runsB)
			at.a, at.b = x.pair/runsB, at.tuple*runsB+x.pair%runsB
		}
		if x.lists(at) {
			x.pair++
		}
	}
	x.emit()
	return true
}

// place is a tuple, and a list of it on each side.
type place struct{ tuple, a, b int }

// lists intersects two lists, and reports whether it is done with them.
func (x *intersect) lists(at place) bool {
	listA, listB := &x.a.lists[at.a], &x.b.lists[at.b]
	if listA.Start == listA.End || listB.Start == listB.End {
		return true
	}
	b := x.b.NeighbourList(listB)
	if !x.marks.holds(listA) {
		a := x.a.NeighbourList(listA)
		switch {
		case len(a) <= shortA && len(b) <= shortB:
			x.compareAll(at, a, b)
			return true
		case x.sortedB && len(b) > skew*len(a):
			return x.searchB(at, a, b)
		case x.sortedA && len(a) > skew*len(b)*x.reuse(at):
			return x.searchA(at, a, b)
		}
		x.marks.mark(listA, a)
	} else if x.sortedB && len(b) > skew*len(x.marks.ids) {
		return x.searchB(at, x.marks.ids, b)
	}
	return x.probe(at, b)
}

// reuse returns about how many tuples in a row have this tuple's list A.
func (x *intersect) reuse(at place) int {
	lists, stride, n := x.a.lists, len(x.a.runs), 1
	for at.a+n*stride < len(lists) && lists[at.a+n*stride].Start == lists[at.a].Start {
		n *= 2
	}
	return n
}

func (x *intersect) compareAll(at place, a, b []uint32) {
	for found := x.w.kernels.Common(a, b); found != 0; found &= found - 1 {
		j := bits.TrailingZeros64(found)
		places := x.w.kernels.Common(b[j:j+1], a)
		if x.detail != Edges {
			x.match(at, b[j], 0, j, bits.OnesCount64(places))
			continue
		}
		for ; places != 0; places &= places - 1 {
			x.match(at, b[j], bits.TrailingZeros64(places), j, 1)
		}
	}
}

// pause reports whether the batch is full, and then notes where to go on.
func (x *intersect) pause(at int) bool {
	if x.resumeAt = 0; len(x.matches.up) >= 2*batch {
		x.resumeAt = at
	}
	return x.resumeAt != 0
}

func (x *intersect) probe(at place, b []uint32) bool {
	heads, mask := x.marks.heads, x.marks.mask
	for j := x.resumeAt; j < len(b); j++ {
		id := b[j]
		if heads[id&mask] == 0 {
			continue
		}
		if x.pause(j) {
			return false
		}
		parallel := 0
		for i := x.marks.first(id); i != 0; i = x.marks.after(i, id) {
			if parallel++; x.detail == Edges {
				x.match(at, id, int(i-1), j, 1)
			}
		}
		if x.detail != Edges && parallel > 0 {
			x.match(at, id, 0, j, parallel)
		}
	}
	x.resumeAt = 0
	return true
}

func (x *intersect) searchA(at place, a, b []uint32) bool {
	for j := x.resumeAt; j < len(b); j++ {
		if x.pause(j) {
			return false
		}
		from, to := equalRange(a, b[j])
		if x.detail != Edges && from < to {
			x.match(at, b[j], 0, j, to-from)
			continue
		}
		for i := from; i < to; i++ {
			x.match(at, b[j], i, j, 1)
		}
	}
	x.resumeAt = 0
	return true
}

func (x *intersect) searchB(at place, a, b []uint32) bool {
	for i := x.resumeAt; i < len(a); i++ {
		if x.pause(i) {
			return false
		}
		for j, to := equalRange(b, a[i]); j < to; j++ {
			x.match(at, a[i], i, j, 1)
		}
	}
	x.resumeAt = 0
	return true
}

// match records that the j-th edge of list B leads to id, as do that many edges of list A, of which one is the i-th.
func (x *intersect) match(at place, id uint32, i, j, parallel int) {
	m := &x.matches
	switch {
	case id == none:
		return
	case x.detail == Counts:
		m.counts[at.tuple] += int64(parallel)
		return
	case x.detail == Vertices:
		m.counts = append(m.counts, int64(parallel))
	default:
		m.ownersA, m.entriesA = append(m.ownersA, uint32(at.a)), append(m.entriesA, x.a.lists[at.a].Start+uint32(i))
	}
	m.up, m.ids = append(m.up, uint32(at.tuple)), append(m.ids, id)
	m.ownersB, m.entriesB = append(m.ownersB, uint32(at.b)), append(m.entriesB, x.b.lists[at.b].Start+uint32(j))
}

func (x *intersect) emit() {
	m := &x.matches
	if x.detail != Counts {
		x.out.begin(m.up)
		x.out.put(x.vertex, m.ids)
		x.b.put(x.out, x.slotsB, m.ownersB, m.entriesB)
	}
	if x.detail == Edges {
		x.a.put(x.out, x.slotsA, m.ownersA, m.entriesA)
	} else {
		x.w.multiply(x.out, m.counts)
	}
}
