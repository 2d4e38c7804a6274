package store

import "slices"

// WithStandIn returns a snapshot for costing plans, not for running or editing: a table has one more ordered index,
// which lists no row.
func (s *Snapshot) WithStandIn(id TableID, def *IndexDef) *Snapshot {
	t, tables := *s.tables[id], slices.Clone(s.tables)
	t.indexes = append(slices.Clip(t.indexes), Index{IndexDef: def})
	tables[id] = &t
	return &Snapshot{tables, s.mem}
}
