package route

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/project"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/pgq"
	"github.com/aplusdb/aplus/views"
)

// Graph returns the tables of a property graph.
func Graph(g *pgq.Graph) *traverse.Graph {
	elements := func(list []*pgq.Element) (out []traverse.Element) {
		for _, e := range list {
			out = append(out, traverse.Element{Name: e.Name, Table: e.Table.ID, Key: e.Key})
		}
		return out
	}
	return &traverse.Graph{Vertices: elements(g.Vertices), Edges: elements(g.Edges)}
}

// The sources of a hop.
const (
	edgeSource = iota
	nearSource
	farSource
)

// Hop plans the step along an arc.
func (p Planner) Hop(arc logical.Arc) (traverse.Hop, error) {
	b, near, far := p.newBuilder(), arc.Near(), arc.Far()
	b.addTable(arc.Name, arc.Edge.Table)
	b.addTable("near", near.Vertex.Table)
	b.addTable("far", far.Vertex.Table)
	leaves, from, nearFits := b.ends(near, nearSource)
	arrives, to, farFits := b.ends(far, farSource)
	if !nearFits || !farFits {
		return traverse.Hop{}, fault.Errorf("cannot follow the edges of %s: give its endpoints the types and collations of the keys that they reference", arc.Edge.Name)
	}
	sources := b.Pattern.Sources
	b.Feed = project.Feed{Source: nearSource, Slot: sources[nearSource].Row, Position: b.Pattern.NewSlot("position")}
	b.Edge, b.Far, b.Cost, b.Conditions = sources[edgeSource].Row, sources[farSource].Row, arc.Cost, arc.Where
	if rowID := near.Vertex.Table.RowID; arc.NoLoops {
		b.Conditions = append(slices.Clip(arc.Where), expr.New(expr.Ne, expr.NewColumn(nearSource, rowID),
			expr.NewColumn(farSource, rowID)))
	}
	b.join(from, leaves)
	b.join(arrives, to)
	b.offerViews(&b.Joins[0], nil)
	return traverse.Hop{Route: b.Route, Edges: arc.Edge.Number, From: near.Vertex.Number, To: far.Vertex.Number}, nil
}

// ends returns the links of an endpoint in the edge and in its vertex, and whether their IDs are equal just where
// their columns are.
func (b *builder) ends(end pgq.Endpoint, source int) (edge, vertex views.End, fits bool) {
	// The links of a composite key list its parts in the order of the referenced table.
	key := slices.Sorted(slices.Values(end.Referenced))
	own := make([]int, len(key))
	for i, column := range key {
		own[i] = end.Columns[slices.Index(end.Referenced, column)]
	}
	find := func(source int, columns []int) views.End {
		return views.End{
			Source: source, Link: slices.IndexFunc(b.tables[source].Links(), func(l store.Link) bool {
				return slices.Equal(l.Columns, columns)
			}),
		}
	}
	edge, vertex = find(edgeSource, own), find(source, key)
	if edge.Link < 0 || vertex.Link < 0 {
		return edge, vertex, false
	}
	for i, part := range b.link(vertex).Space.Parts {
		if !comparesAs(part, b.tables[source].Schema.Columns[key[i]], b.tables[edgeSource].Schema.Columns[own[i]]) {
			return edge, vertex, false
		}
	}
	return edge, vertex, true
}

// comparesAs reports whether "key = reference" holds just where a part of a key space makes the two one key.
func comparesAs(part store.KeyPart, key, reference store.Column) bool {
	numeric := func(c store.Column) bool { return c.Affinity.IsNumeric() }
	if part.Collation != key.Collation {
		return false
	}
	if numeric(key) || numeric(reference) {
		return part.Affinity.IsNumeric() || numeric(key) && numeric(reference)
	}
	return part.Affinity <= value.AffinityBlob || part.Affinity == key.Affinity && part.Affinity == reference.Affinity
}
