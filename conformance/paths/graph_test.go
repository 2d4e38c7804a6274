package paths

import (
	"database/sql"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	_ "github.com/aplusdb/aplus/driver"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the seed of the first graph")
	rounds    = flag.Uint64("rounds", 12, "how many graphs each test makes")
)

func eachSeed(t *testing.T, test func(t *testing.T, r *rand.Rand)) {
	for seed := *firstSeed; seed < *firstSeed+*rounds; seed++ {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) { test(t, rand.New(rand.NewPCG(seed, 0))) })
	}
}

func pick[T any](r *rand.Rand, items ...T) T { return items[r.IntN(len(items))] }

// The model has two vertex tables and three edge tables. IDs are unique across them, and 0 stands for NULL.
type (
	vertex struct {
		id, grade int
		table     string
	}
	edge struct {
		id, src, dst, weight int
		table, label         string
	}
	model struct {
		vertices []vertex
		edges    []edge
		lastEdge int
	}
)

const schema = `
CREATE TABLE person (id INTEGER PRIMARY KEY, grade INTEGER);
CREATE TABLE firm (id INTEGER UNIQUE, grade INTEGER);
CREATE TABLE knows (id INTEGER PRIMARY KEY, src INTEGER REFERENCES person, dst INTEGER REFERENCES person, weight INTEGER, label TEXT);
CREATE TABLE owns (id INTEGER PRIMARY KEY, src INTEGER REFERENCES person, dst INTEGER REFERENCES firm (id), weight INTEGER, label TEXT);
CREATE TABLE pays (id INTEGER PRIMARY KEY, src INTEGER REFERENCES firm (id), dst INTEGER REFERENCES person, weight INTEGER, label TEXT);
CREATE PROPERTY GRAPH g VERTEX TABLES (person, firm KEY (id)) EDGE TABLES (knows, owns, pays);
`

var viewDefinitions = []string{
	"CREATE MATERIALIZED VIEW light AS SELECT * FROM knows WHERE weight < 3;",
	"CREATE MATERIALIZED VIEW red AS SELECT * FROM knows WHERE label = 'r' INDEX AS FW SORT BY eadj.weight;",
	"CREATE MATERIALIZED VIEW fine AS SELECT k.* FROM knows k JOIN person p ON p.id = k.dst WHERE p.grade > 0 AND k.weight < 4;",
	"RECONFIGURE PRIMARY INDEXES ON knows PARTITION BY eadj.weight, eadj.label;",
	"RECONFIGURE PRIMARY INDEXES ON knows PARTITION BY vnbr.grade;",
}

const firstFirm = 100

func orNull(id int) string {
	if id == 0 {
		return "NULL"
	}
	return fmt.Sprint(id)
}

// newModel returns a graph with cycles, self-loops, parallel and dangling edges, and the script that makes it.
func newModel(r *rand.Rand, people, edges int) (*model, string) {
	m, script := &model{}, schema
	for i := range people + 2 {
		v := vertex{i + 1, r.IntN(3), "person"}
		if i >= people {
			v.id, v.table = firstFirm+i-people, "firm"
		}
		m.vertices = append(m.vertices, v)
		script += fmt.Sprintf("INSERT INTO %s VALUES (%d, %d);\n", v.table, v.id, v.grade)
	}
	script += m.addEdges(r, people, edges)
	for _, view := range viewDefinitions {
		if r.IntN(3) == 0 {
			script += view + "\n"
		}
	}
	return m, script
}

func (m *model) addEdges(r *rand.Rand, people, count int) (script string) {
	for range count {
		m.lastEdge++
		e := edge{m.lastEdge, r.IntN(people + 2), r.IntN(people + 2), r.IntN(5), pick(r, "knows", "knows", "knows", "knows", "owns", "pays"), pick(r, "r", "g")}
		switch e.table {
		case "owns":
			e.dst = firstFirm + r.IntN(3)
		case "pays":
			e.src = firstFirm + r.IntN(3)
		}
		m.edges = append(m.edges, e)
		script += fmt.Sprintf("INSERT INTO %s VALUES (%d, %s, %s, %d, '%s');\n", e.table, e.id, orNull(e.src), orNull(e.dst), e.weight, e.label)
	}
	return script
}

// change adds two edges, and deletes one and perhaps a vertex.
func (m *model) change(r *rand.Rand, people int) string {
	script, i := m.addEdges(r, people, 2), r.IntN(len(m.edges))
	script += fmt.Sprintf("DELETE FROM %s WHERE id = %d;\n", m.edges[i].table, m.edges[i].id)
	if m.edges = slices.Delete(m.edges, i, i+1); r.IntN(3) == 0 {
		i = r.IntN(len(m.vertices))
		script += fmt.Sprintf("DELETE FROM %s WHERE id = %d;\n", m.vertices[i].table, m.vertices[i].id)
		m.vertices = slices.Delete(m.vertices, i, i+1)
	}
	return script
}

func (m *model) vertex(id int) (vertex, bool) {
	if i := slices.IndexFunc(m.vertices, func(v vertex) bool { return v.id == id }); i >= 0 {
		return m.vertices[i], true
	}
	return vertex{}, false
}

func open(t testing.TB, driver, dsn, script string) *sql.DB {
	db, err := sql.Open(driver, dsn)
	if err != nil {
		t.Fatal(err)
	}
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { _ = db.Close() })
	run(t, db, script)
	return db
}

func run(t testing.TB, db *sql.DB, script string) {
	t.Helper()
	if _, err := db.Exec(script); err != nil {
		t.Fatalf("%v in\n%s", err, script)
	}
}

// rowsOf returns the rows of a query in sorted order, each with its values between bars.
func rowsOf(t testing.TB, db *sql.DB, query string, args ...any) (all []string) {
	t.Helper()
	rows, err := db.Query(query, args...)
	if err != nil {
		t.Fatalf("%v in\n%s", err, query)
	}
	defer func() { _ = rows.Close() }()
	names, _ := rows.Columns()
	cells, targets := make([]string, len(names)), make([]any, len(names))
	for i := range cells {
		targets[i] = &cells[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			t.Fatal(err)
		}
		all = append(all, strings.Join(cells, "|"))
	}
	if err := rows.Err(); err != nil {
		t.Fatalf("%v in\n%s", err, query)
	}
	slices.Sort(all)
	return all
}
