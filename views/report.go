package views

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// IndexInfo is a row of aplus_indexes.
type IndexInfo struct {
	Name, Kind, Table string
	Entries, Bytes    int64
}

// linkName names the primary index of a link, as in Edge(srcID).
func linkName(t *store.Table, link int) string {
	var names []string
	for _, c := range t.Links()[link].Columns {
		names = append(names, t.Schema.Columns[c].Name)
	}
	return t.Schema.Name + "(" + strings.Join(names, ", ") + ")"
}

// Report lists every index. The two directions of a view or a summary are one row.
func (s *Store) Report() (list []IndexInfo) {
	for _, t := range s.Tables.Tables() {
		add := func(name, kind string, entries int, bytes int64) {
			if last := len(list) - 1; last >= 0 && list[last].Kind == kind && list[last].Name == name {
				list[last].Entries += int64(entries)
				list[last].Bytes += bytes
				return
			}
			list = append(list, IndexInfo{name, kind, t.Schema.Name, int64(entries), bytes})
		}
		f := s.Indexes.Family(t.ID)
		for link, ix := range f.Primary {
			if ix == nil {
				continue
			}
			kind := "primary"
			if s.Design.Table(t.ID).IsAutomatic(link) {
				kind = "automatic"
			}
			add(linkName(t, link), kind, ix.Entries(), ix.Bytes())
		}
		for _, ix := range f.Secondary {
			add(ix.View, s.Design.View(ix.View).Kind.String(), ix.Entries(), ix.Bytes())
		}
		for _, ix := range f.Paths {
			add(ix.View, Path.String(), ix.Entries(), ix.Bytes())
		}
		for _, ix := range t.Indexes()[1:] {
			add(ix.Name, "ordered", ix.Len(t), ix.Bytes())
		}
		for _, m := range f.Summaries {
			add(m.Name, map[bool]string{false: "minmax", true: "bitmap"}[m.Bitmap], m.Entries(), m.Bytes())
		}
	}
	return list
}

// Check computes every index anew from the tables, and describes each that differs.
func (s *Store) Check(ctx context.Context) (faults []string) {
	note := func(name string, err error) {
		if err != nil {
			faults = append(faults, fmt.Sprintf("index %s: %v", name, err))
		}
	}
	for _, t := range s.Tables.Tables() {
		if ctx.Err() != nil {
			return append(faults, ctx.Err().Error())
		}
		f := s.Indexes.Family(t.ID)
		note(t.Schema.Name+"(rowid)", t.ByRowID().Verify(t))
		for _, ix := range t.Indexes()[1:] {
			note(ix.Name, ix.Verify(t))
		}
		for link, k := range f.Keys {
			if k != nil {
				note(linkName(t, link), k.Verify(t, link))
			}
		}
		for link, ix := range f.Primary {
			if ix != nil {
				note(linkName(t, link), ix.Verify(s.Tables, s.Indexes, adjacency.ByVertex(nil, t, link, t.LiveRows(nil))))
			}
		}
		for _, m := range f.Summaries {
			note(m.Name, m.Verify(s.Indexes.Lists(m.Member, m.View), s.Tables, s.Indexes))
		}
	}
	for i := 0; s.Design != nil && i < len(s.Design.Views); i++ {
		note(s.Design.Views[i].Name, s.checkView(ctx, s.Design.Views[i]))
	}
	return faults
}

func (s *Store) checkView(ctx context.Context, v *View) error {
	c, _ := coverage(s.Indexes, v)
	firsts := slices.DeleteFunc(s.Tables.Table(v.Table(0)).LiveRows(nil), func(row uint32) bool { return !c.Holds(row) })
	paths := make(adjacency.Paths, len(v.Hops))
	err := newMatchers(v, s.Tables).through(state{tables: s.Tables, indexes: s.Indexes, cancel: ctx}, 0, firsts, paths)
	if err == nil && v.Kind == Path {
		return s.Indexes.Path(v.Listed(), v.Name).Verify(paths)
	}
	for i := 0; err == nil && i < len(v.Lists); i++ {
		def := &v.Lists[i]
		err = s.Indexes.Lists(def.Member, v.Name).Verify(s.Tables, s.Indexes, entries(nil, def, s.Tables, paths))
	}
	return err
}
