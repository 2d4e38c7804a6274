package lbp

import (
	"github.com/aplusdb/aplus/graphcore/adjacency"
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

type sieve struct {
	*Sieve
	reader    *listReader
	low, high []evaluator
	active    bool // for this batch
	narrowRanges
}

func (w *worker) newSieve(s *Sieve, r *listReader) *sieve {
	op, g := &sieve{Sieve: s, reader: r}, r.in
	for _, b := range s.Low {
		op.low = append(op.low, w.compile(b.Expr, g))
	}
	for _, b := range s.High {
		op.high = append(op.high, w.compile(b.Expr, g))
	}
	return op
}

// prepare finds the range of stored numbers for each of the reader's lists, if the sieve can work on them.
func (s *sieve) prepare() {
	r := s.reader
	s.active = r.Index().Clustered() && s.open(r, s.Column)
	for i, e := range s.low {
		s.active = s.active && s.raise(e.eval(), s.Low[i].Offset)
	}
	for i, e := range s.high {
		s.active = s.active && s.lower(e.eval(), s.High[i].Offset)
	}
	if s.active {
		s.deal(r)
	}
}

// lists sieves whole lists from next on, up to one that is patched or does not fit. It returns that one, and how many entries passed.
func (s *sieve) lists(lists []adjacency.List, next int, entries, owners []uint32) (stop, n int) {
	return s.reader.w.kernels.ExpandInRange(s.Data, s.Width, lists[:s.reader.NextPatched(lists, next)], s.ranges, next, entries, owners)
}

// piece sieves a part of any list, which must fit.
func (s *sieve) piece(piece adjacency.List, owner int, entries, owners []uint32) (n int) {
	if r := s.reader; piece.Patch != 0 {
		n = kernel.RowsInRange(s.Data, s.Width, r.PatchedRows(&piece), s.ranges[owner], piece.Start, entries)
	} else {
		_, n = r.w.kernels.ExpandInRange(s.Data, s.Width, []adjacency.List{piece}, s.ranges[owner:], 0, entries, owners)
	}
	column.Repeat(owners[:n], uint32(owner))
	return n
}
