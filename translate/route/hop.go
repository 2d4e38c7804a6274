package route

import (
	"cmp"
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
func (p Planner) Graph(g *pgq.Graph) *traverse.Graph {
	elements := func(list []*pgq.Element) (out []traverse.Element) {
		for _, e := range list {
			id, ok := p.tableOf(e)
			out = append(out, traverse.Element{Name: e.Name, Table: id, Key: e.Key, Unread: !ok})
		}
		return out
	}
	return &traverse.Graph{Vertices: elements(g.Vertices), Edges: elements(g.Edges)}
}

// tableOf returns the table of an element, and false if it is a view that has not been stored.
func (p Planner) tableOf(e *pgq.Element) (store.TableID, bool) {
	if e.View == nil {
		return e.Table.ID, true
	}
	id, ok := p.Stored[e]
	return id, ok
}

// The sources of a hop.
const (
	edgeSource = iota
	nearSource
	farSource
	carriedSource // the first of them
)

// Move is what a hop is planned from. Its expressions read the sources above.
type Move struct {
	pgq.Arc
	Name  string // of the edge, for EXPLAIN; optional
	Where []*expr.Expr
	Value *expr.Expr // optional: a cost or a weight

	carried []carried
}

// carried is an earlier element of the path that a move's conditions read.
type carried struct {
	traverse.Reference
	element *pgq.Element
	// arrival is set if it is the edge before, and is known to have arrived by this endpoint. Then known holds some
	// conditions that it has met, which read it as source 0.
	arrival *pgq.Endpoint
	known   []*expr.Expr
}

// Hop plans a move.
func (p Planner) Hop(m Move) (traverse.Hop, error) {
	b, near, far := p.newBuilder(), m.Near(), m.Far()
	b.addElement(cmp.Or(m.Name, m.Edge.Name), m.Edge)
	b.addElement("near", near.Vertex)
	b.addElement("far", far.Vertex)
	leaves, from, nearFits := b.ends(near, edgeSource, nearSource)
	arrives, to, farFits := b.ends(far, edgeSource, farSource)
	if !nearFits || !farFits {
		return traverse.Hop{}, fault.Errorf(
			"cannot follow the edges of %s: give its endpoints the types and collations of the keys that they reference", m.Edge.Name)
	}
	hop := traverse.Hop{Route: b.Route, Edges: m.Edge.Number, From: near.Vertex.Number, To: far.Vertex.Number}
	sources := b.Pattern.Sources
	b.Feed = project.Feed{Source: nearSource, Slot: sources[nearSource].Row, Position: b.Pattern.NewSlot("position")}
	b.Edge, b.Far, b.Cost, b.Conditions = sources[edgeSource].Row, sources[farSource].Row, m.Value, m.Where
	if rowID := near.Vertex.Table.RowID; m.NoLoops {
		b.Conditions = append(slices.Clip(m.Where), expr.New(expr.Ne, expr.NewColumn(nearSource, rowID),
			expr.NewColumn(farSource, rowID)))
	}
	for _, c := range m.carried {
		b.carry(c, from)
		hop.Carries = append(hop.Carries, traverse.Carried{Reference: c.Reference, Table: c.element.Number})
	}
	b.join(from, leaves)
	b.join(arrives, to)
	b.offerViews(&b.Joins[0], nil)
	return hop, nil
}

func (b *builder) addElement(name string, e *pgq.Element) {
	id, _ := b.tableOf(e)
	b.addTable(name, id)
}

// carry feeds the route with an earlier element. near is the key of the vertex that the route leaves from.
func (b *builder) carry(c carried, near views.End) {
	source, name := len(b.tables), "earlier"
	if c.Reference == (traverse.Reference{Edge: true}) {
		name = "previous"
	}
	b.addElement(name, c.element)
	b.Feed.Carried = append(b.Feed.Carried, source)
	if c.arrival == nil {
		return
	}
	if end, vertex, fits := b.ends(*c.arrival, source, nearSource); fits && vertex == near {
		b.arrival = &end
		for _, e := range c.known {
			b.known = append(b.known, views.Renumber(e, []int{source}))
		}
	}
}

// ends returns the links of an endpoint in the edge and in its vertex, and whether their IDs are equal just where
// their columns are.
func (b *builder) ends(end pgq.Endpoint, edgeAt, vertexAt int) (edge, vertex views.End, fits bool) {
	own, key := end.Sorted()
	edge = views.End{Source: edgeAt, Link: linkOn(b.tables[edgeAt], own, "")}
	if edge.Link < 0 {
		return edge, vertex, false
	}
	space := b.link(edge).Space
	vertex = views.End{Source: vertexAt, Link: linkOn(b.tables[vertexAt], key, space.Name)}
	if vertex.Link < 0 {
		return edge, vertex, false
	}
	for i, part := range space.Parts {
		if !comparesAs(part, b.tables[vertexAt].Schema.Columns[key[i]], b.tables[edgeAt].Schema.Columns[own[i]]) {
			return edge, vertex, false
		}
	}
	return edge, vertex, true
}

// linkOn returns the link of some columns, in a certain space unless that is "". It returns -1 if there is none.
func linkOn(t *store.Table, columns []int, space string) int {
	return slices.IndexFunc(t.Links(), func(l store.Link) bool {
		return slices.Equal(l.Columns, columns) && (space == "" || l.Space.Name == space)
	})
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
	// A computed column of a view has no affinity, and takes that of the other side.
	takes := func(c store.Column) bool { return c.Affinity == part.Affinity || c.Affinity == value.AffinityNone }
	return part.Affinity <= value.AffinityBlob || takes(key) && takes(reference)
}

// Whole plans the hops of an algorithm.
func (p Planner) Whole(a *logical.Analysis) (traverse.Whole, error) {
	whole := traverse.Whole{Graph: p.Graph(a.Graph.Graph)}
	for i, e := range a.Graph.Edges {
		m := Move{Arc: pgq.Arc{Edge: e}, Where: a.Filters[i], Value: a.Weights[i]}
		forward, err := p.Hop(m)
		if err != nil {
			return whole, err
		}
		whole.Forward = append(whole.Forward, forward)
		if a.Algorithm.Follows&traverse.In != 0 {
			m.Backward = true
			backward, _ := p.Hop(m) // it has the same endpoints
			whole.Backward = append(whole.Backward, backward)
		}
	}
	return whole, nil
}
