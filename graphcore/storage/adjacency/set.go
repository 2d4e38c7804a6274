package adjacency

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Set is one version of all graph indexes. The nil Set is empty.
type Set struct {
	tables []*Family // by table ID
}

// Family is the indexes that list one table's rows.
type Family struct {
	Keys      []*KeyIndex // by link; nil unless the link is unique
	Primary   []*Index    // by link; nil if the link has no lists
	Secondary []*Index
	Paths     []*PathIndex // whose first edge is in this table
	Summaries []*Summary
}

var noFamily Family

// Family returns the indexes of a table.
func (s *Set) Family(id store.TableID) *Family {
	if s == nil || int(id) >= len(s.tables) || s.tables[id] == nil {
		return &noFamily
	}
	return s.tables[id]
}

// Key returns the key index of a unique link.
func (s *Set) Key(m Member) *KeyIndex { return s.tables[m.Table].Keys[m.Link] }

// Lists returns the lists of a link that a view defines, or the primary ones if view is empty. It returns nil if
// there are none.
func (s *Set) Lists(m Member, view string) *Index {
	family := s.Family(m.Table)
	if view == "" && m.Link < len(family.Primary) {
		return family.Primary[m.Link]
	}
	return find(family.Secondary, func(ix *Index) bool { return ix.View == view && ix.Link == m.Link })
}

// Path returns the path index of a view whose first edge is in a table, or nil.
func (s *Set) Path(id store.TableID, view string) *PathIndex {
	return find(s.Family(id).Paths, func(p *PathIndex) bool { return p.View == view })
}

// Summary returns a summary of the lists of a link, or nil.
func (s *Set) Summary(lists Member, name string) *Summary {
	return find(s.Family(lists.Table).Summaries, func(m *Summary) bool { return m.Name == name && m.Link == lists.Link })
}

func find[T any](items []*T, wanted func(*T) bool) *T {
	if i := slices.IndexFunc(items, wanted); i >= 0 {
		return items[i]
	}
	return nil
}

// Clone returns a set that may be changed with Put until it is published.
func (s *Set) Clone() *Set {
	if s == nil {
		return new(Set)
	}
	return &Set{slices.Clone(s.tables)}
}

// Put replaces the indexes of a table.
func (s *Set) Put(id store.TableID, family *Family) {
	for int(id) >= len(s.tables) {
		s.tables = append(s.tables, nil)
	}
	s.tables[id] = family
}
