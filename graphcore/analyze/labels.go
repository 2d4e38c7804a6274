package analyze

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/graphcore/value"
)

const usualLabelRounds = 10

// propagateLabels is the community detection of LDBC Graphalytics. In each round every vertex takes the label that is
// most frequent at the other ends of its edges, and of equals the least. At first its label is its key.
func propagateLabels(g *graph) []result {
	rounds, _ := g.count("iterations", usualLabelRounds)
	if !g.chargeEach(48 + 4*g.cores) {
		return nil
	}
	labels, next := g.keyRanks(), make([]uint32, g.Limit())
	counts := make([][]uint32, g.cores)
	for core := range counts {
		counts[core] = make([]uint32, g.Limit())
	}
	for ; rounds > 0 && g.Err() == nil && !slices.Equal(labels, next); rounds-- {
		g.eachBlock(g.vertices, func(core int, l *traverse.Lists, block []uint32) {
			l.Read(traverse.Both, block)
			for i, v := range block {
				far, _ := l.Of(i)
				next[v] = mostFrequent(v, far, labels, counts[core])
			}
		})
		labels, next = next, labels
	}
	return g.numbered(labels)
}

// mostFrequent returns the next label of a vertex. It overwrites the neighbours, and leaves the counts at 0.
func mostFrequent(vertex uint32, neighbours, labels, counts []uint32) uint32 {
	heard := neighbours[:0]
	for _, far := range neighbours {
		if far != vertex {
			heard = append(heard, labels[far])
		}
	}
	// The count stands above the inverted label, so the greatest score is the wanted one.
	best := uint64(^labels[vertex])
	for _, label := range heard {
		counts[label]++
		best = max(best, uint64(counts[label])<<32|uint64(^label))
	}
	for _, label := range heard {
		counts[label] = 0
	}
	return ^uint32(best)
}

// keyRanks returns the place of each vertex in the order of the tables and their keys.
func (g *graph) keyRanks() []uint32 {
	type keyed struct {
		table, vertex uint32
		key           value.Value
	}
	list := make([]keyed, len(g.vertices))
	for i, v := range g.vertices {
		table, key := g.Key(v)
		list[i] = keyed{uint32(table), v, key}
	}
	slices.SortStableFunc(list, func(a, b keyed) int {
		return cmp.Or(cmp.Compare(a.table, b.table), value.Compare(a.key, b.key, value.Binary))
	})
	ranks := make([]uint32, g.Limit())
	for rank, k := range list {
		ranks[k.vertex] = uint32(rank)
	}
	return ranks
}
