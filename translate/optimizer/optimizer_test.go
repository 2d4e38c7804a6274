package optimizer_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

// table has the columns a and b, which a function of the rowid fills.
type table struct {
	columns string
	rows    int64
	fill    func(i int64) (a, b int64)
}

func database(t *testing.T, tables ...table) *views.Store {
	t.Helper()
	schema, w := catalog.Empty(), store.Empty().Edit()
	for id, table := range tables {
		name := fmt.Sprint("t", id)
		sql := fmt.Sprintf("CREATE TABLE %s (%s, id INTEGER PRIMARY KEY)", name, table.columns)
		next, err := schema.Put(catalog.Entry{Kind: catalog.TableKind, Name: name, ID: store.TableID(id), SQL: sql})
		if err != nil {
			t.Fatal(err)
		}
		schema = next
		w.CreateTable(store.TableID(id), schema.Table(name).Schema())
		for i := range table.rows {
			a, b := table.fill(i)
			if err := w.Insert(store.TableID(id), []value.Value{value.NewInt(a), value.NewInt(b), value.NewInt(i)}); err != nil {
				t.Fatal(err)
			}
		}
	}
	s, err := layout.Apply(t.Context(), schema, views.Empty(), w.Snapshot(), views.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func counting(tables []store.TableID, where ...*expr.Expr) *optimizer.Query {
	q := &optimizer.Query{Where: where, Grouped: true, Aggregates: []optimizer.Aggregate{{Func: "count"}}}
	for i, id := range tables {
		q.Sources = append(q.Sources, optimizer.Source{Name: string(rune('x' + i)), Table: id})
	}
	return q
}

// count returns the one value that a query gives, and its plan with the actual rows.
func count(t *testing.T, q *optimizer.Query, s *views.Store, off exec.Switches) (int64, *exec.Node) {
	t.Helper()
	result, err := optimizer.Plan(q, s, off)
	if err != nil {
		t.Fatal(err)
	}
	c := exec.NewContext(nil, 0)
	c.Tables, c.Indexes, c.Analyze, c.Execution = s.Tables, s.Indexes, true, 1
	cursor, n := result.Plan.Open(c), int64(0)
	if err := exec.Drain(cursor, func(rows exec.Batch) error { n = rows[0].Value(0).Int(); return nil }); err != nil {
		t.Fatal(err)
	}
	return n, cursor.Explain()
}

// find returns the first operator whose line starts with some words, or nil.
func find(n *exec.Node, words string) *exec.Node {
	if strings.HasPrefix(n.Operator+" "+n.Detail, words) {
		return n
	}
	for _, child := range n.Children {
		if found := find(child, words); found != nil {
			return found
		}
	}
	return nil
}

func equal(a, b *expr.Expr) *expr.Expr { return expr.New(expr.Eq, a, b) }

func constant(n int64) *expr.Expr { return expr.NewConst(value.NewInt(n)) }

var column = expr.NewColumn

func TestHashJoinBuildsOnTheSmallerSide(t *testing.T) {
	s := database(t,
		table{"a INT, b INT", 200_000, func(i int64) (int64, int64) { return i % 5000, i }},
		table{"a INT, b INT", 5000, func(i int64) (int64, int64) { return i, i % 100 }},
		table{"a INT, b INT", 100, func(i int64) (int64, int64) { return i, i % 50 }},
	)
	q := counting([]store.TableID{0, 1, 2},
		equal(column(0, 0), column(1, 0)), equal(column(1, 1), column(2, 0)), equal(column(2, 1), constant(7)))
	for _, off := range []exec.Switches{0, exec.BushyJoins} {
		n, plan := count(t, q, s, off)
		probe := find(plan, "HashJoin x.a = y.a")
		bushy := probe != nil && find(probe.Children[1], "HashJoin") != nil
		if n != 4000 || bushy != (off == 0) {
			t.Errorf("with %q off, %d rows from\n%s", off, n, strings.Join(plan.Lines(true), "\n"))
		}
	}
}

func TestScanSkipsRowsOutsideTheKeys(t *testing.T) {
	s := database(t,
		table{"a INT, b INT", 200_000, func(i int64) (int64, int64) { return i % 5000, i }},
		table{"a INT, b INT", 5000, func(i int64) (int64, int64) { return i, i / 100 }},
	)
	q := counting([]store.TableID{0, 1}, equal(column(0, 0), column(1, 0)), equal(column(1, 1), constant(7)))
	for _, off := range []exec.Switches{0, exec.PassKeys} {
		n, plan := count(t, q, s, off)
		if skipped := find(plan, "Scan t0").Actual < 20_000; n != 4000 || skipped != (off == 0) {
			t.Errorf("with %q off, %d rows from\n%s", off, n, strings.Join(plan.Lines(true), "\n"))
		}
	}
}

// In a graph of cliques nearly every wedge closes, which independent edges would never suggest.
func TestTrianglesAreIntersectedAndEstimated(t *testing.T) {
	const clique, cliques = 10, 300
	s := database(t,
		table{"a INT, b INT", clique * cliques, func(int64) (int64, int64) { return 0, 0 }},
		table{"a INT REFERENCES t0, b INT REFERENCES t0", clique * clique * cliques, func(i int64) (int64, int64) {
			return i / clique, i/(clique*clique)*clique + i%clique
		}},
	)
	q := counting([]store.TableID{1, 1, 1},
		equal(column(0, 1), column(1, 0)), equal(column(1, 1), column(2, 1)), equal(column(0, 0), column(2, 0)))
	n, plan := count(t, q, s, 0)
	closing := find(plan, "Intersect")
	if n != clique*clique*clique*cliques || closing == nil || math.Abs(math.Log2(closing.Estimated/float64(n))) > 1 {
		t.Errorf("%d rows from\n%s", n, strings.Join(plan.Lines(true), "\n"))
	}
}
