package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/analyze"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/translate/pgq"
)

// Paths is the paths of a pattern between two vertices, with the columns of traverse.Paths. The Args of its Source are
// the rowids of those vertices, which are columns of earlier inner sources, and then the values of the Binds.
type Paths struct {
	Graph    Graph
	Selector traverse.Selector
	Count    uint32
	Mode     traverse.Mode
	Ends     [2]*pgq.Element
	Segments []Segment
	Tests    []Test
	Rows     traverse.RowsPer
	Outputs  []traverse.Output
	// Binds are the parameters through which its expressions read anything outside the path.
	Binds []int
	// OneWay says that a quantified group reads an element before it, so no search can start from the last vertex.
	OneWay bool
	// Open, once the planner has decided, marks an end that the search finds by itself. Its rowid is not among
	// the Args.
	Open [2]bool
}

// Graph is a property graph as one traversal reads it.
type Graph struct {
	*pgq.Graph
	// Views holds the rows of each element that is a view and that the traversal touches. Their last column numbers
	// them from 0, and serves as their rowid.
	Views map[*pgq.Element]*Shared
}

// Segment is one edge of Paths, or a quantified group.
type Segment struct {
	Min, Max uint32 // repetitions
	Edges    []Edge
	Stops    []*pgq.Element // the vertices that may follow it; none for the last segment
}

// Edge is an edge pattern.
type Edge struct {
	Name string // for EXPLAIN; optional
	Arcs []pgq.Arc
	Cost *traverse.Formula // optional; it reads only the edge and its two vertices
}

// Test is a condition inside Paths.
type Test struct {
	*traverse.Formula
	// Places holds its Reads, and then the element that it was written at, if any. It is tested once a path has them all.
	Places []traverse.Place
}

// Width implements Relation.
func (p *Paths) Width() int { return traverse.OutputColumn + len(p.Outputs) }

// Exprs returns the conditions and the costs, and the outputs that are wanted.
func (p *Paths) Exprs(wanted []bool) (all []*expr.Expr) {
	for _, s := range p.Segments {
		for _, e := range s.Edges {
			if e.Cost != nil {
				all = append(all, e.Cost.Exprs()...)
			}
		}
	}
	for _, t := range p.Tests {
		all = append(all, t.Exprs()...)
	}
	for i, o := range p.Outputs {
		if wanted[traverse.OutputColumn+i] {
			all = append(all, o.Exprs()...)
		}
	}
	return all
}

// Analysis is a call of an algorithm. Its expressions read a row of their table as source 0.
type Analysis struct {
	Graph     Graph
	Algorithm *analyze.Algorithm
	// Filters and Weights are by edge table, and Shares by vertex table. A weight or share is nil if the call has none.
	Filters         [][]*expr.Expr
	Weights, Shares []*expr.Expr
}

// Exprs returns the filters, weights and shares.
func (a *Analysis) Exprs() []*expr.Expr {
	all := slices.Concat(slices.Concat(a.Filters...), a.Weights, a.Shares)
	return slices.DeleteFunc(all, func(e *expr.Expr) bool { return e == nil })
}
