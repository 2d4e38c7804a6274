package views

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// EstimateEntries returns about how many matches a view would have, from a sample of its first edges. The view need
// not be built.
func (s *Store) EstimateEntries(ctx context.Context, v *View) (float64, error) {
	return newMatchers(v, s.Tables).estimate(state{tables: s.Tables, indexes: s.Indexes, cancel: ctx})
}

func (m *matchers) estimate(s state) (float64, error) {
	const (
		mostEdges   = 4096
		mostMatches = 1 << 20
		mostBytes   = 256 << 20
	)
	t := s.tables.Table(m.view.Table(0))
	random := rand.New(rand.NewPCG(1, 2))
	s.memory = exec.NewBudget(mostBytes, 0)
	tried, matches := 0, 0
	for size := 1; t.Len() > 0 && tried < mostEdges && matches < mostMatches; size *= 2 {
		rows := make([]uint32, size)
		paths := make(adjacency.Paths, len(m.view.Hops))
		for i := range rows {
			rows[i] = random.Uint32N(t.Len())
		}
		err := m.through(s, 0, t.KeepLive(rows), paths)
		tried, matches = tried+size, matches+paths.Len()
		if cause, ok := errors.AsType[*fault.Error](err); ok && cause.Code == fault.NoMemory {
			matches += mostBytes / (8 * len(paths))
		} else if err != nil {
			return 0, err
		}
	}
	return float64(matches) / float64(max(tried, 1)) * float64(t.Len()), nil
}

// BuildBytes returns about the memory that building the view takes, if it has so many matches.
func (v *View) BuildBytes(matches float64) float64 { return matches * float64(8*len(v.Hops)) }

// EstimateBytes returns about the size of the view's indexes, if it has so many matches.
func (v *View) EstimateBytes(tables *store.Snapshot, matches float64) int64 {
	const offset, row, neighbour, start = 1.1, 3, 4, 2
	first := tables.Table(v.Table(0))
	// Mostly empty levels cost a bit and a half for a list, and a start for each that is not empty.
	levels := func(lists float64) float64 { return min(start*lists, lists*3/16+start*matches) }
	switch v.Kind {
	case Path:
		return int64(matches*row*float64(len(v.Hops)-1) + 2*levels(float64(first.Count())))
	case EdgePartitioned:
		return int64(matches*offset + levels(float64(first.Count())))
	}
	var size float64
	for _, def := range v.Lists {
		entry := offset
		if def.Sparse(int(matches), first.Count()) {
			entry = row + neighbour
		}
		size += matches * entry
		if len(v.Conditions)+len(v.Vertices) > 0 {
			size += levels(float64(first.IDs(def.Link).Dictionary().Len() * (1 + len(def.Partition))))
		}
	}
	return int64(size)
}
