package pgq

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Mention is a name of a variable in an expression.
type Mention struct {
	*Variable
	At int
}

// Mentions returns the variables that an expression reads by name outside its subqueries, whose own names may hide
// those of the MATCH. A name that stands alone counts only if bare says that it is no column.
func (m *Match) Mentions(e ast.Node, bare func(name string) bool) (found []Mention) {
	ast.Inspect(e, func(n ast.Node) bool {
		if ref, ok := n.(*ast.ColumnRef); ok {
			name := ref.Table.Name
			if ref.Table.IsZero() && bare(ref.Column.Name) {
				name = ref.Column.Name
			}
			if v := m.Variable(name); v != nil {
				found = append(found, Mention{v, ref.Pos()})
			}
		}
		_, isQuery := n.(*ast.Select)
		return !isQuery
	})
	return found
}

// checkSelection refuses what would have to be tested before a selector chooses, and cannot be.
func (m *Match) checkSelection(p *Path, c *chain) error {
	if p.Selector == ast.AllPaths || len(c.links) == 0 {
		return nil
	}
	hasCost := slices.ContainsFunc(p.Steps, func(s *Step) bool {
		return slices.ContainsFunc(s.Edges, func(e *Edge) bool { return e.Cost != nil })
	})
	if p.Selector == ast.Cheapest && !hasCost {
		return fault.At(p.At, "CHEAPEST needs an edge with a COST, as in -[e COST e.price]->")
	}
	for _, end := range slices.Concat(c.vertices[0], c.vertices[len(c.links)]) {
		if name, at := m.readInside(p, end.Where); name != "" {
			return fault.At(at,
				"an end of a path with a selector cannot read %s: a WHERE after the pattern tests the paths that were chosen", name)
		}
	}
	return nil
}

// readInside returns the name of a path, or of an element between its ends, if an expression reads one.
func (m *Match) readInside(p *Path, e ast.Expr) (name string, at int) {
	isColumn := func(name string) bool {
		return slices.ContainsFunc(m.Variables, func(v *Variable) bool { return v.HasProperty(name) })
	}
	for _, mention := range m.Mentions(e, func(name string) bool { return !isColumn(name) }) {
		if p.Passes(mention.Variable) && !p.EndsWith(mention.Variable) {
			return mention.Name(), mention.At
		}
	}
	ast.Inspect(e, func(n ast.Node) bool {
		if call, ok := n.(*ast.Call); ok && p.Name != "" && PathOf(call) != nil &&
			catalog.SameName(PathOf(call).Column.Name, p.Name) {
			name, at = p.Name, call.Pos()
		}
		return name == ""
	})
	return name, at
}

// Passes reports whether a variable stands between the ends of a path.
func (p *Path) Passes(v *Variable) bool {
	return slices.ContainsFunc(p.Inside(), func(o Occurrence) bool { return o.Variable == v })
}

// EndsWith reports whether a variable is the first or the last vertex of a path.
func (p *Path) EndsWith(v *Variable) bool { return v == p.Vertices[0] || v == p.Vertices[len(p.Steps)] }

// joinSharedElements joins those elements inside a search that stand in another pattern too.
func (m *Match) joinSharedElements() error {
	for _, p := range m.Paths {
		for _, o := range p.Inside() {
			if !p.Searched || p.EndsWith(o.Variable) {
				continue
			}
			o.Joined = o.Joined || slices.ContainsFunc(m.Paths, func(other *Path) bool { return other != p && other.Passes(o.Variable) })
			// Each of its tables would have a search of its own, and those need not choose the same of equal paths.
			if chooses := p.Selector == ast.Shortest || p.Selector == ast.Cheapest; chooses && o.Joined && len(o.Candidates) > 1 {
				return fault.At(o.At,
					"%s is inside a selected path, and can stand in another pattern only with a label that one table has", o.Name())
			}
		}
	}
	return nil
}
