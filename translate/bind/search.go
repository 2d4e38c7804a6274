package bind

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/pgq"
)

var (
	selectors = [...]traverse.Selector{
		ast.Shortest: traverse.Shortest, ast.ShortestGroups: traverse.ShortestGroups, ast.Cheapest: traverse.Cheapest,
	}
	modes = [...]traverse.Mode{ast.Trail: traverse.Trail, ast.Acyclic: traverse.Acyclic, ast.Simple: traverse.Simple}
	// rowsPer is by the number of the variables of ONE ROW PER.
	rowsPer = [...]traverse.RowsPer{1: traverse.PerVertex, 3: traverse.PerStep}
)

// searchScope binds a path as a source that reads the rowids of its ends. The search itself tests the conditions inside
// the path, and computes what the rest of the GRAPH_TABLE reads of it.
type searchScope struct {
	*armScope
	path    *pgq.Path
	paths   *logical.Paths
	source  int
	columns []string
	link    *outerLink // to the joined variables, and the queries around them
	// inside holds the first occurrence of each variable between the ends, unless it is an end too.
	inside []pgq.Occurrence
}

func (a *armScope) search(p *pgq.Path) {
	ends := p.Ends()
	s := &searchScope{
		armScope: a, path: p, source: len(a.block.Sources), link: &outerLink{scope: a.joined},
		columns: []string{"first", "last", "length", "cost", "vertices", "edges", "step"},
		paths: &logical.Paths{
			Graph: logical.Graph{Graph: a.match.Graph}, Selector: selectors[p.Selector], Count: uint32(p.Count),
			Mode: modes[p.Mode], Rows: rowsPer[len(p.Iterators)],
			Ends: [2]*pgq.Element{a.element(ends[0].Variable), a.element(ends[1].Variable)},
		},
	}
	a.searches = append(a.searches, s)
	a.block.Sources = append(a.block.Sources, logical.Source{Name: cmp.Or(p.Name, "path"), Query: s.paths})
	a.touch(&s.paths.Graph, p.At, s.paths.Ends[:]...)
	for _, o := range p.Inside() {
		s.pass(o)
	}
	for i := range p.Steps {
		s.paths.Segments = append(s.paths.Segments, s.segment(i))
	}
	for _, t := range p.Tests {
		s.test(t)
	}
	for _, o := range s.inside {
		s.expose(o)
	}
	for offset, v := range p.Iterators {
		s.exposeIterator(pgq.Occurrence{Variable: v, Place: traverse.Place{Segment: traverse.CurrentRow, Offset: offset}})
	}
	if p.Name != "" {
		asJSON := func(i int) typed { return a.scalarCall(p.At, "json", []typed{s.column(i)}) }
		a.addPath(p, s.column(traverse.LengthColumn), s.column(traverse.CostColumn), asJSON(traverse.VerticesColumn),
			asJSON(traverse.EdgesColumn))
	}
}

// finish completes the source, once nothing more can read the path.
func (s *searchScope) finish() {
	source, ends := &s.block.Sources[s.source], s.path.Ends()
	source.Args = append([]*expr.Expr{s.rowID(ends[0].Variable).Expr, s.rowID(ends[1].Variable).Expr}, s.link.values...)
	source.Columns, s.paths.Binds = s.columns, s.link.params
}

func (s *searchScope) column(i int) typed { return typed{Expr: expr.NewColumn(s.source, i)} }

// pass adds an element between the ends. Where a variable stands again, the search must meet the same element again.
func (s *searchScope) pass(o pgq.Occurrence) {
	s.touch(&s.paths.Graph, o.At, o.Candidates...)
	first, known := s.occurrence(o.Variable)
	switch {
	case s.path.EndsWith(o.Variable):
		end := identity{tableTag(s.element(o.Variable), false), s.link.pass(s.rowID(o.Variable))}
		s.addTest(o.At, s.identical([]pgq.Occurrence{o}, func([]*item) identity { return end }))
	case known:
		s.addTest(o.At, s.identical([]pgq.Occurrence{o, first}, func(items []*item) identity { return items[1].element() }))
	default:
		s.inside = append(s.inside, o)
	}
}

func (s *searchScope) occurrence(v *pgq.Variable) (pgq.Occurrence, bool) {
	if i := slices.IndexFunc(s.inside, func(o pgq.Occurrence) bool { return o.Variable == v }); i >= 0 {
		return s.inside[i], true
	}
	return pgq.Occurrence{}, false
}

// identical returns the condition that the first of some elements has an identity.
func (s *searchScope) identical(reads []pgq.Occurrence, other func([]*item) identity) *traverse.Formula {
	return s.cases(reads, func(items []*item) []*expr.Expr {
		return conjuncts(items[0].element().compare(expr.Eq, other(items)))
	})
}

func (s *searchScope) segment(i int) logical.Segment {
	step := s.path.Steps[i]
	segment := logical.Segment{Min: uint32(step.Min), Max: traverse.Unbounded}
	if step.Max != ast.Unbounded {
		segment.Max = uint32(step.Max)
	}
	if i+1 < len(s.path.Steps) {
		segment.Stops = s.path.Vertices[i+1].Candidates
	}
	for k, e := range step.Edges {
		edge := logical.Edge{Name: e.Variable.Name(), Arcs: e.Arcs}
		for _, arc := range e.Arcs {
			s.touch(&s.paths.Graph, s.path.At, arc.Near().Vertex, arc.Far().Vertex)
		}
		if e.Cost != nil {
			edge.Cost = s.cost(e, traverse.Place{Segment: i, Offset: 2*k + 1, Repeated: step.Quantified})
		}
		segment.Edges = append(segment.Edges, edge)
	}
	return segment
}

// cost binds that of the edge at a place. It reads only what a search from either end has at that edge.
func (s *searchScope) cost(e *pgq.Edge, place traverse.Place) *traverse.Formula {
	visible := slices.DeleteFunc(s.path.Inside(), func(o pgq.Occurrence) bool {
		beside := o.Place.Repeated && o.Place.Segment == place.Segment && max(o.Place.Offset-place.Offset, place.Offset-o.Place.Offset) == 1
		return o.Place != place && !beside
	})
	visible = slices.CompactFunc(visible, func(a, b pgq.Occurrence) bool { return a.Variable == b.Variable })
	for _, m := range s.match.Mentions(e.Cost, func(string) bool { return false }) {
		if !m.Joined && !slices.ContainsFunc(visible, func(o pgq.Occurrence) bool { return o.Variable == m.Variable }) {
			s.fail(m.At, "a COST cannot read %s, only its own edge and the vertices beside it in a quantified group", m.Name())
		}
	}
	isOwn := func(v *pgq.Variable) bool { return v == e.Variable }
	f := s.formula(visible, isOwn, func(row *scope) []*expr.Expr { return []*expr.Expr{row.expr(e.Cost).Expr} })
	if readsPrevious(f.Reads) {
		s.fail(e.Cost.Pos(), "a COST cannot read the repetition before")
	}
	return f
}

func readsPrevious(places []traverse.Place) bool {
	return slices.ContainsFunc(places, func(p traverse.Place) bool { return p.Previous })
}

func (s *searchScope) test(t pgq.Test) {
	visible := slices.DeleteFunc(slices.Clone(s.inside), func(o pgq.Occurrence) bool { return o.Group != nil && o.Group != t.Group })
	isOwn := func(v *pgq.Variable) bool { return v == t.Owner || t.Owner == nil && v.Group == t.Group }
	s.checkMentions(t, visible)
	f := s.formula(visible, isOwn, func(row *scope) []*expr.Expr { return row.condition(t.Condition) })
	own, inside := s.occurrence(t.Owner)
	switch {
	case inside:
		s.addTest(t.Condition.Pos(), f, own.Place)
	case t.Group != nil:
		s.addTest(t.Condition.Pos(), f, traverse.Place{Segment: slices.Index(s.path.Steps, t.Group), Offset: 1, Repeated: true})
	case len(f.Reads) > 0:
		s.addTest(t.Condition.Pos(), f)
	default:
		s.pending = append(s.pending, t.Condition)
	}
}

// checkMentions refuses a variable that a test cannot see, which would else be taken for a table of an outer query.
func (s *searchScope) checkMentions(t pgq.Test, visible []pgq.Occurrence) {
	for _, m := range s.match.Mentions(t.Condition, func(string) bool { return false }) {
		switch {
		case m.Joined || slices.ContainsFunc(visible, func(o pgq.Occurrence) bool { return o.Variable == m.Variable }):
		case m.Group != nil:
			s.fail(m.At, "%s stands for many elements, and can be read only inside its quantifier, or by an aggregate after the pattern", m.Name())
		default:
			s.fail(m.At, "%s is inside another path, which a condition in this one cannot read", m.Name())
		}
	}
}

// addTest adds a condition that was written at the element in a place, or in none.
func (s *searchScope) addTest(at int, f *traverse.Formula, home ...traverse.Place) {
	places := slices.Concat(f.Reads, home)
	if i := slices.IndexFunc(places, func(p traverse.Place) bool { return p.Repeated }); i >= 0 {
		for _, p := range places {
			if p.Segment > places[i].Segment {
				s.fail(at, "a condition inside a quantifier cannot read an element that comes later inside the same path")
			}
			s.paths.OneWay = s.paths.OneWay || !p.Repeated
		}
	}
	s.paths.Tests = append(s.paths.Tests, logical.Test{Formula: f, Places: places})
}
