package paths

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// condition is one test in SQL, with ? for the variable, and in Go.
type condition[T any] struct {
	sql   string
	holds func(T) bool
}

func (c condition[T]) on(name string) string {
	return name + " " + strings.ReplaceAll(c.sql, "?", name)
}

func vertexCondition(r *rand.Rand, named bool) condition[vertex] {
	id := 1 + r.IntN(4)
	choices := []condition[vertex]{
		{"IS person", func(v vertex) bool { return v.table == "person" }},
		{"IS person WHERE ?.grade > 0", func(v vertex) bool { return v.table == "person" && v.grade > 0 }},
		{fmt.Sprintf("IS person WHERE ?.id = %d", id), func(v vertex) bool { return v.id == id }},
		{fmt.Sprintf("IS person WHERE ?.id = %d", id), func(v vertex) bool { return v.id == id }},
		{"IS firm", func(v vertex) bool { return v.table == "firm" }},
		{"", func(vertex) bool { return true }},
		{"IS person|firm WHERE ?.grade < 2", func(v vertex) bool { return v.grade < 2 }},
	}
	if named {
		return pick(r, choices[:5]...)
	}
	return pick(r, choices...)
}

var edgeConditions = []condition[edge]{
	{"IS knows", func(e edge) bool { return e.table == "knows" }},
	{"IS knows WHERE ?.weight < 3", func(e edge) bool { return e.table == "knows" && e.weight < 3 }},
	{"IS knows WHERE ?.label = 'r'", func(e edge) bool { return e.table == "knows" && e.label == "r" }},
	{"", func(edge) bool { return true }},
	{"", func(edge) bool { return true }},
	{"IS owns|pays", func(e edge) bool { return e.table != "knows" }},
	{"WHERE abs(?.weight) <> 1", func(e edge) bool { return e.weight != 1 }},
}

type step struct {
	condition[edge]
	left, right bool
	min, max    int // max is -1 if there is none
	to          condition[vertex]
}

type pattern struct {
	selector, mode string
	first          condition[vertex]
	steps          []step
	closed         bool // it ends where it starts
}

func randomPattern(r *rand.Rand) pattern {
	p := pattern{
		selector: pick(r, "", "", "ANY SHORTEST", "ALL SHORTEST", "ANY CHEAPEST"), mode: pick(r, "", "WALK", "TRAIL", "ACYCLIC", "SIMPLE"),
		first: vertexCondition(r, false), closed: r.IntN(8) == 0,
	}
	for n := pick(r, 1, 1, 1, 2, 2, 3); len(p.steps) < n; {
		s := step{condition: pick(r, edgeConditions...), min: 1, max: 1, to: vertexCondition(r, len(p.steps) < n-1)}
		if s.right = r.IntN(3) > 0; !s.right || r.IntN(3) == 0 {
			s.left = true
		}
		if r.IntN(4) > 0 {
			s.min = r.IntN(3)
			s.max = s.min + r.IntN(4-n)
		}
		if r.IntN(3) == 0 && (p.selector != "" && n == 1 || p.restricted()) {
			s.max = -1
		}
		p.steps = append(p.steps, s)
	}
	return p
}

func (p pattern) restricted() bool { return p.mode != "" && p.mode != "WALK" }

// query gives for each path its ends, its merit, its inner named vertices and, if traced, its vertices and edges.
func (p pattern) query(traced bool) string {
	text, last, inner := p.selector+" "+p.mode+" ("+p.first.on("a")+")", "a", "''"
	for i, s := range p.steps {
		name, cost, quantifier := fmt.Sprint("e", i), "", ""
		if p.selector == "ANY CHEAPEST" {
			cost = " COST " + name + ".weight"
		}
		if s.max < 0 {
			quantifier = fmt.Sprintf("{%d,}", s.min)
		} else if s.min != 1 || s.max != 1 {
			quantifier = fmt.Sprintf("{%d,%d}", s.min, s.max)
		}
		if i > 0 {
			inner += " || " + last + ".id || ' '"
		}
		if last = fmt.Sprint("v", i); p.closed && i == len(p.steps)-1 {
			last = "a"
		}
		text += map[bool]string{true: "<"}[s.left] + "-[" + s.on(name) + cost + "]-" + map[bool]string{true: ">"}[s.right] + quantifier + "(" + s.to.on(last) + ")"
	}
	columns := "a.id, " + last + ".id, " + map[string]string{"": "0", "ANY CHEAPEST": "path_cost(p)"}[p.selector]
	if strings.HasSuffix(p.selector, "SHORTEST") {
		columns += "path_length(p)"
	}
	if columns += ", " + inner; traced {
		columns += ", vertices(p), edges(p)"
	}
	if traced || p.selector != "" {
		text = "p = " + text
	}
	return "SELECT * FROM GRAPH_TABLE (g MATCH " + text + " COLUMNS (" + columns + "))"
}

type path struct {
	vertices, edges []int
	inner           string
	cost            int
}

func repeats(ids []int) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(ids)))) < len(ids)
}

func (p pattern) allows(w path) bool {
	switch n := len(w.edges); p.mode {
	case "TRAIL":
		return !repeats(w.edges)
	case "ACYCLIC":
		return !repeats(w.vertices)
	case "SIMPLE":
		return !repeats(w.vertices[1:]) && !repeats(w.vertices[:n])
	}
	return true
}

// walk shows found each match that goes on from w, which has taken some edges of a step.
func (m *model) walk(p pattern, w path, at, taken int, found func(path)) {
	s, end := p.steps[at], w.vertices[len(w.vertices)-1]
	v, exists := m.vertex(end)
	// Beyond its lower bound, a best walk of one step repeats no vertex.
	if !exists || !p.allows(w) || s.max < 0 && !p.restricted() && taken > s.min && repeats(w.vertices[s.min:]) {
		return
	}
	if taken >= s.min && s.to.holds(v) {
		if at+1 < len(p.steps) {
			m.walk(p, path{w.vertices, w.edges, fmt.Sprint(w.inner, end, " "), w.cost}, at+1, 0, found)
		} else if !p.closed || end == w.vertices[0] {
			found(w)
		}
	}
	for _, e := range m.edges {
		next := 0
		if s.right && e.src == end {
			next = e.dst
		} else if s.left && e.dst == end {
			next = e.src
		}
		if next != 0 && taken != s.max && s.holds(e) {
			m.walk(p, path{append(slices.Clip(w.vertices), next), append(slices.Clip(w.edges), e.id), w.inner, w.cost + e.weight}, at, taken+1, found)
		}
	}
}

func jsonOf(ids []int) string { return strings.ReplaceAll(fmt.Sprint(ids), " ", ",") }

// best returns, by their ends, the rows of the paths that the selector may choose.
func (m *model) best(p pattern, traced bool) map[string][]string {
	rows, merits := map[string][]string{}, map[string]int{}
	for _, v := range m.vertices {
		if !p.first.holds(v) {
			continue
		}
		m.walk(p, path{vertices: []int{v.id}}, 0, 0, func(w path) {
			ends := fmt.Sprint(v.id, "|", w.vertices[len(w.edges)])
			merit := map[string]int{"ANY SHORTEST": len(w.edges), "ALL SHORTEST": len(w.edges), "ANY CHEAPEST": w.cost}[p.selector]
			row := fmt.Sprint(ends, "|", merit, "|", w.inner)
			if traced {
				row += "|" + jsonOf(w.vertices) + "|" + jsonOf(w.edges)
			}
			if known, ok := merits[ends]; !ok || merit < known {
				rows[ends], merits[ends] = []string{row}, merit
			} else if merit == known {
				rows[ends] = append(rows[ends], row)
			}
		})
	}
	return rows
}

// agrees reports whether rows are all of the best, or one for each pair of ends.
func agrees(rows []string, best map[string][]string, onePerPair bool) bool {
	var want []string
	for _, candidates := range best {
		if onePerPair {
			candidates = []string{candidates[max(0, slices.IndexFunc(candidates, func(c string) bool { return slices.Contains(rows, c) }))]}
		}
		want = append(want, candidates...)
	}
	slices.Sort(want)
	return slices.Equal(rows, want)
}

func TestMatchesAgreeWithBruteForce(t *testing.T) {
	eachSeed(t, func(t *testing.T, r *rand.Rand) {
		people := 4 + r.IntN(3)
		m, script := newModel(r, people, 10+r.IntN(6))
		db := open(t, "aplus", ":memory:", script)
		for i := range 60 {
			if i%20 == 19 {
				change := m.change(r, people)
				run(t, db, change)
				script += change
			}
			p, traced := randomPattern(r), r.IntN(3) > 0
			best, query := m.best(p, traced), p.query(traced)
			for _, off := range []string{"", pick(r, "all", "path_ends", "flatten", "views,vectorize")} {
				run(t, db, "PRAGMA optimizations_off = '"+off+"'")
				if rows := rowsOf(t, db, query); !agrees(rows, best, strings.HasPrefix(p.selector, "ANY")) {
					t.Fatalf("%s%s; -- off: %s\n got %q\nwant %q", script, query, off, rows, best)
				}
			}
		}
	})
}
