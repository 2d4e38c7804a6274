package logical

import (
	"math/rand/v2"
	"testing"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// grid is a row of three sources with two columns each.
type grid [3][2]value.Value

func (g *grid) Column(source, index int) value.Value { return g[source][index] }

// randomCondition draws from few comparisons, so that branches often share some.
func randomCondition(r *rand.Rand, depth int) *expr.Expr {
	column := func() *expr.Expr { return expr.NewColumn(r.IntN(3), r.IntN(2)) }
	switch n := r.IntN(10); {
	case depth > 0 && n < 4:
		return expr.New(expr.Or, randomCondition(r, depth-1), randomCondition(r, depth-1))
	case depth > 0 && n < 9:
		return expr.New(expr.And, randomCondition(r, depth-1), randomCondition(r, depth-1))
	case n < 3:
		first := r.IntN(2)
		return expr.New(expr.Eq, expr.NewColumn(first, 0), expr.NewColumn(1-first, 0))
	case n < 4:
		return expr.New(expr.Is, column(), null)
	case n < 5:
		return expr.New(expr.Not, expr.New(expr.Or, column(), column()))
	}
	return expr.New(expr.Eq, column(), one)
}

func TestFactoredConditionsHoldForTheSameRows(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	values := []value.Value{{}, value.NewInt(0), value.NewInt(1), value.NewInt(1)}
	joins := 0
	for range 3000 {
		before := []*expr.Expr{expr.New(expr.Or, randomCondition(r, 3), randomCondition(r, 3))}
		after := factored(before, allSources)
		if isJoinEquality(after[0]) {
			joins++
		}
		for range 40 {
			var row grid
			for i := range 6 {
				row[i/2][i%2] = values[r.IntN(len(values))]
			}
			env := expr.Env{Row: &row}
			want, _ := env.Holds(before)
			got, err := env.Holds(after)
			if got != want || err != nil {
				t.Fatalf("%v: got %v, %v", row, got, err)
			}
		}
	}
	if joins == 0 {
		t.Error("no join was found")
	}
}
