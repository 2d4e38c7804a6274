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

// wholeRank is the integer that stands for a rank of 1 while the edges carry it. Sums of integers are the same in any
// order, so the cores may share the edges as they like.
const wholeRank = 1 << 62

// pageRank runs the power iteration. Parallel edges each carry a share, and the rank of a vertex without edges goes
// where the random jumps go. Ranks are pushed along the forward lists, in whose order the weights are stored.
func pageRank(g *graph) []result {
	damping := g.number("damping", usualDamping, 1, "a number from 0 to 1")
	rounds, exact := g.count("iterations", mostIterations)
	if !g.chargeEach(24 + 8*g.cores) {
		return nil
	}
	jumps, outflow := g.jumps(), g.strengths(traverse.Out)
	ranks, received := slices.Clone(jumps), make([][]int64, g.cores)
	for core := range received {
		received[core] = make([]int64, g.Limit())
	}
	for change := math.Inf(1); rounds > 0 && (exact || change >= settledChange) && g.Err() == nil; rounds-- {
		g.eachBlock(g.vertices, func(core int, l *traverse.Lists, block []uint32) { push(l, block, ranks, outflow, received[core]) })
		stranded := 0.0
		for _, v := range g.vertices {
			if outflow[v] == 0 {
				stranded += ranks[v]
			}
		}
		change = 0
		for _, v := range g.vertices {
			sum := int64(0)
			for _, own := range received {
				sum += own[v]
				own[v] = 0
			}
			rank := (1-damping+damping*stranded)*jumps[v] + damping*float64(sum)/wholeRank
			change += math.Abs(rank - ranks[v])
			ranks[v] = rank
		}
	}
	return []result{reals(ranks)}
}

// push divides the ranks of a block of vertices among their edges.
func push(l *traverse.Lists, block []uint32, ranks, outflow []float64, received []int64) {
	var own, total [blockSize]float64
	var even [blockSize]int64 // the share of an edge without a weight
	for i, v := range block {
		total[i] = 1
		if outflow[v] > 0 {
			own[i], total[i] = ranks[v]*wholeRank, outflow[v]
			even[i] = int64(own[i] / max(1, total[i]))
		}
	}
	l.Each(traverse.Out, block, func(e *traverse.Edges) {
		owners := e.Owners[:len(e.Far)]
		if len(e.Weights) == 0 {
			for i, far := range e.Far {
				received[far] += even[owners[i]%blockSize]
			}
			return
		}
		for i, far := range e.Far {
			owner := owners[i] % blockSize
			received[far] += int64(e.Weights[i] / total[owner] * own[owner])
		}
	})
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
