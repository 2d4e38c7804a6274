package analyze

import (
	"runtime"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/graphcore/value"
)

const none = column.None

// blockSize is how many vertices have their lists read at once. Their edges then fit the cache.
const blockSize = 512

// graph is what an algorithm runs on. Its own Lists belong to the cursor's goroutine, and keep the first error of all.
type graph struct {
	*traverse.Lists
	plan     *Plan
	ctx      *exec.Context
	args     []value.Value // by the algorithm's Hidden; NULL if left out
	vertices []uint32      // by table and rowid
	cores    int
	helpers  []helper
}

type helper struct {
	*traverse.Lists
	ctx *exec.Context
}

// chargeEach charges so many bytes for each vertex, and reports whether the work may go on.
func (g *graph) chargeEach(bytes int) bool { return g.Charge(bytes * int(g.Limit())) }

// countCores returns how many goroutines may work at once. Their own arrays take at most a quarter of the memory.
func (g *graph) countCores() int {
	// EXPLAIN ANALYZE counts the rows of the cursor's own routes.
	if g.ctx.Off.Has(exec.Parallel) || g.ctx.Analyze {
		return 1
	}
	const mostBytes = 32 // that a core holds for each vertex
	afforded := g.ctx.Memory.Spare() / 4 / mostBytes / int64(g.Limit()+1)
	return int(max(1, min(afforded, int64(runtime.GOMAXPROCS(0)), int64(len(g.vertices)/blockSize+1))))
}

// together runs work on some cores at once, each with a reader of its own.
func (g *graph) together(cores int, work func(core int, l *traverse.Lists)) {
	for len(g.helpers) < cores-1 {
		fork := g.ctx.Fork()
		h := helper{g.plan.Whole.Open(fork), fork}
		g.Fail(h.Start())
		g.helpers = append(g.helpers, h)
	}
	if g.Err() != nil {
		return
	}
	parallel.For(cores, func(core int) {
		if core == 0 {
			work(core, g.Lists)
		} else {
			work(core, g.helpers[core-1].Lists)
		}
	})
	for _, h := range g.helpers {
		g.Fail(h.Err())
	}
}

// eachBlock shares the blocks of some vertices among the cores.
func (g *graph) eachBlock(vertices []uint32, work func(core int, l *traverse.Lists, block []uint32)) {
	var taken atomic.Int64
	g.together(min(g.cores, len(vertices)/blockSize+1), func(core int, l *traverse.Lists) {
		for l.Err() == nil {
			from := int(taken.Add(blockSize)) - blockSize
			if from >= len(vertices) {
				return
			}
			work(core, l, vertices[from:min(from+blockSize, len(vertices))])
		}
	})
}

func (g *graph) dismiss() {
	for _, h := range g.helpers {
		h.Release()
		h.ctx.Release()
	}
	g.helpers = nil
}

// degrees returns the number of edges that each vertex has in a direction.
func (g *graph) degrees(d traverse.Direction) []uint32 {
	degrees := make([]uint32, g.Limit())
	g.eachBlock(g.vertices, func(_ int, l *traverse.Lists, block []uint32) {
		l.Each(d, block, func(e *traverse.Edges) {
			for _, owner := range e.Owners {
				degrees[block[owner]]++
			}
		})
	})
	return degrees
}

// strengths returns the weight of the edges that each vertex has in a direction.
func (g *graph) strengths(d traverse.Direction) []float64 {
	sums := make([]float64, g.Limit())
	g.eachBlock(g.vertices, func(_ int, l *traverse.Lists, block []uint32) {
		l.Each(d, block, func(e *traverse.Edges) {
			for i, owner := range e.Owners {
				weight := 1.0
				if len(e.Weights) > 0 {
					weight = e.Weights[i]
				}
				sums[block[owner]] += weight
			}
		})
	})
	return sums
}

// simpleDegrees returns the number of other vertices that each has an edge with.
func (g *graph) simpleDegrees() []uint32 {
	degrees := make([]uint32, g.Limit())
	g.eachBlock(g.vertices, func(_ int, l *traverse.Lists, block []uint32) {
		l.Read(traverse.Both, block)
		for i, v := range block {
			degrees[v] = uint32(len(l.Distinct(i, v)))
		}
	})
	return degrees
}

// places returns the place of each vertex in the order of all.
func (g *graph) places() []uint32 {
	places := make([]uint32, g.Limit())
	for place, v := range g.vertices {
		places[v] = uint32(place)
	}
	return places
}

// numbered returns a column that numbers some sets from 1, in the order of their first vertices. It reuses sets, which
// holds for each vertex a number below the Limit that stands for its set.
func (g *graph) numbered(sets []uint32) []result {
	if !g.chargeEach(4) {
		return nil
	}
	numbers, count := make([]uint32, g.Limit()), uint32(0)
	for _, v := range g.vertices {
		if numbers[sets[v]] == 0 {
			count++
			numbers[sets[v]] = count
		}
		sets[v] = numbers[sets[v]]
	}
	return []result{integers(sets)}
}

func integers[T uint32 | int64](items []T) result {
	return func(v uint32) value.Value { return value.NewInt(int64(items[v])) }
}

func reals(items []float64) result {
	return func(v uint32) value.Value { return value.NewFloat(items[v]) }
}
