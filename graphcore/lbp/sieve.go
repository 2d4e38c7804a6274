package lbp

import (
	"github.com/aplusdb/aplus/graphcore/expr"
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
	low, high []evaluator
	active    bool // for this batch
	narrowRanges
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
	s.active = r.EntriesAreRows() && s.open(r, s.Column)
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
