package algorithms

import (
	"database/sql"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/aplusdb/aplus/conformance/bench/internal/dataset"
	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
)

// transfers returns the benchmark's graph without its loops and parallel edges, which gonum's graphs cannot hold.
func transfers(scale float64) model {
	data := dataset.Transfers(scale)
	m, seen := model{count: int64(data.Vertices.Count)}, map[[2]int64]bool{}
	for row := range data.Edges.Rows() {
		if ends := [2]int64{row[1].(int64), row[2].(int64)}; ends[0] != ends[1] && !seen[ends] {
			seen[ends] = true
			m.edges = append(m.edges, edge{ends[0], ends[1], float64(row[4].(int64))})
		}
	}
	return m
}

// unweighted returns a graph that makes gonum take its algorithms for graphs without weights.
func (m model) unweighted() graph.Directed {
	g := simple.NewDirectedGraph()
	for id := range m.count {
		g.AddNode(simple.Node(id))
	}
	for _, e := range m.edges {
		g.SetEdge(simple.Edge{F: simple.Node(e.src), T: simple.Node(e.dst)})
	}
	return g
}

// race times a query, and then gonum on a graph that is built already. gonum is nil if it lacks the algorithm.
func race(b *testing.B, db *sql.DB, name, query string, gonum func()) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			floats(b, db, query)
		}
		if gonum != nil {
			began := time.Now()
			gonum()
			spent := time.Since(began).Seconds()
			b.ReportMetric(spent, "gonum-s")
			b.ReportMetric(spent/b.Elapsed().Seconds()*float64(b.N), "gonum/aplus")
		}
	})
}

func BenchmarkBesideGonum(b *testing.B) {
	m := transfers(1)
	db := m.store(b, m.count)
	run(b, db, "VACUUM")
	// gonum stops once a round changes the ranks by so much in the 2-norm. That equals the 1e-9 in the 1-norm at which
	// aplus stops, if the change is spread evenly.
	tolerance := 1e-9 / math.Sqrt(float64(m.count))
	plain := m.unweighted()
	race(b, db, "pagerank", "SELECT max(rank) FROM pagerank('g')", func() { network.PageRankSparse(plain, 0.85, tolerance) })
	race(b, db, "strong_components", "SELECT max(component) FROM strongly_connected_components('g')", func() { topo.TarjanSCC(plain) })
	weighted := m.directed()
	race(b, db, "weighted_pagerank", "SELECT max(rank) FROM pagerank('g', weight => weight)",
		func() { network.PageRankSparse(weighted, 0.85, tolerance) })
	acyclic := m.where(func(e edge) bool { return e.src < e.dst }).unweighted()
	race(b, db, "topological_order", "SELECT max(level) FROM topological_order('g', edges => src < dst)", func() { _, _ = topo.Sort(acyclic) })
	undirected := m.undirected()
	race(b, db, "weak_components", "SELECT max(component) FROM weakly_connected_components('g')", func() { topo.ConnectedComponents(undirected) })
	race(b, db, "personalized_pagerank", "SELECT max(rank) FROM pagerank('g', personalization => id = 7)", nil)
	race(b, db, "label_propagation", "SELECT max(community) FROM label_propagation('g')", nil)
	race(b, db, "triangles", "SELECT sum(triangles) FROM triangle_count('g')", nil)
	race(b, db, "clustering", "SELECT avg(coefficient) FROM clustering_coefficient('g')", nil)
	race(b, db, "betweenness_of_32", "SELECT max(betweenness) FROM betweenness('g', samples => 32)", nil)
	race(b, db, "k_core", "SELECT max(core) FROM k_core('g')", nil)
	race(b, db, "louvain", "SELECT max(community) FROM louvain('g', weight => weight)", nil)
}

// gonum takes too long for these on the whole graph.
func BenchmarkBesideGonumOnSmallerGraphs(b *testing.B) {
	tenth := transfers(0.1)
	undirected, db := tenth.undirected(), tenth.store(b, tenth.count)
	race(b, db, "k_core_on_a_tenth", "SELECT max(core) FROM k_core('g')", func() { topo.DegeneracyOrdering(undirected) })
	var theirs [][]graph.Node
	race(b, db, "louvain_on_a_tenth", "SELECT max(community) FROM louvain('g', weight => weight)",
		func() { theirs = community.Modularize(undirected, 1, rand.NewPCG(1, 1)).Communities() })
	if theirs != nil {
		ours := floats(b, db, "SELECT community FROM louvain('g', weight => weight)")
		b.Logf("modularity: %.4f, and gonum's %.4f", modularity(undirected, ours, 1), community.Q(undirected, theirs, 1))
	}
	small := transfers(0.008)
	plain := small.unweighted()
	race(b, small.store(b, small.count), "betweenness_on_1600_vertices", "SELECT max(betweenness) FROM betweenness('g')",
		func() { network.Betweenness(plain) })
}
