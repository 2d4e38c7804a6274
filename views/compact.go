package views

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// The shares of the work of a merge that a table's pending changes may reach.
const (
	// mergeShare makes a merge due, so each change pays for a constant part of one.
	mergeShare = 1.0 / 16
	// overdueShare makes the writer merge by itself. That happens in a long transaction, and in a process that only
	// follows the file.
	overdueShare = 1.0 / 3
)

const (
	leastChanges = 256
	// smallMerge is the work, in rows, that the writer does by itself, since it takes a few milliseconds at most.
	smallMerge = 1 << 14
)

// pending returns how many rows have come and gone in a way that a merge would tidy up.
func pending(t *store.Table) int {
	if len(t.Links()) > 0 || !t.InRowIDOrder() {
		return t.Tombstones() + int(t.Len()-t.Merged())
	}
	return t.Tombstones()
}

// pendingShare returns a table's pending changes as a share of the work of a merge, or 0 if they are few.
func (s *step) pendingShare(t *store.Table) float64 {
	if pending(t) < leastChanges {
		return 0
	}
	return float64(pending(t)) / float64(max(1, s.mergeWork(t)))
}

// mergesNow reports whether the writer merges a table, of whose changes fresh are new. It does so where that costs
// little beside those. Any other merge that is due is left to Compact.
func (s *step) mergesNow(t *store.Table, fresh int) bool {
	const leastFresh = 32
	if pending(t) < leastFresh || (pending(t) < leastChanges && fresh < t.Count()/2) {
		return false
	}
	work := float64(s.mergeWork(t))
	if float64(pending(t)) < work*mergeShare {
		return false
	}
	now := work <= smallMerge || float64(fresh) >= work*mergeShare || float64(pending(t)) >= work*overdueShare
	if !now {
		s.wear = adjacency.Worn
	}
	return now
}

// mergeWork returns about how many rows and entries a merge of a table would handle.
func (s *step) mergeWork(t *store.Table) int {
	work := t.Count()
	for link := range t.Links() {
		work = max(work, t.IDs(link).Dictionary().Len()/8)
	}
	for _, v := range s.design.Views {
		if slices.ContainsFunc(v.Hops, func(h Hop) bool { return v.Tables[h.Source] == t.ID }) {
			for hop := range v.Hops {
				work = max(work, s.tables.Table(v.Table(hop)).Count())
			}
		}
	}
	return work
}

// overflows reports whether an index has so many more edits than its table's own changes explain that the writer must
// build it anew. It notes the index's wear.
func (s *step) overflows(edits, entries int, wear adjacency.Wear, t *store.Table) bool {
	if wear == adjacency.Fresh {
		return false
	}
	work := max(entries, s.mergeWork(t))
	if work > smallMerge {
		s.wear = max(s.wear, wear)
	}
	return edits > 8*leastChanges && float64(edits) > 2*overdueShare*float64(work)
}

// rearrangeWorn gives new bases to the indexes that have many changed lists, and leaves their tables as they are.
func (s *step) rearrangeWorn() error {
	for _, t := range s.tables.Tables() {
		for link, primary := range s.indexes.Family(t.ID).Primary {
			if primary != nil && !s.rearrangeLink(t, link) {
				return overflow(t.ID)
			}
		}
		for i, ix := range s.indexes.Family(t.ID).Paths {
			if s.isDue(ix.Wear()) {
				s.family(t.ID).Paths[i] = adjacency.BuildPathIndex(s.tables.Memory(), ix.View, ix.Paths(s.scratch))
				s.family(t.ID).Paths[i].Coverage = ix.Coverage
			}
		}
		if err := s.cancel.Err(); err != nil {
			return err
		}
	}
	return nil
}

// isDue reports whether an index is to be rearranged. It notes the wear of one that is not.
func (s *step) isDue(wear adjacency.Wear) bool {
	if wear < s.limits.wear {
		s.wear = max(s.wear, wear)
	}
	return wear >= s.limits.wear
}

// rearrangeLink rearranges the worn lists of one link, and reports whether it could. Offset lists need a primary index
// without changes, and hold places in its base. So the primary goes with any of them, and all of them with it.
func (s *step) rearrangeLink(t *store.Table, link int) bool {
	old := s.indexes.Family(t.ID).Primary[link]
	worn := func(ix *adjacency.Index) bool { return ix.Link == link && s.isDue(ix.Wear()) }
	if !s.isDue(old.Wear()) && !slices.ContainsFunc(s.indexes.Family(t.ID).Secondary, worn) {
		return true
	}
	scratch := s.scratch.Scratch()
	defer scratch.Release()
	f := s.family(t.ID)
	if flat := old.Flattened(); flat != nil {
		f.Primary[link] = flat
	} else if old.Edits() > 0 {
		lists := old.Rearrange(scratch, s.tables, s.indexes)
		if lists == nil {
			return false
		}
		f.Primary[link] = lists.Primary(t)
	}
	for i, ix := range f.Secondary {
		if !worn(ix) && (ix.Link != link || old.Edits() == 0 || !ix.HasOffsets()) {
			continue
		}
		lists := ix.Rearrange(scratch, s.tables, s.indexes)
		if lists == nil {
			return false
		}
		f.Secondary[i] = lists.Secondary(t, f.Primary[link])
		f.Secondary[i].Coverage = ix.Coverage
	}
	return true
}
