package pgq

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// The functions of a path.
const (
	Length   = "path_length"
	Cost     = "path_cost"
	Vertices = "vertices"
	Edges    = "edges"
)

// IsPathFunction reports whether a function, in any case, takes a path.
func IsPathFunction(name string) bool {
	return slices.Contains([]string{Length, Cost, Vertices, Edges}, value.LowerASCII(name))
}

// PathOf returns the name that a call of a path function has as its argument, or nil for any other call.
func PathOf(call *ast.Call) *ast.ColumnRef {
	if len(call.Args) != 1 || !IsPathFunction(call.Name.Name) || call.Distinct || call.Over != nil ||
		call.Filter != nil || call.OrderBy != nil {
		return nil
	}
	if ref, ok := call.Args[0].(*ast.ColumnRef); ok && ref.Table.IsZero() {
		return ref
	}
	return nil
}

// use is a variable or a path that an expression reads.
type use struct {
	at       int
	name     string
	variable *Variable // nil for a path
}

// uses returns what some expressions read outside their subqueries, whose own names may hide those of the MATCH.
func (m *Match) uses(list ...ast.Expr) (found []use) {
	for _, e := range list {
		ast.Inspect(e, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.ColumnRef:
				if v := m.variable(n.Table.Name); v != nil {
					found = append(found, use{n.Pos(), v.Name, v})
				}
			case *ast.Call:
				if ref := PathOf(n); ref != nil && m.path(ref.Column.Name) != nil {
					found = append(found, use{at: n.Pos(), name: ref.Column.Name})
				}
			case *ast.Select:
				return false
			}
			return true
		})
	}
	return found
}

func (m *Match) check(table *ast.GraphTable) error {
	outside := append(slices.Clip(m.Conditions), table.Where)
	for _, c := range table.Columns {
		outside = append(outside, c.Expr)
	}
	for _, u := range m.uses(outside...) {
		if u.variable != nil && u.variable.group {
			return fault.At(u.at, "%s stands for many edges, and can be read only inside its brackets: name the path and use edges()", u.name)
		}
	}
	for _, v := range m.Variables {
		if v.group && v.uses > 1 {
			return fault.At(v.At, "%s stands for many edges, and cannot be used twice", v.Name)
		}
	}
	for _, p := range m.Paths {
		if err := m.checkSearch(p); err != nil {
			return err
		}
	}
	for _, pattern := range table.Paths {
		if err := m.checkSelection(pattern); err != nil {
			return err
		}
	}
	return nil
}

// checkSearch makes sure that what a search tests reads one element only.
func (m *Match) checkSearch(p *Path) error {
	for i := 0; p.Searched && i < len(p.Steps); i++ {
		s := p.Steps[i]
		if others := slices.Concat(m.usesBeside(s.Edge, s.Where, s.Cost),
			m.usesBeside(p.Vertices[i+1], s.Stop)); len(others) > 0 {
			return fault.At(others[0].at, "an element inside a quantified or selected path cannot read %s, only itself",
				others[0].name)
		}
	}
	return nil
}

func (m *Match) usesBeside(own *Variable, list ...ast.Expr) []use {
	return slices.DeleteFunc(m.uses(list...), func(u use) bool { return u.variable == own })
}

// checkSelection refuses what would have to be tested before a selector chooses, and cannot be.
func (m *Match) checkSelection(pattern *ast.PathPattern) error {
	last := len(pattern.Edges)
	if pattern.Selector == ast.AllPaths || last == 0 {
		return nil
	}
	if pattern.Selector == ast.AnyCheapest &&
		!slices.ContainsFunc(pattern.Edges, func(e *ast.EdgePattern) bool { return e.Cost != nil }) {
		return fault.At(pattern.Pos(), "ANY CHEAPEST needs an edge with a COST, as in -[e COST e.price]->")
	}
	ends := []*Variable{m.variable(pattern.Vertices[0].Variable.Name), m.variable(pattern.Vertices[last].Variable.Name)}
	var inner []*Variable
	elements := slices.Clone(pattern.Vertices[1:last])
	for _, e := range pattern.Edges {
		elements = append(elements, &e.ElementPattern)
	}
	for _, e := range elements {
		if v := m.variable(e.Variable.Name); v != nil {
			if slices.Contains(inner, v) || slices.Contains(ends, v) {
				return fault.At(e.Pos(), "%s cannot be repeated inside a path with a selector", v.Name)
			}
			inner = append(inner, v)
		}
	}
	for _, u := range m.uses(pattern.Vertices[0].Where, pattern.Vertices[last].Where) {
		if slices.Contains(inner, u.variable) || u.variable == nil && m.path(u.name) == m.path(pattern.Variable.Name) {
			return fault.At(u.at, "an end of a path with a selector cannot read %s: a WHERE after the pattern tests the paths that were chosen", u.name)
		}
	}
	return nil
}

// joinInnerElements joins those elements inside searches that the rest of the GRAPH_TABLE reads.
// A search tells only their rowids, so each must have one table.
func (m *Match) joinInnerElements(table *ast.GraphTable) error {
	for _, p := range m.Paths {
		for i := 0; p.Searched && i < len(p.Steps); i++ {
			inner := []*Variable{p.Steps[i].Edge}
			if i > 0 {
				inner = append(inner, p.Vertices[i])
			}
			for _, v := range inner {
				v.Joined = v.Name != "" && !v.group && (v.uses > 1 || v.isRead(table))
				if v.Joined && len(v.Candidates) > 1 {
					return fault.At(v.At, "%s is inside a quantified or selected path, and can be read outside its brackets only with a label that one table has", v.Name)
				}
			}
		}
	}
	return nil
}

// isRead reports whether something outside a variable's own brackets may read it.
func (v *Variable) isRead(table *ast.GraphTable) bool {
	read := slices.ContainsFunc(table.Columns, func(c ast.ResultColumn) bool {
		return c.Star && (c.Table.IsZero() || catalog.SameName(c.Table.Name, v.Name))
	})
	ast.Inspect(table, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ElementPattern:
			return n != v.pattern
		case *ast.EdgePattern:
			return &n.ElementPattern != v.pattern
		case *ast.ColumnRef:
			has := func(e *Element) bool { return e.property(n.Column.Name) >= 0 }
			read = read || catalog.SameName(n.Table.Name, v.Name) || n.Table.IsZero() && slices.ContainsFunc(v.Labelled, has)
		}
		return true
	})
	return read
}
