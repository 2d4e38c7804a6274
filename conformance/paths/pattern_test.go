package paths

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// This file makes random patterns, each as SQL and as a structure that the enumerator can match.

// condition is one test in SQL, with ? for the variable, and in Go.
type condition[T any] struct {
	label, where string
	holds        func(T) bool
}

// on returns the inside of the brackets of an element, with some more conditions.
func (c condition[T]) on(name string, more ...string) string {
	if c.where != "" {
		more = append(more, strings.ReplaceAll(c.where, "?", name))
	}
	return name + " " + c.label + where(more)
}

func where(conditions []string) string {
	if len(conditions) == 0 {
		return ""
	}
	return " WHERE " + strings.Join(conditions, " AND ")
}

var anyVertex = condition[vertex]{"", "", func(vertex) bool { return true }}

func vertexCondition(r *rand.Rand, inner bool) condition[vertex] {
	id := 1 + r.IntN(4)
	one := condition[vertex]{"IS person", fmt.Sprint("?.id = ", id), func(v vertex) bool { return v.id == id }}
	choices := []condition[vertex]{
		anyVertex, anyVertex,
		{"IS person", "", func(v vertex) bool { return v.table == "person" }},
		{"IS % & !firm", "?.grade > 0", func(v vertex) bool { return v.table == "person" && v.grade > 0 }},
		{"IS person|firm", "?.grade < 2", func(v vertex) bool { return v.grade < 2 }},
	}
	if inner {
		return pick(r, append(choices, anyVertex, anyVertex, anyVertex)...)
	}
	return pick(r, append(choices, one, one, one, condition[vertex]{"IS firm", "", func(v vertex) bool { return v.table == "firm" }})...)
}

var edgeConditions = []condition[edge]{
	{"IS knows", "", func(e edge) bool { return e.table == "knows" }},
	{"IS knows", "", func(e edge) bool { return e.table == "knows" }},
	{"IS knows", "?.weight < 3", func(e edge) bool { return e.table == "knows" && e.weight < 3 }},
	{"IS knows", "?.label = 'r'", func(e edge) bool { return e.table == "knows" && e.label == "r" }},
	{"", "", func(edge) bool { return true }},
	{"", "", func(edge) bool { return true }},
	{"IS %", "", func(edge) bool { return true }},
	{"IS !(knows | pays) | pays", "", func(e edge) bool { return e.table != "knows" }},
	{"", "abs(?.weight) <> 1", func(e edge) bool { return e.weight != 1 }},
}

type edgePattern struct {
	condition[edge]
	left, right bool
}

// step is one edge, or a quantified group.
type step struct {
	edges      []edgePattern
	vertices   []condition[vertex] // of a group in parentheses
	quantified bool
	min, max   int // max is -1 if there is none
	to         condition[vertex]
}

// term is an element of a pattern. Offsets count the vertices and edges of a step; 0 outside a group is the vertex before it.
type term struct {
	step, offset       int
	repeated, previous bool
}

func (t term) isEdge() bool { return t.offset%2 == 1 }

// relation compares two elements: their weights or grades, or else their identities. It is written at the first.
type relation struct {
	left, right term
	op          string
}

type pattern struct {
	selector, mode string
	count          int
	first          condition[vertex]
	steps          []step
	relations      []relation
	closed         bool // it ends where it starts
}

func (p pattern) restricted() bool { return p.mode != "" && p.mode != "WALK" }
func (p pattern) cheapest() bool   { return strings.Contains(p.selector, "CHEAPEST") }
func (p pattern) groups() bool {
	return p.selector == "ALL SHORTEST" || strings.HasSuffix(p.selector, "GROUPS")
}

func randomPattern(r *rand.Rand) pattern {
	p := pattern{count: 1, mode: pick(r, "", "WALK", "TRAIL", "ACYCLIC", "SIMPLE"), first: vertexCondition(r, false), closed: r.IntN(8) == 0}
	p.selector = pick(r, "", "", "ANY SHORTEST", "ANY SHORTEST", "ALL SHORTEST", "ANY CHEAPEST", "SHORTEST %d", "SHORTEST %d GROUPS", "CHEAPEST %d")
	if strings.Contains(p.selector, "%d") {
		p.count = 1 + r.IntN(4)
		p.selector = fmt.Sprintf(p.selector, p.count)
	}
	for n := pick(r, 1, 1, 1, 2, 2, 3); len(p.steps) < n; {
		p.steps = append(p.steps, randomStep(r, n, len(p.steps) < n-1))
	}
	for range pick(r, 0, 0, 1, 1, 2) {
		p.relate(r)
	}
	for i := range p.steps {
		s := &p.steps[i]
		simple := p.selector != "" && p.count == 1 && len(p.steps) == 1 && len(s.edges) == 1 && len(p.relations) == 0
		if s.quantified && r.IntN(3) == 0 && (simple || p.restricted()) {
			s.max = -1
		}
	}
	return p
}

func randomStep(r *rand.Rand, steps int, inner bool) step {
	s := step{min: 1, max: 1, to: vertexCondition(r, inner), quantified: r.IntN(4) > 0}
	edges := 1
	if s.quantified && r.IntN(2) == 0 {
		edges = pick(r, 1, 1, 2, 2, 3)
		for range edges + 1 {
			s.vertices = append(s.vertices, vertexCondition(r, true))
		}
	}
	if s.quantified {
		most := max(1, (6-steps)/edges/steps)
		s.min = r.IntN(min(3, most+1))
		s.max = max(s.min, most-r.IntN(2))
	}
	for range edges {
		e := edgePattern{condition: pick(r, edgeConditions...), right: r.IntN(3) > 0}
		e.left = !e.right || r.IntN(3) == 0
		s.edges = append(s.edges, e)
	}
	return s
}

// terms returns the named elements of a step, without the vertex that it ends at.
func (p pattern) terms(i int) []term {
	s, terms := p.steps[i], []term{{step: i}}
	for offset := range 2*len(s.edges) + 1 {
		if t := (term{i, offset, s.quantified, false}); t.isEdge() || s.vertices != nil {
			terms = append(terms, t)
		}
	}
	return terms
}

// relate adds a condition across two elements, of the kinds that a search can test.
func (p *pattern) relate(r *rand.Rand) {
	i := r.IntN(len(p.steps))
	left := pick(r, p.terms(i)...)
	if left == (term{}) {
		return
	}
	rights := []term{{}, {step: len(p.steps)}}
	for j := range p.steps {
		for _, t := range p.terms(j) {
			switch {
			case t.repeated && left.repeated && j == i:
				rights = append(rights, t, term{j, t.offset, true, true}, term{j, t.offset, true, true})
			case !t.repeated && (j <= i || !left.repeated):
				rights = append(rights, t)
			}
		}
	}
	rel := relation{left, pick(r, rights...), pick(r, "<=", ">=", ">", "!=", "<>")}
	if rel.op != "<>" || !rel.right.previous {
		p.relations = append(p.relations, rel)
	}
}

func (p pattern) name(t term) string {
	switch {
	case t == term{} || p.closed && t.step == len(p.steps):
		return "a"
	case !t.repeated && !t.isEdge():
		return fmt.Sprint("m", t.step)
	}
	return fmt.Sprintf("x%d_%d", t.step, t.offset)
}

func (p pattern) property(t term) string {
	text := p.name(t) + map[bool]string{true: ".weight", false: ".grade"}[t.isEdge()]
	if t.previous {
		return "previous(" + text + ")"
	}
	return text
}

// written returns the relations that stand at an element.
func (p pattern) written(at term) (conditions []string) {
	for _, r := range p.relations {
		switch {
		case r.left != at:
		case r.op == "<>":
			conditions = append(conditions, p.name(r.left)+" <> "+p.name(r.right))
		default:
			conditions = append(conditions, p.property(r.left)+" "+r.op+" "+p.property(r.right))
		}
	}
	return conditions
}

func (p pattern) text() string {
	text := p.selector + " " + p.mode + " (" + p.first.on("a") + ")"
	for i, s := range p.steps {
		quantifier := ""
		if s.quantified {
			quantifier = strings.Replace(fmt.Sprintf("{%d,%d}", s.min, s.max), "-1", "", 1)
		}
		body, atVertices := "", []string(nil)
		for _, t := range p.terms(i)[1:] {
			if !t.isEdge() {
				body += "(" + s.vertices[t.offset/2].on(p.name(t)) + ")"
				atVertices = append(atVertices, p.written(t)...)
				continue
			}
			e := s.edges[t.offset/2]
			inside := e.on(p.name(t), p.written(t)...)
			if p.cheapest() {
				inside += " COST " + p.property(t)
			}
			body += map[bool]string{true: "<"}[e.left] + "-[" + inside + "]-" + map[bool]string{true: ">"}[e.right]
		}
		if s.vertices != nil {
			body = " (" + body + where(atVertices) + ")"
		}
		next := term{step: i + 1}
		text += body + quantifier + "(" + s.to.on(p.name(next), p.written(next)...) + ")"
	}
	return text
}

// The amounts of detail that a query asks for.
const (
	endsOnly = iota
	aggregates
	wholePaths
)

// query gives for each path its ends, its merit and some detail.
func (p pattern) query(graph string, detail int) string {
	columns := []string{"a.id", p.name(term{step: len(p.steps)}) + ".id", "0"}
	if p.cheapest() {
		columns[2] = "path_cost(p)"
	} else if p.selector != "" {
		columns[2] = "path_length(p)"
	}
	for i := 0; i < len(p.steps) && detail >= aggregates; i++ {
		for _, t := range p.terms(i) {
			if t.repeated {
				columns = append(columns, fmt.Sprintf("json_group_array(%s.id) || count(%[1]s) || total(%s)", p.name(t), p.property(t)))
			} else {
				columns = append(columns, p.name(t)+".id")
			}
		}
	}
	text := p.text()
	if detail == wholePaths {
		columns = append(columns, "vertices(p)", "edges(p)")
	}
	if detail == wholePaths || p.selector != "" {
		text = "p = " + text
	}
	return "SELECT * FROM GRAPH_TABLE (" + graph + " MATCH " + text + " COLUMNS (" + strings.Join(columns, ", ") + "))"
}
