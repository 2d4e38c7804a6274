package analyze

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/traverse"
)

// weakComponents runs a union-find without locks. A parent is always below its child, so no race can make a cycle.
func weakComponents(g *graph) []result {
	if !g.chargeEach(4) {
		return nil
	}
	parents := column.Iota(int(g.Limit()))
	g.eachBlock(g.vertices, func(_ int, l *traverse.Lists, block []uint32) {
		l.Each(traverse.Out, block, func(e *traverse.Edges) {
			for i, far := range e.Far {
				unite(parents, block[e.Owners[i]], far)
			}
		})
	})
	for v := range parents {
		parents[v] = parents[parents[v]] // the lower ones point at their roots already
	}
	return g.numbered(parents)
}

func unite(parents []uint32, a, b uint32) {
	for {
		a, b = root(parents, a), root(parents, b)
		if high := max(a, b); a == b || atomic.CompareAndSwapUint32(&parents[high], high, min(a, b)) {
			return
		}
	}
}

// root halves the way that it goes.
func root(parents []uint32, v uint32) uint32 {
	for {
		parent := atomic.LoadUint32(&parents[v])
		above := atomic.LoadUint32(&parents[parent])
		if above == parent {
			return parent
		}
		atomic.StoreUint32(&parents[v], above)
		v = above
	}
}

// strongComponents first takes the component of the busiest vertex, which in most graphs is the one large one, by a
// search in either direction on all cores. Tarjan's algorithm finds the others.
func strongComponents(g *graph) []result {
	if !g.chargeEach(32) || len(g.vertices) == 0 {
		return nil
	}
	t := tarjan{graph: g, sets: slices.Repeat([]uint32{none}, int(g.Limit())), numbers: make([]uint32, g.Limit())}
	pivot := g.busiest()
	marks := make([]uint32, g.Limit())
	g.flood(traverse.Out, pivot, marks, 0)
	for _, v := range g.flood(traverse.In, pivot, marks, 1) {
		t.sets[v] = pivot
	}
	for _, v := range g.vertices {
		if t.sets[v] == none {
			t.search(v)
		}
	}
	return g.numbered(t.sets)
}

// busiest returns, of some vertices from all over the graph, the one with most ways in and out.
func (g *graph) busiest() uint32 {
	var sample []uint32
	for i := 0; i < len(g.vertices); i += len(g.vertices)/blockSize + 1 {
		sample = append(sample, g.vertices[i])
	}
	degrees := make([][traverse.Both]int, len(sample))
	g.Each(traverse.Both, sample, func(e *traverse.Edges) {
		for _, owner := range e.Owners {
			degrees[owner][e.Direction]++
		}
	})
	ways := func(i uint32) int { return degrees[i][traverse.Out] * degrees[i][traverse.In] }
	return sample[slices.MaxFunc(column.Iota(len(sample)), func(i, j uint32) int { return cmp.Compare(ways(i), ways(j)) })]
}

// flood adds one to the mark of each vertex that a start reaches through vertices with a certain mark, and returns them.
func (g *graph) flood(d traverse.Direction, start uint32, marks []uint32, mark uint32) []uint32 {
	marks[start]++
	reached, found := []uint32{start}, make([][]uint32, g.cores)
	for from := 0; from < len(reached); {
		level := reached[from:]
		from = len(reached)
		g.eachBlock(level, func(core int, l *traverse.Lists, block []uint32) {
			own := found[core]
			l.Each(d, block, func(e *traverse.Edges) {
				for _, far := range e.Far {
					if atomic.LoadUint32(&marks[far]) == mark && atomic.CompareAndSwapUint32(&marks[far], mark, mark+1) {
						own = append(own, far)
					}
				}
			})
			found[core] = own
		})
		for core := range found {
			reached = append(reached, found[core]...)
			found[core] = found[core][:0]
		}
	}
	return reached
}

// tarjan is the state of Tarjan's depth-first search.
type tarjan struct {
	*graph
	sets    []uint32 // a vertex of each one's component, or none
	numbers []uint32 // in the order of the first visit, from 1
	count   uint32
	open    []uint32 // the visited vertices that have no component yet
	frames  []frame
	pending []uint32 // the neighbours that the frames have still to look at
}

type frame struct {
	vertex, low uint32
	pending     int // where its neighbours start
}

func (t *tarjan) search(start uint32) {
	for t.visit(start); len(t.frames) > 0; {
		top := &t.frames[len(t.frames)-1]
		if len(t.pending) == top.pending {
			t.leave()
			continue
		}
		next := t.pending[len(t.pending)-1]
		t.pending = t.pending[:len(t.pending)-1]
		if t.numbers[next] == 0 {
			t.visit(next)
		} else if t.sets[next] == none {
			top.low = min(top.low, t.numbers[next])
		}
	}
}

func (t *tarjan) visit(v uint32) {
	t.count++
	t.numbers[v] = t.count
	t.open = append(t.open, v)
	t.frames = append(t.frames, frame{v, t.count, len(t.pending)})
	before := cap(t.pending)
	t.Each(traverse.Out, t.open[len(t.open)-1:], func(e *traverse.Edges) {
		for _, far := range e.Far {
			if t.sets[far] == none {
				t.pending = append(t.pending, far)
			}
		}
	})
	t.Charge(4 * (cap(t.pending) - before))
}

func (t *tarjan) leave() {
	done := t.frames[len(t.frames)-1]
	t.frames = t.frames[:len(t.frames)-1]
	if done.low < t.numbers[done.vertex] {
		parent := &t.frames[len(t.frames)-1]
		parent.low = min(parent.low, done.low)
		return
	}
	for t.sets[done.vertex] == none {
		t.sets[t.open[len(t.open)-1]] = done.vertex
		t.open = t.open[:len(t.open)-1]
	}
}
