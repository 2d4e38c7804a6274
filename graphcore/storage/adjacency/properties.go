package adjacency

import (
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// properties reads the keys of an index's edges in one snapshot.
type properties struct {
	edges    *store.Table
	far      *column.Column
	vertices *store.Table
	rowOf    *KeyIndex
	mem      *spill.Arena
}

func newProperties(def *Def, tables *store.Snapshot, indexes *Set) properties {
	p := properties{edges: tables.Table(def.Table), mem: tables.Memory()}
	if def.Far != NoLink {
		p.far = p.edges.IDs(def.Far)
	}
	if def.ReadsVertices() {
		p.vertices, p.rowOf = tables.Table(def.Vertices.Table), indexes.Key(def.Vertices)
	}
	return p
}

func (p *properties) value(key Key, row uint32) value.Value {
	if key.Owner == Edge {
		return p.edges.Value(row, key.Column)
	}
	id := p.far.ID(row)
	if id != column.None && key.Owner == NeighbourID {
		return value.NewInt(int64(id))
	}
	if id != column.None && p.rowOf.Row(id) != column.None {
		return p.vertices.Value(p.rowOf.Row(id), key.Column)
	}
	return value.Value{}
}

// compare orders two edges of one partition.
func (p *properties) compare(order []Key, a, b uint32) int {
	for _, key := range order {
		if result := compareNullLast(p.value(key, a), p.value(key, b)); result != 0 {
			return result
		}
	}
	return int(a) - int(b)
}

func compareNullLast(a, b value.Value) int {
	if a.IsNull() || b.IsNull() {
		a, b = b, a
	}
	return value.Compare(a, b, value.Binary)
}

// ofRows reads a key of edges that are given by their rows.
func (p *properties) ofRows(key Key, rows []uint32, out *column.Vector) {
	if key.Owner == Edge {
		p.edges.Column(key.Column).Gather(rows, out)
		return
	}
	ids := make([]uint32, len(rows))
	p.far.GatherIDs(rows, ids)
	p.ofNeighbours(key, ids, out)
}

// ofNeighbours reads a key that is not the edge's own. It overwrites ids.
func (p *properties) ofNeighbours(key Key, ids []uint32, out *column.Vector) {
	switch {
	case key.Owner == NeighbourID:
		out.SetIDs(ids, nil)
	case p.rowOf.Gather(ids, ids):
		p.vertices.Column(key.Column).Gather(ids, out)
	default:
		p.vertices.Column(key.Column).GatherOptional(ids, out)
	}
}
