package stream_test

import (
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/exectest"
	"github.com/aplusdb/aplus/graphcore/exec/stream"
)

func TestLimitCutsAcrossBatchesAndInputs(t *testing.T) {
	rows := exectest.Random(1, 5000, 1<<40)
	all := &stream.UnionAll{Inputs: []exec.Plan{rows[:1500], rows[:0], rows[1500:]}}
	for _, r := range [][2]int64{{0, 0}, {1, 1499}, {2000, 1024}, {10, 4995}, {10, 9000}, {-1, 3000}} {
		want := rows[min(r[1], 5000):]
		if r[0] >= 0 {
			want = want[:min(int(r[0]), len(want))]
		}
		limit := &stream.Limit{Input: all, Range: stream.Range{Limit: exectest.Int(r[0]), Offset: exectest.Int(r[1])}}
		exectest.Expect(t, exectest.Run(t, limit), want)
	}
}
