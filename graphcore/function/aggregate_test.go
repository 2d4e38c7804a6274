package function_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// summand returns a value whose sums do not depend on their order.
func (c *checker) summand() value.Value {
	for {
		if v := c.element(); math.Abs(v.AsFloat()) < 1e12 && (v.AsFloat() == 0 || math.Abs(v.AsFloat()) > 1e-9) {
			return v
		}
	}
}

// slide returns the aggregate of each row with the two before it, by Inverse where the state has it.
func slide(f *function.Aggregate, rows [][]value.Value) (results [][]value.Value, err error) {
	state := f.New(value.NoCase)
	for i := range rows {
		add := rows[i : i+1]
		if inverter, ok := state.(function.Inverter); ok && i >= 3 {
			err = inverter.Inverse(rows[i-3])
		} else if i >= 3 {
			state, add = f.New(value.NoCase), rows[i-2:i+1]
		}
		for j := 0; j < len(add) && err == nil; j++ {
			err = state.Step(add[j])
		}
		if err != nil {
			return nil, err
		}
		result, err := state.Result()
		if err != nil {
			return nil, err
		}
		results = append(results, []value.Value{result})
	}
	return results, nil
}

func TestAggregatesMatchSQLite(t *testing.T) {
	c := newChecker(t)
	for range 2000 {
		name := c.pick("count", "sum", "total", "avg", "min", "max", "group_concat", "string_agg", "json_group_array", "json_group_object")
		arity, columns := 1, "(column1 COLLATE NOCASE)"
		if name == "string_agg" || name == "json_group_object" {
			arity, columns = 2, "(column1, column2)"
		}
		f, _ := function.LookupAggregate(name, arity)
		rows, tuples := make([][]value.Value, 3), make([]string, 3)
		for i := range rows {
			rows[i] = []value.Value{value.AffinityNone.Apply(c.summand()), text(c.pick("", "-", "::"))}[:arity]
			tuples[i] = placeholders(rows[i])
		}
		want, wantErr := c.oracle.Rows("SELECT "+name+columns+" FROM (VALUES "+strings.Join(tuples, ",")+")", slices.Concat(rows...)...)
		// The same three rows, after two others have passed through the frame.
		passing := []value.Value{value.NewInt(7), text("--")}[:arity]
		got, gotErr := slide(f, append([][]value.Value{passing, passing}, rows...))
		c.same(fmt.Sprint(name, rows), outcome(got[max(len(got)-1, 0):], gotErr), outcome(want, wantErr))
	}
}

func TestSumMultipliesAsRepeatedAdding(t *testing.T) {
	c := newChecker(t)
	for range 2000 {
		var part, merged, plain function.Sum
		outer := c.Int64N(4)
		for range c.IntN(5) {
			v, times := c.summand(), c.Int64N(4)
			if c.IntN(3) == 0 {
				v = value.NewInt(int64(c.Uint64()))
			}
			part.Add(v, times)
			for range times * outer {
				plain.Add(v, 1)
			}
		}
		merged.Merge(&part, outer)
		c.same("sum", outcome(merged.Sum()), outcome(plain.Sum()))
		c.same("avg", merged.Avg().String(), plain.Avg().String())
	}
}

func TestSumOverflowsOnlyAtTheEnd(t *testing.T) {
	var s function.Sum
	s.AddInt(math.MaxInt64, 4)
	if got := outcome(s.Sum()); got != "error: integer overflow" || s.Total().Float() != 1<<65 {
		t.Errorf("got sum %s and total %v", got, s.Total())
	}
	s.AddInt(math.MinInt64, 4)
	s.AddInts(-4, 4)
	if got := outcome(s.Sum()); got != "-8" || s.Count() != 12 {
		t.Errorf("got sum %s of %d values", got, s.Count())
	}
}
