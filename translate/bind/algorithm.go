package bind

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/analyze"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/pgq"
)

// The arguments of an algorithm that are computed for each edge or vertex. They can be given only by name.
const (
	edgeFilter      = "edges"
	edgeWeight      = "weight"
	personalization = "personalization"
)

// graphAlgorithm returns the call of an algorithm such as pagerank, with the columns that a star selects, or fails.
func (s *scope) graphAlgorithm(call *ast.TableFunc, a *analyze.Algorithm) (*logical.Function, []catalog.Column) {
	var name *ast.Literal
	if len(call.Args) > 0 {
		name, _ = call.Args[0].(*ast.Literal)
	}
	if name == nil || name.Kind != ast.String {
		s.fail(call.Pos(), "the first argument of %s() must be the name of a property graph, in single quotes", a.Name)
		return nil, nil
	}
	g := s.graph(ast.ObjectName{Name: ast.Ident{Name: name.Text}}, name.Pos())
	if g == nil {
		return nil, nil
	}
	analysis := &logical.Analysis{Graph: logical.Graph{Graph: g}, Algorithm: a}
	s.touch(&analysis.Graph, call.Pos(), slices.Concat(g.Vertices, g.Edges)...)
	named := s.namedArguments(call, a)
	for _, e := range g.Edges {
		row := s.elementScope(g.Edges, e, "edge_table", call.Pos())
		var weight *expr.Expr
		if named[edgeWeight] != nil {
			weight = row.expr(named[edgeWeight]).Expr
		}
		analysis.Filters = append(analysis.Filters, row.condition(named[edgeFilter]))
		analysis.Weights = append(analysis.Weights, weight)
	}
	for i := 0; i < len(g.Vertices) && named[personalization] != nil; i++ {
		row := s.elementScope(g.Vertices, g.Vertices[i], "vertex_table", call.Pos())
		analysis.Shares = append(analysis.Shares, row.expr(named[personalization]).Expr)
	}
	return &logical.Function{Table: &a.Table, Analysis: analysis}, untypedColumns(&a.Table)
}

// namedArguments checks the names in the call of an algorithm, and returns their values by those in lower case.
func (s *scope) namedArguments(call *ast.TableFunc, a *analyze.Algorithm) map[string]ast.Expr {
	known := append(slices.Clone(a.Hidden[1:]), edgeFilter)
	if a.Weighted {
		known = append(known, edgeWeight)
	}
	if a.Personalized {
		known = append(known, personalization)
	}
	named := map[string]ast.Expr{}
	for _, arg := range call.Named {
		name, at := value.LowerASCII(arg.Name.Name), arg.Name.Span.Start
		switch position := slices.Index(a.Hidden, name); {
		case named[name] != nil || position >= 0 && position < len(call.Args):
			s.fail(at, "the argument %s of %s() is given twice", name, a.Name)
		case !slices.Contains(known, name):
			s.fail(at, "%s() has no argument named %s, only %s", a.Name, arg.Name.Name, strings.Join(known, ", "))
		}
		named[name] = arg.Value
	}
	return named
}

// elementScope returns a scope for a row of one of some tables. It has the properties of them all, and one more that
// names the table.
func (s *scope) elementScope(all []*pgq.Element, e *pgq.Element, tableProperty string, at int) *scope {
	row, v := s.newScope(s.outer), &pgq.Variable{At: at, Labelled: all}
	it := s.variableItem(v, e, 0)
	if !v.HasProperty(tableProperty) {
		it.compute(tableProperty, typed{Expr: expr.NewConst(value.NewText(e.Name))})
	}
	row.items = []*item{it}
	return row
}

// positionalArguments returns those of a table function, with the ones that have names in their places.
func (s *scope) positionalArguments(call *ast.TableFunc, f *logical.Function) []ast.Expr {
	args := slices.Clip(call.Args)
	for _, arg := range call.Named {
		if f.Analysis == nil {
			s.fail(arg.Name.Span.Start, "%s() takes no named arguments", call.Name.Name.Name)
		}
		position := slices.Index(f.Table.Hidden, value.LowerASCII(arg.Name.Name))
		for len(args) <= position {
			args = append(args, &ast.Literal{At: call.At})
		}
		if position >= len(call.Args) {
			args[position] = arg.Value
		}
	}
	return args
}
