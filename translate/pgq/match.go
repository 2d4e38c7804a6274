package pgq

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Match is the patterns of a GRAPH_TABLE, with their variables resolved.
type Match struct {
	Graph     *Graph
	Variables []*Variable
	Paths     []*Path
	// Conditions are those of the patterns that no search tests.
	Conditions []ast.Expr

	pathNames []string
	synonyms  map[string][]string // by a name in lower case: all the names of its variable
}

// Path is vertices with steps between them.
type Path struct {
	At       int
	Name     string // empty if it has none
	Selector ast.Selector
	Count    int // the selector's
	Mode     ast.PathMode
	Vertices []*Variable
	Steps    []*Step
	// Searched says that one search finds all between its first and last vertex. Otherwise it is joins.
	Searched bool
	Tests    []Test // of the search
	// Iterators are the variables of ONE ROW PER VERTEX or STEP, if that takes this path apart.
	Iterators []*Variable
}

// Step leads from Vertices[i] of its path to Vertices[i+1]: by one edge, or by repeating some.
type Step struct {
	Quantified bool
	Min, Max   int // repetitions
	Edges      []*Edge
	// Vertices holds the vertices before, between and after the Edges of a quantified step, and else the path's two.
	Vertices []*Variable

	tests []Test
}

// Edge is an edge pattern.
type Edge struct {
	Variable *Variable
	Arcs     []Arc
	Cost     ast.Expr // optional
}

// Test is a condition that has no AND at its top.
type Test struct {
	Condition ast.Expr
	// Owner is the element in whose pattern it stands, and Group the quantified step. Either may be nil.
	Owner *Variable
	Group *Step
}

// NewMatch resolves the patterns of a GRAPH_TABLE.
func NewMatch(g *Graph, table *ast.GraphTable) (*Match, error) {
	m := &Match{Graph: g, synonyms: map[string][]string{}}
	chains := make([]*chain, len(table.Paths))
	for i, pattern := range table.Paths {
		chains[i] = newChain()
		if err := chains[i].add(pattern.Parts, false); err != nil {
			return nil, err
		}
		chains[i].eachVertex(m.noteSynonyms)
	}
	iterated, err := iteratedPath(table)
	if err != nil {
		return nil, err
	}
	for i, pattern := range table.Paths {
		var rows *ast.RowsPer
		if i == iterated {
			rows = table.Rows
		}
		if err := m.addPath(pattern, chains[i], rows); err != nil {
			return nil, err
		}
	}
	for m.narrow() {
	}
	if err := m.joinSharedElements(); err != nil {
		return nil, err
	}
	return m, m.checkIterators()
}

func (m *Match) isPathName(name string) bool {
	return slices.ContainsFunc(m.pathNames, func(own string) bool { return catalog.SameName(own, name) })
}

func (m *Match) addPath(pattern *ast.PathPattern, c *chain, rows *ast.RowsPer) error {
	p := &Path{
		At: pattern.Pos(), Name: pattern.Variable.Name, Selector: pattern.Selector, Count: pattern.Count, Mode: pattern.Mode,
	}
	if p.Name != "" {
		if m.Variable(p.Name) != nil || m.isPathName(p.Name) {
			return fault.At(p.At, "%s names a path and something else", p.Name)
		}
		m.pathNames = append(m.pathNames, p.Name)
	}
	vertexTests, err := m.declareElements(p, c)
	if err != nil {
		return err
	}
	if rows != nil {
		if err := m.iterate(p, rows); err != nil {
			return err
		}
	}
	for _, piece := range p.pieces() {
		m.place(piece)
	}
	for i, tests := range vertexTests {
		m.assign(p, p.Searched && i > 0 && i < len(p.Steps), tests)
	}
	for _, e := range c.where {
		m.assign(p, p.Searched && p.Selector != ast.AllPaths, []Test{{Condition: e}})
	}
	return m.checkSelection(p, c)
}

// declareElements gives a path its vertices and steps, and returns the tests of each vertex.
func (m *Match) declareElements(p *Path, c *chain) (vertexTests [][]Test, err error) {
	for i, patterns := range c.vertices {
		if i > 0 {
			step, err := m.newStep(p, c.links[i-1])
			if err != nil {
				return nil, err
			}
			p.Steps = append(p.Steps, step)
		}
		v, err := m.declare(p.At, patterns, false, nil)
		if err != nil {
			return nil, err
		}
		p.Vertices = append(p.Vertices, v)
		vertexTests = append(vertexTests, testsOf(v, patterns...))
	}
	for i, s := range p.Steps {
		if !s.Quantified {
			s.Vertices = p.Vertices[i : i+2]
		}
	}
	return vertexTests, nil
}

func testsOf(v *Variable, patterns ...*ast.ElementPattern) (tests []Test) {
	for _, pattern := range patterns {
		for _, e := range appendConjuncts(nil, pattern.Where) {
			tests = append(tests, Test{e, v, v.Group})
		}
	}
	return tests
}

func (m *Match) newStep(p *Path, l link) (*Step, error) {
	if l.body == nil {
		s := &Step{Min: 1, Max: 1}
		return s, m.addEdge(p, s, l.edge)
	}
	s := &Step{Quantified: true, Min: l.quantifier.Min, Max: l.quantifier.Max}
	if s.Max == ast.Unbounded && p.Selector == ast.AllPaths && p.Mode == ast.Walk {
		return nil, fault.At(l.at, "an unbounded quantifier may match infinitely many walks: "+
			"give it an upper bound as in {1,5}, or begin the path with TRAIL, ACYCLIC, SIMPLE or a selector such as ANY SHORTEST")
	}
	for i, patterns := range l.body.vertices {
		if i > 0 {
			if err := m.addEdge(p, s, l.body.links[i-1].edge); err != nil {
				return nil, err
			}
		}
		v, err := m.declare(l.at, patterns, false, s)
		if err != nil {
			return nil, err
		}
		s.Vertices = append(s.Vertices, v)
		s.tests = append(s.tests, testsOf(v, patterns...)...)
	}
	for _, e := range l.body.where {
		s.tests = append(s.tests, Test{Condition: e, Group: s})
	}
	return s, nil
}

func (m *Match) addEdge(p *Path, s *Step, pattern *ast.EdgePattern) error {
	if pattern.Cost != nil && p.Selector != ast.Cheapest {
		return fault.At(pattern.Cost.Pos(), "COST needs a path that begins with ANY CHEAPEST or CHEAPEST k")
	}
	var group *Step
	if s.Quantified {
		group = s
	}
	v, err := m.declare(pattern.Pos(), []*ast.ElementPattern{&pattern.ElementPattern}, true, group)
	if err != nil {
		return err
	}
	edge := &Edge{Variable: v, Cost: pattern.Cost}
	for _, e := range v.Candidates {
		if pattern.Direction != ast.PointsLeft {
			edge.Arcs = append(edge.Arcs, Arc{Edge: e})
		}
		if pattern.Direction != ast.PointsRight {
			bothWays := pattern.Direction == ast.EitherWay && e.Ends[0].Vertex == e.Ends[1].Vertex
			edge.Arcs = append(edge.Arcs, Arc{Edge: e, Backward: true, NoLoops: bothWays})
		}
	}
	s.Edges = append(s.Edges, edge)
	s.tests = append(s.tests, testsOf(v, &pattern.ElementPattern)...)
	return nil
}

// pieces returns the path itself, or a path for each step of a free walk that nobody looks at as a whole. That is then
// searched only where it is quantified.
func (p *Path) pieces() []*Path {
	if p.Selector != ast.AllPaths || p.Mode != ast.Walk || p.Name != "" || p.Iterators != nil || len(p.Steps) < 2 {
		return []*Path{p}
	}
	pieces := make([]*Path, len(p.Steps))
	for i := range p.Steps {
		pieces[i] = &Path{At: p.At, Vertices: p.Vertices[i : i+2], Steps: p.Steps[i : i+1]}
	}
	return pieces
}

// place adds a path, and decides which of its elements are joined.
func (m *Match) place(p *Path) {
	p.Searched = p.Iterators != nil || slices.ContainsFunc(p.Steps, func(s *Step) bool {
		return s.Quantified || p.Selector != ast.AllPaths
	})
	m.Paths = append(m.Paths, p)
	for i, v := range p.Vertices {
		v.Joined = v.Joined || !p.Searched || i == 0 || i == len(p.Steps)
	}
	for _, s := range p.Steps {
		if !p.Searched {
			s.Edges[0].Variable.Joined = true
		}
		m.assign(p, p.Searched, s.tests)
	}
}

// assign gives some tests to the search of a path, or else to the join.
func (m *Match) assign(p *Path, searched bool, tests []Test) {
	if searched {
		p.Tests = append(p.Tests, tests...)
		return
	}
	for _, t := range tests {
		m.Conditions = append(m.Conditions, t.Condition)
	}
}

// Occurrence is a variable at one of its places in a path.
type Occurrence struct {
	*Variable
	Place traverse.Place
}

// Inside returns all elements of a path but its two ends, in order.
func (p *Path) Inside() (list []Occurrence) {
	for i, s := range p.Steps {
		if i > 0 {
			list = append(list, Occurrence{p.Vertices[i], traverse.Place{Segment: i}})
		}
		for offset := range len(s.Edges) + len(s.Vertices) {
			place := traverse.Place{Segment: i, Offset: offset, Repeated: s.Quantified}
			if place.IsEdge() {
				list = append(list, Occurrence{s.Edges[offset/2].Variable, place})
			} else if s.Quantified {
				list = append(list, Occurrence{s.Vertices[offset/2], place})
			}
		}
	}
	return list
}

// Ends returns the first and the last vertex of a path.
func (p *Path) Ends() [2]Occurrence {
	last := len(p.Steps)
	return [2]Occurrence{{Variable: p.Vertices[0]}, {p.Vertices[last], traverse.Place{Segment: last}}}
}
