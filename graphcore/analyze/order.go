package analyze

import (
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/traverse"
)

// topologicalOrder peels off, level by level, the vertices that no remaining edge leads to.
func topologicalOrder(g *graph) []result {
	if !g.chargeEach(28) {
		return nil
	}
	waiting, levels := g.degrees(traverse.In), make([]uint32, g.Limit())
	level := slices.DeleteFunc(slices.Clone(g.vertices), func(v uint32) bool { return waiting[v] > 0 })
	var firsts []uint32 // the first position of each level
	placed := 0
	for next := []uint32(nil); len(level) > 0; level, next = next, level[:0] {
		firsts = append(firsts, uint32(placed+1))
		placed += len(level)
		g.Each(traverse.Out, level, func(e *traverse.Edges) {
			for _, far := range e.Far {
				waiting[far]--
				if waiting[far] == 0 {
					levels[far] = uint32(len(firsts))
					next = append(next, far)
				}
			}
		})
	}
	if g.Err() == nil && placed < len(g.vertices) {
		g.Fail(fault.Errorf("the graph has no topological order, since it has a cycle: %s", g.spell(g.cycle(waiting))))
	}
	if g.Err() != nil {
		return nil
	}
	positions := waiting
	for _, v := range g.vertices {
		positions[v] = firsts[levels[v]]
		firsts[levels[v]]++
	}
	return []result{integers(positions), integers(levels)}
}

// cycle returns a cycle among the vertices that still wait for an edge. Each of those has another before it, so going
// backwards must come round.
func (g *graph) cycle(waiting []uint32) []uint32 {
	places, passed := g.places(), make([]bool, g.Limit())
	v := g.vertices[slices.IndexFunc(g.vertices, func(v uint32) bool { return waiting[v] > 0 })]
	var way []uint32
	for !passed[v] {
		passed[v] = true
		way = append(way, v)
		first := uint32(none)
		g.Each(traverse.In, way[len(way)-1:], func(e *traverse.Edges) {
			for _, far := range e.Far {
				if waiting[far] > 0 {
					first = min(first, places[far])
				}
			}
		})
		if g.Err() != nil {
			return way
		}
		v = g.vertices[first]
	}
	cycle := append(way[slices.Index(way, v):], v)
	slices.Reverse(cycle)
	return cycle
}

// spell names the vertices of a cycle, which ends with its first.
func (g *graph) spell(cycle []uint32) string {
	const mostShown = 20
	var names []string
	for i, v := range cycle {
		if i < mostShown || i == len(cycle)-1 {
			table, key := g.Key(v)
			names = append(names, g.Vertices[table].Name+" "+key.Literal())
		} else if i == mostShown {
			names = append(names, fmt.Sprintf("(%d more)", len(cycle)-1-mostShown))
		}
	}
	return strings.Join(names, " -> ")
}
