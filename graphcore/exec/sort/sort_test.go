package sort_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec/exectest"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/project"
	"github.com/aplusdb/aplus/graphcore/exec/sort"
	"github.com/aplusdb/aplus/graphcore/expr"
)

func TestALimitKeepsTheFirstRowsOfAStableSort(t *testing.T) {
	rows := exectest.Random(1, 60_000, 300, 1<<40)
	want := slices.Clone(rows)
	slices.SortStableFunc(want, func(a, b []int64) int { return cmp.Compare(b[0], a[0]) })
	for _, limit := range []int{1, 10, 5000, len(rows)} {
		step := &sort.Sort{Find: exectest.Pipeline(rows), Limit: exectest.Int(int64(limit))}
		step.AddKey(expr.NewColumn(0, 0), order.Key{Descending: true})
		step.AddValue(expr.NewColumn(0, 1))
		sorted := &pipeline.Pipeline{Pattern: step.Find.Pattern, Stages: []pipeline.Stage{{Step: step}}}
		got := exectest.Run(t, &project.Project{Pipeline: sorted, Output: exectest.Columns(0, 1)})
		exectest.Expect(t, got[:min(limit, len(got))], want[:limit])
	}
}
