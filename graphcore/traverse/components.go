package traverse

import (
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// components finds the weakly connected components by union-find, and numbers them from 1 in the order of their first
// vertices.
func components(g *wholeGraph, _ []value.Value) func(uint32) value.Value {
	if !g.charge(8 * int(g.count())) {
		return nil
	}
	parents := column.Iota(int(g.count()))
	root := func(v uint32) uint32 {
		for parents[v] != v {
			parents[v] = parents[parents[v]]
			v = parents[v]
		}
		return v
	}
	g.eachEdge(func(sources, destinations []uint32) {
		for i, source := range sources {
			a, b := root(source), root(destinations[i])
			parents[max(a, b)] = min(a, b)
		}
	})
	numbers, count := make([]uint32, g.count()), uint32(0)
	for _, v := range g.vertices {
		if number := &numbers[root(v)]; *number == 0 {
			count++
			*number = count
		}
	}
	return func(v uint32) value.Value { return value.NewInt(int64(numbers[root(v)])) }
}
