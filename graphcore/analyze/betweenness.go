package analyze

import (
	"math/rand/v2"
	"slices"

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
	if !g.chargeEach(12 + 24*g.cores()) {
		return nil
	}
	if sampled && samples < int64(len(sources)) {
		scale *= float64(len(sources)) / float64(samples)
		sources = sample(sources, int(samples))
	}
	n := g.Limit()
	sums, searches := make([]float64, n), make([]*brandes, g.cores())
	for core := range searches {
		searches[core] = &brandes{direction: direction, depths: make([]uint32, n), paths: make([]float64, n), gains: make([]float64, n)}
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
	depths    []uint32  // one more than the distance; 0 if not reached
	paths     []float64 // the number of shortest ones from the source
	gains     []float64 // the betweenness that those through the vertex give it
	reached   []uint32  // by level
	ends      []int     // of the levels
}

func (b *brandes) run(l *traverse.Lists, source uint32) {
	b.depths[source], b.paths[source] = 1, 1
	b.reached, b.ends = append(b.reached[:0], source), append(b.ends[:0], 0)
	for from := 0; from < len(b.reached); from = b.ends[len(b.ends)-1] {
		b.ends = append(b.ends, len(b.reached))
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
			visit(v, l.Distinct(i, v))
		}
	}
}

func (b *brandes) spread(v uint32, neighbours []uint32) {
	next, paths := b.depths[v]+1, b.paths[v]
	for _, far := range neighbours {
		if b.depths[far] == 0 {
			b.depths[far] = next
			b.reached = append(b.reached, far)
		}
		if b.depths[far] == next {
			b.paths[far] += paths
		}
	}
}

func (b *brandes) collect(v uint32, neighbours []uint32) {
	next, sum := b.depths[v]+1, 0.0
	for _, far := range neighbours {
		if b.depths[far] == next {
			sum += (1 + b.gains[far]) / b.paths[far]
		}
	}
	b.gains[v] = sum * b.paths[v]
}

// drain adds the gains to sums, and readies the search for another source.
func (b *brandes) drain(sums []float64, scale float64) {
	for _, v := range b.reached {
		sums[v] += scale * b.gains[v]
		b.depths[v], b.paths[v], b.gains[v] = 0, 0, 0
	}
}
