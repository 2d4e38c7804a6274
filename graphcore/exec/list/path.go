package list

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// PathIndexSeek extends each tuple by the rest of the paths that begin with one of its edges.
type PathIndexSeek struct {
	View    string
	Sources []int // the path's edges; the first is bound
	// Known says which of the later edges are bound too. The paths must agree with them. Those up to the
	// first that is not make the prefix, whose paths are found by a search.
	Known []bool
	// Detail is Edges, or Counts if nobody reads the edges after the prefix and none of them is bound.
	Detail Detail
}

// Describe implements pipeline.Step.
func (s *PathIndexSeek) Describe(p *pipeline.Pattern) (string, string) {
	var prefix, rest []string
	for hop, source := range s.Sources {
		if hop < s.prefix() {
			prefix = append(prefix, p.Sources[source].Name)
		} else {
			rest = append(rest, p.Label(source))
		}
	}
	edges := strings.Join(rest, ", ") + " from " + strings.Join(prefix, ", ")
	return "PathIndexSeek", countLabel(s.Detail) + edges + " using " + s.View
}

// prefix returns the number of its edges.
func (s *PathIndexSeek) prefix() int { return slices.Index(s.Known, false) }

type pathSeek struct {
	*PathIndexSeek
	Expander
	w      *pipeline.Worker
	in     *pipeline.Node
	out    *pipeline.Group
	reader adjacency.PathReader
	lists  []adjacency.List
	entry  pipeline.Slot
	rows   []uint32
}

// Open implements pipeline.Step.
func (s *PathIndexSeek) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	if s.Detail == Counts {
		return &pathCount{pathSeek: pathSeek{PathIndexSeek: s, w: w, in: in}}, in.Out
	}
	op := &pathSeek{PathIndexSeek: s, w: w, in: in, out: pipeline.NewGroup(in.Out), entry: w.PrivateSlot()}
	op.out.Define(op.entry, nil)
	for hop, source := range s.Sources {
		if !s.Known[hop] {
			w.DefineSource(op.out, source, func(out []uint32) { op.read(hop, out) })
		}
	}
	return op, op.out
}

func (s *pathSeek) read(hop int, out []uint32) {
	s.reader.Rows(hop, s.lists, s.out.Up, s.out.Slot(s.entry), out)
}

func (s *pathSeek) Start() {
	ctx := s.w.Context
	s.reader.Index = ctx.Indexes.Path(s.w.Sources[s.Sources[0]].Table, s.View)
	s.reader.Serve(ctx.Cancel, ctx.Tables, ctx.Indexes)
	s.lists = s.lists[:0]
}

func (s *pathSeek) Release() { s.reader.Close() }

// pull takes the next batch, and finds the paths that begin with each tuple's prefix.
func (s *pathSeek) pull() bool {
	if !s.in.Pull() {
		return false
	}
	s.lists = s.reader.Resolve(s.in.Out.Slot(s.w.Sources[s.Sources[0]].Row), s.lists)
	for hop := 1; hop < s.prefix(); hop++ {
		s.reader.Narrow(hop, s.in.Out.Slot(s.w.Sources[s.Sources[hop]].Row), s.lists)
	}
	return true
}

func (s *pathSeek) Next() bool {
	if s.Expander.Next >= len(s.lists) {
		if !s.pull() {
			return false
		}
		s.Rewind()
	}
	s.Expand(s.w, s.lists)
	s.out.Begin(s.Owners)
	s.out.Put(s.entry, s.Entries)
	for hop := s.prefix(); hop < len(s.Sources); hop++ {
		if s.Known[hop] {
			s.rows = column.Resize(s.rows, s.out.N)
			s.read(hop, s.rows)
			s.out.Keep(s.w.Kernels.SelectIDs(true, s.rows, s.out.Slot(s.w.Sources[s.Sources[hop]].Row), s.out.Selection()))
		}
	}
	return true
}

// pathCount multiplies each tuple's weight by the number of its paths.
type pathCount struct {
	pathSeek
	lengths []int64
}

func (c *pathCount) Next() bool {
	if !c.pull() {
		return false
	}
	c.lengths = column.Resize(c.lengths, len(c.lists))
	for i, list := range c.lists {
		c.lengths[i] = int64(list.Len())
	}
	c.w.Multiply(c.in.Out, c.lengths)
	return true
}
