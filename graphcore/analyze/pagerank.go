package analyze

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/traverse"
)

const (
	usualDamping   = 0.85
	mostIterations = 1000 // unless the caller says how many
	// settledChange is the sum of all changes in a round below which the ranks count as final.
	settledChange = 1e-9
)

// pageRank runs the power iteration. Each vertex pulls from its incoming edges, so no two cores write one rank.
// Parallel edges each carry a share, and the rank of a vertex without edges goes where the random jumps go.
func pageRank(g *graph) []result {
	damping := g.number("damping", usualDamping, 1, "a number from 0 to 1")
	rounds, exact := g.count("iterations", mostIterations)
	if !g.chargeEach(40) {
		return nil
	}
	jumps, outflow := g.jumps(), make([]float64, g.Limit())
	ranks, shares, received := slices.Clone(jumps), make([]float64, g.Limit()), make([]float64, g.Limit())
	g.sumEdges(traverse.Out, nil, outflow)
	for change := math.Inf(1); rounds > 0 && (exact || change >= settledChange) && g.Err() == nil; rounds-- {
		stranded := 0.0
		for _, v := range g.vertices {
			if outflow[v] == 0 {
				stranded += ranks[v]
			} else {
				shares[v] = ranks[v] / outflow[v]
			}
		}
		g.sumEdges(traverse.In, shares, received)
		change = 0
		for _, v := range g.vertices {
			rank := (1-damping+damping*stranded)*jumps[v] + damping*received[v]
			change += math.Abs(rank - ranks[v])
			ranks[v] = rank
		}
	}
	return []result{reals(ranks)}
}

// sumEdges gives each vertex the sum, over its edges, of their weight times the value of their other vertex.
// Without values, each is 1.
func (g *graph) sumEdges(d traverse.Direction, values, sums []float64) {
	g.eachBlock(g.vertices, func(_ int, l *traverse.Lists, block []uint32) {
		var own [blockSize]float64
		l.Each(d, block, func(e *traverse.Edges) { addEdges(e, values, &own) })
		for i, v := range block {
			sums[v] = own[i]
		}
	})
}

func addEdges(e *traverse.Edges, values []float64, sums *[blockSize]float64) {
	owners := e.Owners[:len(e.Far)]
	if values != nil && len(e.Weights) == 0 {
		for i, far := range e.Far {
			sums[owners[i]%blockSize] += values[far]
		}
		return
	}
	for i, far := range e.Far {
		term := 1.0
		if values != nil {
			term = values[far]
		}
		if len(e.Weights) > 0 {
			term *= e.Weights[i]
		}
		sums[owners[i]] += term
	}
}

// jumps returns the share of the random jumps that lands on each vertex.
func (g *graph) jumps() []float64 {
	jumps, total := make([]float64, g.Limit()), 0.0
	for _, v := range g.vertices {
		jumps[v] = g.personalization(v)
		total += jumps[v]
	}
	if len(g.vertices) > 0 && (total == 0 || math.IsInf(total, 0)) {
		g.Fail(fault.Errorf("the personalization of pagerank() must be above 0 for some vertex, and have a finite sum"))
	}
	for _, v := range g.vertices {
		jumps[v] /= total
	}
	return jumps
}

func (g *graph) personalization(vertex uint32) float64 {
	if g.plan.Shares == nil {
		return 1
	}
	if g.Err() != nil {
		return 0
	}
	v := g.Eval(g.plan.Shares, vertex)
	if v.IsNull() {
		return 0
	}
	share, err := traverse.Weight("personalization of a vertex", v)
	g.Fail(err)
	return share
}
