package analyze

import (
	"cmp"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/graphcore/value"
)

func triangleCounts(g *graph) []result {
	closed, _ := g.closedPairs(false)
	return []result{integers(closed)}
}

// clustering gives the local clustering coefficient as LDBC Graphalytics defines it: the share of the possible edges
// between a vertex's neighbours that exist.
func clustering(g *graph) []result {
	directed := g.directed()
	closed, degrees := g.closedPairs(directed)
	return []result{func(v uint32) value.Value {
		possible := float64(degrees[v]) * (float64(degrees[v]) - 1)
		if !directed {
			possible /= 2
		}
		return value.NewFloat(float64(closed[v]) / max(1, possible))
	}}
}

// closedPairs returns for each vertex how many pairs of its neighbours have an edge, and how many neighbours it has.
// If directed, a pair with edges both ways counts twice.
func (g *graph) closedPairs(directed bool) (closed []int64, degrees []uint32) {
	if !g.chargeEach(12 + g.cores) {
		return nil, nil
	}
	closed, degrees = make([]int64, g.Limit()), g.simpleDegrees()
	finders := make([]*triangleFinder, g.cores)
	g.eachBlock(g.vertices, func(core int, l *traverse.Lists, block []uint32) {
		if finders[core] == nil {
			finders[core] = &triangleFinder{
				Lists: l, directed: directed, closed: closed, degrees: degrees, ways: make([]traverse.Direction, g.Limit()),
			}
		}
		for i := range block {
			finders[core].around(block[i : i+1])
		}
	})
	return closed, degrees
}

// triangleFinder finds each triangle once, from its highest vertex and through its middle one. Vertices rank by their
// degree, so the list of a hub is read only for itself and for greater hubs.
type triangleFinder struct {
	*traverse.Lists
	directed bool
	closed   []int64
	degrees  []uint32

	ways  []traverse.Direction // of the edges between the current vertex and each lower one
	lower []uint32             // those that have any
	sides []side
}

// side is an edge between two lower neighbours of the current vertex.
type side struct {
	middle, low uint32
	way         traverse.Direction
}

func (f *triangleFinder) below(a, b uint32) bool {
	return f.degrees[a] < f.degrees[b] || f.degrees[a] == f.degrees[b] && a < b
}

// around counts the triangles whose highest vertex is the one in a slice.
func (f *triangleFinder) around(one []uint32) {
	top := one[0]
	if f.degrees[top] < 2 {
		return
	}
	f.Each(traverse.Both, one, func(e *traverse.Edges) {
		for _, far := range e.Far {
			if !f.below(far, top) {
				continue
			}
			if f.ways[far] == 0 {
				f.lower = append(f.lower, far)
			}
			f.ways[far] |= e.Direction
		}
	})
	for middles := range slices.Chunk(f.lower, blockSize) {
		f.findSides(middles)
		f.count(top)
	}
	for _, v := range f.lower {
		f.ways[v] = 0
	}
	f.lower = f.lower[:0]
}

func (f *triangleFinder) findSides(middles []uint32) {
	f.sides = f.sides[:0]
	before, ways := cap(f.sides), f.ways
	f.Each(traverse.Both, middles, func(e *traverse.Edges) {
		for i, far := range e.Far {
			if ways[far] != 0 && f.below(far, middles[e.Owners[i]]) {
				f.sides = append(f.sides, side{middles[e.Owners[i]], far, e.Direction})
			}
		}
	})
	f.Charge((cap(f.sides) - before) * int(unsafe.Sizeof(side{})))
	slices.SortFunc(f.sides, func(a, b side) int { return cmp.Or(cmp.Compare(a.middle, b.middle), cmp.Compare(a.low, b.low)) })
}

// count gives each vertex of a triangle the edges that lie opposite it.
func (f *triangleFinder) count(top uint32) {
	for i := 0; i < len(f.sides); {
		s := f.sides[i]
		for ; i < len(f.sides) && f.sides[i].middle == s.middle && f.sides[i].low == s.low; i++ {
			s.way |= f.sides[i].way
		}
		f.add(top, s.way)
		f.add(s.middle, f.ways[s.low])
		f.add(s.low, f.ways[s.middle])
	}
}

func (f *triangleFinder) add(vertex uint32, opposite traverse.Direction) {
	atomic.AddInt64(&f.closed[vertex], int64(1+column.Bit(f.directed && opposite == traverse.Both)))
}
