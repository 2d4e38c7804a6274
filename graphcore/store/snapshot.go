package store

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/cow"
)

// Snapshot is one version of all tables.
type Snapshot struct {
	tables []*Table // by ID
}

// Empty returns a snapshot without tables.
func Empty() *Snapshot { return new(Snapshot) }

// Table returns a table, or nil if there is none with that ID.
func (s *Snapshot) Table(id TableID) *Table {
	if int(id) >= len(s.tables) {
		return nil
	}
	return s.tables[id]
}

// Tables returns all tables, by ID.
func (s *Snapshot) Tables() []*Table {
	return slices.DeleteFunc(slices.Clone(s.tables), func(t *Table) bool { return t == nil })
}

// Edit returns a writer that starts from the snapshot.
func (s *Snapshot) Edit() *Writer {
	return &Writer{tables: s.tables, frozen: s, epoch: cow.NewEpoch()}
}
