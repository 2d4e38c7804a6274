package window_test

import (
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec/exectest"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/exec/window"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

func TestFramesMatchTheirDefinition(t *testing.T) {
	sum, _ := function.LookupAggregate("sum", 1)
	before, after := window.Bound{Kind: window.Preceding, Offset: exectest.Int(2)}, window.Bound{Kind: window.Following, Offset: exectest.Int(1)}
	for _, partitions := range []int64{4, 3000} {
		rows := exectest.Random(1, 20_000, partitions, 2000).Sorted()
		var want exectest.Rows
		for i, row := range rows {
			lag, byRows, byRange := int64(column.NullWord), int64(0), int64(0)
			for j := max(0, i-100); j < min(len(rows), i+100); j++ {
				other := rows[j]
				if other[0] != row[0] {
					continue
				}
				if j == i-1 {
					lag = other[1]
				}
				byRows += other[1] * int64(column.Bit(j >= i-2 && j <= i+1))
				byRange += other[1] * int64(column.Bit(other[1] >= row[1]-2 && other[1] <= row[1]+1))
			}
			want = append(want, []int64{row[0], row[1], lag, byRows, byRange})
		}
		exectest.Expect(t, exectest.Run(t, &window.Window{Input: rows, PartitionBy: []order.Key{{}}, OrderBy: []order.Key{{Column: 1}}, Calls: []window.Call{
			{Func: window.Lookup("lag"), Args: []int{1}, Filter: -1},
			{Aggregate: sum, Args: []int{1}, Filter: -1, Frame: window.Frame{Unit: window.Rows, Start: before, End: after}},
			{Aggregate: sum, Args: []int{1}, Filter: -1, Frame: window.Frame{Unit: window.Range, Start: before, End: after}},
		}}), want)
	}
}
