// Package exectest runs operators on given rows, for their tests. It is the engine's inside, and keeps no state.
package exectest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/exec/stream"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Rows is a plan that gives some rows of integers, in which column.NullWord is NULL. All workers can share them.
type Rows [][]int64

// Random returns n rows whose i-th column lies below limits[i].
func Random(seed uint64, n int, limits ...int64) Rows {
	random, rows := rand.New(rand.NewPCG(seed, 0)), make(Rows, n)
	for i := range rows {
		for _, limit := range limits {
			rows[i] = append(rows[i], random.Int64N(limit))
		}
	}
	return rows
}

// Table implements exec.Stored.
func (r Rows) Table(*exec.Context) (*exec.Table, error) {
	t := new(exec.Table)
	for _, row := range r {
		t.Columns = column.Extend(t.Columns, len(row))
		for i, word := range row {
			t.Columns[i].AppendValue(column.Decode(column.Ints, word, nil))
		}
	}
	return t, nil
}

// Open implements exec.Plan.
func (r Rows) Open(c *exec.Context) exec.Cursor { return stream.OpenStored(c, r, exec.Label{}, "Rows") }

// Pipeline returns a pipeline that reads a plan as source 0, and then takes some steps.
func Pipeline(input exec.Plan, steps ...pipeline.Step) *pipeline.Pipeline {
	// So high a cost takes on the other cores at once.
	p := &pipeline.Pipeline{Pattern: new(pipeline.Pattern), Cost: 1e9}
	p.AddPlan("rows", nil, input, false)
	p.Stages = []pipeline.Stage{{Step: &scan.Derive{}}}
	for _, step := range steps {
		p.Stages = append(p.Stages, pipeline.Stage{Step: step})
	}
	return p
}

// Columns returns some columns of source 0.
func Columns(indexes ...int) (columns []*expr.Expr) {
	for _, index := range indexes {
		columns = append(columns, expr.NewColumn(0, index))
	}
	return columns
}

// Int returns a constant.
func Int(n int64) *expr.Expr { return expr.NewConst(value.NewInt(n)) }

// Values returns the rows of a plan up to its first error. It also fails if the plan keeps memory after its release.
func Values(plan exec.Plan, off exec.Switches) (rows [][]value.Value, err error) {
	c := exec.NewContext(nil, 0)
	c.Memory, c.Off = exec.NewBudget(math.MaxInt64, 0), off
	cursor := plan.Open(c)
	err = exec.Drain(cursor, func(batch exec.Batch) error {
		for i := range batch.Len() {
			rows = append(rows, batch.Row(i, nil))
		}
		return nil
	})
	cursor.Release()
	if err == nil && c.Memory.Used() != 0 {
		err = fmt.Errorf("%d bytes are still reserved", c.Memory.Used())
	}
	return rows, err
}

// Run returns the rows of a plan that gives integers and NULLs, and ends the test if it fails.
func Run(t testing.TB, plan exec.Plan) Rows {
	t.Helper()
	values, err := Values(plan, 0)
	if err != nil {
		t.Fatal(err)
	}
	rows := make(Rows, len(values))
	for i, row := range values {
		for _, v := range row {
			_, word := column.EncodeNumber(v)
			rows[i] = append(rows[i], word)
		}
	}
	return rows
}

// Sorted returns a copy of the rows in ascending order.
func (r Rows) Sorted() Rows { return slices.SortedFunc(slices.Values(r), slices.Compare[[]int64]) }

// Expect ends the test at the first row that differs.
func Expect(t testing.TB, got, want Rows) {
	t.Helper()
	for i := range min(len(got), len(want)) {
		if !slices.Equal(got[i], want[i]) {
			t.Fatalf("row %d is %v, want %v", i, got[i], want[i])
		}
	}
	if len(got) != len(want) {
		t.Fatalf("got %d rows, want %d", len(got), len(want))
	}
}
