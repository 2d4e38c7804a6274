package paths

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/conformance"
	_ "github.com/mattn/go-sqlite3"
)

func randomRecursion(r *rand.Rand) string {
	seed := pick(r, "SELECT 1, 0", "VALUES (1, 0), (2, 0), (1, 0), (3, 1), (NULL, 0), (9999, 0)", "SELECT '2', 0", "SELECT CAST(2 AS TEXT), 0",
		"SELECT id, id FROM person WHERE id < 9", "SELECT id, grade FROM person WHERE id % 3 = 1", "SELECT 2.5, 0", "SELECT 1, NULL")
	next := pick(r, "w.n", "w.n + 1", "(w.n + 1) % 3", "0")
	arms := []string{seed}
	for range pick(r, 1, 1, 2) {
		arm := pick(r,
			"SELECT e.dst, %s FROM w JOIN knows e ON e.src = w.id",
			"SELECT e.src, %s FROM knows e JOIN w ON w.id = e.dst",
			"SELECT p.id, %s FROM w JOIN knows e ON e.src = w.id JOIN person p ON p.id = e.dst AND p.grade > 0",
			"SELECT e.dst, %s FROM w JOIN person p ON p.id = w.id JOIN knows e ON e.src = w.id AND p.grade < 2",
			"SELECT y.dst, %s FROM w JOIN owns e ON e.src = w.id JOIN pays y ON y.src = e.dst",
			"SELECT e.dst, %s FROM w JOIN knows e ON e.src = w.id AND e.dst > w.id",
			"SELECT e.dst, %s FROM w LEFT JOIN knows e ON e.src = w.id")
		where := pick(r, "1", "e.label = 'r'", "e.weight < 3", "e.weight < ?1", "e.weight <= w.n + 1", "e.label IN ('g', 'b') AND e.weight <> 2",
			"EXISTS (SELECT 1 FROM owns o WHERE o.weight = e.weight)", "e.weight IN (SELECT grade FROM person)")
		arms = append(arms, fmt.Sprintf(arm, next)+" WHERE coalesce(w.n, 0) < 5 AND "+where)
	}
	return "WITH RECURSIVE w(id, n) AS (" + strings.Join(arms, " UNION ") + ") " +
		pick(r, "SELECT *, ?1 FROM w", "SELECT id, min(n), ?1 FROM w GROUP BY id", "SELECT count(*), count(id), ?1 FROM w")
}

func TestRecursionsAgreeWithSQLite(t *testing.T) {
	eachSeed(t, func(t *testing.T, r *rand.Rand) {
		people := pick(r, 6, 30, 90)
		m, script := newModel(r, people, people*pick(r, 2, 4))
		checker, err := conformance.New(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = checker.Close() }()
		for range 3 {
			if differences, err := checker.Run(t.Context(), script); err != nil || differences != nil {
				t.Fatal(differences, err)
			}
			for range 15 {
				query := randomRecursion(r)
				for _, bound := range []int{2, 4} {
					if difference, err := checker.Check(t.Context(), query, bound); err != nil || difference != nil {
						t.Fatal(query, difference, err)
					}
				}
			}
			script = m.change(r, people)
		}
	})
}

// walksFrom is the walks of up to 4 edges from person ?1, between people that exist.
const walksFrom = `WITH RECURSIVE w(id, n, cost, seen, used, loops, reuses) AS (
	SELECT id, 0, 0, ',' || id || ',', ',', 0, 0 FROM person WHERE id = ?1 UNION ALL
	SELECT p.id, n + 1, cost + e.weight, seen || p.id || ',', used || e.id || ',', loops + instr(seen, ',' || p.id || ','), reuses + instr(used, ',' || e.id || ',')
	FROM w JOIN knows e ON e.src = w.id JOIN person p ON p.id = e.dst WHERE n < 4) `

var equivalents = [][2]string{
	{"(a WHERE a.id = ?1)-[e IS knows]->(b)<-[f IS knows WHERE f.weight >= e.weight]-(c) COLUMNS (e.id, f.id, c.grade)",
		`SELECT e.id, f.id, c.grade FROM person a JOIN knows e ON e.src = a.id JOIN person b ON b.id = e.dst
		JOIN knows f ON f.dst = b.id JOIN person c ON c.id = f.src WHERE a.id = ?1 AND f.weight >= e.weight`},
	{"(a)-[:owns]->(f), (f)-[:pays]->(b), (a)-[k:knows]-(b) WHERE a.id >= ?1 COLUMNS (a.id, f.id, k.id)",
		`SELECT a.id, f.id, k.id FROM person a, owns o, firm f, pays y, person b, knows k WHERE a.id >= ?1 AND o.src = a.id AND o.dst = f.id
		AND y.src = f.id AND y.dst = b.id AND (k.src = a.id AND k.dst = b.id OR k.dst = a.id AND k.src = b.id)`},
	{"p = (a WHERE a.id = ?1)-[:knows]->{2,4}(b) COLUMNS (b.id, path_length(p))", walksFrom + "SELECT id, n FROM w WHERE n >= 2"},
	{"p = (b)<-[:knows]-{1,4}(a WHERE a.id = ?1) WHERE b.id = 2 COLUMNS (path_length(p))", walksFrom + "SELECT n FROM w WHERE n > 0 AND id = 2"},
	{"TRAIL (a WHERE a.id = ?1)-[:knows]->{1,4}(b) COLUMNS (b.id)", walksFrom + "SELECT id FROM w WHERE n > 0 AND NOT reuses"},
	{"ACYCLIC (a IS person WHERE a.id = ?1)-[:knows]->{0,4}(b) COLUMNS (b.id)", walksFrom + "SELECT id FROM w WHERE NOT loops"},
	{"p = ANY SHORTEST (a WHERE a.id = ?1)-[:knows]->{1,4}(b) COLUMNS (b.id, path_length(p))", walksFrom + "SELECT id, min(n) FROM w WHERE n > 0 GROUP BY id"},
	{"p = ALL SHORTEST (a WHERE a.id = ?1)-[:knows]->{1,4}(b WHERE b.id = 3) COLUMNS (edges(p))",
		walksFrom + "SELECT '[' || trim(used, ',') || ']' FROM w WHERE id = 3 AND n = (SELECT min(n) FROM w WHERE id = 3 AND n > 0)"},
	{"p = ANY CHEAPEST (a WHERE a.id = ?1)-[e:knows COST e.weight]->{1,4}(b) COLUMNS (b.id, path_cost(p))",
		walksFrom + "SELECT id, min(cost) FROM w WHERE n > 0 GROUP BY id"},
	{"p = ANY CHEAPEST (a WHERE a.id = ?1)-[e:knows COST e.weight]->{1,4}(b WHERE b.id = 3) COLUMNS (path_cost(p))",
		walksFrom + "SELECT min(cost) FROM w WHERE n > 0 AND id = 3 GROUP BY id"},
}

func TestMatchesAgreeWithSQLite(t *testing.T) {
	eachSeed(t, func(t *testing.T, r *rand.Rand) {
		people := pick(r, 10, 40, 90)
		_, script := newModel(r, people, 6*people)
		plain := slices.DeleteFunc(strings.Split(script, "\n"), func(line string) bool {
			return !strings.HasPrefix(line, "CREATE TABLE") && !strings.HasPrefix(line, "INSERT")
		})
		db, sqlite := open(t, "aplus", ":memory:", script), open(t, "sqlite3", ":memory:", strings.Join(plain, "\n"))
		for _, pair := range equivalents {
			for start := 1; start <= 4; start++ {
				got, want := rowsOf(t, db, "SELECT * FROM GRAPH_TABLE (g MATCH "+pair[0]+")", start), rowsOf(t, sqlite, pair[1], start)
				if !slices.Equal(got, want) {
					t.Fatalf("%s from %d\n got %q\nwant %q", pair[0], start, got, want)
				}
			}
		}
	})
}
