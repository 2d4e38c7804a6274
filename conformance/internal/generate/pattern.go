package generate

import (
	"fmt"
	"slices"
)

// atom is a table in a FROM clause.
type atom struct {
	alias string
	table *table
	joins []equality // with earlier atoms
}

type equality struct{ left, right string }

// port is columns of an atom that identify a row of some table: its own key, or a link.
type port struct {
	atom    *atom
	columns []*column
}

// vertex is a variable of a pattern: a row of a table, which all its ports identify.
type vertex struct {
	table *table
	ports []port
	atom  *atom // of its table; nil if the pattern has only edges there
}

// pattern is a connected join.
type pattern struct {
	atoms    []*atom
	vertices []*vertex
	hops     []*atom          // the edges among the atoms
	hints    map[*atom]string // INDEXED BY clauses
}

// shapes are graphs, each a list of edges in which every edge touches an earlier one.
// The last three take long to plan, so they are picked less often.
var shapes = [][][2]int{
	{{0, 1}},
	{{0, 0}},
	{{0, 1}, {1, 2}},
	{{0, 1}, {1, 2}},
	{{0, 1}, {1, 0}},
	{{0, 1}, {0, 2}},
	{{0, 1}, {1, 1}, {1, 2}},
	{{0, 1}, {1, 2}, {2, 3}},
	{{0, 1}, {0, 2}, {0, 3}},
	{{0, 1}, {1, 2}, {0, 2}},
	{{0, 1}, {1, 2}, {2, 0}},
	{{0, 1}, {1, 2}, {0, 2}, {2, 3}},
	{{0, 1}, {1, 2}, {2, 3}, {3, 0}},
	{{0, 1}, {1, 2}, {2, 3}, {3, 4}},
	{{0, 1}, {1, 2}, {1, 3}, {0, 4}},
	{{0, 1}, {1, 2}, {0, 2}, {1, 3}, {2, 3}},
	{{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}},
	{{0, 1}, {1, 2}, {0, 2}, {2, 3}, {3, 4}, {2, 4}},
}

// newPattern returns a pattern of some shape. An edge that closes a cycle adds no matches, so it is free.
func (g *generator) newPattern(hops int) *pattern {
	p := new(pattern)
	for _, edge := range shapes[g.IntN(len(shapes)-pick(g, 0, 3))] {
		if max(edge[0], edge[1]) > hops || !g.addHop(p, edge[0], edge[1]) {
			break
		}
	}
	return p
}

// newChain returns a path of at most so many edges, in any directions.
func (g *generator) newChain(hops int) *pattern {
	p := new(pattern)
	for i := range hops {
		g.addHop(p, i, i+1)
	}
	return p
}

// addHop adds an edge between two vertices, which are new if their number is, and reports
// whether some edge table can connect them.
func (g *generator) addHop(p *pattern, from, to int) bool {
	fits := func(i int, t *table) bool { return i >= len(p.vertices) || p.vertices[i].table == t }
	for _, t := range shuffled(g, g.edges) {
		for _, first := range pick(g, []int{0, 1}, []int{0, 1}, []int{0, 1}, []int{1, 0}) {
			near, far := t.links[first], t.links[1-first]
			if !fits(from, near.to) || !fits(to, far.to) || from == to && near.to != far.to {
				continue
			}
			g.connect(p, t, first, from, to)
			g.joinVertices(p, 0.25)
			return true
		}
	}
	return false
}

// connect adds an edge of a table, with its link number first at the vertex from.
func (g *generator) connect(p *pattern, t *table, first, from, to int) {
	a, near, far := g.addAtom(p, t), t.links[first], t.links[1-first]
	p.hops = append(p.hops, a)
	g.attach(p.vertex(from, near.to), port{a, near.columns})
	g.attach(p.vertex(to, far.to), port{a, far.columns})
}

func (p *pattern) vertex(i int, t *table) *vertex {
	if i == len(p.vertices) {
		p.vertices = append(p.vertices, &vertex{table: t})
	}
	return p.vertices[i]
}

func (g *generator) addAtom(p *pattern, t *table) *atom {
	a := &atom{alias: g.name(t.name[:1]), table: t}
	p.atoms = append(p.atoms, a)
	return a
}

// attach equates a port with any one of the vertex's others, which implies the rest.
func (g *generator) attach(v *vertex, added port) {
	if len(v.ports) > 0 {
		added.atom.joins = append(added.atom.joins, g.equate(added, pick(g, v.ports...))...)
	}
	v.ports = append(v.ports, added)
}

func (g *generator) equate(a, b port) (list []equality) {
	if g.chance(0.5) {
		a, b = b, a
	}
	for i := range a.columns {
		list = append(list, equality{a.atom.operand(a.columns[i]).sql, b.atom.operand(b.columns[i]).sql})
	}
	return list
}

// joinVertices adds the table of each vertex that lacks it, with the given probability.
// Many tables are rare, since they take long to plan.
func (g *generator) joinVertices(p *pattern, probability float64) {
	for _, v := range p.vertices {
		if g.chance(probability) && (len(p.atoms) < 5 || g.chance(0.1)) {
			g.joinVertex(p, v)
		}
	}
}

func (g *generator) joinVertex(p *pattern, v *vertex) {
	if v.atom == nil {
		v.atom = g.addAtom(p, v.table)
		g.attach(v, port{v.atom, v.table.key})
	}
}

// addRelative joins a table that one of the atoms refers to, or that refers to one.
func (g *generator) addRelative(p *pattern) {
	known := pick(g, p.atoms...)
	for _, t := range shuffled(g, g.tables) {
		for _, l := range t.links {
			switch {
			case len(t.links) != 1:
			case t == known.table:
				a := g.addAtom(p, l.to)
				a.joins = g.equate(port{a, l.to.key}, port{known, l.columns})
				return
			case l.to == known.table:
				a := g.addAtom(p, t)
				a.joins = g.equate(port{a, l.columns}, port{known, l.to.key})
				return
			}
		}
	}
}

// clone returns a pattern that can grow without changing p.
func (p *pattern) clone() *pattern {
	c := &pattern{atoms: slices.Clone(p.atoms), hops: slices.Clone(p.hops)}
	for _, v := range p.vertices {
		c.vertices = append(c.vertices, &vertex{v.table, slices.Clone(v.ports), v.atom})
	}
	return c
}

func (a *atom) conditions() (list []string) {
	for _, e := range a.joins {
		list = append(list, e.left+" = "+e.right)
	}
	return list
}

func (p *pattern) item(a *atom) string { return a.table.name + " " + a.alias + p.hints[a] }

// from spells a pattern as a FROM and a WHERE clause. outer is the chance of an outer join for each atom.
func (g *generator) from(p *pattern, where []string, outer float64) []clause {
	var items, joins []string
	if outer == 0 && g.chance(0.4) {
		for _, a := range shuffled(g, p.atoms) {
			items, joins = append(items, p.item(a)), append(joins, a.conditions()...)
		}
		return append([]clause{fixed("FROM %s", commas(items))}, conjunction("WHERE", shuffled(g, joins), where)...)
	}
	clauses := []clause{fixed("FROM %s", p.item(p.atoms[0]))}
	for i, a := range p.atoms[1:] {
		kind, extra := "JOIN", []string(nil)
		if g.chance(outer) {
			kind = "LEFT JOIN"
			if g.size <= Small && g.chance(0.1) {
				kind = pick(g, "RIGHT JOIN", "FULL JOIN")
			}
			extra = several(g, 0, 1, func() string { return g.condition(p.atoms[g.IntN(i+2) : i+2]).sql(g) })
		}
		clauses = append(clauses, conjunction(fmt.Sprintf("%s %s ON", kind, p.item(a)), a.conditions(), extra)...)
	}
	return append(clauses, conjunction("WHERE", p.atoms[0].conditions(), where)...)
}
