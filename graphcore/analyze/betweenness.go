package analyze

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/graphcore/value"
)

// betweenness runs Brandes's algorithm on the graph taken as simple. Each core searches from a source of its own, and
// their results are added in the order of the sources.
func betweenness(g *graph) []result {
	samples, sampled := g.count("samples", 0)
	if sampled && samples == 0 {
		g.refuse("samples", "at least 1", value.NewInt(0))
	}
	sources, direction, scale := g.vertices, traverse.Out, 1.0
	if !g.directed() {
		direction, scale = traverse.Both, 0.5 // each pair is met from both its ends
	}
	if !g.chargeEach(12 + 32*g.cores) {
		return nil
	}
	if sampled && samples < int64(len(sources)) {
		scale *= float64(len(sources)) / float64(samples)
		sources = sample(sources, int(samples))
	}
	n := g.Limit()
	sums, searches := make([]float64, n), make([]*brandes, g.cores)
	for core := range searches {
		searches[core] = &brandes{direction: direction, depths: make([]uint32, n), visits: make([]visit, n)}
	}
	for round := range slices.Chunk(sources, len(searches)) {
		g.together(len(round), func(core int, l *traverse.Lists) { searches[core].run(l, round[core]) })
		if g.Err() != nil {
			return nil
		}
		for _, b := range searches[:len(round)] {
			b.drain(sums, scale)
		}
	}
	if slices.ContainsFunc(sums, math.IsNaN) {
		g.Fail(fault.New(fault.TooBig, "two vertices have more shortest paths between them than betweenness() can count"))
	}
	return []result{reals(sums)}
}

// sample returns so many of some vertices, and always the same.
func sample(vertices []uint32, count int) []uint32 {
	chosen, random := slices.Clone(vertices), rand.NewPCG(1, 1)
	for i := range count {
		j := i + int(random.Uint64()%uint64(len(chosen)-i))
		chosen[i], chosen[j] = chosen[j], chosen[i]
	}
	return chosen[:count]
}

// brandes is the search from one source.
type brandes struct {
	direction traverse.Direction
	depths    []uint32 // one more than the distance; 0 if not reached
	visits    []visit
	reached   []uint32 // by level
	ends      []int    // of the levels
}

// visit is what a search knows of a vertex.
type visit struct {
	paths float64 // the number of shortest ones from the source
	gain  float64 // the betweenness that those through the vertex give it
	// The vertices whose lists have last named it, plus one, on the way out and on the way back. They tell parallel edges.
	spreadBy, collectedBy uint32
}

func (b *brandes) run(l *traverse.Lists, source uint32) {
	b.depths[source], b.visits[source].paths = 1, 1
	b.reached, b.ends = append(b.reached[:0], source), append(b.ends[:0], 0)
	for from := 0; from < len(b.reached); from = b.ends[len(b.ends)-1] {
		b.ends = append(b.ends, len(b.reached))
		traverse.SortVertices(b.reached[from:], l.Limit()) // so that the lists are read as they lie in memory
		b.eachList(l, b.reached[from:], b.spread)
	}
	// The last level leads nowhere, and the source gains nothing.
	for level := len(b.ends) - 3; level > 0; level-- {
		b.eachList(l, b.reached[b.ends[level]:b.ends[level+1]], b.collect)
	}
}

func (b *brandes) eachList(l *traverse.Lists, level []uint32, visit func(v uint32, neighbours []uint32)) {
	for block := range slices.Chunk(level, blockSize) {
		l.Read(b.direction, block)
		for i, v := range block {
			neighbours, _ := l.Of(i)
			visit(v, neighbours)
		}
	}
}

// onward keeps those of the neighbours of v that are one level further, or not yet reached.
func (b *brandes) onward(v uint32, neighbours []uint32) []uint32 {
	depth, depths, kept := b.depths[v], b.depths, 0
	for _, far := range neighbours {
		neighbours[kept] = far
		kept += column.Bit(depths[far]-1 >= depth) // without a branch, since that cannot be predicted
	}
	return neighbours[:kept]
}

func (b *brandes) spread(v uint32, neighbours []uint32) {
	paths := b.visits[v].paths
	for _, far := range b.onward(v, neighbours) {
		if b.depths[far] == 0 {
			b.depths[far] = b.depths[v] + 1
			b.reached = append(b.reached, far)
		}
		if next := &b.visits[far]; next.spreadBy != v+1 {
			next.spreadBy = v + 1
			next.paths += paths
		}
	}
}

func (b *brandes) collect(v uint32, neighbours []uint32) {
	sum := 0.0
	for _, far := range b.onward(v, neighbours) {
		if next := &b.visits[far]; next.collectedBy != v+1 {
			next.collectedBy = v + 1
			sum += (1 + next.gain) / next.paths
		}
	}
	b.visits[v].gain = sum * b.visits[v].paths
}

// drain adds the gains to sums, and readies the search for another source.
func (b *brandes) drain(sums []float64, scale float64) {
	for _, v := range b.reached {
		sums[v] += scale * b.visits[v].gain
		b.depths[v], b.visits[v] = 0, visit{}
	}
}
