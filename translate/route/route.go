package route

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/translate/pgq"
	"github.com/aplusdb/aplus/views"
)

// Planner is what routes are planned against.
type Planner struct {
	Store *views.Store
	Off   exec.Switches
	// Stored holds the temporary tables of those elements of a property graph that are views.
	Stored map[*pgq.Element]store.TableID
}

// builder makes one route.
type builder struct {
	Planner
	*traverse.Route
	tables []*store.Table
	joined [][2]views.End // ends that hold one ID
	// arrival, if set, is where the edge before the first join, which the route is fed with, meets that join.
	arrival *views.End
	known   []*expr.Expr // what that edge has been tested for
}

func (p Planner) newBuilder() *builder {
	return &builder{Planner: p, Route: &traverse.Route{Pattern: new(pipeline.Pattern)}}
}

func (b *builder) addTable(name string, id store.TableID) {
	b.tables = append(b.tables, b.Store.Tables.Table(id))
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
		if v.Kind == views.Path || v.Listed() != b.tables[j.Source].ID || !listsLink(0) && !listsLink(1) {
			continue
		}
		if sources, ok := b.sourcesOf(v, j.Source); ok {
			if offer, ok := b.prove(v, sources, unsteady); ok {
				j.Views = append(j.Views, offer)
			}
		}
	}
}

// sourcesOf returns the route's sources by those of a view, whose last edge is that of a join.
func (b *builder) sourcesOf(v *views.View, edge int) ([]int, bool) {
	sources, last := make([]int, len(v.Tables)), v.Hops[len(v.Hops)-1]
	sources[last.Source] = edge
	if v.Kind == views.EdgePartitioned {
		_, link := v.At(last.Start)
		if b.arrival == nil || b.arrival.Link != link || b.tables[b.arrival.Source].ID != v.Table(0) {
			return nil, false
		}
		sources[v.Hops[0].Source] = b.arrival.Source
	}
	for _, vertex := range v.Vertices {
		link := last.From
		if vertex.Place == len(v.Hops) {
			link = last.To
		} else if vertex.Place != last.Start {
			return nil, false
		}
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
	if v.Kind == views.EdgePartitioned {
		offer.Bound = b.Pattern.Sources[b.arrival.Source].Row
	}
	prover := views.Prover{Known: slices.Concat(b.Conditions, b.known), Assume: func(guard *expr.Expr) bool {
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
