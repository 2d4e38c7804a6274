package views

import (
	"context"
	"math"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Store is the index store: one version of the tables with all their graph indexes.
type Store struct {
	Tables  *store.Snapshot
	Indexes *adjacency.Set
	Design  *Design // nil until the first Redesign
	// Wear is the most that a table or an index has come to since the last Compact.
	Wear adjacency.Wear
}

// Limits bounds the work of building indexes.
type Limits struct {
	Memory int64 // bytes; 0 for no limit

	wear adjacency.Wear // from which Compact rearranges an index
}

// budget returns one for the matches of views, which may fill any number of temporary files.
func (l Limits) budget() *exec.Budget {
	if l.Memory == 0 {
		return nil
	}
	return exec.NewBudget(l.Memory, math.MaxInt64)
}

// Empty returns a store without tables.
func Empty() *Store { return &Store{Tables: store.Empty()} }

// Advance returns the store of a later snapshot that has the same schema.
// It may renumber rows, so writing goes on from the result's Tables.
func (s *Store) Advance(ctx context.Context, next *store.Snapshot, limits Limits) (*Store, error) {
	if next == s.Tables {
		return s, nil
	}
	return s.Redesign(ctx, s.Design, next, limits)
}

// Redesign is Advance with a new design, whose links next's tables have. Indexes whose definitions are unchanged are
// kept.
func (s *Store) Redesign(ctx context.Context, design *Design, next *store.Snapshot, limits Limits) (*Store, error) {
	if design == nil {
		return &Store{Tables: next}, nil
	}
	return advance(ctx, s, design, next, limits, writing)
}

// Derive is Redesign for somebody who is not the writer. The rows of next, which a fork has made, are the store's own.
func (s *Store) Derive(ctx context.Context, design *Design, next *store.Snapshot, limits Limits) (*Store, error) {
	return advance(ctx, s, design, next, limits, deriving)
}

// Vacuum returns the store without anything that deleted rows have left behind. Anybody may call it. What it builds
// lies in an arena.
func (s *Store) Vacuum(ctx context.Context, mem *spill.Arena, limits Limits) (*Store, error) {
	return s.tidy(ctx, mem, limits, vacuuming)
}

// Compact is Vacuum for the tables whose changes have piled up, and for the indexes with at least some wear.
func (s *Store) Compact(ctx context.Context, mem *spill.Arena, limits Limits, wear adjacency.Wear) (*Store, error) {
	limits.wear = wear
	return s.tidy(ctx, mem, limits, compacting)
}

func (s *Store) tidy(ctx context.Context, mem *spill.Arena, limits Limits, mode mode) (*Store, error) {
	if s.Design == nil {
		return s, nil
	}
	return advance(ctx, s, s.Design, s.Tables.In(mem), limits, mode)
}

// WithGuests returns the store with some tables of other databases, for reading only. They get the IDs from first on,
// and have no lists.
func (s *Store) WithGuests(first store.TableID, guests []*store.Table) *Store {
	design := new(Design)
	if s.Design != nil {
		*design = *s.Design
	}
	tables := make([]*TableDesign, first, int(first)+len(guests))
	copy(tables, design.Tables)
	for range guests {
		tables = append(tables, &TableDesign{ID: store.TableID(len(tables))})
	}
	design.Tables = tables
	return &Store{Tables: s.Tables.WithGuests(first, guests), Indexes: s.Indexes, Design: design}
}
