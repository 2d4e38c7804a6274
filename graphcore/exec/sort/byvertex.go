package sort

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// vertexSorter sorts tuples that come from lists, by the vertex of those and then by other keys. The morsels are the
// vertices in the order of their values. Each worker finds and sorts the tuples of one morsel at a time, which stay in
// its cache, and the first rows come at once.
type vertexSorter struct {
	*sorter
	left       []uint32 // the places of the morsel's tuples that have not been given
	places, up []uint32
}

// findListed returns Find for the vertices that a worker lists.
func (s *Sort) findListed() *pipeline.Pipeline {
	find, vertices := *s.Find, *s.Vertices
	vertices.Given = true
	find.Stages = slices.Clone(find.Stages)
	find.Stages[0].Step = &vertices
	find.Cost = 0 // one morsel is too little work to divide
	return &find
}

func (s *vertexSorter) Start() {
	s.left = nil
	if s.Worker.Leads {
		s.handOut(s.Worker.Tables[s.Vertices.Source].IDs(s.Vertices.Link).Dictionary().Ascending())
	}
}

func (s *vertexSorter) Release() {
	s.left = nil
	s.sorter.Release()
}

func (s *vertexSorter) Next() bool {
	if len(s.left) == 0 {
		morsels := &s.Worker.Shared.Morsels
		from, to, ok := morsels.Take(s.Worker)
		if !ok {
			return false
		}
		own := &s.team.Leader.Shared.Morsels
		own.IDs = append(own.IDs[:0], morsels.IDs[from:to]...)
		s.sorter.sorter.Reset()
		s.left = s.sort()
	}
	n := min(len(s.left), exec.BatchSize)
	s.places = column.Resize(s.places, n)
	s.left = s.left[copy(s.places, s.left):]
	s.up = column.Zeros(s.up, n)
	s.Out.Begin(s.up)
	s.Out.Put(s.Slot, s.places)
	if n > 0 {
		s.weigh()
	}
	return true
}
