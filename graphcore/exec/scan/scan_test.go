package scan_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/exectest"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/project"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// fixture is a stored table of several blocks, with NULLs and deleted rows. Its first column is the rowid.
type fixture struct {
	tables *store.Snapshot
	live   exectest.Rows
}

const (
	tableID   = 1
	rowIDStep = 3
	rowCount  = 2*column.BlockSize + 777
)

func newFixture(t *testing.T) *fixture {
	f := new(fixture)
	w := store.Empty().Edit()
	w.CreateTable(tableID, store.Schema{Name: "t", Columns: []store.Column{{Name: "id"}, {Name: "dense"}, {Name: "sparse"}}})
	for i, row := range exectest.Random(1, rowCount, 10, 1000, 1000) {
		fate := row[0]
		row[0] = int64(i) * rowIDStep
		if i%20 != 0 {
			row[2] = column.NullWord
		}
		var values []value.Value
		for _, word := range row {
			values = append(values, column.Decode(column.Ints, word, nil))
		}
		if err := w.Insert(tableID, values); err != nil {
			t.Fatal(err)
		}
		if fate == 0 {
			w.Delete(tableID, uint32(i))
		} else {
			f.live = append(f.live, row)
		}
	}
	f.tables = w.Snapshot()
	return f
}

// onTables is a plan that runs on a snapshot.
type onTables struct {
	exec.Plan
	tables *store.Snapshot
}

func (p onTables) Open(c *exec.Context) exec.Cursor {
	c.Tables = p.tables
	return p.Plan.Open(c)
}

// run adds the table as the next source of a pipeline, and returns the rows of it that a step finds.
func (f *fixture) run(t *testing.T, p *pipeline.Pipeline, step pipeline.Step) exectest.Rows {
	source := len(p.Sources)
	p.AddTable("t", f.tables.Table(tableID))
	p.Stages = append(p.Stages, pipeline.Stage{Step: step})
	output := []*expr.Expr{expr.NewColumn(source, 0), expr.NewColumn(source, 1), expr.NewColumn(source, 2)}
	return exectest.Run(t, onTables{&project.Project{Pipeline: p, Output: output}, f.tables})
}

func (f *fixture) where(passes func(row []int64) bool) exectest.Rows {
	return slices.DeleteFunc(slices.Clone(f.live), func(row []int64) bool { return !passes(row) })
}

// between returns the live rows whose rowids lie from low to high.
func (f *fixture) between(low, high int64) exectest.Rows {
	return f.where(func(row []int64) bool { return row[0] >= low && row[0] <= high })
}

func TestScanKeepsTheLiveRowsThatPassInTheirOrder(t *testing.T) {
	f := newFixture(t)
	random := rand.New(rand.NewPCG(2, 2))
	comparisons := []struct {
		op     expr.Op
		passes func(a, b int64) bool
	}{
		{expr.Eq, func(a, b int64) bool { return a == b }}, {expr.Ne, func(a, b int64) bool { return a != b }},
		{expr.Lt, func(a, b int64) bool { return a < b }}, {expr.Le, func(a, b int64) bool { return a <= b }},
		{expr.Gt, func(a, b int64) bool { return a > b }}, {expr.Ge, func(a, b int64) bool { return a >= b }},
	}
	for round := range 120 {
		c, index := comparisons[random.IntN(len(comparisons))], random.IntN(3)
		limits := []int64{random.Int64N(1000), random.Int64N(rowCount * rowIDStep), 0, -1, 999, math.MaxInt64}
		limit := limits[random.IntN(len(limits))]
		step := &scan.Scan{Conditions: []*expr.Expr{expr.New(c.op, expr.NewColumn(0, index), exectest.Int(limit))}}
		// A comparison of two columns cannot be tested on the packed blocks.
		twoColumns := round%3 == 0
		if twoColumns {
			step.Conditions = append(step.Conditions, expr.New(expr.Lt, expr.NewColumn(0, 1), expr.NewColumn(0, 0)))
		}
		want := f.where(func(row []int64) bool {
			return row[index] != column.NullWord && c.passes(row[index], limit) && (!twoColumns || row[1] < row[0])
		})
		p := &pipeline.Pipeline{Pattern: new(pipeline.Pattern), Cost: float64(round%2) * 1e9}
		exectest.Expect(t, f.run(t, p, step), want)
	}
}

func TestIndexScanGivesTheRangeOfEachTuple(t *testing.T) {
	f := newFixture(t)
	bounds := exectest.Random(3, 12, 9000, 9000) // some ranges are empty, and some fill several batches
	bounds[3][0] = column.NullWord
	for variant := range int64(8) {
		skipsLow, skipsHigh, reverse := variant&1, variant>>1&1, variant&4 != 0
		var want exectest.Rows
		for _, b := range slices.Delete(slices.Clone(bounds), 3, 4) {
			found := f.between(b[0]+skipsLow, b[1]-skipsHigh)
			if reverse {
				slices.Reverse(found)
			}
			want = append(want, found...)
		}
		step := &scan.IndexScan{
			Source: 1, Reverse: reverse,
			Low:  eval.Comparand{Expr: expr.NewColumn(0, 0), Exclusive: skipsLow == 1},
			High: eval.Comparand{Expr: expr.NewColumn(0, 1), Exclusive: skipsHigh == 1},
		}
		exectest.Expect(t, f.run(t, exectest.Pipeline(bounds), step), want)
	}
}

func TestSeveralKeysOfATupleFindEachRowOnce(t *testing.T) {
	f := newFixture(t)
	keys := exectest.Random(4, 3000, 40, 40)
	keys[5][0] = column.NullWord
	rows := map[int64][]int64{}
	for _, row := range f.live {
		rows[row[0]] = row
	}
	var want exectest.Rows
	for _, pair := range keys {
		for _, key := range slices.Compact(slices.Sorted(slices.Values(pair))) {
			if rows[key] != nil {
				want = append(want, rows[key])
			}
		}
	}
	first, second := expr.NewColumn(0, 0), expr.NewColumn(0, 1)
	among := &scan.IndexScan{Source: 1, Key: scan.Key{Among: expr.New(expr.In, expr.NewColumn(1, 0), first, second)}}
	exectest.Expect(t, f.run(t, exectest.Pipeline(keys), among), want)

	union := &scan.Union{Source: 1}
	for _, key := range []*expr.Expr{first, second} {
		union.Scans = append(union.Scans, scan.IndexScan{Source: 1, Key: scan.Key{Parts: []eval.Comparand{{Expr: key}}}})
	}
	exectest.Expect(t, f.run(t, exectest.Pipeline(keys), union), want)
}
