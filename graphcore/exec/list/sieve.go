package list

import (
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Sieve is bounds on a column of the listed edges, or of their neighbours. An Extend tests them on the column's sketch,
// and makes no tuples of the edges that fail. It may let any edge pass, so a Filter must follow. That has nothing to do
// while the sketch is exact.
type Sieve struct {
	Source, Column int
	Link           int // of a source of neighbours: its key
	Bounds         []Bound
	Conditions     []*expr.Expr // that hold just where the Bounds do
}

type sieve struct {
	sketchRanges
	*Sieve
	bounds []openBound
	reader *listReader
}

func newSieve(w *pipeline.Worker, s *Sieve, r *listReader) *sieve {
	return &sieve{Sieve: s, bounds: openBounds(w, r.in, s.Bounds...), reader: r}
}

// prepare readies the sieve for the reader's new lists.
func (s *sieve) prepare() {
	r, ctx := s.reader, s.reader.w.Context
	if s.Source == r.Source {
		s.find(r, r.Sketch(adjacency.Key{Owner: adjacency.Edge, Column: s.Column}, r.lists), s.bounds)
		return
	}
	vertices := adjacency.Member{Table: r.w.Sources[s.Source].Table, Link: s.Link}
	s.find(r, r.NeighbourSketch(ctx.Tables, ctx.Indexes, vertices, s.Column, r.lists), s.bounds)
}

// settled returns the conditions that are sure to hold for what passes of the current lists.
func (s *sieve) settled() []*expr.Expr {
	if s.active() && s.sketch.Exact && !s.loose && !s.reader.AnyPatched() {
		return s.Conditions
	}
	return nil
}

// active reports whether the sieve can work on the current lists.
func (s *sieve) active() bool { return s != nil && s.sketch != nil }

// lists sieves whole lists from next on, up to one that is patched or does not fit. It returns that one, and how many
// entries passed.
func (s *sieve) lists(lists []adjacency.List, next int, entries, owners []uint32) (stop, n int) {
	lists = lists[:s.reader.NextPatched(lists, next)]
	return s.reader.w.Kernels.ExpandInRange(s.sketch.Data, adjacency.SketchWidth, lists, s.byList, next, entries, owners)
}

// piece sieves a part of any list, which must fit.
func (s *sieve) piece(piece adjacency.List, owner int, entries, owners []uint32) (n int) {
	r, data := s.reader, s.sketch.Data
	switch {
	case piece.Patch == 0:
		lists := []adjacency.List{piece}
		_, n = r.w.Kernels.ExpandInRange(data, adjacency.SketchWidth, lists, s.byList[owner:], 0, entries, owners)
	case r.Index().Clustered():
		// The entries of the base are their own rows, so the sketch knows the old rows of a patched list.
		n = kernel.RowsInRange(data, adjacency.SketchWidth, r.PatchedRows(&piece), s.byList[owner], piece.Start, entries)
	default:
		n = len(column.Ascend(entries[:piece.Len()], piece.Start))
	}
	column.Repeat(owners[:n], uint32(owner))
	return n
}
