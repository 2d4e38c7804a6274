package physical

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/analyze"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/pgq"
	"github.com/aplusdb/aplus/translate/route"
)

func (p *planner) routes() route.Planner { return route.Planner{Store: p.store, Off: p.off} }

// elementRows estimates the rows of an element that a traversal touches.
func (p *planner) elementRows(g logical.Graph, e *pgq.Element) float64 {
	if e.View == nil {
		return max(1, float64(p.store.Tables.Table(e.Table.ID).Count()))
	}
	return max(1, p.sharedTable(g.Views[e], true).rows)
}

// analysis plans an algorithm over a whole graph.
func (p *planner) analysis(a *logical.Analysis, args []*expr.Expr) stage {
	p.planSubqueries(a.Exprs()...)
	rows := 0.0
	for _, v := range a.Graph.Vertices {
		rows += p.elementRows(a.Graph, v)
	}
	label := named(a.Algorithm.Name+" of "+a.Graph.Name, rows)
	plan := p.traversal(a.Graph, label, func(routes route.Planner) (exec.Plan, error) {
		whole, err := routes.Whole(a)
		return &analyze.Plan{Label: label, Whole: whole, Algorithm: a.Algorithm, Args: args, Shares: a.Shares}, err
	})
	return stage{plan: plan, rows: rows, width: len(a.Algorithm.Columns) + len(a.Algorithm.Hidden)}
}

// paths plans the search of a source that is oriented. args stand for the source's own.
func (b *block) paths(source *logical.Source, args []*expr.Expr) stage {
	paths := source.Query.(*logical.Paths)
	search := traverse.Paths{
		Selector: paths.Selector, Count: paths.Count, Mode: paths.Mode,
		Reversed: paths.Open[0], From: paths.Ends[0].Number, To: paths.Ends[1].Number,
		Args: args, HasEnd: paths.Open == [2]bool{}, Binds: paths.Binds,
		Per: paths.Rows, Outputs: paths.Outputs, Wanted: b.columnsRead(source),
	}
	if search.Reversed {
		search.From, search.To = search.To, search.From
	}
	b.planSubqueries(paths.Exprs(search.Wanted)...)
	var ends []string
	for _, arg := range knownEnds(source) {
		ends = append(ends, b.Sources[arg.Source].Name)
	}
	search.Label = named(describePaths(paths)+" from "+strings.Join(ends, " and "), b.pathRows(paths))
	plan := b.traversal(paths.Graph, search.Label, func(routes route.Planner) (_ exec.Plan, err error) {
		plan := search
		plan.Graph = routes.Graph(paths.Graph.Graph)
		plan.Segments, err = routes.Segments(paths, plan.Reversed, plan.HasEnd)
		return &plan, err
	})
	return stage{plan: plan, rows: search.Rows, width: paths.Width()}
}

// knownEnds returns the rowids that the search of a source starts from.
func knownEnds(source *logical.Source) []*expr.Expr {
	return source.Args[:len(source.Args)-len(source.Query.(*logical.Paths).Binds)]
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
	size := func(e *pgq.Element) float64 { return p.elementRows(paths.Graph, e) }
	rows, ends := 1.0, max(size(paths.Ends[0]), size(paths.Ends[1]))
	for i, s := range paths.Segments {
		fanOut := 1.0
		for _, e := range s.Edges {
			degree := 0.0
			for _, arc := range e.Arcs {
				degree += size(arc.Edge) / size(arc.Near().Vertex)
			}
			fanOut *= degree
		}
		for _, t := range paths.Tests {
			if slices.ContainsFunc(t.Places, func(at traverse.Place) bool { return at.Segment == i && (at.Repeated || at.IsEdge()) }) {
				fanOut *= filterShare
			}
		}
		rows = min(mostPaths, rows*math.Pow(max(1, fanOut), float64(s.Max)))
	}
	if paths.Selector != traverse.All {
		rows = min(rows, ends*float64(paths.Count))
	}
	if paths.Open == [2]bool{} {
		rows /= ends
	}
	return max(1, rows)
}

func describePaths(paths *logical.Paths) string {
	text := [...]string{"", "any shortest ", "all shortest ", "any cheapest "}[paths.Selector]
	if paths.Count > 1 {
		text = fmt.Sprintf([...]string{"", "shortest %d ", "shortest %d groups ", "cheapest %d "}[paths.Selector], paths.Count)
	}
	text += [...]string{"walk", "trail", "acyclic", "simple"}[paths.Mode]
	for _, s := range paths.Segments {
		if s.Max == traverse.Unbounded {
			text += fmt.Sprintf(" {%d,}", s.Min)
		} else {
			text += fmt.Sprintf(" {%d,%d}", s.Min, s.Max)
		}
	}
	return text
}
