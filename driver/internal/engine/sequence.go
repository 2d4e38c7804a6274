package engine

import (
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// SequenceTable is the ordinary table (name, seq) that holds the greatest rowid each AUTOINCREMENT table has had.
const SequenceTable = "sqlite_sequence"

// sequence is a row of SequenceTable that is not yet written. Rows are immutable, so writing it
// for each insert would double the work of a load; instead it is saved before any snapshot.
type sequence struct {
	table string
	last  int64
}

// Sequence returns the greatest rowid that an AUTOINCREMENT table has had, and whether one is recorded.
func (t *Tx) Sequence(table string) (last int64, recorded bool) {
	for _, s := range t.sequences {
		if s.table == table {
			return s.last, true
		}
	}
	stored, row, ok := t.FindSequence(table)
	if !ok {
		return 0, false
	}
	return stored.Value(row, 1).AsInt(), true
}

// SetSequence records the greatest rowid that a table has had.
func (t *Tx) SetSequence(table string, last int64) {
	for i := range t.sequences {
		if t.sequences[i].table == table {
			t.sequences[i].last = last
			return
		}
	}
	t.sequences = append(t.sequences, sequence{table, last})
}

// FindSequence returns SequenceTable, which must exist, and the stored row of a table.
func (t *Tx) FindSequence(table string) (stored *store.Table, row uint32, ok bool) {
	stored = t.Writer.Table(t.Catalog.Table(SequenceTable).ID)
	for row := range stored.Rows() {
		if name := stored.Value(row, 0); name.Kind() == value.Text && name.Str() == table {
			return stored, row, true
		}
	}
	return stored, 0, false
}

func (t *Tx) saveSequences() error {
	for _, s := range t.sequences {
		stored, row, ok := t.FindSequence(s.table)
		rowid, _ := stored.MaxRowID()
		rowid++
		if ok {
			rowid = stored.RowID(row)
			t.Writer.Delete(stored.ID, row)
		}
		for !ok && exists(stored, rowid) { // only after a user gave a row the greatest rowid
			rowid++
		}
		if err := t.Writer.Insert(stored.ID, []value.Value{
			value.NewText(s.table), value.NewInt(s.last), value.NewInt(rowid),
		}); err != nil {
			return err
		}
	}
	t.sequences = t.sequences[:0]
	return nil
}

func exists(t *store.Table, rowid int64) bool {
	_, ok := t.Find(rowid)
	return ok
}
