package views

import (
	"context"
	"slices"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Save writes the tables and all indexes. Of the design it writes the wishes, since the rest follows from the schema.
// Anybody may call it.
func (s *Store) Save(w *segment.Writer) {
	var wishes []Wish
	if s.Design != nil {
		wishes = s.Design.Wishes
	}
	w.Count(len(wishes))
	for _, wish := range wishes {
		w.Count(int(wish.Kind))
		for _, c := range []StoredColumn{wish.A, wish.B} {
			w.Count(int(c.Table))
			w.Count(c.Index)
		}
	}
	s.Tables.Save(w)
	s.Indexes.Save(w, s.Tables)
}

// Load reads what Save wrote. The store has no design until Adopt gives it one.
func Load(r *segment.Reader) (s *Store, wishes []Wish) {
	column := func() StoredColumn { return StoredColumn{store.TableID(r.Uint32()), int(r.Uint32())} }
	for n := r.Items(); n > 0 && r.Err() == nil; n-- {
		wishes = append(wishes, Wish{WishKind(r.Count(int(Partitions))), column(), column()})
	}
	tables := store.Load(r)
	return &Store{Tables: tables, Indexes: adjacency.Load(r, tables)}, wishes
}

// Adopt is Redesign for a store that was loaded. If its indexes are not those of the design, as when another release
// has written them, it builds them anew.
func (s *Store) Adopt(ctx context.Context, design *Design, next *store.Snapshot, limits Limits) (*Store, error) {
	if !s.fits(design, next) {
		return Empty().Redesign(ctx, design, next, limits)
	}
	for _, v := range design.Views {
		if c, _ := coverage(s.Indexes, v); c.Partial() {
			c.NewComputer = v.computers(limits)
		}
	}
	return &Store{Tables: next, Indexes: s.Indexes, Design: design}, nil
}

func (s *Store) fits(design *Design, next *store.Snapshot) bool {
	listed := func(def adjacency.Def) bool {
		ix := s.Indexes.Lists(def.Member, def.View)
		return ix != nil && ix.Equal(&def)
	}
	unlisted := func(def adjacency.Def) bool { return !listed(def) }
	surplus := 0
	for _, t := range next.Tables() {
		f := s.Indexes.Family(t.ID)
		surplus += len(f.Secondary) + len(f.Paths) + len(f.Summaries)
		if t.Generation() != s.Tables.Table(t.ID).Generation() || slices.ContainsFunc(design.Table(t.ID).Lists, unlisted) {
			return false
		}
	}
	for _, v := range design.Views {
		surplus -= max(1, len(v.Lists))
		if slices.ContainsFunc(v.Lists, unlisted) || (v.Kind == Path && s.Indexes.Path(v.Listed(), v.Name) == nil) {
			return false
		}
	}
	for _, def := range design.Summaries {
		surplus--
		if summary := s.Indexes.Summary(def.Member, def.Name); summary == nil || summary.SummaryDef != def {
			return false
		}
	}
	return surplus == 0
}

// Inherit takes over the sketches and ranks that readers have worked out. The store was loaded from saved, which is
// ancestor or was compacted from it.
func (s *Store) Inherit(saved, ancestor *Store) {
	s.Tables.Inherit(saved.Tables)
	s.Indexes.Inherit(s.Tables, saved.Indexes, saved.Tables, ancestor.Indexes)
}
