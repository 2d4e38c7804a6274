package traverse

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

const (
	usualDamping   = 0.85
	mostIterations = 1000 // unless the caller says how many
	// settledChange is the sum of all changes in a round below which the ranks count as final.
	settledChange = 1e-9
)

// pageRank runs the power iteration. Parallel edges each carry a share, and a vertex without edges spreads its rank
// over all.
func pageRank(g *wholeGraph, args []value.Value) func(uint32) value.Value {
	damping, rounds, tolerance, err := pageRankSettings(args[1], args[2])
	g.fail(err)
	if !g.charge(32 * int(g.count())) {
		return nil
	}
	n, total := g.count(), float64(len(g.vertices))
	degrees, ranks, shares, received := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	g.eachEdge(func(sources, _ []uint32) {
		for _, v := range sources {
			degrees[v]++
		}
	})
	for _, v := range g.vertices {
		ranks[v] = 1 / total
	}
	for change := math.Inf(1); rounds > 0 && change >= tolerance && g.ok(); rounds-- {
		stranded := 0.0
		for _, v := range g.vertices {
			received[v] = 0
			if degrees[v] == 0 {
				stranded += ranks[v]
			} else {
				shares[v] = ranks[v] / degrees[v]
			}
		}
		g.eachEdge(func(sources, destinations []uint32) {
			for i, v := range sources {
				received[destinations[i]] += shares[v]
			}
		})
		change = 0
		for _, v := range g.vertices {
			rank := (1-damping)/total + damping*(received[v]+stranded/total)
			change, ranks[v] = change+math.Abs(rank-ranks[v]), rank
		}
	}
	return func(v uint32) value.Value { return value.NewFloat(ranks[v]) }
}

func pageRankSettings(
	dampingArg, iterations value.Value,
) (damping float64, rounds int64, tolerance float64, err error) {
	damping, rounds, tolerance = usualDamping, mostIterations, settledChange
	if v := dampingArg.NumberIfSpelled(); !v.IsNull() {
		damping = v.AsFloat()
		if v.Kind() >= value.Text || damping < 0 || damping > 1 {
			err = fault.Errorf("the damping of pagerank() must be a number from 0 to 1, not %s", v.Literal())
		}
	}
	if v := value.AffinityInteger.Apply(iterations); !v.IsNull() {
		rounds, tolerance = v.Int(), 0
		if !v.IsInt() || rounds < 0 {
			err = fault.Errorf("the iterations of pagerank() must be a whole number that is not negative, not %s", v.Literal())
		}
	}
	return damping, rounds, tolerance, err
}
