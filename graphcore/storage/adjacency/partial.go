package adjacency

import (
	"context"
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Coverage says which lists an index holds, if those belong to edges. The index of a view that would pass its memory
// budget holds only some, and its readers compute the others. The zero Coverage is that of an index that holds all.
type Coverage struct {
	// Kept is the bound edges whose lists are held. Later edges have none held.
	Kept *column.Bitmap
	// Omitted is about how many entries the other lists have, and Share their part of all lists.
	Omitted int
	Share   float64
	// NewComputer returns what computes them.
	NewComputer func() Computer
}

// Computer finds the matches of a view, for one goroutine.
type Computer interface {
	// Matches returns those that begin with some live edges. They are valid until the next call. It raises any error.
	// ctx may be nil.
	Matches(ctx context.Context, tables *store.Snapshot, indexes *Set, firsts []uint32) Paths
	// Close gives back the memory of the last matches.
	Close()
}

// Partial reports whether some lists are not held.
func (c *Coverage) Partial() bool { return c.Kept != nil }

// Computed returns about the share of the lists that are not held.
func (c *Coverage) Computed() float64 { return c.Share }

// Holds reports whether the list of a bound edge is held.
func (c *Coverage) Holds(bound uint32) bool {
	return c.Kept == nil || (int(bound) < c.Kept.Len() && c.Kept.Has(bound))
}

// Held removes from some matches those whose lists are not held.
func (c *Coverage) Held(paths Paths) {
	if c.Kept == nil {
		return
	}
	n := 0
	for i, first := range paths[0] {
		if c.Holds(first) {
			for _, edges := range paths {
				edges[n] = edges[i]
			}
			n++
		}
	}
	for hop := range paths {
		paths[hop] = paths[hop][:n]
	}
}

// AppendComputed appends the bound edges, below a number, whose lists are not held.
func (c *Coverage) AppendComputed(bounds []uint32, end uint32) []uint32 {
	for bound := uint32(0); c.Kept != nil && bound < end; bound++ {
		if !c.Holds(bound) {
			bounds = append(bounds, bound)
		}
	}
	return bounds
}

// Matches returns about the number of entries that the index would have if it held all lists.
func (ix *Index) Matches() int { return ix.entries + ix.Omitted }

// Matches returns about the number of paths that the index would have if it held all lists.
func (ix *PathIndex) Matches() int { return ix.entries + ix.Omitted }

const shareScale = 1 << 16

func (c *Coverage) save(w *segment.Writer) {
	c.Kept.Save(w)
	w.Count(c.Omitted)
	w.Count(int(c.Share * shareScale))
}

func loadCoverage(r *segment.Reader) Coverage {
	c := Coverage{Kept: column.LoadBitmap(r), Omitted: r.Count(math.MaxInt), Share: float64(r.Count(shareScale)) / shareScale}
	c.Kept.Check()
	return c
}

// computing is the part of a reader that computes the lists that are not held. Until Serve is called, those are empty.
type computing struct {
	wanted   bool
	ctx      context.Context
	tables   *store.Snapshot
	indexes  *Set
	computer Computer
	firsts   []uint32 // of the last batch, ascending
}

// Serve readies the reader for a query on a snapshot. It then computes the lists that its index does not hold, and
// flattens one that has many changes. ctx may be nil.
func (c *computing) Serve(ctx context.Context, tables *store.Snapshot, indexes *Set) {
	c.wanted, c.ctx, c.tables, c.indexes = true, ctx, tables, indexes
}

func (c *computing) stop() {
	if c.computer != nil {
		c.computer.Close()
	}
	*c = computing{}
}

// matches returns, in order, the matches of those bound edges whose lists are not held. Each one's first edge is
// replaced by its place in c.firsts. It returns nil if there are no such edges.
func (c *computing) matches(coverage *Coverage, bounds []uint32) Paths {
	if !c.wanted || !coverage.Partial() {
		return nil
	}
	c.firsts = slices.DeleteFunc(append(c.firsts[:0], bounds...), func(bound uint32) bool {
		return bound == none || coverage.Holds(bound)
	})
	if len(c.firsts) == 0 {
		return nil
	}
	slices.Sort(c.firsts)
	c.firsts = slices.Compact(c.firsts)
	if c.computer == nil {
		c.computer = coverage.NewComputer()
	}
	paths, place := c.computer.Matches(c.ctx, c.tables, c.indexes, c.firsts), 0
	for i, first := range paths[0] {
		for c.firsts[place] != first {
			place++
		}
		paths[0][i] = uint32(place)
	}
	return paths
}

// eachComputed is eachPatched for the lists that are not held, and goes on after it.
func (r *Reader) eachComputed(bounds []uint32, use func(place int, number uint32)) {
	paths := r.matches(&r.index.Coverage, bounds)
	if paths == nil {
		return
	}
	a := Arrange(nil, &r.index.Def, r.tables, r.indexes, Entries{paths[0], paths[1]})
	neighbours := ByVertex(nil, r.properties.edges, r.index.Far, a.Rows).Bounds
	before, ends := len(r.contents), make([]uint32, 2*len(r.firsts))
	for i := range len(a.starts) - 1 {
		from, to := a.starts[i], a.starts[i+1]
		ends[2*i+1] = to - from
		r.contents = append(r.contents, content{ends[2*i:][:2], neighbours[from:to], a.Rows[from:to]})
	}
	for place, bound := range bounds {
		if i, found := slices.BinarySearch(r.firsts, bound); found && before+i < len(r.contents) {
			use(place, uint32(before+i+1))
		}
	}
}

// addComputed replaces the lists that are not held, which are empty so far.
func (r *PathReader) addComputed(firsts []uint32, lists []List) {
	r.computed = r.matches(&r.Index.Coverage, firsts)
	for i := 0; r.computed != nil && i < len(firsts); i++ {
		if place, found := slices.BinarySearch(r.firsts, firsts[i]); found {
			from, _ := slices.BinarySearch(r.computed[0], uint32(place))
			to, _ := slices.BinarySearch(r.computed[0], uint32(place+1))
			lists[i] = List{Start: uint32(from), End: uint32(to), Patch: computedList}
		}
	}
}

// computedList is the Patch of a list of paths that was computed.
const computedList = none
