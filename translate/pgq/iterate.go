package pgq

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// iteratedPath returns the number of the path that ONE ROW PER takes apart, or -1.
func iteratedPath(table *ast.GraphTable) (int, error) {
	rows := table.Rows
	switch {
	case rows == nil:
		return -1, nil
	case rows.Path.IsZero() && len(table.Paths) > 1:
		return -1, fault.At(rows.Pos(), "with several patterns, ONE ROW PER must name its path, as in ONE ROW PER VERTEX (v) IN (p)")
	case rows.Path.IsZero():
		return 0, nil
	}
	for i, p := range table.Paths {
		if catalog.SameName(p.Variable.Name, rows.Path.Name) {
			return i, nil
		}
	}
	return -1, fault.At(rows.Path.Span.Start, "no such path: %s", rows.Path.Name)
}

// iterate declares the variables of ONE ROW PER. They may be any element of the graph.
func (m *Match) iterate(p *Path, rows *ast.RowsPer) error {
	for i, name := range rows.Variables {
		v, err := m.Graph.newVariable(name.Span.Start, i == 1, nil)
		if err != nil {
			return err
		}
		v.Names = []string{name.Name}
		p.Iterators = append(p.Iterators, v)
	}
	if len(p.Steps) == 0 {
		// A search has at least one segment, if only of no edges.
		p.Steps = []*Step{{Quantified: true}}
		p.Vertices = append(p.Vertices, p.Vertices[0])
	}
	return nil
}

// checkIterators makes sure that the variables of ONE ROW PER are new, and keeps the tables that their path can pass.
func (m *Match) checkIterators() error {
	for _, p := range m.Paths {
		ends := p.Ends()
		passed := append(p.Inside(), ends[:]...)
		for i, v := range p.Iterators {
			repeated := slices.ContainsFunc(p.Iterators[:i], func(other *Variable) bool { return other.isNamed(v.Name()) })
			if repeated || m.Variable(v.Name()) != nil || m.isPathName(v.Name()) {
				return fault.At(v.At, "ONE ROW PER needs new names, and %s is taken", v.Name())
			}
			v.keep(func(e *Element) bool {
				return slices.ContainsFunc(passed, func(o Occurrence) bool { return o.may(e) })
			})
		}
	}
	return nil
}
