package adjacency

import "github.com/aplusdb/aplus/graphcore/storage/store"

// StandIn returns a secondary index for costing plans, not for running them: it claims so many
// entries, and its lists are empty. Its partitions are those of a sample of the listed rows.
func StandIn(def *Def, tables *store.Snapshot, indexes *Set, sample []uint32, entries int) *Index {
	p := newProperties(def, tables, indexes)
	keys, limit := def.levelKeys(entries, p.edges.IDs(def.Link).Dictionary().Len())
	partitions, _, depth := partition(nil, &p, keys, sample, limit)
	b := &base{Def: *def, Depth: depth, Order: def.order(depth), levels: new(levels)}
	if primary := indexes.Lists(def.Member, ""); !def.Sparse(entries, primary.entries) {
		b.primary = primary.base
	}
	return &Index{base: b, partitions: partitions, entries: entries}
}

// PathStandIn is StandIn for a path index. Each of its paths counts as having a first edge of its own, as far as
// there are that many.
func PathStandIn(view string, entries, firstEdges int) *PathIndex {
	return &PathIndex{View: view, levels: new(levels), entries: entries, changes: changes{edits: firstEdges}}
}
