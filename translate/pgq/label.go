package pgq

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// labelled returns the tables that a label expression allows, which may be nil for any.
func (g *Graph) labelled(label *ast.Label, edge bool) ([]*Element, error) {
	if err := g.checkLabel(label, edge, false); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Clone(g.elements(edge)), func(e *Element) bool { return !e.satisfies(label) }), nil
}

func (g *Graph) elements(edge bool) []*Element {
	if edge {
		return g.Edges
	}
	return g.Vertices
}

// checkLabel refuses a name that is likely a slip. A label of the other kind makes sense only behind a "!".
func (g *Graph) checkLabel(label *ast.Label, edge, negated bool) error {
	if label == nil {
		return nil
	}
	for _, arg := range label.Args {
		if err := g.checkLabel(arg, edge, negated || label.Op == ast.LabelNot); err != nil {
			return err
		}
	}
	has := func(e *Element) bool { return e.HasLabel(label.Name.Name) }
	known := slices.ContainsFunc(g.elements(edge), has) || negated && slices.ContainsFunc(g.elements(!edge), has)
	if label.Op != ast.LabelName || known {
		return nil
	}
	kind := "vertex"
	if edge {
		kind = "edge"
	}
	return fault.At(label.Name.Span.Start, "no such %s label in property graph %s: %s", kind, g.Name, label.Name.Name)
}

func (e *Element) satisfies(label *ast.Label) bool {
	if label == nil {
		return true
	}
	switch label.Op {
	case ast.LabelName:
		return e.HasLabel(label.Name.Name)
	case ast.LabelNot:
		return !e.satisfies(label.Args[0])
	case ast.LabelAnd:
		return !slices.ContainsFunc(label.Args, func(arg *ast.Label) bool { return !e.satisfies(arg) })
	case ast.LabelOr:
		return slices.ContainsFunc(label.Args, e.satisfies)
	}
	return true // every table has a label
}
