package views

import (
	"math/rand/v2"
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// StandIn is a view that is not built. Its indexes know only their definitions, partitions and estimated sizes.
type StandIn struct {
	view   *View
	family adjacency.Family
}

// StandIn returns the stand-in for a view with so many matches.
func (s *Store) StandIn(v *View, matches float64) *StandIn {
	const sampleSize = 512
	in, t := &StandIn{view: v}, s.Tables.Table(v.Listed())
	if v.Kind == Path {
		in.family.Paths = append(in.family.Paths, adjacency.PathStandIn(v.Name, int(matches), t.Count()))
	}
	sample := SampleRows(t, sampleSize)
	for i := range v.Lists {
		in.family.Secondary = append(in.family.Secondary, adjacency.StandIn(&v.Lists[i], s.Tables, s.Indexes,
			sample, int(matches)))
	}
	return in
}

// With returns a store that has one more view. It is for costing plans, not for running them.
func (s *Store) With(in *StandIn) *Store {
	design := *s.Design
	indexes := s.Indexes.Clone()
	family := *s.Indexes.Family(in.view.Listed())
	design.Views = append(slices.Clip(design.Views), in.view)
	family.Secondary = slices.Concat(family.Secondary, in.family.Secondary)
	family.Paths = slices.Concat(family.Paths, in.family.Paths)
	indexes.Put(in.view.Listed(), &family)
	return &Store{Tables: s.Tables, Indexes: indexes, Design: &design}
}

// SampleRows returns at most n random live rows of a table, the same each time.
func SampleRows(t *store.Table, n int) []uint32 {
	if int(t.Len()) <= n {
		return t.LiveRows(nil)
	}
	random := rand.New(rand.NewPCG(1, 2))
	rows := make([]uint32, n)
	for i := range rows {
		rows[i] = random.Uint32N(t.Len())
	}
	return t.KeepLive(rows)
}
