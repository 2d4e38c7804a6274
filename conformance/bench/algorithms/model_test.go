package algorithms

import (
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	_ "github.com/aplusdb/aplus/driver"
	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the seed of the first graph")
	rounds    = flag.Uint64("rounds", 8, "how many graphs each test makes")
)

type edge struct {
	src, dst int64
	weight   float64
}

// model is a graph whose vertices are the numbers below a count.
type model struct {
	count int64
	edges []edge
}

func (m model) where(keep func(edge) bool) model {
	m.edges = slices.DeleteFunc(slices.Clone(m.edges), func(e edge) bool { return !keep(e) })
	return m
}

// directed returns the graph without loops, and with the weights of parallel edges added up.
func (m model) directed() *simple.WeightedDirectedGraph {
	g := simple.NewWeightedDirectedGraph(0, 0)
	m.fill(g)
	return g
}

func (m model) undirected() *simple.WeightedUndirectedGraph {
	g := simple.NewWeightedUndirectedGraph(0, 0)
	m.fill(g)
	return g
}

func (m model) fill(g interface {
	graph.Weighted
	graph.WeightedBuilder
}) {
	for id := range m.count {
		g.AddNode(simple.Node(id))
	}
	for _, e := range m.edges {
		if e.src != e.dst {
			known, _ := g.Weight(e.src, e.dst)
			g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(e.src), T: simple.Node(e.dst), W: known + e.weight})
		}
	}
}

// randomModel has communities, hubs, loops and parallel edges. Large ones are shared among the cores.
func randomModel(r *rand.Rand, most int64) model {
	m := model{count: 2 + r.Int64N(most)}
	for range int(float64(m.count) * []float64{0.7, 1.3, 3, 6}[r.IntN(4)]) {
		e := edge{r.Int64N(m.count), int64(math.Pow(r.Float64(), 2) * float64(m.count)), float64(1 + r.IntN(9))}
		if r.IntN(3) > 0 {
			e.dst = min(m.count-1, e.src-e.src%8+r.Int64N(8))
		}
		m.edges = append(m.edges, e)
	}
	return m
}

// store puts the vertices below split in one table and the others in a second. Some rows are deleted again.
func (m model) store(t testing.TB, split int64) *sql.DB {
	db, err := sql.Open("aplus", ":memory:")
	check(t, err)
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { check(t, db.Close()) })
	tables, table := []string{"low"}, func(id int64) string { return map[bool]string{true: "low", false: "high"}[id < split] }
	if split < m.count {
		tables = append(tables, "high")
	}
	var edgeTables []string
	for _, from := range tables {
		run(t, db, "CREATE TABLE "+from+" (id INTEGER PRIMARY KEY)")
		for _, to := range tables {
			run(t, db, fmt.Sprintf("CREATE TABLE %s_%s (src INTEGER REFERENCES %[1]s, dst INTEGER REFERENCES %[2]s, weight REAL)", from, to))
			edgeTables = append(edgeTables, from+"_"+to)
		}
	}
	run(t, db, "CREATE PROPERTY GRAPH g VERTEX TABLES ("+strings.Join(tables, ", ")+") EDGE TABLES ("+strings.Join(edgeTables, ", ")+")")
	run(t, db, "BEGIN; INSERT INTO low VALUES (-1); INSERT INTO low_low VALUES (-1, 0, 1), (0, -1, 1), (0, NULL, 1)")
	for id := m.count - 1; id >= 0; id-- {
		run(t, db, "INSERT INTO "+table(id)+" VALUES (?)", id)
	}
	for _, e := range m.edges {
		run(t, db, "INSERT INTO "+table(e.src)+"_"+table(e.dst)+" VALUES (?, ?, ?)", e.src, e.dst, e.weight)
	}
	run(t, db, "COMMIT; DELETE FROM low WHERE id = -1")
	return db
}

// subject is a database, the arguments that filter its edges, and the model of what is left.
type subject struct {
	model
	*testing.T
	db     *sql.DB
	filter string
}

func eachGraph(t *testing.T, most int64, test func(s subject)) {
	for seed := *firstSeed; seed < *firstSeed+*rounds; seed++ {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 0))
			m := randomModel(r, most)
			db := m.store(t, 1+r.Int64N(2*m.count))
			test(subject{m, t, db, ""})
			test(subject{m.where(func(e edge) bool { return e.weight > 3 && e.src != e.dst }), t, db, ", edges => weight > 3 AND src <> dst"})
		})
	}
}

// values returns a column of an algorithm by vertex. It must be the very same on one core and on all.
func (s subject) values(column, algorithm, arguments string) []float64 {
	s.Helper()
	query := fmt.Sprintf("SELECT %s FROM %s('g'%s%s)", column, algorithm, arguments, s.filter)
	run(s, s.db, "PRAGMA optimizations_off = 'parallel'")
	serial := floats(s, s.db, query)
	run(s, s.db, "PRAGMA optimizations_off = ''")
	if !slices.Equal(serial, floats(s, s.db, query)) {
		s.Errorf("%s depends on the cores", query)
	}
	return serial
}

func (s subject) expect(want []float64, column, algorithm, arguments string) {
	s.Helper()
	got := s.values(column, algorithm, arguments)
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-7*max(1, b) }) {
		s.Errorf("%s(%s%s)\n got %v\nwant %v", algorithm, arguments, s.filter, got[:min(30, len(got))], want[:min(30, len(want))])
	}
}

func floats(t testing.TB, db *sql.DB, query string) (all []float64) {
	t.Helper()
	rows, err := db.Query(query)
	check(t, err)
	for rows.Next() {
		all = append(all, 0)
		check(t, rows.Scan(&all[len(all)-1]))
	}
	check(t, errors.Join(rows.Err(), rows.Close()))
	return all
}

func run(t testing.TB, db *sql.DB, script string, args ...any) {
	t.Helper()
	_, err := db.Exec(script, args...)
	check(t, err)
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
