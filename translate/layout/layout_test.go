package layout_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
	"github.com/aplusdb/aplus/translate/translatetest"
	"github.com/aplusdb/aplus/views"
)

func TestEndpointsFollowTheFirstRuleThatApplies(t *testing.T) {
	for columns, want := range map[string]string{
		"a REFERENCES w, b REFERENCES v, c REFERENCES v": "[2] [3]",
		"a REFERENCES w, b REFERENCES v":                 "[1] [2]",
		"src, dst, a REFERENCES v, b REFERENCES v":       "[3] [4]",
		"dst, x, src":       "[3] [1]",
		"Source, Target":    "[1] [2]",
		"a REFERENCES v, b": "[] []",
		"a REFERENCES u, b REFERENCES v, c REFERENCES w": "[] []",
	} {
		d := translatetest.New(t)
		for _, name := range []string{"u", "v", "w"} {
			d.AddTable(name, "x", 0, nil)
		}
		d.AddTable("e", columns, 0, nil)
		ends := layout.Endpoints(d.Catalog)[d.Catalog.Table("e")]
		if got := fmt.Sprint(ends[0].Columns, ends[1].Columns); got != want {
			t.Errorf("%s: got %s, want %s", columns, got, want)
		}
	}
}

const edgeCount = 120

// edge returns the source, the destination and the amount of an edge.
func edge(id int64) []int64 { return []int64{id * 7 % 20, id * id % 19, id * 31 % 100} }

func graph(t *testing.T) *translatetest.Database {
	d := translatetest.New(t)
	d.AddTable("v", "x INT", 20, func(id int64) []int64 { return []int64{id % 3} })
	d.AddTable("e", "src INT REFERENCES v, dst INT REFERENCES v, amount INT", edgeCount, edge)
	return d
}

// walks counts the walks of some length whose amounts pass a test.
func walks(length int, passes func(amounts []int64) bool, end int64, amounts []int64) (count int64) {
	if len(amounts) == length {
		if passes(amounts) {
			return 1
		}
		return 0
	}
	for id := range int64(edgeCount) {
		if e := edge(id); len(amounts) == 0 || e[0] == end {
			count += walks(length, passes, e[1], append(amounts, e[2]))
		}
	}
	return count
}

func TestAViewBecomesTheIndexOfItsShape(t *testing.T) {
	const two = "e a JOIN e b ON b.src = a.dst"
	for _, test := range []struct {
		from, kind string
		length     int
		passes     func(amounts []int64) bool
	}{
		{"e a WHERE amount > 70 INDEX AS FW", "vertex", 1, func(a []int64) bool { return a[0] > 70 }},
		{two + " WHERE a.amount < b.amount", "edge", 2, func(a []int64) bool { return a[0] < a[1] }},
		{two + " WHERE b.amount > 70", "path", 2, func(a []int64) bool { return a[1] > 70 }},
		{two + " JOIN e c ON c.src = b.dst WHERE a.amount < c.amount", "path", 3, func(a []int64) bool { return a[0] < a[2] }},
	} {
		d := graph(t)
		if err := d.Define(catalog.ViewKind, "m", "CREATE MATERIALIZED VIEW m AS SELECT a.id FROM "+test.from); err != nil {
			t.Fatal(err)
		}
		report, want := d.Store.Report(), walks(test.length, test.passes, 0, nil)
		got := report[slices.IndexFunc(report, func(i views.IndexInfo) bool { return i.Name == "m" })]
		if got.Kind != test.kind || got.Entries != want {
			t.Errorf("%s: got %+v, want kind %s with %d entries", test.from, got, test.kind, want)
		}
	}
}

func TestANewViewThatCannotBeAnIndexIsRefused(t *testing.T) {
	for _, query := range []string{
		"SELECT src FROM e GROUP BY src", "SELECT DISTINCT src FROM e", "SELECT src FROM e LIMIT 1",
		"SELECT src FROM e LEFT JOIN v ON v.id = dst", "SELECT src FROM e WHERE amount > random()",
		"SELECT a.src FROM e a, e b", "SELECT src FROM e INDEX AS SORT BY eadj.missing",
	} {
		if graph(t).Define(catalog.ViewKind, "m", "CREATE MATERIALIZED VIEW m AS "+query) == nil {
			t.Errorf("%s is accepted", query)
		}
	}
}
