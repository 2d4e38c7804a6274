package lbp

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/kernel"
)

// Sieve is bounds on a column of the listed edges. Where the edges are stored in the order of their
// lists as narrow integers, an Extend leaves out those beyond the bounds without making tuples of them.
// It may let any edge pass, so a Filter must follow.
type Sieve struct {
	Column    int
	Low, High []SieveBound
}

// SieveBound is the integer Expr + Offset, which the column must reach or not pass.
type SieveBound struct {
	Expr   *expr.Expr // reads earlier sources only
	Offset int64      // at most 2^53 either way
}

// maxBase keeps the bounds from overflowing.
const maxBase = 1 << 60

type sieve struct {
	*Sieve
	low, high []evaluator

	active      bool // for this batch
	data        []byte
	width       int
	least, most []int64
	ranges      []kernel.Range // by list
}

func (w *worker) newSieve(s *Sieve, g *group) *sieve {
	op := &sieve{Sieve: s}
	for _, b := range s.Low {
		op.low = append(op.low, w.compile(b.Expr, g))
	}
	for _, b := range s.High {
		op.high = append(op.high, w.compile(b.Expr, g))
	}
	return op
}

// prepare finds the range of stored numbers for each of the reader's lists, if the sieve can work on them.
func (s *sieve) prepare(r *listReader) {
	data, width, base, ok := r.w.tables[r.Source].Column(s.Column).NarrowInts()
	if s.active = false; !ok || !r.EntriesAreRows() || len(data) < width*int(r.w.tables[r.Source].Merged()) || base < -maxBase || base > maxBase {
		return
	}
	s.data, s.width, s.least, s.most = data, width, column.Resize(s.least, r.in.n), column.Resize(s.most, r.in.n)
	clear(s.least)
	column.Repeat(s.most, 1<<(8*width)-1)
	for i, e := range s.low {
		if !tighten(s.least, e.eval(), s.Low[i].Offset-base, true) {
			return
		}
	}
	for i, e := range s.high {
		if !tighten(s.most, e.eval(), s.High[i].Offset-base, false) {
			return
		}
	}
	s.ranges, s.active = column.Resize(s.ranges, len(r.lists)), true
	for tuple, least := range s.least {
		lists, first := r.of(tuple)
		for i := range lists {
			if s.ranges[first+i] = (kernel.Range{Low: uint16(least), Span: uint16(s.most[tuple] - least)}); least > s.most[tuple] {
				lists[i].End = lists[i].Start
			}
		}
	}
}

// tighten raises or lowers bounds to values plus an offset. It reports false unless they are integers.
func tighten(bounds []int64, values *column.Vector, offset int64, raise bool) bool {
	if values.DecodeInts(); values.Encoding != column.Ints {
		return false
	}
	// Beyond these, all values are alike to a narrow column. NULL, which no edge will match, becomes the least.
	const least, most = math.MinInt64 / 2, math.MaxInt64 / 2
	words := values.Words[:len(bounds)]
	if raise {
		for i, word := range words {
			bounds[i] = max(bounds[i], min(max(word, least), most)+offset)
		}
	} else {
		for i, word := range words {
			bounds[i] = min(bounds[i], min(max(word, least), most)+offset)
		}
	}
	return true
}
