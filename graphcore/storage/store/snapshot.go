package store

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/cow"
)

// Snapshot is one version of all tables.
type Snapshot struct {
	tables []*Table // by ID
	mem    *spill.Arena
}

// Empty returns a snapshot without tables.
func Empty() *Snapshot { return new(Snapshot) }

// In returns the same tables, for writers that take their large arrays from an arena.
func (s *Snapshot) In(mem *spill.Arena) *Snapshot { return &Snapshot{s.tables, mem} }

// Memory returns the arena for whatever is derived from the snapshot and lasts as long.
func (s *Snapshot) Memory() *spill.Arena { return s.mem }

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
	return &Writer{tables: s.tables, frozen: s, epoch: cow.NewEpoch(), mem: s.mem}
}

// Fork is Edit for somebody who is not the writer. A fork may relink and merge tables, and install or drop them, but
// changes no row. It writes to no memory that the snapshot shares, so it may work beside the writer.
func (s *Snapshot) Fork() *Writer {
	w := s.Edit()
	w.forked = true
	return w
}

// NextID returns an ID above those of all tables.
func (s *Snapshot) NextID() TableID { return TableID(len(s.tables)) }

// WithGuests returns the snapshot with some tables of other databases, for reading only. They get the IDs from first
// on, and lose their links, whose key spaces mean nothing here.
func (s *Snapshot) WithGuests(first TableID, guests []*Table) *Snapshot {
	tables := make([]*Table, first, int(first)+len(guests))
	copy(tables, s.tables)
	for _, t := range guests {
		guest := *t
		guest.ID, guest.links = TableID(len(tables)), nil
		tables = append(tables, &guest)
	}
	return &Snapshot{tables, s.mem}
}
