package lbp

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/kernel"
)

// narrowRanges turns each tuple's bounds on a column of narrow integers into the range of stored numbers for its lists.
type narrowRanges struct {
	column.NarrowInts
	least, most []int64        // by tuple
	ranges      []kernel.Range // by list
}

// open begins a batch with ranges that hold all but NULL. It reports false unless the column is narrow.
func (n *narrowRanges) open(r *listReader, index int) (ok bool) {
	t := r.w.tables[r.Source]
	if n.NarrowInts, ok = t.Column(index).NarrowInts(t.Merged()); ok {
		n.least, n.most = column.Resize(n.least, r.in.n), column.Resize(n.most, r.in.n)
		clear(n.least)
		column.Repeat(n.most, n.Most)
	}
	return ok
}

// distance returns the stored number of word+offset. Far from the base all words are alike, and NULL is the least.
func (n *narrowRanges) distance(word, offset int64) int64 {
	return min(max(word, math.MinInt64/2), math.MaxInt64/2) + offset - n.Base
}

// raise lifts the ranges to values plus an offset. It reports false unless they are integers.
func (n *narrowRanges) raise(values *column.Vector, offset int64) bool {
	if values.DecodeInts(); values.Encoding != column.Ints {
		return false
	}
	for i, word := range values.Words[:len(n.least)] {
		if word == null {
			word = math.MaxInt64
		}
		n.least[i] = max(n.least[i], n.distance(word, offset))
	}
	return true
}

// lower is raise for the upper ends.
func (n *narrowRanges) lower(values *column.Vector, offset int64) bool {
	if values.DecodeInts(); values.Encoding != column.Ints {
		return false
	}
	for i, word := range values.Words[:len(n.most)] {
		n.most[i] = min(n.most[i], n.distance(word, offset))
	}
	return true
}

// deal gives each list its tuple's range, and empties the list if the range is empty. A patched list may hold values beyond all ranges.
func (n *narrowRanges) deal(r *listReader) {
	n.ranges = column.Resize(n.ranges, len(r.lists))
	lists, ranges, runs := r.lists, n.ranges, len(r.runs)
	for tuple, least := range n.least {
		most := n.most[tuple]
		for i := tuple * runs; i < (tuple+1)*runs; i++ {
			if ranges[i] = (kernel.Range{Low: uint16(least), Span: uint16(most - least)}); least > most && lists[i].Patch == 0 {
				lists[i].End = lists[i].Start
			}
		}
	}
}
