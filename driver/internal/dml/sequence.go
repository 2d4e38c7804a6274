package dml

import (
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/translate/catalog"
)

// sequence is the greatest rowid that an AUTOINCREMENT table has had. As in SQLite, a statement and its triggers share
// it, and sqlite_sequence learns of it only when the statement has succeeded.
type sequence struct {
	tx    *engine.Tx
	table *catalog.Table
	last  int64
}

// sequenceOf returns the place of a table's sequence among those of the statement.
func (w *writer) sequenceOf(t *catalog.Table) int {
	shared := w.shared
	for i, known := range shared.sequences {
		if known.table == t {
			return i
		}
	}
	last, _ := w.env.Tx.Sequence(t.Name)
	shared.sequences = append(shared.sequences, sequence{w.env.Tx, t, last})
	return len(shared.sequences) - 1
}

// recording runs the writes of a user's statement, and then records the sequences that they have advanced.
func (w *writer) recording(write func() error) error {
	shared := w.shared
	shared.sequences = shared.sequences[:0]
	if err := write(); err != nil {
		return err
	}
	for _, s := range shared.sequences {
		if last, recorded := s.tx.Sequence(s.table.Name); s.last > last || !recorded {
			s.tx.SetSequence(s.table.Name, s.last)
		}
	}
	return nil
}
