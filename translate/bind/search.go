package bind

import (
	"cmp"
	"errors"
	"strconv"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/pgq"
)

var (
	selectors = [...]traverse.Selector{
		ast.AnyPath: traverse.AnyShortest, ast.AnyShortest: traverse.AnyShortest, ast.AllShortest: traverse.AllShortest,
		ast.AnyCheapest: traverse.AnyCheapest,
	}
	modes = [...]traverse.Mode{ast.Trail: traverse.Trail, ast.Acyclic: traverse.Acyclic, ast.Simple: traverse.Simple}
)

// search binds a path as a source that reads the rowids of its ends, and joins its named elements to that.
func (a *armScope) search(p *pgq.Path) {
	first, last, at := p.Vertices[0], p.Vertices[len(p.Steps)], len(a.block.Sources)
	paths := &logical.Paths{
		Graph: a.match.Graph, Selector: selectors[p.Selector], Mode: modes[p.Mode],
		Ends: [2]*pgq.Element{a.element(first), a.element(last)},
	}
	source := logical.Source{
		Name: cmp.Or(p.Name, "path"), Query: paths, Args: []*expr.Expr{a.rowID(first).Expr, a.rowID(last).Expr},
		Columns: []string{"first", "last", "length", "cost", "vertices", "edges"},
	}
	column := func(i int) typed { return typed{Expr: expr.NewColumn(at, i)} }
	for i, step := range p.Steps {
		segment, next := a.segment(step), p.Vertices[i+1]
		if step.Edge.Joined {
			a.require(expr.Eq, a.rowID(step.Edge), column(traverse.EdgeColumn(i)))
		}
		if inner := i+1 < len(p.Steps); inner {
			for _, e := range next.Candidates {
				a.read(e.Table)
				segment.Stops = append(segment.Stops, traverse.Stop{
					Vertices: e.Number, Conditions: a.alone(next, e).condition(step.Stop),
				})
			}
			if next.Joined {
				a.require(expr.Eq, a.rowID(next), column(traverse.StopColumn(i)))
			}
		}
		paths.Segments = append(paths.Segments, segment)
		source.Columns = append(source.Columns, "edge"+strconv.Itoa(i+1), "vertex"+strconv.Itoa(i+1))
	}
	source.Columns = source.Columns[:paths.Width()]
	a.block.Sources = append(a.block.Sources, source)
	if p.Name != "" {
		asJSON := func(i int) typed { return a.scalarCall(p.At, "json", []typed{column(i)}) }
		a.addPath(p, column(traverse.LengthColumn), column(traverse.CostColumn), asJSON(traverse.VerticesColumn),
			asJSON(traverse.EdgesColumn))
	}
}

func (a *armScope) segment(step *pgq.Step) logical.Segment {
	segment := logical.Segment{Min: uint32(step.Min), Max: traverse.Unbounded}
	if step.Max != ast.Unbounded {
		segment.Max = uint32(step.Max)
	}
	for _, arc := range step.Arcs {
		a.read(arc.Edge.Table)
		a.read(arc.Near().Vertex.Table)
		a.read(arc.Far().Vertex.Table)
		s := a.alone(step.Edge, arc.Edge)
		bound := logical.Arc{Arc: arc, Name: cmp.Or(step.Edge.Name, arc.Edge.Name), Where: s.condition(step.Where)}
		if step.Cost != nil {
			bound.Cost = s.expr(step.Cost).Expr
		}
		segment.Arcs = append(segment.Arcs, bound)
	}
	return segment
}

// alone returns a scope that has only one variable, as source 0, and the queries around the GRAPH_TABLE.
func (a *armScope) alone(v *pgq.Variable, e *pgq.Element) *scope {
	s := a.newScope(a.outer)
	s.items = []*item{a.variableItem(v, e, 0)}
	return s
}

// positionOf returns the offset that an error points at.
func positionOf(err error) int {
	if f, ok := errors.AsType[*fault.Error](err); ok {
		return f.Position - 1
	}
	return 0
}
