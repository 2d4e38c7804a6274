package views

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// updateKeys brings a table's key indexes up to date. A table that is not an edge table is merged first, if it is due.
func (s *step) updateKeys(d *TableDesign) {
	c, f := &s.changes[d.ID], s.family(d.ID)
	if c.rebuild && !d.IsEdge() {
		t := s.tables.Table(d.ID)
		s.merge(t, t.ByRowID().Ordered(s.scratch, t))
	}
	s.indexKeys(d.ID, f, c.rebuild)
}

func (s *step) indexKeys(id store.TableID, f *adjacency.Family, rebuild bool) {
	t, c, old := s.tables.Table(id), &s.changes[id], f.Keys
	f.Keys = nil
	for i, link := range t.Links() {
		if !link.Unique {
			continue
		}
		if f.Keys == nil {
			f.Keys = make([]*adjacency.KeyIndex, len(t.Links()))
		}
		if rebuild {
			f.Keys[i] = adjacency.BuildKeyIndex(s.tables.Memory(), t, i)
		} else {
			f.Keys[i] = old[i].Update(t.IDs(i), c.deleted, c.added)
		}
	}
}

// merge stores a table in the order of rows, unless it is freshly stored so.
func (s *step) merge(t *store.Table, rows []uint32) {
	if t.Merged() != t.Len() || len(rows) != int(t.Len()) || !slices.IsSorted(rows) {
		s.edit(func(w *store.Writer) { w.Merge(t.ID, rows) })
	}
}

func (s *step) updatePrimaries(d *TableDesign) error {
	if d == nil {
		return nil
	}
	c := &s.changes[d.ID]
	if c.rebuild {
		s.buildPrimaries(d)
		return s.cancel.Err()
	}
	for i := range d.Lists {
		def := &d.Lists[i]
		removed, added := c.deleted, c.added
		if def.ReadsVertices() {
			moved := s.tables.Table(d.ID).KeepLive(incident(s.before(), adjacency.Member{Table: d.ID, Link: def.Far},
				s.changedVertices(def.Vertices, keyColumns(def))))
			removed = slices.Concat(removed, moved)
			added = slices.Concat(added, moved)
		}
		if len(removed)+len(added) == 0 {
			continue
		}
		t, f := s.tables.Table(d.ID), s.family(d.ID)
		ix := f.Primary[def.Link].Update(s.tables, s.indexes, adjacency.ByVertex(s.scratch, t, def.Link, removed),
			adjacency.ByVertex(s.scratch, t, def.Link, added))
		f.Primary[def.Link] = ix
		if ix == nil || s.overflows(ix.Edits(), ix.Entries(), ix.Wear(), t) {
			return overflow(d.ID)
		}
	}
	return nil
}

func (s *step) buildPrimaries(d *TableDesign) {
	scratch := s.scratch.Scratch()
	defer scratch.Release()
	f := s.family(d.ID)
	arrange := func(def *adjacency.Def) *adjacency.Arrangement {
		t := s.tables.Table(d.ID)
		return adjacency.Arrange(scratch, def, s.tables, s.indexes,
			adjacency.ByVertex(scratch, t, def.Link, t.LiveRows(scratch)))
	}
	var forward *adjacency.Arrangement
	if d.IsEdge() {
		forward = arrange(&d.Lists[0])
		s.merge(s.tables.Table(d.ID), forward.Rows)
		forward.Stored()
		s.indexKeys(d.ID, f, true)
	}
	t := s.tables.Table(d.ID)
	f.Primary = make([]*adjacency.Index, len(t.Links()))
	parallel.For(len(d.Lists), func(i int) {
		if def := &d.Lists[i]; i == 0 && forward != nil {
			f.Primary[def.Link] = forward.Primary(t)
		} else if s.cancel.Err() == nil {
			f.Primary[def.Link] = arrange(def).Primary(t)
		}
	})
}

func (s *step) before() state { return state{s.old.Tables, s.old.Indexes, s.cancel, s.memory} }

// keyColumns returns the neighbours' columns that an index is partitioned or sorted by.
func keyColumns(def *adjacency.Def) (columns []int) {
	for _, key := range slices.Concat(def.Partition, def.Sort) {
		if key.Owner == adjacency.Neighbour {
			columns = append(columns, key.Column)
		}
	}
	return columns
}

// changedVertices returns the IDs whose rows have come, gone, or changed in some columns.
func (s *step) changedVertices(key adjacency.Member, columns []int) []uint32 {
	c := &s.changes[key.Table]
	if key.Link >= len(c.keys) {
		return nil
	}
	ids := slices.Clone(c.keys[key.Link])
	slices.Sort(ids)
	before := s.old.Tables.Table(key.Table)
	now := s.tables.Table(key.Table)
	return slices.DeleteFunc(slices.Compact(ids), func(id uint32) bool {
		was := s.old.Indexes.Key(key).Row(id)
		is := s.indexes.Key(key).Row(id)
		if was == none || is == none {
			return was == is
		}
		return !slices.ContainsFunc(columns, func(i int) bool {
			return !value.Identical(before.Value(was, i), now.Value(is, i))
		})
	})
}

// incident returns the rows in some vertices' primary lists.
func incident(s state, lists adjacency.Member, ids []uint32) (rows []uint32) {
	if len(ids) == 0 {
		return nil
	}
	var r adjacency.Reader
	r.Open(s.indexes.Lists(lists, ""), s.tables, s.indexes)
	for _, id := range ids {
		rows = r.AppendRows(rows, id)
	}
	return rows
}
