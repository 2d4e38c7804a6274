package route

import (
	"context"
	"fmt"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/pgq"
	"github.com/aplusdb/aplus/views"
)

// Storing returns a planner whose store also has the rows of some views of a graph, as temporary tables with lists.
// The last column of the rows numbers them from 0.
func (p Planner) Storing(
	ctx context.Context, mem *spill.Arena, g *pgq.Graph, rows map[*pgq.Element]exec.Batch,
) (Planner, error) {
	var tables []views.Temporary
	first := p.Store.Tables.NextID()
	p.Stored = map[*pgq.Element]store.TableID{}
	for i, e := range slices.Concat(g.Vertices, g.Edges) {
		if batch, ok := rows[e]; ok {
			p.Stored[e] = first + store.TableID(len(tables))
			tables = append(tables, views.Temporary{Schema: e.Table.Schema(), Rows: batch, Vertices: i < len(g.Vertices)})
		}
	}
	for _, edge := range g.Edges {
		if _, present := p.tableOf(edge); !present {
			continue
		}
		for _, end := range edge.Ends {
			own, key := end.Sorted()
			space := p.spaceOf(edge, end)
			if id, ok := p.Stored[edge]; ok {
				tables[id-first].Links = append(tables[id-first].Links, store.LinkDef{Columns: own, Space: space})
			}
			if id, ok := p.Stored[end.Vertex]; ok {
				addOnce(&tables[id-first].Links, store.LinkDef{Columns: key, Space: space})
			}
		}
	}
	var err error
	p.Store, err = p.Store.WithTemporary(ctx, mem, tables)
	return p, err
}

func addOnce(links *[]store.LinkDef, link store.LinkDef) {
	if !slices.ContainsFunc(*links, func(known store.LinkDef) bool {
		return known.Space.Name == link.Space.Name && slices.Equal(known.Columns, link.Columns)
	}) {
		*links = append(*links, link)
	}
}

// spaceOf returns the key space of an endpoint: that of a stored table if it has one, or else a new one.
func (p Planner) spaceOf(edge *pgq.Element, end pgq.Endpoint) store.Space {
	own, key := end.Sorted()
	stored, columns := edge, own
	if edge.View != nil {
		stored, columns = end.Vertex, key
	}
	if stored.View == nil {
		t := p.Store.Tables.Table(stored.Table.ID)
		if link := linkOn(t, columns, ""); link >= 0 {
			return t.Links()[link].Space
		}
	}
	var space store.Space
	for i := range key {
		a, b := end.Vertex.Table.Schema().Columns[key[i]], edge.Table.Schema().Columns[own[i]]
		part := store.KeyPart{Affinity: value.ComparisonAffinity(a.Affinity, b.Affinity), Collation: a.Collation}
		part.Affinity = max(part.Affinity, value.AffinityBlob)
		if part.Collation.IsForeign() {
			part.Collation = value.Binary // it cannot be hashed, so the hop is refused
		}
		space.Parts = append(space.Parts, part)
	}
	space.Name = fmt.Sprint("view", end.Vertex.Number, key, space.Parts)
	return space
}
