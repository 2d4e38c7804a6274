package store

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/cow"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Writer builds the next snapshot. It checks no constraint and applies no affinity.
type Writer struct {
	tables []*Table
	frozen *Snapshot // the snapshot that equals the current state, if there is one
	epoch  cow.Epoch
	forked bool
	mem    *spill.Arena

	env  expr.Env
	row  expr.Flat
	keys []value.Value
}

// Table returns the current state of a table, which is valid until the next write, or nil.
// Of its ordered indexes, only that by rowid is sure to be current.
func (w *Writer) Table(id TableID) *Table {
	if int(id) >= len(w.tables) {
		return nil
	}
	return w.tables[id]
}

func (w *Writer) put(id TableID, t *Table) {
	if w.frozen != nil {
		w.tables = slices.Clone(w.tables)
		w.frozen = nil
	}
	for int(id) >= len(w.tables) {
		w.tables = append(w.tables, nil)
	}
	w.tables[id] = t
}

func (w *Writer) edit(id TableID) *Table {
	t := w.tables[id]
	if t.owner != w.epoch {
		t = t.clone(w.epoch, w.forked)
		t.mem = w.mem
		w.put(id, t)
	}
	return t
}

// Snapshot freezes the state so far. The writer stays usable.
func (w *Writer) Snapshot() *Snapshot {
	if w.frozen == nil {
		for _, t := range w.tables {
			if t != nil && t.owner == w.epoch {
				t.catchUp()
			}
		}
		w.frozen, w.epoch = &Snapshot{w.tables, w.mem}, cow.NewEpoch()
	}
	return w.frozen
}

// Insert adds a row, whose rowid is an integer that no live row has. If it fails, it changes nothing.
func (w *Writer) Insert(id TableID, row []value.Value) error {
	t := w.edit(id)
	if t.rows == MaxRows {
		return fault.New(fault.Full, "table %s is full: a table holds at most %d rows", t.Schema.Name, int64(MaxRows))
	}
	w.keys = w.keys[:0]
	for i := range t.indexes {
		if ix := &t.indexes[i]; ix.computed != nil {
			if err := w.compute(ix, row); err != nil {
				return err
			}
		}
	}
	for i, keys := 0, w.keys; len(keys) > 0; i++ {
		keys = t.indexes[i].appendComputed(keys)
	}
	for i := range t.Schema.Columns {
		t.columns[i].Append(row[i])
	}
	for i := range t.links {
		if link := &t.links[i]; link.Column >= len(t.Schema.Columns) {
			t.columns[link.Column].Append(link.Space.Key(func(i int) value.Value { return row[link.Columns[i]] }))
		}
	}
	t.rows++
	t.tip.rows++
	rowid := row[t.Schema.RowID].Int()
	if ix := &t.indexes[0]; rowid > t.most && ix.runEnd == t.rows-1 {
		ix.runEnd, ix.covered = t.rows, t.rows
	} else {
		ix.catchUp(t)
	}
	t.least, t.most = min(t.least, rowid), max(t.most, rowid)
	return nil
}

// Delete gives a live row its tombstone.
func (w *Writer) Delete(id TableID, row uint32) {
	t := w.edit(id)
	t.dead.Set(w.epoch, row/64, t.dead.Get(row/64)|1<<(row%64))
	t.deleted = append(t.deleted, row)
	t.tip.deleted++
	for i := range t.indexes {
		t.indexes[i].remove(t, row)
	}
}

// Conflict returns the live row that has the same key as row in a unique index.
func (w *Writer) Conflict(id TableID, index string, row []value.Value) (other uint32, found bool, err error) {
	ix := w.tables[id].Index(index)
	w.keys = w.keys[:0]
	if ix.computed == nil {
		for _, key := range ix.Keys {
			w.keys = append(w.keys, row[key.Expr.Index])
		}
	} else if err := w.compute(ix, row); err != nil {
		return 0, false, err
	}
	return w.Seek(id, index, w.keys[:len(ix.Keys)])
}

// Seek returns a live row whose key in an index starts with key. A NULL matches nothing.
func (w *Writer) Seek(id TableID, index string, key []value.Value) (other uint32, found bool, err error) {
	if slices.ContainsFunc(key, value.Value.IsNull) {
		return 0, false, nil
	}
	t := w.tables[id]
	ix := t.Index(index)
	if ix.Keys[0].Collation == value.Binary && ix.key(t, 0).Lacks(key[0]) {
		return 0, false, nil
	}
	// Only a table of this epoch is behind.
	if ix.covered < t.rows && ix.Unique && len(key) == len(ix.Keys) && ix.hashable() {
		other, found = ix.findUnlisted(t, key)
	} else if ix.covered < t.rows {
		ix.catchUp(t)
	}
	if !found {
		other, found = t.seek(ix, key)
	}
	return other, found, nil
}

// compute appends a row's values for the computed columns of an index to w.keys.
func (w *Writer) compute(ix *Index, row []value.Value) error {
	w.row, w.env.Row = row, &w.row
	member := value.NewInt(1)
	if ix.Where != nil {
		holds, err := w.env.Eval(ix.Where)
		if err != nil {
			return err
		}
		if !holds.IsTrue() {
			w.keys = append(w.keys, make([]value.Value, len(ix.computed))...)
			return nil
		}
	}
	for _, key := range ix.Keys {
		v, err := w.env.Eval(key.Expr)
		if err != nil {
			return err
		}
		w.keys = append(w.keys, v)
	}
	w.keys = append(w.keys, member)
	return nil
}
