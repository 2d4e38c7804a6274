package pgq

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// MaxVariables is the most vertices and edges that a MATCH may spell out.
const MaxVariables = 64

// Match is the patterns of a GRAPH_TABLE, with their variables resolved.
type Match struct {
	Graph     *Graph
	Variables []*Variable
	Paths     []*Path
	// Conditions are those of the elements that no search tests.
	Conditions []ast.Expr
}

// Variable is a vertex or an edge, at all the places where its name stands.
type Variable struct {
	Name string // empty if it has none
	At   int
	Edge bool
	// Labelled are the tables that its labels allow. It has the properties of them all.
	Labelled []*Element
	// Candidates are those of them that fit its neighbours.
	Candidates []*Element
	// Joined says that it is a row of the join, and not only passed by a search.
	Joined bool

	pattern *ast.ElementPattern // where it first stands
	group   bool                // it stands for all edges of a quantified pattern
	uses    int
}

// Path is a chain of vertices and steps.
type Path struct {
	At       int
	Name     string // empty if it has none
	Selector ast.Selector
	Mode     ast.PathMode
	Vertices []*Variable
	Steps    []*Step
	// Searched says that one search finds all between its first and last vertex. Otherwise it is joins.
	Searched bool
}

// Step is an edge pattern, which leads from Vertices[i] to Vertices[i+1].
type Step struct {
	*ast.EdgePattern
	Edge     *Variable
	Min, Max int
	Arcs     []Arc
	Stop     ast.Expr // the condition of the vertex after it, if a search tests that
}

// NewMatch resolves the patterns of a GRAPH_TABLE.
func NewMatch(g *Graph, table *ast.GraphTable) (*Match, error) {
	m := &Match{Graph: g}
	for _, pattern := range table.Paths {
		if err := m.addPath(pattern); err != nil {
			return nil, err
		}
	}
	if err := m.check(table); err != nil {
		return nil, err
	}
	for m.narrow() {
	}
	return m, m.joinInnerElements(table)
}

func (m *Match) addPath(pattern *ast.PathPattern) error {
	p := &Path{At: pattern.Pos(), Name: pattern.Variable.Name, Selector: pattern.Selector, Mode: pattern.Mode}
	if p.Name != "" && (m.variable(p.Name) != nil || m.path(p.Name) != nil) {
		return fault.At(p.At, "%s names a path and something else", p.Name)
	}
	for i, vertex := range pattern.Vertices {
		if i > 0 {
			if err := m.addStep(p, pattern.Edges[i-1]); err != nil {
				return err
			}
		}
		v, err := m.declare(p, vertex, false)
		if err != nil {
			return err
		}
		p.Vertices = append(p.Vertices, v)
	}
	// A free walk that nobody looks at as a whole is searched only where it is quantified.
	if p.Selector == ast.AllPaths && p.Mode == ast.Walk && p.Name == "" && len(p.Steps) > 1 {
		for i := range p.Steps {
			m.place(&Path{At: p.At, Vertices: p.Vertices[i : i+2], Steps: p.Steps[i : i+1]}, pattern.Vertices[i:i+2], i > 0)
		}
	} else {
		m.place(p, pattern.Vertices, false)
	}
	return nil
}

func (m *Match) addStep(p *Path, edge *ast.EdgePattern) error {
	v, err := m.declare(p, &edge.ElementPattern, true)
	if err != nil {
		return err
	}
	step := &Step{EdgePattern: edge, Edge: v, Min: 1, Max: 1}
	if q := edge.Quantifier; q != nil {
		step.Min, step.Max, v.group = q.Min, q.Max, true
	}
	for _, e := range v.Candidates {
		if edge.Direction != ast.PointsLeft {
			step.Arcs = append(step.Arcs, Arc{Edge: e})
		}
		if edge.Direction != ast.PointsRight {
			step.Arcs = append(step.Arcs, Arc{e, true, edge.Direction == ast.EitherWay && e.Ends[0].Vertex == e.Ends[1].Vertex})
		}
	}
	p.Steps = append(p.Steps, step)
	switch {
	case step.Max == ast.Unbounded && p.Selector == ast.AllPaths && p.Mode == ast.Walk:
		return fault.At(edge.Pos(), "an unbounded quantifier may match infinitely many walks: give it an upper bound as in {1,5}, "+
			"or begin the path with TRAIL, ACYCLIC, SIMPLE, ANY SHORTEST, ALL SHORTEST or ANY CHEAPEST")
	case edge.Cost != nil && p.Selector != ast.AnyCheapest:
		return fault.At(edge.Cost.Pos(), "COST needs a path that begins with ANY CHEAPEST")
	}
	return nil
}

// place adds a path, and decides which of its elements are joined. If it continues another, that has its first vertex.
func (m *Match) place(p *Path, vertices []*ast.ElementPattern, continues bool) {
	p.Searched = slices.ContainsFunc(p.Steps, func(s *Step) bool {
		return s.Quantifier != nil || p.Selector != ast.AllPaths
	})
	m.Paths = append(m.Paths, p)
	for i, v := range p.Vertices {
		if inner := p.Searched && i > 0 && i < len(p.Steps); inner {
			p.Steps[i-1].Stop = vertices[i].Where
		} else if v.Joined = true; vertices[i].Where != nil && (i > 0 || !continues) {
			m.Conditions = append(m.Conditions, vertices[i].Where)
		}
	}
	for _, s := range p.Steps {
		s.Edge.Joined = s.Edge.Joined || !p.Searched
		if !p.Searched && s.Where != nil {
			m.Conditions = append(m.Conditions, s.Where)
		}
	}
}

func (m *Match) variable(name string) *Variable {
	for _, v := range m.Variables {
		if name != "" && catalog.SameName(v.Name, name) {
			return v
		}
	}
	return nil
}

func (m *Match) path(name string) *Path {
	for _, p := range m.Paths {
		if name != "" && catalog.SameName(p.Name, name) {
			return p
		}
	}
	return nil
}

// declare returns the variable of an element of p.
func (m *Match) declare(p *Path, e *ast.ElementPattern, edge bool) (*Variable, error) {
	labelled, err := m.Graph.labelled(e, edge)
	if err != nil {
		return nil, err
	}
	name := e.Variable.Name
	v := m.variable(name)
	switch {
	case m.path(name) != nil || name != "" && catalog.SameName(name, p.Name):
		return nil, fault.At(e.Pos(), "%s names a path and something else", name)
	case v == nil && len(m.Variables) == MaxVariables:
		return nil, fault.At(e.Pos(), "at most %d vertices and edges in a MATCH", MaxVariables)
	case v == nil:
		v = &Variable{Name: name, At: e.Pos(), pattern: e, Edge: edge, Labelled: labelled, Candidates: slices.Clone(labelled)}
		m.Variables = append(m.Variables, v)
	case v.Edge != edge:
		return nil, fault.At(e.Pos(), "%s names a vertex and an edge", name)
	case v.uses == MaxVariables:
		return nil, fault.At(e.Pos(), "%s may stand at most %d times in a MATCH", name, MaxVariables)
	}
	v.keep(func(c *Element) bool { return slices.Contains(labelled, c) })
	if len(v.Candidates) > 0 {
		v.Labelled = slices.Clone(v.Candidates)
	}
	v.uses++
	return v, nil
}

// labelled returns the tables that have one of an element's labels. There is at least one.
func (g *Graph) labelled(e *ast.ElementPattern, edge bool) ([]*Element, error) {
	all, kind := g.Vertices, "vertex"
	if edge {
		all, kind = g.Edges, "edge"
	}
	for _, label := range e.Labels {
		if !slices.ContainsFunc(all, func(t *Element) bool { return t.HasLabel(label.Name) }) {
			return nil, fault.At(label.Span.Start, "no such %s label in property graph %s: %s", kind, g.Name, label.Name)
		}
	}
	if len(all) == 0 {
		return nil, fault.At(e.Pos(), "property graph %s has no edge tables", g.Name)
	}
	return slices.DeleteFunc(slices.Clone(all), func(t *Element) bool {
		return len(e.Labels) > 0 && !slices.ContainsFunc(e.Labels, func(label ast.Ident) bool {
			return t.HasLabel(label.Name)
		})
	}), nil
}
