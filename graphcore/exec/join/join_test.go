package join_test

import (
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec/exectest"
	"github.com/aplusdb/aplus/graphcore/exec/join"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/project"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

func TestJoinsMatchNestedLoops(t *testing.T) {
	left, right := exectest.Random(1, 3000, 900), exectest.Random(2, 1500, 900, 1<<40)
	left[5][0], right[5][0] = column.NullWord, column.NullWord
	var inner, outer, semi, anti exectest.Rows
	for _, l := range left {
		before := len(inner)
		for _, r := range right {
			if l[0] == r[0] && l[0] != column.NullWord {
				inner = append(inner, []int64{l[0], r[1]})
			}
		}
		outer = append(outer, inner[before:]...)
		if len(inner) > before {
			semi = append(semi, l)
		} else {
			anti, outer = append(anti, l), append(outer, []int64{l[0], column.NullWord})
		}
	}
	probe, build := expr.NewColumn(0, 0), expr.NewColumn(1, 0)
	run := func(mode *join.ApplyMode, output ...*expr.Expr) exectest.Rows {
		hash := &join.HashJoin{Sources: []int{1}, Keys: []join.Key{{Probe: probe, Build: build, Condition: expr.New(expr.Eq, probe, build)}}}
		var step pipeline.Step = hash
		if mode != nil {
			step = &join.Apply{Mode: *mode, Source: 1, Inner: []pipeline.Stage{{Step: hash}}}
		}
		p := exectest.Pipeline(left, step)
		p.AddPlan("right", nil, right, false)
		hash.Build = &pipeline.Pipeline{Pattern: p.Pattern, Stages: []pipeline.Stage{{Step: &scan.Derive{Source: 1, Keep: true}}}}
		return exectest.Run(t, &project.Project{Pipeline: p, Output: output})
	}
	exectest.Expect(t, run(nil, probe, expr.NewColumn(1, 1)), inner)
	exectest.Expect(t, run(new(join.Optional), probe, expr.NewColumn(1, 1)), outer)
	exectest.Expect(t, run(new(join.Semi), probe), semi)
	exectest.Expect(t, run(new(join.Anti), probe), anti)
}
