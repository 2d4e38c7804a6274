package physical

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/pgq"
	"github.com/aplusdb/aplus/translate/route"
)

func (p *planner) routes() route.Planner { return route.Planner{Store: p.store, Off: p.off} }

// hops plans the steps along some arcs, or against them.
func (p *planner) hops(arcs []logical.Arc, against bool) (hops []traverse.Hop) {
	for _, arc := range arcs {
		if against {
			arc.Arc = arc.Reversed()
		}
		hop, err := p.routes().Hop(arc)
		if err != nil {
			p.fail(err)
		}
		hops = append(hops, hop)
	}
	return hops
}

func (p *planner) tableRows(e *pgq.Element) float64 {
	return max(1, float64(p.store.Tables.Table(e.Table.ID).Count()))
}

// analysis plans an algorithm over a whole graph.
func (p *planner) analysis(f *logical.Function, args []*expr.Expr) stage {
	var arcs []logical.Arc
	for _, e := range f.Graph.Edges {
		arcs = append(arcs, logical.Arc{Arc: pgq.Arc{Edge: e}, Name: e.Name})
	}
	rows := 0.0
	for _, v := range f.Graph.Vertices {
		rows += p.tableRows(v)
	}
	plan := &traverse.Analysis{
		Label: named(f.Table.Name+" of "+f.Graph.Name, rows), Algorithm: traverse.LookupAlgorithm(f.Table.Name),
		Graph: route.Graph(f.Graph), Hops: p.hops(arcs, false), Args: args,
	}
	return stage{plan: plan, rows: rows, width: f.Width()}
}

// paths plans the search of a source that is oriented. args stand for the source's own.
func (b *block) paths(source *logical.Source, args []*expr.Expr) stage {
	paths := source.Query.(*logical.Paths)
	b.planSubqueries(paths.Exprs()...)
	plan := &traverse.Paths{
		Graph: route.Graph(paths.Graph), Selector: paths.Selector, Mode: paths.Mode, Reversed: paths.Open[0],
		From: paths.Ends[0].Number, To: paths.Ends[1].Number, Start: args[0], Wanted: b.columnsRead(source),
	}
	if len(args) > 1 {
		plan.End = args[1]
	}
	for i, s := range paths.Segments {
		segment := traverse.Segment{Min: s.Min, Max: s.Max, Hops: b.hops(s.Arcs, plan.Reversed), Stops: s.Stops}
		if plan.End != nil {
			segment.Back = b.hops(s.Arcs, true)
		}
		if plan.Reversed {
			segment.Stops = paths.Segments[(i+len(paths.Segments)-1)%len(paths.Segments)].Stops
		}
		plan.Segments = append(plan.Segments, segment)
	}
	if plan.Reversed {
		plan.From, plan.To = plan.To, plan.From
		slices.Reverse(plan.Segments)
	}
	var ends []string
	for _, arg := range source.Args {
		ends = append(ends, b.Sources[arg.Source].Name)
	}
	plan.Label = named(describePaths(paths)+" from "+strings.Join(ends, " and "), b.pathRows(paths))
	return stage{plan: plan, rows: plan.Rows, width: paths.Width()}
}

// columnsRead returns which columns of one of its sources the block reads.
func (b *block) columnsRead(source *logical.Source) []bool {
	read := make([]bool, source.Width())
	b.Each(func(e *expr.Expr) {
		e.Walk(func(part *expr.Expr) bool {
			if part.Op == expr.Column && part.Source >= 0 && b.Sources[part.Source].Query == source.Query {
				read[part.Index] = true
			}
			return true
		})
	})
	return read
}

// mostPaths bounds the guess at the paths from one vertex, so that they are not taken for endless.
const mostPaths = 1e7

// pathRows guesses the rows of one search.
func (p *planner) pathRows(paths *logical.Paths) float64 {
	rows := 1.0
	ends := max(p.tableRows(paths.Ends[0]), p.tableRows(paths.Ends[1]))
	for _, s := range paths.Segments {
		degree := 0.0
		for _, arc := range s.Arcs {
			degree += p.tableRows(arc.Edge) / p.tableRows(arc.Near().Vertex) * math.Pow(filterShare, float64(len(arc.Where)))
		}
		rows = min(mostPaths, rows*math.Pow(max(1, degree), float64(s.Max)))
	}
	if paths.Selector != traverse.All {
		rows = min(rows, ends)
	}
	if paths.Open == [2]bool{} {
		rows /= ends
	}
	return max(1, rows)
}

func describePaths(paths *logical.Paths) string {
	text := [...]string{"", "any shortest ", "all shortest ", "any cheapest "}[paths.Selector] +
		[...]string{"walk", "trail", "acyclic", "simple"}[paths.Mode]
	for _, s := range paths.Segments {
		if s.Max == traverse.Unbounded {
			text += fmt.Sprintf(" {%d,}", s.Min)
		} else {
			text += fmt.Sprintf(" {%d,%d}", s.Min, s.Max)
		}
	}
	return text
}
