package analyze

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/traverse"
)

// A level ends with the round that has raised the modularity by less than leastGain. Late rounds move few vertices.
const leastGain = 1e-4

// weighted is an undirected graph whose lists are read a block at a time. An edge is in the lists of both its ends,
// and a loop twice in its one.
type weighted interface {
	Read(d traverse.Direction, vertices []uint32)
	Of(place int) (far []uint32, weights []float64)
}

// louvain finds communities of high modularity by the method of Blondel et al. Vertices move to the neighbouring
// community that gains most, and then the communities become the vertices of the next level. Each move depends on
// those before it, so this takes one core.
func louvain(g *graph) []result {
	resolution := g.number("resolution", 1, math.MaxFloat64, "a number that is not negative")
	if !g.chargeEach(64) {
		return nil
	}
	l := &level{graph: g, resolution: resolution, lists: g.Lists, nodes: g.vertices, strengths: g.strengths(traverse.Both)}
	l.links = make([]float64, len(g.vertices))
	for _, v := range g.vertices {
		l.total += l.strengths[v]
	}
	l.communities = g.places()
	sets := column.Iota(int(g.Limit()))
	for l.total > 0 && l.moveAll() && g.Err() == nil {
		members := l.renumber()
		for _, v := range g.vertices {
			sets[v] = l.communities[sets[v]]
		}
		l.aggregate(members)
	}
	return g.numbered(sets)
}

// level is one graph of Louvain's method, with the community of each node.
type level struct {
	*graph
	resolution, total float64 // total is twice the weight of all edges

	lists       weighted
	nodes       []uint32
	strengths   []float64 // by node: the weight of its edges
	communities []uint32  // by node; at first its place in nodes

	sizes   []float64 // by community: the strength of its nodes
	links   []float64 // by community: the weight of the edges that lead there from those at hand
	touched []uint32  // the communities that have any
}

// moveAll moves nodes until that gains little, and reports whether any has moved. After the first round it looks only
// at the nodes that have seen a neighbour move.
func (l *level) moveAll() (moved bool) {
	l.sizes = l.sizes[:0]
	for _, v := range l.nodes {
		l.sizes = append(l.sizes, l.strengths[v])
	}
	due, stirred := slices.Clone(l.nodes), make([]bool, len(l.communities))
	for gain := 1.0; gain >= leastGain && l.Err() == nil; {
		gain = 0
		for block := range slices.Chunk(due, blockSize) {
			l.lists.Read(traverse.Both, block)
			for i, v := range block {
				gain += l.move(i, v, stirred)
			}
		}
		moved = moved || gain > 0
		due = slices.DeleteFunc(append(due[:0], l.nodes...), func(v uint32) bool { return !stirred[v] })
	}
	return moved
}

// link adds the edges of the node at a place of the block to links, all but those that lead to one node.
func (l *level) link(place int, except uint32) (neighbours []uint32) {
	neighbours, weights := l.lists.Of(place)
	for i, far := range neighbours {
		weight, community := 1.0, l.communities[far]
		if weights != nil {
			weight = weights[i]
		}
		if far == except || weight == 0 {
			continue
		}
		if l.links[community] == 0 {
			l.touched = append(l.touched, community)
		}
		l.links[community] += weight
	}
	return neighbours
}

// move puts a node in its best community, and returns by how much that has raised the modularity.
func (l *level) move(place int, v uint32, stirred []bool) float64 {
	stirred[v] = false
	neighbours, own, strength := l.link(place, v), l.communities[v], l.strengths[v]
	l.sizes[own] -= strength
	pull := l.resolution * strength / l.total
	staying := l.links[own] - pull*l.sizes[own]
	// The margin keeps rounding from passing for a gain.
	best, most := own, staying+strength*1e-12
	for _, community := range l.touched {
		worth := l.links[community] - pull*l.sizes[community]
		if worth > most || worth == most && best != own && community < best {
			best, most = community, worth
		}
		l.links[community] = 0
	}
	l.touched = l.touched[:0]
	l.sizes[best] += strength
	if best == own {
		return 0
	}
	l.communities[v] = best
	for _, far := range neighbours {
		stirred[far] = true
	}
	return 2 * (most - staying) / l.total
}

// renumber numbers the communities from 0 in the order of their first nodes, and returns the nodes by community.
func (l *level) renumber() []uint32 {
	numbers, counts := slices.Repeat([]uint32{none}, len(l.nodes)), []int{0}
	for _, v := range l.nodes {
		number := &numbers[l.communities[v]]
		if *number == none {
			*number = uint32(len(counts) - 1)
			counts = append(counts, 0)
		}
		l.communities[v] = *number
		counts[*number+1]++
	}
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
	members := make([]uint32, len(l.nodes))
	for _, v := range l.nodes {
		members[counts[l.communities[v]]] = v
		counts[l.communities[v]]++
	}
	return members
}

// aggregate goes on to the graph of the communities, given the nodes by community.
func (l *level) aggregate(members []uint32) {
	next, strengths := &condensed{starts: []int{0}}, []float64{0}
	for block := range slices.Chunk(members, blockSize) {
		before := next.bytes()
		l.lists.Read(traverse.Both, block)
		for i, v := range block {
			if int(l.communities[v]) == len(strengths) {
				l.flush(next)
				strengths = append(strengths, 0)
			}
			l.link(i, none)
			strengths[l.communities[v]] += l.strengths[v]
		}
		if !l.Charge(next.bytes() - before) {
			return
		}
	}
	l.flush(next)
	l.lists, l.strengths = next, strengths
	l.nodes, l.communities = column.Iota(len(strengths)), column.Iota(len(strengths))
}

// flush makes links the next list of a graph.
func (l *level) flush(into *condensed) {
	for _, community := range l.touched {
		into.far = append(into.far, community)
		into.weights = append(into.weights, l.links[community])
		l.links[community] = 0
	}
	l.touched = l.touched[:0]
	into.starts = append(into.starts, len(into.far))
}

// condensed is a graph of communities.
type condensed struct {
	starts  []int
	far     []uint32
	weights []float64
	block   []uint32
}

func (c *condensed) bytes() int { return 8*cap(c.starts) + 4*cap(c.far) + 8*cap(c.weights) }

func (c *condensed) Read(_ traverse.Direction, vertices []uint32) { c.block = vertices }

func (c *condensed) Of(place int) ([]uint32, []float64) {
	from, to := c.starts[c.block[place]], c.starts[c.block[place]+1]
	return c.far[from:to], c.weights[from:to]
}
