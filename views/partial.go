package views

import (
	"context"
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// mostEntries returns how many matches the index of a view may hold: as many as can be built within a memory limit.
// A view of one hop is no larger than its table, and has no such budget.
func (v *View) mostEntries(limits Limits) int {
	if v.Kind == VertexPartitioned || limits.Memory == 0 {
		return math.MaxInt / 2
	}
	return int(float64(limits.Memory) / v.BuildBytes(1))
}

// coverage returns that of a view's index, which is nil if it has none yet, and how many matches it holds.
func coverage(indexes *adjacency.Set, v *View) (c *adjacency.Coverage, entries int) {
	if ix := indexes.Path(v.Listed(), v.Name); ix != nil {
		return &ix.Coverage, ix.Entries()
	}
	for _, def := range v.Lists {
		if ix := indexes.Lists(def.Member, v.Name); ix != nil {
			return &ix.Coverage, ix.Entries()
		}
	}
	return nil, 0
}

// outgrown reports whether writes have taken the index of a view well past its budget.
func (s *step) outgrown(indexes *adjacency.Set, v *View) bool {
	_, entries := coverage(indexes, v)
	most := v.mostEntries(s.limits)
	return entries > most+most/4
}

// choose returns the matches that a view's index is to hold: all, unless they would pass its budget.
func (s *step) choose(m *matchers) (adjacency.Paths, adjacency.Coverage, error) {
	v, most := m.view, m.view.mostEntries(s.limits)
	matches, combinations := 0.0, 1.0
	for hop := range v.Hops {
		combinations *= float64(s.tables.Table(v.Table(hop)).Count())
	}
	if combinations > float64(most) {
		var err error
		if matches, err = m.estimate(s.state); err != nil {
			return nil, adjacency.Coverage{}, err
		}
	}
	if matches <= float64(most) {
		paths, err := m.all(s.state)
		if err != nil || paths.Len() <= most+most/4 {
			return paths, adjacency.Coverage{}, err
		}
		matches = float64(paths.Len()) // the sample has missed the hubs
	}
	firsts, err := s.mostValuable(m, most)
	if err != nil {
		return nil, adjacency.Coverage{}, err
	}
	t := s.tables.Table(v.Table(0))
	kept := make([]uint64, t.Len()/64+1)
	for _, row := range firsts {
		kept[row/64] |= 1 << (row % 64)
	}
	paths := make(adjacency.Paths, len(v.Hops))
	err = m.through(s.state, 0, firsts, paths)
	return paths, adjacency.Coverage{
		Kept: column.BitmapOf(kept), Omitted: int(min(max(0, matches-float64(paths.Len())), 1<<52)),
		Share: 1 - float64(len(firsts))/float64(max(1, t.Count())), NewComputer: v.computers(s.limits),
	}, err
}

const (
	// examinedBudgets bounds the matches that are counted to choose among the lists, in multiples of the budget.
	examinedBudgets = 8
	// listOverhead is what computing a list costs besides its candidates, in candidates.
	listOverhead = 4
)

// mostValuable returns the first edges whose lists are worth most, and hold at most so many matches in all.
//
// Holding a list saves the look at each edge of the next vertex, and costs an entry for each match. So its worth is the
// one over the other. Lists with few candidates are the cheapest to examine, and come first.
func (s *step) mostValuable(m *matchers, most int) ([]uint32, error) {
	firsts := s.tables.Table(m.view.Table(0)).LiveRows(s.scratch)
	candidates := s.candidates(m.view, firsts)
	keys := spill.Make[int64](s.scratch, len(firsts))
	for i, row := range firsts {
		keys[i] = int64(candidates[row])
	}
	column.SortBy(s.scratch, firsts, keys, column.Order{})
	lengths, examined, err := s.countMatches(m, firsts, examinedBudgets*most)
	if err != nil {
		return nil, err
	}
	firsts, keys = firsts[:examined], keys[:examined]
	for i, row := range firsts {
		const precision = 1 << 16
		keys[i] = precision * int64(lengths[row]) / int64(listOverhead+candidates[row])
	}
	column.SortBy(s.scratch, firsts, keys, column.Order{})
	firsts = slices.DeleteFunc(firsts, func(row uint32) bool {
		fits := int(lengths[row]) <= most
		most -= int(lengths[row]) * column.Bit(fits)
		return !fits
	})
	slices.Sort(firsts)
	return firsts, nil
}

// candidates returns, by row, how many edges the second hop of a view may go on with from each of some first edges.
func (s *step) candidates(v *View, firsts []uint32) []uint32 {
	t, second := s.tables.Table(v.Table(0)), v.Hops[1]
	_, link := v.At(second.Start)
	var r adjacency.Reader
	r.Open(s.indexes.Lists(adjacency.Member{Table: v.Table(1), Link: second.From}, ""), s.tables, s.indexes)
	candidates, degrees := spill.Make[uint32](s.scratch, int(t.Len())), make([]int64, exec.BatchSize)
	for rows := range slices.Chunk(firsts, exec.BatchSize) {
		r.Degrees(adjacency.ByVertex(nil, t, link, rows).Bounds, []adjacency.Run{adjacency.AllPartitions}, degrees)
		for i, row := range rows {
			candidates[row] = uint32(degrees[i])
		}
	}
	return candidates
}

// countMatches returns, by row, the length of the list of each of some first edges. It stops once it has counted a
// number of matches, and returns how many edges it has got to.
func (s *step) countMatches(m *matchers, firsts []uint32, enough int) (lengths []uint32, examined int, err error) {
	lengths = spill.Make[uint32](s.scratch, int(s.tables.Table(m.view.Table(0)).Len()))
	paths := make(adjacency.Paths, len(m.view.Hops))
	for size, counted := 1, 0; examined < len(firsts) && counted < enough; {
		rows := firsts[examined:min(examined+size, len(firsts))]
		for hop := range paths {
			paths[hop] = paths[hop][:0]
		}
		if err := m.through(s.state, 0, rows, paths); err != nil {
			return nil, 0, err
		}
		for _, first := range paths[0] {
			lengths[first]++
		}
		examined, counted = examined+len(rows), counted+paths.Len()
		if paths.Len() < enough/(4*examinedBudgets) {
			size = min(2*size, 64*exec.BatchSize)
		} else {
			size = max(1, size/2)
		}
	}
	return lengths, examined, nil
}

// computer finds the matches that the index of a view does not hold.
type computer struct {
	view     *View
	matchers *matchers
	memory   *exec.Budget
}

func (v *View) computers(limits Limits) func() adjacency.Computer {
	return func() adjacency.Computer { return &computer{view: v, memory: limits.budget()} }
}

func (c *computer) Matches(
	ctx context.Context, tables *store.Snapshot, indexes *adjacency.Set, firsts []uint32,
) adjacency.Paths {
	c.Close()
	if c.matchers == nil {
		c.matchers = newMatchers(c.view, tables)
		c.matchers.ctx.Off = exec.Parallel // the query has its own workers
	}
	paths := make(adjacency.Paths, len(c.view.Hops))
	if err := c.matchers.through(state{tables, indexes, ctx, c.memory}, 0, firsts, paths); err != nil {
		fault.Raise(err)
	}
	paths.Sort(c.memory.Arena())
	return paths
}

func (c *computer) Close() { c.memory.Arena().Release() }
