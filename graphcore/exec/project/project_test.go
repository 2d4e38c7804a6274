package project_test

import (
	"math"
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/exectest"
	"github.com/aplusdb/aplus/graphcore/exec/project"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
)

func TestRowsOfAllWorkersKeepTheirOrder(t *testing.T) {
	rows := exectest.Random(1, 200_000, 1000, 10)
	keep := &eval.Filter{Conditions: []*expr.Expr{expr.New(expr.Gt, expr.NewColumn(0, 1), exectest.Int(2))}}
	var want exectest.Rows
	for _, row := range rows {
		if row[1] > 2 {
			want = append(want, []int64{row[0] + row[1]})
		}
	}
	sum := expr.New(expr.Add, exectest.Columns(0, 1)...)
	exectest.Expect(t, exectest.Run(t, &project.Project{Pipeline: exectest.Pipeline(rows, keep), Output: []*expr.Expr{sum}}), want)
}

func TestAnErrorComesAfterTheRowsBeforeIt(t *testing.T) {
	abs, err := function.LookupScalar("abs", 1)
	if err != nil {
		t.Fatal(err)
	}
	for _, bad := range []int{0, 17, 1024, 90_001} {
		rows := exectest.Random(2, 100_000, 1000)
		rows[bad][0] = math.MinInt64 + 1
		overflows := &expr.Expr{Op: expr.Call, Func: abs, Args: []*expr.Expr{expr.New(expr.Sub, expr.NewColumn(0, 0), exectest.Int(1))}}
		got, err := exectest.Values(&project.Project{Pipeline: exectest.Pipeline(rows), Output: []*expr.Expr{overflows}}, 0)
		if err == nil || len(got) != bad {
			t.Errorf("got %d rows and %v, want %d and an overflow", len(got), err, bad)
		}
	}
}
