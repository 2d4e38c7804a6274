package views

import (
	"context"
	"errors"
	"slices"

	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// step derives one store from the one before.
type step struct {
	state  // the new tables, and their indexes so far
	old    *Store
	design *Design
	limits Limits
	mode   mode

	changes []change // by table ID
	scratch *spill.Arena
	wear    adjacency.Wear
}

// mode says who takes a step, and why.
type mode uint8

const (
	writing mode = iota
	// The others change no row, and may work beside the writer.
	vacuuming  // rebuilds everything
	deriving   // changes the design
	compacting // merges what is due
)

// change is what happened to a table.
type change struct {
	// The rows that were live before and are not now, and the other way round. They are unknown if the table was replaced.
	deleted, added []uint32
	replaced       bool
	// keys holds, by link, the IDs of those rows if the link is unique. Unlike the rows, they outlast a merge.
	keys [][]uint32

	rebuild bool // the table is merged, and its indexes are built in bulk
	family  *adjacency.Family
}

func (c *change) touched() bool { return c.rebuild || len(c.deleted)+len(c.added) > 0 }

// overflow says that a table's indexes cannot take a change as edits.
type overflow store.TableID

func (overflow) Error() string { return "an index must be rebuilt" }

func advance(
	ctx context.Context, old *Store, design *Design, next *store.Snapshot, limits Limits, mode mode,
) (*Store, error) {
	var forced []store.TableID
	for {
		s := &step{state: state{next, old.Indexes.Clone(), ctx, nil}, old: old, design: design, limits: limits, mode: mode}
		if len(design.Views) > 0 {
			s.memory = limits.budget()
		}
		if mode == writing || mode == deriving {
			s.wear = old.Wear
		}
		err := s.run(forced)
		if err == nil {
			return &Store{Tables: s.tables, Indexes: s.indexes, Design: design, Wear: s.wear}, nil
		}
		table, ok := errors.AsType[overflow](err)
		if !ok {
			return nil, err
		}
		forced = append(forced, store.TableID(table))
	}
}

func (s *step) run(forced []store.TableID) error {
	s.scratch = s.tables.Memory().Scratch()
	defer s.scratch.Release()
	defer s.memory.Arena().Release()
	s.changes = make([]change, len(s.design.Tables))
	for _, d := range s.design.Tables {
		if d != nil {
			s.diff(d)
		}
	}
	for _, id := range forced {
		s.changes[id].rebuild = true
	}
	s.renewSpaces()
	s.spreadRebuilds()
	s.dropStale()
	// Vertex tables go first, since edges may be sorted by their vertices' rows.
	for _, edges := range []bool{false, true} {
		for _, d := range s.design.Tables {
			if d != nil && d.IsEdge() == edges && s.changes[d.ID].touched() {
				s.updateKeys(d)
			}
		}
	}
	for _, d := range s.design.Tables {
		if err := s.updatePrimaries(d); err != nil {
			return err
		}
	}
	for _, v := range s.design.Views {
		if err := s.updateView(v); err != nil {
			return err
		}
	}
	if s.mode == compacting {
		if err := s.rearrangeWorn(); err != nil {
			return err
		}
	}
	if s.mode == vacuuming {
		s.edit(func(w *store.Writer) {
			for _, t := range s.tables.Tables() {
				w.DropUnusedValues(t.ID)
			}
		})
	}
	s.updateSummaries()
	return nil
}

// diff finds a table's change, and whether to rebuild it.
func (s *step) diff(d *TableDesign) {
	c := &s.changes[d.ID]
	before := s.old.Tables.Table(d.ID)
	now := s.tables.Table(d.ID)
	was := s.old.Design.Table(d.ID)
	c.replaced = before == nil || was == nil || before.Generation() != now.Generation()
	c.rebuild = c.replaced || s.mode == vacuuming || (was != d && !sameLists(was.Lists, d.Lists))
	if s.mode == compacting {
		c.rebuild = s.pendingShare(now) >= mergeShare
	}
	if c.replaced || before == now || s.mode != writing {
		return
	}
	for _, row := range now.Deleted()[len(before.Deleted()):] {
		if row < before.Len() {
			c.deleted = append(c.deleted, row)
		}
	}
	c.added = now.KeepLive(column.Ascend(spill.Make[uint32](s.scratch, int(now.Len()-before.Len())), before.Len()))
	c.rebuild = c.rebuild || s.mergesNow(now, len(c.deleted)+len(c.added))
	for link := range now.Links() {
		if now.Links()[link].Unique && s.design.readsVertices() {
			c.keys = append(c.keys, make([][]uint32, link-len(c.keys))...)
			c.keys = append(c.keys, adjacency.ByVertex(s.scratch, now, link, slices.Concat(c.deleted, c.added)).Bounds)
		}
	}
}

func (d *Design) readsVertices() bool {
	reads := func(def adjacency.Def) bool { return def.ReadsVertices() }
	return slices.ContainsFunc(d.Views, func(v *View) bool {
		return len(v.Vertices) > 0 || slices.ContainsFunc(v.Lists, reads)
	}) ||
		slices.ContainsFunc(d.Tables, func(t *TableDesign) bool { return t != nil && slices.ContainsFunc(t.Lists, reads) })
}

// renewSpaces renumbers the key spaces of rebuilt tables that are mostly keys which no row holds.
func (s *step) renewSpaces() {
	var renewed []string
	for _, d := range s.design.Tables {
		if d == nil || !s.changes[d.ID].rebuild {
			continue
		}
		for i, link := range s.tables.Table(d.ID).Links() {
			members, rows := s.members(link.Space.Name)
			if keys := s.tables.Table(d.ID).IDs(i).Dictionary().Len(); slices.Contains(renewed, link.Space.Name) ||
				(keys < 2*rows+1024 && s.mode != vacuuming) {
				continue
			}
			s.edit(func(w *store.Writer) { w.RenewSpace(link.Space.Name) })
			for _, id := range members {
				s.changes[id] = change{replaced: true, rebuild: true}
			}
			renewed = append(renewed, link.Space.Name)
		}
	}
}

// members returns the table of each link in a space, and their rows in all.
func (s *step) members(space string) (tables []store.TableID, rows int) {
	for _, t := range s.tables.Tables() {
		for _, link := range t.Links() {
			if link.Space.Name == space {
				tables, rows = append(tables, t.ID), rows+t.Count()
			}
		}
	}
	return tables, rows
}

func (s *step) edit(change func(w *store.Writer)) {
	w := s.tables.Edit()
	if s.mode != writing {
		w = s.tables.Fork()
	}
	change(w)
	s.tables = w.Snapshot()
}

// spreadRebuilds rebuilds the tables whose lists cannot follow what is rebuilt or replaced.
func (s *step) spreadRebuilds() {
	for spread := true; spread; {
		spread = false
		need := func(id store.TableID) {
			spread = spread || !s.changes[id].rebuild
			s.changes[id].rebuild = true
		}
		for _, d := range s.design.Tables {
			for i := 0; d != nil && i < len(d.Lists); i++ {
				if d.Lists[i].ReadsVertices() && s.lost(d.Lists[i].Vertices.Table) {
					need(d.ID)
				}
			}
		}
		// Offset lists are built on a primary index without patches.
		for _, v := range s.design.Views {
			if listed := v.Listed(); v.Kind != Path && s.rebuilds(v) && (s.changes[listed].touched() || !s.pristine(listed)) {
				need(listed)
			}
		}
	}
}

// lost reports whether following a vertex table's change edge by edge is impossible, or dearer than starting anew.
func (s *step) lost(id store.TableID) bool {
	c := &s.changes[id]
	return c.replaced || len(c.deleted)+len(c.added) > max(leastChanges, int(float64(s.tables.Table(id).Count())*mergeShare))
}

func (s *step) pristine(id store.TableID) bool {
	return !slices.ContainsFunc(s.old.Indexes.Family(id).Primary, func(ix *adjacency.Index) bool {
		return ix != nil && (ix.Edits() > 0 || (ix.ReadsVertices() && s.changes[ix.Vertices.Table].touched()))
	})
}

// rebuilds reports whether a view is built in bulk.
func (s *step) rebuilds(v *View) bool {
	was := s.old.Design.View(v.Name)
	return (was != v && !v.equal(was)) || (s.mode == compacting && s.outgrown(s.old.Indexes, v)) ||
		slices.ContainsFunc(v.Hops, func(h Hop) bool { return s.changes[v.Tables[h.Source]].rebuild }) ||
		slices.ContainsFunc(v.Vertices, func(x Vertex) bool { return s.lost(v.Tables[x.Source]) }) ||
		slices.ContainsFunc(v.Lists, func(d adjacency.Def) bool { return d.ReadsVertices() && s.lost(d.Vertices.Table) })
}

// family returns the indexes of a table, for changing.
func (s *step) family(id store.TableID) *adjacency.Family {
	c := &s.changes[id]
	if c.family == nil {
		f := s.indexes.Family(id)
		c.family = &adjacency.Family{Keys: f.Keys, Primary: slices.Clone(f.Primary), Secondary: slices.Clone(f.Secondary),
			Paths: slices.Clone(f.Paths), Summaries: f.Summaries}
		s.indexes.Put(id, c.family)
	}
	return c.family
}

// dropStale removes the indexes that the design no longer has.
func (s *step) dropStale() {
	if s.old.Design == nil || s.old.Design == s.design {
		return
	}
	for _, d := range s.old.Design.Tables {
		if d != nil && s.design.Table(d.ID) == nil {
			s.indexes.Put(d.ID, nil)
		} else if d != nil {
			f := s.family(d.ID)
			stale := func(name string) bool { return s.design.View(name) == nil || s.rebuilds(s.design.View(name)) }
			f.Secondary = slices.DeleteFunc(f.Secondary, func(ix *adjacency.Index) bool { return stale(ix.View) })
			f.Paths = slices.DeleteFunc(f.Paths, func(ix *adjacency.PathIndex) bool { return stale(ix.View) })
		}
	}
}
