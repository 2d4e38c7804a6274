package pipeline_test

import (
	"math"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/exectest"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

func TestATeamCollectsInTheOrderOfOneWorker(t *testing.T) {
	rows := exectest.Random(1, 100_000, 3)
	var want []uint32
	for i, row := range rows {
		if row[0] != 0 {
			want = append(want, uint32(i))
		}
	}
	p := exectest.Pipeline(rows, &eval.Filter{Conditions: exectest.Columns(0)})
	matcher := pipeline.NewMatcher(p, exec.NewContext(nil, 0), []int{0})
	for range 2 {
		got := make([][]uint32, 1)
		if err := matcher.Run(got); err != nil || !slices.Equal(got[0], want) {
			t.Fatalf("got %d rows and %v, want %d in order", len(got[0]), err, len(want))
		}
	}
}

func TestAGroupReadsSlotsAndWeightsThroughItsParent(t *testing.T) {
	parent := pipeline.NewGroup(new(pipeline.Group))
	child := pipeline.NewGroup(parent)
	parent.Define(0, nil)
	parent.Begin(column.Zeros(nil, 3))
	copy(parent.Fill(0), []uint32{7, 8, 9})
	w := new(pipeline.Worker)
	w.Multiply(parent, []int64{2, 0, 5})
	child.Begin([]uint32{0, 0, 1})
	w.Multiply(child, []int64{0, 3, 1})
	if !slices.Equal(child.Slot(0), []uint32{7, 9}) || !slices.Equal(child.Weight(), []int64{6, 5}) {
		t.Fatalf("the slots are %v and the weights %v", child.Slot(0), child.Weight())
	}
	w.Multiply(child, []int64{1, math.MaxInt64})
	if w.Err != pipeline.ErrOverflow {
		t.Fatalf("got %v, want an overflow", w.Err)
	}
}
