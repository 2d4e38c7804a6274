package route

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/views"
)

// Planner is what routes are planned against.
type Planner struct {
	Store *views.Store
	Off   exec.Switches
}

// builder makes one route.
type builder struct {
	Planner
	*traverse.Route
	tables []*store.Table
	joined [][2]views.End // ends that hold one ID
}

func (p Planner) newBuilder() *builder {
	return &builder{Planner: p, Route: &traverse.Route{Pattern: new(pipeline.Pattern)}}
}

func (b *builder) addTable(name string, t *catalog.Table) {
	b.tables = append(b.tables, b.Store.Tables.Table(t.ID))
	b.Pattern.AddTable(name, b.tables[len(b.tables)-1])
}

func (b *builder) link(end views.End) *store.Link { return &b.tables[end.Source].Links()[end.Link] }

func (b *builder) slot(end views.End) pipeline.Slot {
	return b.Pattern.Sources[end.Source].Links[end.Link].Slot
}

// join binds the source of one end from another, which is bound.
func (b *builder) join(from, to views.End) {
	b.Joins = append(b.Joins, traverse.Join{Source: to.Source, Link: to.Link, From: b.slot(from)})
	b.joined = append(b.joined, [2]views.End{from, to})
}

// offerViews gives a join the views whose conditions the route's imply. A guard may not read the unsteady parameters.
func (b *builder) offerViews(j *traverse.Join, unsteady []int) {
	if b.Off.Has(exec.Views) {
		return
	}
	for _, v := range b.Store.Design.Views {
		listsLink := func(i int) bool { return i < len(v.Lists) && v.Lists[i].Link == j.Link }
		if v.Kind != views.VertexPartitioned || v.Listed() != b.tables[j.Source].ID || !listsLink(0) && !listsLink(1) {
			continue
		}
		if sources, ok := b.sourcesOf(v, j.Source); ok {
			if offer, ok := b.prove(v, sources, unsteady); ok {
				j.Views = append(j.Views, offer)
			}
		}
	}
}

// sourcesOf returns the route's sources by those of a 1-hop view, whose edge is one of them.
func (b *builder) sourcesOf(v *views.View, edge int) ([]int, bool) {
	sources := make([]int, len(v.Tables))
	sources[v.Hops[0].Source] = edge
	for _, vertex := range v.Vertices {
		_, link := v.At(vertex.Place)
		found := false
		for _, pair := range b.joined {
			i := slices.Index(pair[:], views.End{Source: edge, Link: link})
			if i >= 0 && b.tables[pair[1-i].Source].ID == v.Tables[vertex.Source] && pair[1-i].Link == vertex.Link {
				sources[vertex.Source], found = pair[1-i].Source, true
			}
		}
		if !found {
			return nil, false
		}
	}
	return sources, true
}

func (b *builder) prove(v *views.View, sources, unsteady []int) (traverse.View, bool) {
	offer := traverse.View{Name: v.Name}
	prover := views.Prover{Known: b.Conditions, Assume: func(guard *expr.Expr) bool {
		if readsParam(guard, unsteady) {
			return false
		}
		offer.Guards = append(offer.Guards, guard)
		return true
	}}
	for _, own := range v.Conditions {
		goal := views.Renumber(own, sources)
		if !prover.Implies(goal) {
			return offer, false
		}
		if i := slices.IndexFunc(b.Conditions, func(e *expr.Expr) bool { return views.Same(e, goal) }); i >= 0 {
			offer.Implied = append(offer.Implied, b.Conditions[i])
		}
	}
	return offer, len(v.Conditions) > 0
}

func readsParam(e *expr.Expr, params []int) bool {
	return e.Any(func(part *expr.Expr) bool { return part.Op == expr.Param && slices.Contains(params, part.Index) })
}
