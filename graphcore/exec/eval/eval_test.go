package eval_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/exectest"
	"github.com/aplusdb/aplus/graphcore/exec/project"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

func randomExpr(r *rand.Rand, abs *function.Scalar, depth int) *expr.Expr {
	constants := []value.Value{{}, value.NewInt(0), value.NewInt(3), value.NewInt(math.MinInt64), value.NewFloat(0.1), value.NewFloat(-1e308), value.NewText("2")}
	operand := func() *expr.Expr { return randomExpr(r, abs, depth-1) }
	binary := []expr.Op{expr.Add, expr.Sub, expr.Mul, expr.Div, expr.Rem, expr.Lt, expr.Eq, expr.Is, expr.And, expr.Or, expr.Concat, expr.Coalesce}
	switch kind := r.IntN(8); {
	case depth == 0 && kind < 3:
		return expr.NewConst(constants[r.IntN(len(constants))])
	case depth == 0:
		return expr.NewColumn(0, r.IntN(2))
	case kind == 0:
		return expr.New(expr.Case, operand(), operand(), operand())
	case kind == 1:
		return &expr.Expr{Op: expr.Call, Func: abs, Args: []*expr.Expr{operand()}} // fails on the least integer
	}
	return expr.New(binary[r.IntN(len(binary))], operand(), operand())
}

func TestVectorsGiveTheValuesAndErrorsOfRows(t *testing.T) {
	abs, err := function.LookupScalar("abs", 1)
	if err != nil {
		t.Fatal(err)
	}
	rows := exectest.Random(1, 100, 4, 1000)
	rows[3][0], rows[40][1], rows[77][1] = column.NullWord, column.NullWord, math.MaxInt64
	for seed := range uint64(2000) {
		e := randomExpr(rand.New(rand.NewPCG(seed, 0)), abs, 3)
		plan := &project.Project{Pipeline: exectest.Pipeline(rows), Output: []*expr.Expr{e}}
		want, wantErr := exectest.Values(plan, exec.Vectorize)
		for _, off := range []exec.Switches{0, exec.SIMD} {
			got, err := exectest.Values(plan, off)
			same := slices.EqualFunc(got, want, func(a, b []value.Value) bool { return value.Identical(a[0], b[0]) })
			if !same || (err == nil) != (wantErr == nil) {
				t.Fatalf("seed %d: %s gives %d rows and %v, want %d and %v", seed, plan.Pipeline.Format("", e), len(got), err, len(want), wantErr)
			}
		}
	}
}
