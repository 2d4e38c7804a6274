package paths

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/aplusdb/aplus/conformance"
	"github.com/aplusdb/aplus/driver"
)

// generated returns a script for a graph in which vertex i has an edge to i+1, and the others look random.
func generated(vertices, degree int) string {
	return fmt.Sprintf(`
CREATE TABLE v (id INTEGER PRIMARY KEY);
CREATE TABLE e (src INTEGER REFERENCES v, dst INTEGER REFERENCES v, label TEXT, weight INTEGER);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < %[1]d) INSERT INTO v SELECT i FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < %[1]d * %[2]d)
INSERT INTO e SELECT i %% %[1]d, iif(i < %[1]d, i + 1, i * i %% 1000003 * 7919 %% 1000033) %% %[1]d, iif(i %% 7 < 3, 'W', 'D'), i * 31 %% 97 FROM n;
CREATE PROPERTY GRAPH g VERTEX TABLES (v) EDGE TABLES (e)`, vertices, degree)
}

func matching(pattern, column string) string {
	return "SELECT " + column + " FROM GRAPH_TABLE (g MATCH p = " + pattern + " COLUMNS (path_length(p) AS n))"
}

const endlessRecursion = "WITH RECURSIVE w(id, n) AS (SELECT 0, 0 UNION SELECT e.dst, n + 1 FROM w JOIN e ON e.src = w.id) "

// growing are queries that hold ever more.
var growing = []string{
	endlessRecursion + "SELECT count(*) FROM w",
	matching("(a WHERE a.id = 0)->{2000000000}(b)", "count(*)"),
	matching("ANY SHORTEST (a WHERE a.id = 0)->{2000000000,}(b)", "count(*)"),
	matching("ANY CHEAPEST (a WHERE a.id = 0)-[e COST e.weight]->{2000000000,}(b)", "count(*)"),
	matching("ANY SHORTEST ACYCLIC (a WHERE a.id = 0)->{250,}(b WHERE b.id = 1)", "count(*)"),
}

func TestTheContextStopsWhatNeverEnds(t *testing.T) {
	db := open(t, "aplus", ":memory:", generated(200, 4))
	for _, query := range append(slices.Clone(growing),
		matching("TRAIL (a WHERE a.id = 0)->+(b)", "count(*)"),
		matching("ALL SHORTEST TRAIL (a WHERE a.id = 0)->{900,}(b)", "count(*)"),
		matching("SHORTEST 1000000000 (a WHERE a.id = 0)->+(b)", "count(*)"),
		"SELECT count(*) FROM pagerank('g', 0.85, 1e15)",
	) {
		ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
		if err := db.QueryRowContext(ctx, query).Scan(new(int)); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s ends with %v", query, err)
		}
		cancel()
	}
}

func TestTheMemoryLimitStopsWhatGrows(t *testing.T) {
	db := open(t, "aplus", ":memory:?_memory_limit=1000000", generated(200, 4))
	for _, query := range growing {
		if err := db.QueryRow(query).Scan(new(int)); err == nil || !strings.Contains(err.Error(), "_memory_limit") {
			t.Errorf("%s ends with %v", query, err)
		}
		if got := rowsOf(t, db, matching("ANY SHORTEST (a WHERE a.id = 0)->*(b)", "count(*)")); got[0] != "200" {
			t.Errorf("after %s, a search finds %s vertices", query, got)
		}
	}
}

var algorithms = []string{
	"pagerank", "weakly_connected_components", "strongly_connected_components", "louvain", "label_propagation", "k_core",
	"triangle_count", "clustering_coefficient", "betweenness", "topological_order",
}

func TestAlgorithmsHeedTheirLimits(t *testing.T) {
	var cancel context.CancelFunc
	giveUp, err := driver.FunctionOf("give_up", func(int64) bool { cancel(); return true }, false)
	if err != nil || driver.RegisterFunction(giveUp) != nil {
		t.Fatal("cannot register a function", err)
	}
	db := open(t, "aplus", ":memory:", generated(3000, 4))
	tight := open(t, "aplus", ":memory:?_memory_limit=300000&_temp_limit=0", generated(40000, 1))
	for _, name := range algorithms {
		ctx, stop := context.WithCancel(t.Context())
		cancel = stop
		err := db.QueryRowContext(ctx, "SELECT count(*) FROM "+name+"('g', edges => give_up(weight))").Scan(new(int))
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s ends with %v after its context", name, err)
		}
		err = tight.QueryRow("SELECT count(*) FROM " + name + "('g')").Scan(new(int))
		if err == nil || !strings.Contains(err.Error(), "_memory_limit") {
			t.Errorf("%s ends with %v in too little memory", name, err)
		}
	}
}

// The starts of one query are searched ahead, several at once. A query for each start must give the same.
func TestManyStartsAgreeWithSingleOnes(t *testing.T) {
	for _, dsn := range []string{":memory:", ":memory:?_memory_limit=700000"} {
		db := open(t, "aplus", dsn, generated(1500, 3))
		for _, pattern := range []string{
			"ANY SHORTEST (a WHERE ?)->+(b)",
			"ANY SHORTEST ACYCLIC (b)-[e WHERE e.weight < 70]-{1,5}(a WHERE ?)",
			"ANY SHORTEST (a WHERE ?)-[e WHERE e.weight > a.id / 50]->*(b)",
			"SHORTEST 2 (a WHERE ?)-[e WHERE e.weight < previous(e.weight)]->+(b)",
			"TRAIL (a WHERE ?)->{1,4}(b)",
		} {
			query := func(starts string) string {
				return "SELECT a, count(*), sum(b * n) FROM GRAPH_TABLE (g MATCH p = " + strings.ReplaceAll(pattern, "?", starts) +
					" COLUMNS (a.id AS a, b.id AS b, path_length(p) AS n)) GROUP BY a"
			}
			var want []string
			for start := range 150 {
				want = append(want, rowsOf(t, db, query("a.id = ?"), start)...)
			}
			slices.Sort(want)
			for _, off := range []string{"parallel", ""} {
				run(t, db, "PRAGMA optimizations_off = '"+off+"'")
				if got := rowsOf(t, db, query("a.id < 150")); !slices.Equal(got, want) {
					t.Errorf("%s in %s, with %q off:\n got %q\nwant %q", pattern, dsn, off, got, want)
				}
			}
		}
	}
}

// One search fits the limit several times, but the answers of all 150 do not.
func TestManyStartsLeaveMemoryForTheSearchInTurn(t *testing.T) {
	db := open(t, "aplus", ":memory:?_memory_limit=400000", generated(1500, 3))
	query := matching("ANY SHORTEST (a WHERE a.id < 150)-[e WHERE e.weight > a.id / 50]->*(b)", "count(*), sum(n)")
	want := rowsOf(t, open(t, "aplus", ":memory:", generated(1500, 3)), query)
	for _, off := range []string{"parallel", ""} {
		run(t, db, "PRAGMA optimizations_off = '"+off+"'")
		if got := rowsOf(t, db, query); !slices.Equal(got, want) {
			t.Errorf("with %q off: got %q, want %q", off, got, want)
		}
	}
}

func TestLimitStopsWhatNeverEnds(t *testing.T) {
	db := open(t, "aplus", ":memory:", generated(200, 4))
	for _, query := range []string{endlessRecursion + "SELECT n FROM w", matching("TRAIL (a WHERE a.id = 0)-+(b)", "n"), matching("(a)->{1,1000}(b)", "n")} {
		if got := rowsOf(t, db, query+" LIMIT 5000"); len(got) != 5000 {
			t.Errorf("%s gives %d rows", query, len(got))
		}
	}
}

// The second start has a path at once, and then a search that would not end in years.
func TestLimitStopsASearchThatRunsAhead(t *testing.T) {
	db := open(t, "aplus", ":memory:", generated(200, 4)+`;
		INSERT INTO v VALUES (1000), (1001), (1002), (1003); INSERT INTO e (src, dst) VALUES (1001, 1003), (1001, 0), (0, 1001)`)
	query := matching("TRAIL (a WHERE a.id BETWEEN 1000 AND 1002)->+(b) WHERE b.id + 0 = 1003", "n") + " LIMIT 1"
	if got := rowsOf(t, db, query); !slices.Equal(got, []string{"1"}) {
		t.Errorf("the lengths are %s", got)
	}
}

func TestRecursionsAreBreadthFirst(t *testing.T) {
	db := open(t, "aplus", ":memory:", generated(3000, 3))
	steps := rowsOf(t, db, `WITH RECURSIVE w(id, n) AS (SELECT 0, 0 UNION SELECT e.dst, n + 1 FROM w JOIN e ON e.src = w.id WHERE n < 12)
		SELECT DISTINCT n - lag(n, 1, 0) OVER () FROM w`)
	if !slices.Equal(steps, []string{"0", "1"}) {
		t.Errorf("from one row to the next, the depth changes by %s", steps)
	}
}

func TestWideLevels(t *testing.T) {
	script := generated(6000, 4)
	script = script[:strings.Index(script, "CREATE PROPERTY")] + "INSERT INTO e VALUES (1, NULL, 'W', 0); CREATE INDEX forward ON e (src);"
	conformance.Verify(t, script,
		"WITH RECURSIVE w(id) AS (SELECT 0 UNION SELECT e.dst FROM w JOIN e ON e.src = w.id) SELECT count(*), sum(id) FROM w",
		`WITH RECURSIVE w(id, n) AS (SELECT 0, 0 UNION SELECT e.dst, n + 1 FROM w JOIN e ON e.src = w.id WHERE n < 9)
		SELECT n, count(*), sum(id) FROM (SELECT id, min(n) AS n FROM w GROUP BY id) GROUP BY n`)
}

func TestLongPaths(t *testing.T) {
	db := open(t, "aplus", ":memory:", generated(4000, 1))
	for pattern, want := range map[string]string{
		"ANY SHORTEST (a WHERE a.id = 0)->+(b)":                                  "4000|4000",
		"ALL SHORTEST (a WHERE a.id = 0)-+(b WHERE b.id = 2000)":                 "2|2000",
		"ACYCLIC (a WHERE a.id = 0)->+(b)":                                       "3999|3999",
		"ANY CHEAPEST (a WHERE a.id = 1)-[e COST e.weight]->+(b WHERE b.id = 0)": "1|3999",
		"ANY SHORTEST TRAIL (a WHERE a.id = 0)-+(a)":                             "1|4000",
	} {
		if got := rowsOf(t, db, matching(pattern, "count(*), max(n)")); got[0] != want {
			t.Errorf("%s gives %s, want %s", pattern, got, want)
		}
	}
}

func BenchmarkTraversals(b *testing.B) {
	db := open(b, "aplus", ":memory:", generated(50000, 15))
	falling := matching("(a WHERE a.id < 1000)-[e WHERE e.weight < previous(e.weight) AND e.weight > previous(e.weight) - 9]->{1,6}(b)", "count(*)")
	for _, q := range [][2]string{
		{"reachable", "WITH RECURSIVE w(id) AS (SELECT 0 UNION SELECT e.dst FROM w JOIN e ON e.src = w.id) SELECT count(*) FROM w"},
		{"levels", `WITH RECURSIVE w(id, n) AS (SELECT 0, 0 UNION SELECT e.dst, n + 1 FROM w JOIN e ON e.src = w.id WHERE n < 7 AND e.label = 'W')
			SELECT n, count(*) FROM (SELECT min(n) AS n FROM w GROUP BY id) GROUP BY n`},
		{"shortest_pair", matching("ANY SHORTEST (a WHERE a.id = 0)->+(b WHERE b.id = 4321)", "n")},
		{"shortest_to_all", matching("ANY SHORTEST (a WHERE a.id = 0)->+(b)", "max(n)")},
		{"cheapest_pair", matching("ANY CHEAPEST (a WHERE a.id = 0)-[e COST e.weight]->+(b WHERE b.id = 4321)", "n")},
		{"cheapest_to_all", matching("ANY CHEAPEST (a WHERE a.id = 0)-[e COST e.weight]->+(b)", "max(n)")},
		{"trails", matching("TRAIL (a WHERE a.id = 0)->{1,4}(b)", "count(*)")},
		{"trails_pair", matching("TRAIL (a WHERE a.id = 0)->{1,6}(b WHERE b.id = 4321)", "count(*)")},
		{"shortest_from_256", matching("ANY SHORTEST (a WHERE a.id < 256)->+(b)", "max(n)")},
		{"cheapest_from_16", matching("ANY CHEAPEST (a WHERE a.id < 16)-[e COST e.weight]->+(b)", "max(n)")},
		{"shortest_10_pair", matching("SHORTEST 10 (a WHERE a.id = 0)->+(b WHERE b.id = 4321)", "n")},
		{"shortest_100_trails_pair", matching("SHORTEST 100 TRAIL (a WHERE a.id = 0)-+(b WHERE b.id = 4321)", "n")},
		{"cheapest_10_pair", matching("CHEAPEST 10 (a WHERE a.id = 0)-[e COST e.weight]->+(b WHERE b.id = 4321)", "n")},
		{"falling", falling},
		{"falling_with_view", falling},
	} {
		if q[0] == "falling_with_view" {
			run(b, db, `CREATE MATERIALIZED VIEW falling AS SELECT a.rowid, b.rowid FROM e a JOIN e b ON b.src = a.dst
				WHERE b.weight < a.weight AND b.weight > a.weight - 9`)
		}
		b.Run(q[0], func(b *testing.B) {
			for b.Loop() {
				rowsOf(b, db, q[1])
			}
		})
	}
}
