package paths

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// whole returns the edges whose ends both exist.
func (m *model) whole() []edge {
	return slices.DeleteFunc(slices.Clone(m.edges), func(e edge) bool {
		_, source := m.vertex(e.src)
		_, destination := m.vertex(e.dst)
		return !source || !destination
	})
}

func (m *model) pageRank(damping float64, rounds int) map[int]float64 {
	n, ranks, out := float64(len(m.vertices)), map[int]float64{}, map[int][]int{}
	for _, e := range m.whole() {
		out[e.src] = append(out[e.src], e.dst)
	}
	for _, v := range m.vertices {
		ranks[v.id] = 1 / n
	}
	everyone := slices.Collect(maps.Keys(ranks))
	for range rounds {
		next := map[int]float64{}
		for id, rank := range ranks {
			targets := out[id]
			if next[id] += (1 - damping) / n; targets == nil {
				targets = everyone
			}
			for _, target := range targets {
				next[target] += damping * rank / float64(len(targets))
			}
		}
		ranks = next
	}
	return ranks
}

// components numbers them by flooding from each vertex in turn.
func (m *model) components() (rows []string) {
	numbers, count, edges := map[int]int{}, 0, m.whole()
	var flood func(id int)
	flood = func(id int) {
		if numbers[id] != 0 {
			return
		}
		numbers[id] = count
		for _, e := range edges {
			if e.src == id || e.dst == id {
				flood(e.src + e.dst - id)
			}
		}
	}
	for _, v := range m.vertices {
		if numbers[v.id] == 0 {
			count++
			flood(v.id)
		}
		rows = append(rows, fmt.Sprint(v.table, "|", v.id, "|", numbers[v.id]))
	}
	slices.Sort(rows)
	return rows
}

func TestAlgorithmsAgreeWithTheirDefinitions(t *testing.T) {
	eachSeed(t, func(t *testing.T, r *rand.Rand) {
		m, script := newModel(r, 30, pick(r, 20, 40, 120))
		db := open(t, "aplus", ":memory:", script)
		run(t, db, m.change(r, 30)+m.change(r, 30))
		if got, want := rowsOf(t, db, "SELECT * FROM weakly_connected_components('g')"), m.components(); !slices.Equal(got, want) {
			t.Errorf("components are %q, want %q", got, want)
		}
		for call, want := range map[string]map[int]float64{"pagerank('g')": m.pageRank(0.85, 150), "pagerank('g', 0.5, 3)": m.pageRank(0.5, 3)} {
			rows := rowsOf(t, db, "SELECT vertex, rank FROM "+call)
			if len(rows) != len(want) {
				t.Errorf("%s has %d rows, want %d", call, len(rows), len(want))
			}
			for _, row := range rows {
				key, text, _ := strings.Cut(row, "|")
				id, _ := strconv.Atoi(key)
				if rank, _ := strconv.ParseFloat(text, 64); math.Abs(rank-want[id]) > 1e-8 {
					t.Errorf("%s gives %s, want %v", call, row, want[id])
				}
			}
		}
	})
}

// The graph has enough vertices for several cores to share them, so the race detector sees them at work.
func TestAlgorithmsGiveTheSameOnOneCoreAsOnMany(t *testing.T) {
	db := open(t, "aplus", ":memory:", generated(3000, 4))
	options := map[string]string{"betweenness": ", samples => 40", "topological_order": ", edges => src < dst"}
	for _, name := range algorithms {
		query := "SELECT * FROM " + name + "('g'" + options[name] + ")"
		run(t, db, "PRAGMA optimizations_off = 'parallel'")
		want := rowsOf(t, db, query)
		run(t, db, "PRAGMA optimizations_off = ''")
		if got := rowsOf(t, db, query); len(got) != 3000 || !slices.Equal(got, want) {
			t.Errorf("the %d rows of %s on all cores differ from the %d on one", len(got), name, len(want))
		}
	}
}
