package store

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/value"
)

// The kinds of stored change.
const (
	createChange = iota + 1
	dropChange
	deleteChange
	insertChange
)

// AppendChanges appends the changes that lead from old to next, which a Writer made from it. They name
// rows by rowid, so they apply to any copy of old, in whatever order that keeps its rows. A table that began
// a new generation is written whole. It gives up, and reports false, if data would grow beyond limit bytes.
func AppendChanges(data []byte, old, next *Snapshot, limit int) (_ []byte, fits bool) {
	for id := range TableID(max(len(old.tables), len(next.tables))) {
		before, t := old.Table(id), next.Table(id)
		switch {
		case t == before:
			continue
		case t == nil:
			data = wire.AppendCount(append(data, dropChange), id)
			continue
		case id > MaxStoredID:
			return data, false
		case before == nil || before.generation != t.generation:
			data = AppendShape(append(data, createChange), t)
			before = new(Table)
		}
		data, fits = t.appendChanges(data, before, limit)
		if !fits {
			return data, false
		}
	}
	return data, len(data) <= limit
}

func (t *Table) appendChanges(data []byte, before *Table, limit int) (_ []byte, fits bool) {
	deleted, removed := t.deleted[len(before.deleted):], 0
	for _, row := range deleted {
		if row < before.rows {
			removed++
		}
	}
	added := t.Count() - before.Count() + removed
	if len(data)+removed+added*len(t.Schema.Columns) > limit {
		return data, false
	}
	if removed > 0 {
		data = wire.AppendCount(wire.AppendCount(append(data, deleteChange), t.ID), removed)
		for _, row := range deleted {
			if row < before.rows {
				data = wire.AppendInt(data, t.RowID(row))
			}
		}
	}
	if added > 0 {
		data = wire.AppendCount(wire.AppendCount(append(data, insertChange), t.ID), added)
		for row := before.rows; row < t.rows && len(data) <= limit; row++ {
			for i := 0; i < len(t.Schema.Columns) && t.Live(row); i++ {
				data = wire.AppendValue(data, t.Value(row, i))
			}
		}
	}
	return data, len(data) <= limit
}

// Replay applies all the changes in r, and reports whether one created or dropped a table. A created
// table has the schema of DecodeShape. Changes that do not fit the tables are left in the reader's Err.
func (w *Writer) Replay(r *wire.Reader) (reshaped bool) {
	for r.Len() > 0 {
		kind := r.Byte()
		reshaped = reshaped || kind == createChange || kind == dropChange
		if kind == createChange {
			if id, schema := DecodeShape(r); r.Err() == nil {
				w.CreateTable(id, schema)
			}
			continue
		}
		switch id := TableID(r.Count(MaxStoredID)); {
		case w.Table(id) == nil:
			r.Fail("table %d does not exist", id)
		case kind == dropChange:
			w.DropTable(id)
		case kind == deleteChange:
			w.replayDeletes(r, id)
		case kind == insertChange:
			w.replayInserts(r, id)
		default:
			r.Fail("unknown kind of change %d", kind)
		}
	}
	return reshaped
}

func (w *Writer) replayDeletes(r *wire.Reader, id TableID) {
	for n := r.Items(); n > 0 && r.Err() == nil; n-- {
		rowid := r.Int()
		if row, ok := w.Table(id).Find(rowid); ok {
			w.Delete(id, row)
		} else {
			r.Fail("table %d has no rowid %d to delete", id, rowid)
		}
	}
}

func (w *Writer) replayInserts(r *wire.Reader, id TableID) {
	schema := w.Table(id).Schema
	row := make([]value.Value, len(schema.Columns))
	for n := r.Items(); n > 0 && r.Err() == nil; n-- {
		for i := range row {
			row[i] = r.Value()
		}
		rowid, err := row[schema.RowID], errRowIDs
		if _, taken := w.Table(id).Find(rowid.Int()); rowid.IsInt() && !taken {
			err = w.Insert(id, row)
		}
		if err != nil {
			r.Fail("table %d: %v", id, err)
		}
	}
}

// DropComputedIndexes removes the ordered indexes that are partial or on expressions. They
// are the only ones that can refuse a row, as one might that was inserted after they were dropped.
func (w *Writer) DropComputedIndexes() {
	computed := func(ix Index) bool { return ix.computed != nil }
	for id := range TableID(len(w.tables)) {
		if t := w.Table(id); t != nil && slices.ContainsFunc(t.indexes, computed) {
			t = w.edit(id)
			t.indexes = slices.DeleteFunc(t.indexes, computed)
		}
	}
}
