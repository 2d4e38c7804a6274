package analyze

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/traverse"
)

// coreNumbers gives each vertex the greatest k for which it is in the k-core of the graph, taken as undirected and simple.
// It peels off the vertices with at most k neighbours left, for k from the least degree on.
func coreNumbers(g *graph) []result {
	if !g.chargeEach(16) {
		return nil
	}
	// A degree is never lowered below k, so it ends as the vertex's core number.
	degrees, left := g.simpleDegrees(), slices.Clone(g.vertices)
	var peeled []uint32
	for len(left) > 0 && g.Err() == nil {
		k := degrees[slices.MinFunc(left, func(a, b uint32) int { return cmp.Compare(degrees[a], degrees[b]) })]
		peeled = peeled[:0]
		for _, v := range left {
			if degrees[v] == k {
				peeled = append(peeled, v)
			}
		}
		for from := 0; from < len(peeled); {
			round := peeled[from:]
			from = len(peeled)
			peeled = append(peeled, g.peel(round, degrees, k)...)
		}
		left = slices.DeleteFunc(left, func(v uint32) bool { return degrees[v] == k })
	}
	return []result{integers(degrees)}
}

// peel takes some vertices out of the degrees of their neighbours, and returns those that come down to k.
func (g *graph) peel(vertices, degrees []uint32, k uint32) []uint32 {
	found := make([][]uint32, g.cores)
	g.eachBlock(vertices, func(core int, l *traverse.Lists, block []uint32) {
		l.Read(traverse.Both, block)
		for i, v := range block {
			for _, far := range l.Distinct(i, v) {
				if lower(&degrees[far], k) {
					found[core] = append(found[core], far)
				}
			}
		}
	})
	return slices.Concat(found...)
}

// lower takes one from a degree that is above k, and reports whether that has made it k.
func lower(degree *uint32, k uint32) bool {
	for {
		now := atomic.LoadUint32(degree)
		if now <= k {
			return false
		}
		if atomic.CompareAndSwapUint32(degree, now, now-1) {
			return now == k+1
		}
	}
}
