package views

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

const none = column.None

func (s *step) updateView(v *View) error {
	if s.rebuilds(v) {
		return s.buildView(v)
	}
	removed, added, err := s.delta(v)
	if err != nil || removed == nil {
		return err
	}
	f := s.family(v.Listed())
	t := s.tables.Table(v.Listed())
	for i, ix := range f.Paths {
		if ix.View == v.Name {
			f.Paths[i] = ix.Update(removed, added)
			if s.overflows(f.Paths[i].Edits(), ix.Entries(), f.Paths[i].Wear(), t) {
				return overflow(t.ID)
			}
		}
	}
	for i, ix := range f.Secondary {
		if ix.View == v.Name {
			next := ix.Update(s.tables, s.indexes, entries(s.scratch, &ix.Def, s.tables, removed),
				entries(s.scratch, &ix.Def, s.tables, added))
			f.Secondary[i] = next
			if next == nil || s.overflows(next.Edits(), next.Entries(), next.Wear(), t) {
				return overflow(t.ID)
			}
		}
	}
	if s.outgrown(s.indexes, v) {
		s.wear = adjacency.Worn
	}
	return nil
}

// delta returns the old matches that touch a changed edge or vertex, and the new ones that do; or nil if there are
// none. A match that touches several, or one edge at several hops, is found several times and given once.
func (s *step) delta(v *View) (removed, added adjacency.Paths, err error) {
	for hop := range v.Hops {
		c := &s.changes[v.Table(hop)]
		was, is := c.deleted, c.added
		for place := hop + 1; place >= 0 && (place == hop+1 || hop == 0); place-- {
			if ids := s.changedAt(v, place); len(ids) > 0 {
				_, link := v.At(place)
				lists := adjacency.Member{Table: v.Table(hop), Link: link}
				was, is = slices.Concat(was, incident(s.before(), lists, ids)), slices.Concat(is, incident(s.state, lists, ids))
			}
		}
		if len(was)+len(is) == 0 {
			continue
		}
		if removed == nil {
			both := make(adjacency.Paths, 2*len(v.Hops))
			removed, added = both[:len(v.Hops)], both[len(v.Hops):]
		}
		if v.upkeep == nil {
			v.upkeep = newMatchers(v, s.tables)
		}
		if err := v.upkeep.through(s.before(), hop, was, removed); err != nil {
			return nil, nil, err
		}
		if err := v.upkeep.through(s.state, hop, is, added); err != nil {
			return nil, nil, err
		}
	}
	if c, _ := coverage(s.indexes, v); removed != nil {
		c.Held(removed)
		c.Held(added)
	}
	if removed == nil || removed.Len()+added.Len() == 0 {
		return nil, nil, nil
	}
	removed.Sort(s.scratch)
	added.Sort(s.scratch)
	return removed, added, nil
}

// changedAt returns the vertices that have changed in a way that matters to a place of a view.
func (s *step) changedAt(v *View, place int) (ids []uint32) {
	for _, vertex := range v.Vertices {
		if key := (adjacency.Member{Table: v.Tables[vertex.Source], Link: vertex.Link}); vertex.Place == place &&
			s.changes[key.Table].touched() {
			ids = append(ids, s.changedVertices(key, v.columns(vertex.Source))...)
		}
	}
	for i := range v.Lists {
		def, far := &v.Lists[i], len(v.Hops)
		if def.Far != v.Hops[far-1].To {
			far--
		}
		if far == place && def.ReadsVertices() && s.changes[def.Vertices.Table].touched() {
			ids = append(ids, s.changedVertices(def.Vertices, keyColumns(def))...)
		}
	}
	return ids
}

// columns returns the columns of a source that the conditions read.
func (v *View) columns(source int) (columns []int) {
	for _, e := range v.Conditions {
		e.Walk(func(part *expr.Expr) bool {
			if part.Op == expr.Column && part.Source == source {
				columns = append(columns, part.Index)
			}
			return true
		})
	}
	return columns
}

func (s *step) buildView(v *View) error {
	paths, covered, err := s.choose(newMatchers(v, s.tables))
	if err != nil {
		return err
	}
	f := s.family(v.Listed())
	f.Secondary = slices.DeleteFunc(f.Secondary, func(ix *adjacency.Index) bool { return ix.View == v.Name })
	f.Paths = slices.DeleteFunc(f.Paths, func(ix *adjacency.PathIndex) bool { return ix.View == v.Name })
	if v.Kind == Path {
		f.Paths = append(f.Paths, adjacency.BuildPathIndex(s.tables.Memory(), v.Name, paths))
	}
	for i := range v.Lists {
		def := &v.Lists[i]
		lists := adjacency.Arrange(s.scratch, def, s.tables, s.indexes, entries(s.scratch, def, s.tables, paths))
		f.Secondary = append(f.Secondary, lists.Secondary(s.tables.Table(def.Table), f.Primary[def.Link]))
	}
	c, _ := coverage(s.indexes, v)
	*c = covered
	return s.cancel.Err()
}

// updateSummaries builds the summaries that are new, or whose lists were rebuilt.
func (s *step) updateSummaries() {
	if len(s.design.Summaries) == 0 && s.design == s.old.Design {
		return
	}
	for _, d := range s.design.Tables {
		if d == nil || s.changes[d.ID].family == nil {
			continue
		}
		var summaries []*adjacency.Summary
		for _, def := range s.design.Summaries {
			if def.Table != d.ID {
				continue
			}
			lists := s.indexes.Lists(def.Member, def.View)
			summary := s.indexes.Summary(def.Member, def.Name)
			if summary == nil || summary.SummaryDef != def || !summary.Describes(lists) {
				summary = adjacency.BuildSummary(def, lists, s.tables, s.indexes)
			}
			summaries = append(summaries, summary)
		}
		s.family(d.ID).Summaries = summaries
	}
}
