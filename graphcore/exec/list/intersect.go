package list

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Detail says how much of its matches an intersection gives.
type Detail uint8

// The degrees of detail.
const (
	Edges Detail = iota // a tuple for each combination of edges
	// A tuple for each matching edge of the second list, weighted by the first list's parallel edges.
	EdgesOfB
	Vertices // a tuple for each common neighbour, weighted by the parallel edges of both
	Counts   // no new tuples: the weights are multiplied by the number of combinations
)

// Intersect extends each tuple by the pairs of edges of two lists that lead to one neighbour.
// The list that changes less often from tuple to tuple should be A.
type Intersect struct {
	A, B   Lists
	Detail Detail
}

// Describe implements pipeline.Step.
func (x *Intersect) Describe(p *pipeline.Pattern) (string, string) {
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
	w      *pipeline.Worker
	in     *pipeline.Node
	out    *pipeline.Group
	detail Detail
	a, b   *listReader

	sortedA, sortedB bool
	marks            marks

	pairs            []uint32 // of lists in this batch, that are left to intersect one by one
	pair             int
	short            []uint32 // of those, the pairs that are counted on copies
	copiesA, copiesB adjacency.Copies
	copyCounts       []int64
	resumeAt         int // in the current pair
	matches          matches
	slotsA, slotsB   edgeSlots
	vertex           pipeline.Slot
}

// matches collects the results of an intersection.
type matches struct {
	up, ids           []uint32
	ownersA, entriesA []uint32
	ownersB, entriesB []uint32
	counts            []int64 // by match for Vertices, by tuple for Counts
}

// Open implements pipeline.Step.
func (x *Intersect) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &intersect{
		w: w, in: in, out: in.Out, detail: x.Detail, a: newListReader(w, &x.A, in.Out), b: newListReader(w, &x.B, in.Out),
	}
	if x.Detail != Counts {
		op.out = pipeline.NewGroup(in.Out)
		op.vertex = w.Sources[x.A.Source].Links[x.A.Far].Slot
		op.slotsA, op.slotsB = op.a.define(op.out), op.b.define(op.out)
		op.out.Alias(w.Sources[x.B.Source].Links[x.B.Far].Slot, op.vertex)
	} else {
		x.A.aliasBound(w, op.out)
		x.B.aliasBound(w, op.out)
	}
	return op, op.out
}

func (x *intersect) Start() {
	x.a.Start()
	x.b.Start()
	x.sortedA, x.sortedB = x.a.byNeighbour(), x.b.byNeighbour()
	x.pair = 0
	x.pairs = x.pairs[:0]
	x.marks.valid = false
	x.resumeAt = 0
}

func (x *intersect) Release() {
	x.a.Release()
	x.b.Release()
	x.marks.Release()
	x.copiesA.IDs = column.Emptied(x.copiesA.IDs)
	x.copiesB.IDs = column.Emptied(x.copiesB.IDs)
	if cap(x.matches.up) > 16*exec.BatchSize {
		x.matches = matches{}
	}
}

func (x *intersect) Next() bool {
	m, runsA, runsB := &x.matches, len(x.a.runs), len(x.b.runs)
	if x.pair == len(x.pairs) {
		if !x.in.Pull() {
			return false
		}
		x.a.resolve()
		x.b.resolve()
		x.marks.newBatch(x.a.Index())
		x.sieve()
	}
	m.up, m.ids = m.up[:0], m.ids[:0]
	if x.detail != Counts {
		m.counts = m.counts[:0]
	}
	m.ownersA = m.ownersA[:0]
	m.entriesA = m.entriesA[:0]
	m.ownersB = m.ownersB[:0]
	m.entriesB = m.entriesB[:0]
	for x.pair < len(x.pairs) && len(m.up) < exec.BatchSize {
		pair := int(x.pairs[x.pair])
		at := place{pair, pair, pair}
		if runsA*runsB > 1 {
			at.tuple = pair / (runsA * runsB)
			at.a, at.b = pair/runsB, at.tuple*runsB+pair%runsB
		}
		if x.lists(at) {
			x.pair++
		}
	}
	x.emit()
	return true
}

// sieve counts the matches of all short pairs of lists in one go, and leaves only the pairs that need more work.
func (x *intersect) sieve() {
	n := x.in.Out.N
	x.matches.counts = column.Resize(x.matches.counts, n)
	counts, pairs := x.matches.counts, n*len(x.a.runs)*len(x.b.runs)
	x.pair = 0
	x.pairs = column.Resize(x.pairs, pairs)
	if pairs > n {
		clear(counts)
		column.Ascend(x.pairs, 0)
		return
	}
	idsA, flatA := x.a.FlatNeighbours(x.a.lists)
	idsB, flatB := x.b.FlatNeighbours(x.b.lists)
	if flatA && flatB {
		x.w.Kernels.CountPairs(idsA, idsB, x.a.lists, x.b.lists, counts)
	} else {
		column.Repeat(counts, kernel.Unknown)
	}
	if !flatA || !flatB || x.a.AnyPatched() || x.b.AnyPatched() {
		x.countCopies(counts)
	}
	k, all := 0, column.Bit(x.detail != Counts)
	for i, matches := range counts {
		x.pairs[k], counts[i] = uint32(i), max(matches, 0)
		k += column.Bit(matches == kernel.Unknown) | column.Bit(matches > 0)&all
	}
	x.pairs = x.pairs[:k]
}

// countCopies counts the short pairs that the kernel cannot read in place: patched lists, offset lists, and those whose
// pages differ in width.
func (x *intersect) countCopies(counts []int64) {
	x.short = column.Resize(x.short, len(counts))
	k := 0
	for i, count := range counts {
		x.short[k] = uint32(i)
		k += column.Bit(count == kernel.Unknown)
	}
	x.short = slices.DeleteFunc(x.short[:k], func(i uint32) bool {
		a, b := x.a.lists[i], x.b.lists[i]
		return a.Len() == 0 || b.Len() == 0 || !kernel.ShortPair(a, b)
	})
	a, b := &x.copiesA, &x.copiesB
	x.a.Copy(x.a.lists, x.short, a)
	x.b.Copy(x.b.lists, x.short, b)
	x.copyCounts = column.Resize(x.copyCounts, len(x.short))
	x.w.Kernels.CountPairs(kernel.Plain(a.IDs), kernel.Plain(b.IDs), a.Lists, b.Lists, x.copyCounts)
	for i, place := range x.short {
		counts[place] = x.copyCounts[i]
	}
}

// place is a tuple, and a list of it on each side.
type place struct{ tuple, a, b int }

// lists intersects two lists, and reports whether it is done with them.
func (x *intersect) lists(at place) bool {
	listA, listB := &x.a.lists[at.a], &x.b.lists[at.b]
	if listA.Start == listA.End || listB.Start == listB.End {
		return true
	}
	a, b := listA.Len(), listB.Len()
	marked := x.marks.holds(listA)
	switch {
	case !marked && a <= shortA && b <= shortB:
		x.compareAll(at, x.a.NeighbourList(listA), x.b.NeighbourList(listB))
		return true
	case x.sortedB && b > skew*a:
		return x.searchB(at, x.a.NeighbourList(listA), listB)
	case marked:
	case x.sortedA && a > skew*b*x.reuse(at):
		return x.searchA(at, listA, x.b.NeighbourList(listB))
	default:
		x.marks.mark(listA, x.a.NeighbourList(listA))
	}
	return x.probe(at, x.b.NeighbourList(listB))
}

// reuse returns about how many tuples in a row have this tuple's list A.
func (x *intersect) reuse(at place) int {
	lists, stride, n := x.a.lists, len(x.a.runs), 1
	for at.a+n*stride < len(lists) && lists[at.a+n*stride] == lists[at.a] {
		n *= 2
	}
	return n
}

func (x *intersect) compareAll(at place, a, b []uint32) {
	for found := x.w.Kernels.Common(a, b); found != 0; found &= found - 1 {
		j := bits.TrailingZeros64(found)
		places := x.w.Kernels.Common(b[j:j+1], a)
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
	x.resumeAt = 0
	if len(x.matches.up) >= 2*exec.BatchSize {
		x.resumeAt = at
	}
	return x.resumeAt != 0
}

func (x *intersect) probe(at place, b []uint32) bool {
	first := x.resumeAt
	found := x.marks.candidates(b[x.resumeAt:])
	x.resumeAt = 0
	if x.detail == Counts {
		var total int64
		for _, j := range found {
			total += int64(x.marks.count(b[j])) * int64(column.Bit(b[j] != column.None))
		}
		x.matches.counts[at.tuple] += total
		return true
	}
	for _, j := range found {
		j := first + int(j)
		if x.pause(j) {
			return false
		}
		i := x.marks.first(b[j])
		if i != 0 && x.detail != Edges {
			x.match(at, b[j], 0, j, int(x.marks.parallel[i-1]))
			continue
		}
		for ; i != 0; i = x.marks.after(i, b[j]) {
			x.match(at, b[j], int(i-1), j, 1)
		}
	}
	return true
}

func (x *intersect) searchA(at place, a *adjacency.List, b []uint32) bool {
	for j := x.resumeAt; j < len(b); j++ {
		if x.pause(j) {
			return false
		}
		from, to := x.a.NeighbourRange(a, b[j])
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

func (x *intersect) searchB(at place, a []uint32, b *adjacency.List) bool {
	for i := x.resumeAt; i < len(a); i++ {
		if x.pause(i) {
			return false
		}
		for j, to := x.b.NeighbourRange(b, a[i]); j < to; j++ {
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
	case id == column.None:
		return
	case x.detail == Counts:
		m.counts[at.tuple] += int64(parallel)
		return
	case x.detail == Vertices:
		if last := len(m.up) - 1; last >= 0 && m.ids[last] == id && m.up[last] == uint32(at.tuple) {
			m.counts[last] += int64(parallel)
			return
		}
		fallthrough
	case x.detail == EdgesOfB:
		m.counts = append(m.counts, int64(parallel))
	default:
		m.ownersA = append(m.ownersA, uint32(at.a))
		m.entriesA = append(m.entriesA, x.a.lists[at.a].Start+uint32(i))
	}
	m.up = append(m.up, uint32(at.tuple))
	m.ids = append(m.ids, id)
	m.ownersB = append(m.ownersB, uint32(at.b))
	m.entriesB = append(m.entriesB, x.b.lists[at.b].Start+uint32(j))
}

func (x *intersect) emit() {
	m := &x.matches
	if x.detail != Counts {
		x.out.Begin(m.up)
		x.out.Put(x.vertex, m.ids)
		x.b.put(x.out, x.slotsB, m.ownersB, m.entriesB)
	}
	if x.detail == Edges {
		x.a.put(x.out, x.slotsA, m.ownersA, m.entriesA)
	} else {
		x.w.Multiply(x.out, m.counts)
	}
}
