package lbp

import (
	"github.com/aplusdb/aplus/graphcore/adjacency"
	"github.com/aplusdb/aplus/graphcore/column"
)

// PathIndexSeek extends each tuple by the rest of the paths that begin with one of its edges.
type PathIndexSeek struct {
	View    string
	Sources []int // the path's edges; the first is bound
	// Known says which of the later edges are bound too. The paths must agree with them.
	Known []bool
}

func (s *PathIndexSeek) describe(p *Pattern) (string, string) {
	detail := ""
	for _, source := range s.Sources[1:] {
		detail += p.label(source) + ", "
	}
	return "PathIndexSeek", detail[:len(detail)-2] + " from " + p.Sources[s.Sources[0]].Name + " using " + s.View
}

type pathSeek struct {
	*PathIndexSeek
	expander
	w      *worker
	in     *stage
	out    *group
	reader adjacency.PathReader
	lists  []adjacency.List
	entry  Slot
	rows   []uint32
}

func (s *PathIndexSeek) open(w *worker, in *stage) (operator, *group) {
	op := &pathSeek{PathIndexSeek: s, w: w, in: in, out: newGroup(in.out), entry: w.privateSlot()}
	op.out.define(op.entry, nil)
	for hop, source := range s.Sources {
		if !s.Known[hop] {
			w.defineSource(op.out, source, func(out []uint32) { op.read(hop, out) })
		}
	}
	return op, op.out
}

func (s *pathSeek) read(hop int, out []uint32) {
	s.reader.Rows(hop, s.lists, s.out.up, s.out.slot(s.entry), out)
}

func (s *pathSeek) start() {
	s.reader.Index, s.lists = s.w.ctx.Indexes.Path(s.w.Sources[s.Sources[0]].Table, s.View), s.lists[:0]
}

func (s *pathSeek) release() { s.reader = adjacency.PathReader{} }

func (s *pathSeek) next() bool {
	if s.expander.next >= len(s.lists) {
		if !s.in.pull() {
			return false
		}
		s.lists = s.reader.Resolve(s.in.out.slot(s.w.Sources[s.Sources[0]].Row), s.lists)
		s.rewind()
	}
	s.expand(s.w, s.lists)
	s.out.begin(s.owners)
	s.out.put(s.entry, s.entries)
	for hop := 1; hop < len(s.Sources); hop++ {
		if s.Known[hop] {
			s.rows = column.Resize(s.rows, s.out.n)
			s.read(hop, s.rows)
			s.out.keep(s.w.kernels.SelectIDs(true, s.rows, s.out.slot(s.w.Sources[s.Sources[hop]].Row), s.out.selection()))
		}
	}
	return true
}
