package aggregate_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec/aggregate"
	"github.com/aplusdb/aplus/graphcore/exec/exectest"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

func TestGroupsMatchAMap(t *testing.T) {
	for _, keys := range []int64{3, 5000, 1 << 40} {
		rows := exectest.Random(1, 50_000, keys, 100)
		groups := map[int64][]int64{}
		for _, row := range rows {
			groups[row[0]] = append(groups[row[0]], row[1])
		}
		var want exectest.Rows
		for key, values := range groups {
			var sum int64
			for _, v := range values {
				sum += v
			}
			slices.Sort(values)
			want = append(want, []int64{key, int64(len(values)), sum, values[0], sum, int64(len(slices.Compact(values)))})
		}
		x := expr.NewColumn(0, 1)
		plan := &aggregate.Group{Pipeline: exectest.Pipeline(rows), Keys: []aggregate.GroupKey{{Expr: expr.NewColumn(0, 0)}}, Aggregates: []aggregate.Aggregate{
			{Func: aggregate.Count}, {Func: aggregate.Sum, Arg: x}, {Func: aggregate.Min, Arg: x}, {Func: aggregate.Sum, Arg: x},
			{Func: aggregate.Count, Arg: x, Distinct: true},
		}}
		exectest.Expect(t, exectest.Run(t, plan).Sorted(), want.Sorted())
	}
}

func TestSetOperationsKeepTheFirstOfEachRow(t *testing.T) {
	first, second := exectest.Random(1, 80_000, 400, 400), exectest.Random(2, 80_000, 400, 400)
	for i, rows := range []exectest.Rows{first, second} {
		rows[i] = []int64{column.NullWord, 7}
		for _, row := range rows {
			row[1] <<= 30 // too wide a range to be addressed directly
		}
	}
	inSecond := map[[2]int64]bool{}
	for _, row := range second {
		inSecond[[2]int64(row)] = true
	}
	for _, step := range []aggregate.Distinct{{}, {Other: second, OtherRows: 1e6}, {Other: second, Except: true}} {
		var want exectest.Rows
		seen := map[[2]int64]bool{}
		for _, row := range first {
			if key := [2]int64(row); !seen[key] && (step.Other == nil || inSecond[key] != step.Except) {
				seen[key] = true
				want = append(want, row)
			}
		}
		step.Input, step.Collations = first, make([]value.Collation, 2)
		exectest.Expect(t, exectest.Run(t, &step), want)
	}
}

func TestOrderedFeedsEachGroupInOrder(t *testing.T) {
	concat, _ := function.LookupAggregate("group_concat", 1)
	scattered := exectest.Random(1, 60_000, 500, 1000)
	for _, rows := range []exectest.Rows{scattered, scattered.Sorted()} {
		want := map[int64][]string{}
		for _, row := range rows {
			want[row[0]] = append(want[row[0]], fmt.Sprint(row[1]))
		}
		plan := &aggregate.Ordered{Input: rows, Collations: make([]value.Collation, 1), Calls: []aggregate.Call{{Func: concat, Args: []int{1}, Filter: -1}}}
		got, err := exectest.Values(plan, 0)
		if err != nil || len(got) != len(want) {
			t.Fatalf("got %d groups and %v", len(got), err)
		}
		for _, row := range got {
			if text := strings.Join(want[row[0].Int()], ","); row[1].Str() != text {
				t.Fatalf("group %d is %s, want %s", row[0].Int(), row[1].Str(), text)
			}
		}
	}
}
