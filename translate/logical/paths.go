package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/translate/pgq"
)

// Paths is the paths of a pattern between two vertices, with the columns of traverse.Paths. The Args of its
// Source are the rowids of those vertices, which are columns of earlier inner sources.
type Paths struct {
	Graph    *pgq.Graph
	Selector traverse.Selector
	Mode     traverse.Mode
	Ends     [2]*pgq.Element
	Segments []Segment
	// Open, once the planner has decided, marks an end that the search finds by itself. Its rowid is not among
	// the Args.
	Open [2]bool
}

// Segment is an edge pattern of Paths.
type Segment struct {
	Min, Max uint32
	Arcs     []Arc
	Stops    []traverse.Stop // the vertices that may follow it; none for the last segment
}

// Arc is the edges of one table that a segment may take. Its expressions read them as source 0.
type Arc struct {
	pgq.Arc
	Name  string // for EXPLAIN
	Where []*expr.Expr
	Cost  *expr.Expr // optional
}

// Width implements Relation.
func (p *Paths) Width() int { return traverse.StopColumn(len(p.Segments) - 1) }

// Exprs returns the conditions and costs of the segments.
func (p *Paths) Exprs() (all []*expr.Expr) {
	for _, s := range p.Segments {
		for _, a := range s.Arcs {
			all = append(append(all, a.Where...), a.Cost)
		}
		for _, stop := range s.Stops {
			all = append(all, stop.Conditions...)
		}
	}
	return slices.DeleteFunc(all, func(e *expr.Expr) bool { return e == nil })
}
