package store

import (
	"maps"
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/cow"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Relink gives the tables the links that links holds for their IDs. A table whose IDs change begins a new generation.
//
// Each space keeps the dictionary of its largest member that has one, so that only the other members are coded anew.
func (w *Writer) Relink(links map[TableID][]LinkDef) {
	tables := w.ownersFirst(links)
	spaces := w.keptDictionaries(tables, links)
	if w.forked {
		w.cloneGrowing(spaces, tables, links)
	}
	for _, id := range tables {
		w.relink(id, links[id], spaces)
	}
}

// dictionaries holds the dictionary of each space, by its name.
type dictionaries map[string]*column.Dictionary

// ownersFirst returns the tables of links. Those that own a key come first, so that their rows get consecutive IDs.
func (w *Writer) ownersFirst(links map[TableID][]LinkDef) []TableID {
	var owners, others []TableID
	for _, id := range slices.Sorted(maps.Keys(links)) {
		if slices.ContainsFunc(links[id], func(def LinkDef) bool { return def.Unique }) {
			owners = append(owners, id)
		} else {
			others = append(others, id)
		}
	}
	return append(owners, others...)
}

func (w *Writer) keptDictionaries(tables []TableID, links map[TableID][]LinkDef) dictionaries {
	spaces, rows := dictionaries{}, map[string]uint32{}
	for _, id := range tables {
		t := w.tables[id]
		for _, def := range links[id] {
			name := def.Space.Name
			if ids := t.presentIDs(def); ids != nil && (spaces[name] == nil || t.rows > rows[name]) {
				spaces[name], rows[name] = ids.Dictionary(), t.rows
			}
		}
	}
	return spaces
}

// presentIDs returns a column that holds the keys of a link already, in some dictionary, or nil.
func (t *Table) presentIDs(def LinkDef) *column.Column {
	if own := &t.columns[def.Columns[0]]; t.holdsKeys(def) && own.Keyed() {
		return own
	}
	for _, link := range t.links {
		if slices.Equal(link.Columns, def.Columns) && slices.Equal(link.Space.Parts, def.Space.Parts) {
			return &t.columns[link.Column]
		}
	}
	return nil
}

// holdsKeys reports whether a link's keys are the very values of its column, which can then hold the IDs in their
// place.
func (t *Table) holdsKeys(def LinkDef) bool {
	return len(def.Columns) == 1 && def.Space.Parts[0].Preserves(t.Schema.Columns[def.Columns[0]])
}

// cloneGrowing replaces each dictionary that is about to get keys by a clone, since only the writer may add to it.
func (w *Writer) cloneGrowing(spaces dictionaries, tables []TableID, links map[TableID][]LinkDef) {
	cloned := map[*column.Dictionary]bool{nil: true}
	for _, id := range tables {
		for _, def := range links[id] {
			dict := spaces[def.Space.Name]
			ids := w.tables[id].presentIDs(def)
			if cloned[dict] || (ids != nil && ids.Dictionary() == dict) {
				continue
			}
			clone := dict.Clone(w.mem)
			cloned[clone] = true
			w.rebind(dict, clone)
			for name := range spaces {
				if spaces[name] == dict {
					spaces[name] = clone
				}
			}
		}
	}
}

func (w *Writer) rebind(dict, clone *column.Dictionary) {
	for _, t := range w.tables {
		for i := 0; t != nil && i < len(t.columns); i++ {
			if t.columns[i].Dictionary() == dict {
				w.edit(t.ID).columns[i].Rebind(clone)
			}
		}
	}
}

// relink makes defs the links of a table. It adds the dictionaries of new spaces to spaces.
func (w *Writer) relink(id TableID, defs []LinkDef, spaces dictionaries) {
	if w.tables[id].hasIDs(defs, spaces) {
		w.renameSpaces(id, defs)
		return
	}
	if w.tables[id].Tombstones() > 0 {
		w.dropDeleted(id)
	}
	t := w.edit(id)
	columns := slices.Clone(t.columns[:len(t.Schema.Columns)])
	links := []Link(nil)
	keyed := make([]bool, len(columns))
	for _, def := range defs {
		if spaces[def.Space.Name] == nil {
			spaces[def.Space.Name] = column.NewDictionary(w.mem)
		}
		ids := t.idsIn(def, spaces[def.Space.Name])
		at := def.Columns[0]
		if t.holdsKeys(def) && !keyed[at] {
			columns[at], keyed[at] = ids, true
		} else {
			at = len(columns)
			ids.Detach()
			columns = append(columns, ids)
		}
		links = append(links, Link{def, at})
	}
	for i := range keyed {
		if columns[i].Keyed() && !keyed[i] {
			w.recode(&columns[i])
		}
	}
	t.columns, t.links = columns, links
	t.generation = Generation(cow.NewEpoch())
}

// hasIDs reports whether the table's links differ from defs at most in the names of their spaces.
func (t *Table) hasIDs(defs []LinkDef, spaces dictionaries) bool {
	return slices.EqualFunc(t.links, defs, func(link Link, def LinkDef) bool {
		link.Space.Name = def.Space.Name
		return link.Equal(def) && t.columns[link.Column].Dictionary() == spaces[def.Space.Name]
	})
}

func (w *Writer) renameSpaces(id TableID, defs []LinkDef) {
	for i, def := range defs {
		if w.tables[id].links[i].Space.Name != def.Space.Name {
			t := w.edit(id)
			t.links = slices.Clone(t.links)
			t.links[i].LinkDef = def
		}
	}
}

// idsIn returns the column of a link's IDs in a dictionary.
func (t *Table) idsIn(def LinkDef, dict *column.Dictionary) column.Column {
	present := t.presentIDs(def)
	switch {
	case present != nil && present.Dictionary() == dict:
		return *present
	case present != nil:
		return present.InSpace(t.mem, dict)
	case t.holdsKeys(def):
		return t.columns[def.Columns[0]].InSpace(t.mem, dict)
	}
	ids := column.NewKeyed(dict)
	for row := range t.rows {
		ids.Append(def.Space.Key(func(i int) value.Value { return t.Value(row, def.Columns[i]) }))
	}
	ids.Seal()
	return ids
}

// RenewSpace numbers the keys of a space afresh, without those that no row holds any more.
// Every table that has a member begins a new generation.
func (w *Writer) RenewSpace(name string) {
	links := map[TableID][]LinkDef{}
	for _, t := range w.tables {
		if t != nil && slices.ContainsFunc(t.links, func(l Link) bool { return l.Space.Name == name }) {
			for _, link := range t.links {
				links[t.ID] = append(links[t.ID], link.LinkDef)
			}
		}
	}
	tables := w.ownersFirst(links)
	spaces := w.keptDictionaries(tables, links)
	delete(spaces, name)
	for _, id := range tables {
		w.relink(id, links[id], spaces)
	}
}
