package paths

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// path is a walk through the model.
type path struct {
	vertices, edges []int
	values          []int // the grade of a vertex, the weight of an edge, and so on
	starts          []int // the number of edges before each step that it has begun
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

// walk shows found each path of the right shape that goes on from w. It does not look at the relations.
func (m *model) walk(p pattern, w path, found func(path)) {
	at := len(w.starts) - 1
	s, taken := p.steps[at], len(w.edges)-w.starts[at]
	v, _ := m.vertex(w.vertices[len(w.edges)])
	phase, repetitions := taken%len(s.edges), taken/len(s.edges)
	// Beyond its lower bound, a best walk of one plain step repeats no vertex.
	if !p.allows(w) || s.max < 0 && !p.restricted() && taken > s.min && repeats(w.vertices[s.min:]) {
		return
	}
	if phase == 0 && repetitions >= s.min && s.to.holds(v) {
		next := w
		next.starts = append(slices.Clip(w.starts), len(w.edges))
		if at+1 < len(p.steps) {
			m.walk(p, next, found)
		} else if !p.closed || v.id == w.vertices[0] {
			found(next)
		}
	}
	if repetitions == s.max || s.vertices != nil && !s.vertices[phase].holds(v) {
		return
	}
	for _, e := range m.edges {
		wanted, id := s.edges[phase], 0
		if wanted.right && e.src == v.id {
			id = e.dst
		} else if wanted.left && e.dst == v.id {
			id = e.src
		}
		far, exists := m.vertex(id)
		if exists && wanted.holds(e) && (s.vertices == nil || s.vertices[phase+1].holds(far)) {
			m.walk(p, path{
				append(slices.Clip(w.vertices), id), append(slices.Clip(w.edges), e.id),
				append(slices.Clip(w.values), e.weight, far.grade), w.starts, w.cost + e.weight,
			}, found)
		}
	}
}

// places returns where an element stands in the values of a whole path, once for each repetition of a step.
// It is -1 for the repetition before the first.
func (p pattern) places(w path, t term, step int) (places []int) {
	width := 2 * len(p.steps[step].edges)
	for at := 2 * w.starts[step]; at < 2*w.starts[step+1]; at += width {
		switch {
		case !t.repeated:
			places = append(places, 2*w.starts[t.step]+t.offset)
		case !t.previous:
			places = append(places, at+t.offset)
		case at > 2*w.starts[step]:
			places = append(places, at+t.offset-width)
		default:
			places = append(places, -1)
		}
	}
	return places
}

func (w path) id(place int) int {
	if place%2 == 1 {
		return w.edges[place/2]
	}
	return w.vertices[place/2]
}

func (p pattern) satisfies(w path, r relation) bool {
	lefts, rights := []int{2*w.starts[r.left.step] + r.left.offset}, []int{2*w.starts[r.right.step] + r.right.offset}
	if r.left.repeated {
		lefts, rights = p.places(w, r.left, r.left.step), p.places(w, r.right, r.left.step)
	}
	for i, left := range lefts {
		right := rights[i]
		if right < 0 {
			continue
		}
		a, b := w.values[left], w.values[right]
		holds := map[string]bool{
			"<=": a <= b, ">=": a >= b, ">": a > b, "!=": a != b, "<>": left%2 != right%2 || w.id(left) != w.id(right),
		}
		if !holds[r.op] {
			return false
		}
	}
	return true
}

func jsonOf(ids []int) string { return strings.ReplaceAll(fmt.Sprint(ids), " ", ",") }

// match is a row that a query would give without its selector.
type match struct {
	row   string
	merit int
}

func (p pattern) matchOf(w path, ends string, detail int) match {
	merit := 0
	if p.cheapest() {
		merit = w.cost
	} else if p.selector != "" {
		merit = len(w.edges)
	}
	row := fmt.Sprint(ends, "|", merit)
	for i := 0; i < len(p.steps) && detail >= aggregates; i++ {
		for _, t := range p.terms(i) {
			if !t.repeated {
				row += fmt.Sprint("|", w.id(2*w.starts[i]+t.offset))
				continue
			}
			var ids []int
			total := 0
			for _, place := range p.places(w, t, i) {
				ids, total = append(ids, w.id(place)), total+w.values[place]
			}
			row += fmt.Sprintf("|%s%d%d.0", jsonOf(ids), len(ids), total)
		}
	}
	if detail == wholePaths {
		row += "|" + jsonOf(w.vertices) + "|" + jsonOf(w.edges)
	}
	return match{row, merit}
}

// matches returns all of them by their ends, the best first.
func (m *model) matches(p pattern, detail int) map[string][]match {
	all := map[string][]match{}
	for _, v := range m.vertices {
		if !p.first.holds(v) {
			continue
		}
		m.walk(p, path{vertices: []int{v.id}, values: []int{v.grade}, starts: []int{0}}, func(w path) {
			if !slices.ContainsFunc(p.relations, func(r relation) bool { return !p.satisfies(w, r) }) {
				ends := fmt.Sprint(v.id, "|", w.vertices[len(w.edges)])
				all[ends] = append(all[ends], p.matchOf(w, ends, detail))
			}
		})
	}
	for _, list := range all {
		slices.SortStableFunc(list, func(a, b match) int { return a.merit - b.merit })
	}
	return all
}

// selected returns the rows that the selector keeps. Among equals it prefers those that were given.
func (p pattern) selected(all map[string][]match, given []string) (rows []string) {
	left := map[string]int{}
	for _, row := range given {
		left[row]++
	}
	for _, list := range all {
		for wanted := p.count; wanted > 0 && len(list) > 0; {
			var preferred, others []string
			for merit := list[0].merit; len(list) > 0 && list[0].merit == merit; list = list[1:] {
				if left[list[0].row]--; left[list[0].row] >= 0 {
					preferred = append(preferred, list[0].row)
				} else {
					others = append(others, list[0].row)
				}
			}
			equals := append(preferred, others...)
			if p.selector == "" || p.groups() {
				rows, wanted = append(rows, equals...), wanted-1
			} else {
				rows, wanted = append(rows, equals[:min(wanted, len(equals))]...), wanted-len(equals)
			}
		}
	}
	slices.Sort(rows)
	return rows
}

// graphOfViews defines h, which is g with views in the place of some tables.
func graphOfViews(r *rand.Rand) (script string) {
	element := func(table string) string {
		if r.IntN(2) == 0 {
			return table + " KEY (id)"
		}
		body := pick(r, "SELECT * FROM ?", "SELECT * FROM ? WHERE id % 2 = 0 UNION ALL SELECT * FROM ? WHERE id % 2 = 1", "SELECT * FROM ? GROUP BY id")
		script += "CREATE VIEW " + table + "_view AS " + strings.ReplaceAll(body, "?", table) + ";\n"
		return table + "_view AS " + table + " KEY (id)"
	}
	edges := func(table, from, to string) string {
		return element(table) + " SOURCE KEY (src) REFERENCES " + from + " (id) DESTINATION KEY (dst) REFERENCES " + to + " (id)"
	}
	graph := fmt.Sprintf("CREATE PROPERTY GRAPH h VERTEX TABLES (%s, %s) EDGE TABLES (%s, %s, %s);\n", element("person"), element("firm"),
		edges("knows", "person", "person"), edges("owns", "person", "firm"), edges("pays", "firm", "person"))
	return script + graph
}

const twoHopViews = `
CREATE MATERIALIZED VIEW rising AS SELECT a.rowid, b.rowid FROM knows a JOIN knows b ON b.src = a.dst WHERE b.weight >= a.weight;
CREATE MATERIALIZED VIEW falling AS SELECT a.rowid, b.rowid FROM knows a JOIN knows b ON b.dst = a.src WHERE b.weight <= a.weight;
CREATE MATERIALIZED VIEW low AS SELECT a.rowid, b.rowid FROM knows a JOIN knows b ON b.src = a.dst WHERE a.weight < 3 AND b.weight <> a.weight;
`

func TestMatchesAgreeWithBruteForce(t *testing.T) {
	eachSeed(t, func(t *testing.T, r *rand.Rand) {
		people := 4 + r.IntN(3)
		m, script := newModel(r, people, 10+r.IntN(6))
		script += graphOfViews(r) + pick(r, "", twoHopViews)
		db := open(t, "aplus", ":memory:", script)
		for i := range 100 {
			if i%20 == 19 {
				change := m.change(r, people)
				run(t, db, change)
				script += change
			}
			p, detail := randomPattern(r), r.IntN(3)
			all, query := m.matches(p, detail), p.query(pick(r, "g", "g", "g", "h"), detail)
			for _, off := range []string{"", pick(r, "all", "path_ends", "flatten", "views,vectorize")} {
				run(t, db, "PRAGMA optimizations_off = '"+off+"'")
				rows := rowsOf(t, db, query)
				if want := p.selected(all, rows); !slices.Equal(rows, want) {
					t.Fatalf("%s%s; -- off: %s\n got %q\nwant %q", script, query, off, rows[:min(40, len(rows))], want[:min(40, len(want))])
				}
			}
		}
	})
}

// The enumerator cannot follow endless walks. So a search without a bound is compared with one whose bound is far off.
func TestEndlessWalksAgreeWithLongOnes(t *testing.T) {
	eachSeed(t, func(t *testing.T, r *rand.Rand) {
		_, script := newModel(r, 5, 12)
		db := open(t, "aplus", ":memory:", script+twoHopViews)
		for range 40 {
			p := randomPattern(r)
			if p.selector == "" || p.restricted() || p.groups() && len(p.steps) > 1 {
				continue
			}
			var rows [2][]string
			for i, bound := range []int{-1, 60} {
				for j := range p.steps {
					p.steps[j].max = bound
				}
				rows[i] = rowsOf(t, db, p.query("g", endsOnly))
			}
			if !slices.Equal(rows[0], rows[1]) {
				t.Fatalf("%s%s\nendless %q\nlong    %q", script, p.query("g", endsOnly), rows[0], rows[1])
			}
		}
	})
}

// ONE ROW PER must take apart the paths that vertices(p) and edges(p) show.
func TestRowsPerStepSpellTheirPath(t *testing.T) {
	eachSeed(t, func(t *testing.T, r *rand.Rand) {
		m, script := newModel(r, 5, 10)
		db := open(t, "aplus", ":memory:", script+graphOfViews(r))
		for range 20 {
			p := randomPattern(r)
			if p.selector != "" && !p.groups() {
				continue
			}
			var vertices, steps []string
			for _, row := range p.selected(m.matches(p, wholePaths), nil) {
				fields := strings.Split(row, "|")
				var v, e []int
				if json.Unmarshal([]byte(fields[len(fields)-2]), &v) != nil || json.Unmarshal([]byte(fields[len(fields)-1]), &e) != nil {
					t.Fatal(row)
				}
				for i, id := range v {
					vertices = append(vertices, fmt.Sprint(jsonOf(e), "|", 2*i+1, "|", id))
					if i < len(e) {
						steps = append(steps, fmt.Sprint(jsonOf(e), "|", 2*i+2, "|", id, "|", e[i], "|", v[i+1]))
					}
				}
				if len(e) == 0 {
					steps = append(steps, fmt.Sprint("[]|0|", v[0], "|0|0"))
				}
			}
			for clause, want := range map[string][]string{
				"VERTEX (v) COLUMNS (edges(p), element_number(v), v.id)":                                                  vertices,
				"STEP (u, e, v) COLUMNS (edges(p), ifnull(element_number(e), 0), u.id, ifnull(e.id, 0), ifnull(v.id, 0))": steps,
			} {
				query := "SELECT * FROM GRAPH_TABLE (" + pick(r, "g", "h") + " MATCH p = " + p.text() + " ONE ROW PER " + clause + ")"
				slices.Sort(want)
				if rows := rowsOf(t, db, query); !slices.Equal(rows, want) {
					t.Fatalf("%s%s\n got %q\nwant %q", script, query, rows, want)
				}
			}
		}
	})
}
