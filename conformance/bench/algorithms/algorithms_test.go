package algorithms

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
)

const large = 3000 // vertices

func (m model) byVertex(values map[int64]float64) []float64 {
	list := make([]float64, m.count)
	for id, v := range values {
		list[id] = v
	}
	return list
}

// numbered numbers equal labels from 1, in the order of their first vertices.
func numbered(labels []float64) (list []float64) {
	numbers := map[float64]float64{}
	for _, label := range labels {
		if numbers[label] == 0 {
			numbers[label] = float64(len(numbers) + 1)
		}
		list = append(list, numbers[label])
	}
	return list
}

// places returns the number of each vertex's set.
func (m model) places(sets [][]graph.Node) []float64 {
	list := make([]float64, m.count)
	for i, set := range sets {
		for _, n := range set {
			list[n.ID()] = float64(i)
		}
	}
	return list
}

func TestComponents(t *testing.T) {
	eachGraph(t, large, func(s subject) {
		s.expect(numbered(s.places(topo.ConnectedComponents(s.undirected()))), "component", "weakly_connected_components", "")
		s.expect(numbered(s.places(topo.TarjanSCC(s.directed()))), "component", "strongly_connected_components", "")
	})
}

func TestCores(t *testing.T) {
	eachGraph(t, large, func(s subject) {
		_, shells := topo.DegeneracyOrdering(s.undirected())
		s.expect(s.places(shells), "core", "k_core", "")
	})
}

func TestBetweenness(t *testing.T) {
	eachGraph(t, 700, func(s subject) {
		exact := s.byVertex(network.Betweenness(s.directed()))
		s.expect(exact, "betweenness", "betweenness", "")
		s.expect(exact, "betweenness", "betweenness", fmt.Sprint(", samples => ", s.count))
		// gonum counts each pair of an undirected graph twice.
		undirected := s.byVertex(network.Betweenness(s.undirected()))
		s.expect(undirected, "2 * betweenness", "betweenness", ", directed => FALSE")
		want := sum(undirected)
		got := sum(s.values("2 * betweenness", "betweenness", fmt.Sprint(", ", s.count/2+1, ", FALSE")))
		if s.count > 100 && math.Abs(got-want) > 0.4*want {
			s.Errorf("half of the sources give a sum of %v, and all of them %v", got, want)
		}
	})
}

func sum(list []float64) (total float64) {
	for _, v := range list {
		total += v
	}
	return total
}

func TestPageRank(t *testing.T) {
	eachGraph(t, large, func(s subject) {
		if s.filter != "" { // gonum's graphs have no loops
			s.expect(s.byVertex(network.PageRankSparse(s.directed(), 0.85, 1e-11)), "rank", "pagerank", ", weight => weight")
		}
		// The personalized one is tested against its definition: it is the fixed point of one round.
		ranks := s.values("rank", "pagerank", ", 0.6, weight => weight, personalization => iif(id < 2, id + 1, NULL)")
		outflow, next := make([]float64, s.count), make([]float64, s.count)
		for _, e := range s.edges {
			outflow[e.src] += e.weight
		}
		for _, e := range s.edges {
			next[e.dst] += 0.6 * ranks[e.src] * e.weight / outflow[e.src]
		}
		jumping := 1 - sum(next)
		next[0] += jumping / 3
		next[1] += jumping * 2 / 3
		if !slices.EqualFunc(ranks, next, func(a, b float64) bool { return math.Abs(a-b) < 1e-8 }) {
			s.Errorf("the personalized ranks start with %v, and after one more round with %v", ranks[:2], next[:2])
		}
	})
}

func TestTriangles(t *testing.T) {
	eachGraph(t, large, func(s subject) {
		directed, undirected := s.directed(), s.undirected()
		var triangles, directedShares, undirectedShares []float64
		for id := range s.count {
			around := graph.NodesOf(undirected.From(id))
			var edges, pairs float64
			for _, a := range around {
				for _, b := range around {
					if directed.HasEdgeFromTo(a.ID(), b.ID()) {
						edges++
					}
					if undirected.HasEdgeBetween(a.ID(), b.ID()) {
						pairs++
					}
				}
			}
			possible := float64(max(1, len(around)*(len(around)-1)))
			triangles = append(triangles, pairs/2)
			directedShares, undirectedShares = append(directedShares, edges/possible), append(undirectedShares, pairs/possible)
		}
		s.expect(triangles, "triangles", "triangle_count", "")
		s.expect(directedShares, "coefficient", "clustering_coefficient", "")
		s.expect(undirectedShares, "coefficient", "clustering_coefficient", ", directed => FALSE")
	})
}

func TestLabelPropagation(t *testing.T) {
	eachGraph(t, large, func(s subject) {
		labels := make([]float64, s.count)
		for id := range labels {
			labels[id] = float64(id)
		}
		for range 4 {
			heard := make([]map[float64]int, s.count)
			for id := range heard {
				heard[id] = map[float64]int{}
			}
			for _, e := range s.where(func(e edge) bool { return e.src != e.dst }).edges {
				heard[e.src][labels[e.dst]]++
				heard[e.dst][labels[e.src]]++
			}
			for id, counts := range heard {
				most := 0
				for _, label := range slices.Sorted(maps.Keys(counts)) {
					if counts[label] > most {
						labels[id], most = label, counts[label]
					}
				}
			}
		}
		s.expect(numbered(labels), "community", "label_propagation", ", iterations => 4")
	})
}

func modularity(g graph.Graph, communities []float64, resolution float64) float64 {
	sets := make([][]graph.Node, int(slices.Max(communities)))
	for id, community := range communities {
		sets[int(community)-1] = append(sets[int(community)-1], simple.Node(id))
	}
	return community.Q(g, sets, resolution)
}

// Louvain's method is a heuristic, so its communities need only be about as good as gonum's.
func TestLouvain(t *testing.T) {
	eachGraph(t, large, func(s subject) {
		if s.filter == "" || len(s.edges) == 0 { // gonum's graphs have no loops
			return
		}
		g := s.undirected()
		for _, resolution := range []float64{1, 3} {
			got := modularity(g, s.values("community", "louvain", fmt.Sprint(", ", resolution, ", weight => weight")), resolution)
			want := community.Q(g, community.Modularize(g, resolution, rand.NewPCG(1, 1)).Communities(), resolution)
			if got < want-0.02 {
				s.Errorf("at resolution %v the modularity is %v, and gonum's %v", resolution, got, want)
			}
		}
	})
}

func TestTopologicalOrder(t *testing.T) {
	eachGraph(t, large, func(s subject) {
		_, cyclic := topo.Sort(s.directed())
		loops := slices.ContainsFunc(s.edges, func(e edge) bool { return e.src == e.dst })
		_, err := s.db.Exec("SELECT count(*) FROM topological_order('g'" + s.filter + ")")
		if (err != nil) != (cyclic != nil || loops) {
			s.Fatalf("aplus says %v, and gonum %v", err, cyclic)
		}
		if err != nil {
			s.checkCycle(err.Error())
		}
		if s.filter != "" {
			return
		}
		s.model, s.filter = s.where(func(e edge) bool { return e.src*7%11 < e.dst*7%11 }), ", edges => src * 7 % 11 < dst * 7 % 11"
		order, err := topo.Sort(s.directed())
		check(s, err)
		levels, g := make([]float64, s.count), s.directed()
		for _, n := range order {
			for _, next := range graph.NodesOf(g.From(n.ID())) {
				levels[next.ID()] = max(levels[next.ID()], levels[n.ID()]+1)
			}
		}
		s.expect(levels, "level", "topological_order", "")
		s.expect(make([]float64, s.count), "position - row_number() OVER (ORDER BY level, vertex)", "topological_order", "")
	})
}

func (s subject) checkCycle(message string) {
	var ids []int64
	for _, name := range strings.Split(message[strings.Index(message, "cycle: ")+len("cycle: "):], " -> ") {
		id, err := strconv.ParseInt(strings.Fields(name)[1], 10, 64)
		if err != nil {
			return // the rest is left out
		}
		ids = append(ids, id)
		if n := len(ids); n > 1 && !slices.ContainsFunc(s.edges, func(e edge) bool { return e.src == ids[n-2] && e.dst == id }) {
			s.Fatalf("an edge is missing in %s", message)
		}
	}
	if len(ids) < 2 || ids[0] != ids[len(ids)-1] {
		s.Errorf("no cycle in %s", message)
	}
}
