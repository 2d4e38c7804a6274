package views

import (
	"testing"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"pgregory.net/rapid"
)

var (
	x, y    = expr.NewColumn(0, 0), expr.NewColumn(0, 1)
	samples = []value.Value{{}, value.NewInt(-1), value.NewInt(0), value.NewInt(1), value.NewFloat(1), value.NewFloat(1.5), value.NewInt(2),
		value.NewInt(10), value.NewInt(1<<63 - 1), value.NewText("1"), value.NewText("10"), value.NewText("a"), value.NewText("A"), value.NewBlob("a")}
)

func number(n int64) *expr.Expr { return expr.NewConst(value.NewInt(n)) }

func drawCondition(t *rapid.T, affinity value.Affinity, depth int) *expr.Expr {
	constant := func() *expr.Expr { return expr.NewConst(rapid.SampledFrom(samples).Draw(t, "constant")) }
	collation := rapid.SampledFrom([]value.Collation{value.Binary, value.Binary, value.Binary, value.NoCase}).Draw(t, "collation")
	switch form := rapid.IntRange(0, 5+2*depth).Draw(t, "form"); {
	case form > 5:
		return expr.New([]expr.Op{expr.And, expr.Or}[form%2], drawCondition(t, affinity, depth-1), drawCondition(t, affinity, depth-1))
	case form == 5:
		return expr.NewIn([]*expr.Expr{x, constant(), constant()}, affinity, collation)
	default:
		other := []*expr.Expr{constant(), constant(), constant(), y, expr.New(expr.Add, y, number(rapid.Int64Range(-2, 2).Draw(t, "offset")))}[form]
		e := &expr.Expr{Op: expr.Op(rapid.IntRange(int(expr.Eq), int(expr.IsNot)).Draw(t, "op")), Affinity: affinity, Collation: collation, Args: []*expr.Expr{x, other}}
		if rapid.Bool().Draw(t, "swapped") {
			return swapped(e)
		}
		return e
	}
}

func TestNoProofIsFalse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		affinity := rapid.SampledFrom([]value.Affinity{value.AffinityNone, value.AffinityText, value.AffinityNumeric}).Draw(t, "affinity")
		for range 50 {
			known, goal := drawCondition(t, affinity, 1), drawCondition(t, affinity, 1)
			if !(&Prover{Known: expr.Conjuncts(known)}).Implies(goal) {
				continue
			}
			for i := range len(samples) * len(samples) {
				row := expr.Flat{affinity.Apply(samples[i%len(samples)]), samples[i/len(samples)]}
				env := expr.Env{Row: &row}
				given, _ := env.Holds([]*expr.Expr{known})
				if follows, _ := env.Holds([]*expr.Expr{goal}); given && !follows {
					name := func(_, index int) string { return "xy"[index : index+1] }
					t.Fatalf("%s does not imply %s for %v", known.Format(name), goal.Format(name), row)
				}
			}
		}
	})
}

func TestProofsThatUsersExpect(t *testing.T) {
	is := func(op expr.Op, a, b *expr.Expr) *expr.Expr { return expr.New(op, a, b) }
	in := func(items ...*expr.Expr) *expr.Expr { return expr.NewIn(append([]*expr.Expr{x}, items...), 0, 0) }
	for name, test := range map[string]struct {
		known, goal *expr.Expr
		want        bool
	}{
		"a narrower range":    {is(expr.Ge, x, number(950)), is(expr.Gt, x, number(900)), true},
		"the same bound":      {is(expr.Ge, x, number(900)), is(expr.Gt, x, number(900)), false},
		"swapped operands":    {is(expr.Lt, number(920), x), is(expr.Gt, x, number(900)), true},
		"a list in a range":   {in(number(3), number(4)), is(expr.Le, x, number(4)), true},
		"a list in a list":    {in(number(3)), in(number(4), number(3)), true},
		"a list beyond one":   {in(number(3), number(5)), in(number(4), number(3)), false},
		"not NULL":            {is(expr.Lt, x, y), is(expr.IsNot, y, expr.NewConst(value.Value{})), true},
		"a strict order":      {is(expr.Lt, x, y), is(expr.Ge, y, x), true},
		"a smaller margin":    {is(expr.Lt, x, is(expr.Add, y, number(20))), is(expr.Lt, x, is(expr.Add, y, number(50))), true},
		"one arm of an OR":    {is(expr.Eq, x, number(1)), is(expr.Or, is(expr.Gt, y, x), is(expr.Lt, x, number(5))), true},
		"an unknown argument": {is(expr.Gt, x, expr.NewParam(0)), is(expr.Gt, x, number(900)), false},
	} {
		if got := (&Prover{Known: []*expr.Expr{test.known}}).Implies(test.goal); got != test.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
