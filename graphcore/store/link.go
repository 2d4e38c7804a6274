package store

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Space describes a key space: which values are the same key.
type Space struct {
	Name  string // unique in the database
	Parts []KeyPart
}

// KeyPart says how one column of a key is compared.
type KeyPart struct {
	Affinity  value.Affinity
	Collation value.Collation
}

// LinkDef makes some columns of a table a member of a key space.
type LinkDef struct {
	Columns []int
	Space   Space
	Unique  bool // no two live rows have the same ID
}

// Link is a column of IDs.
type Link struct {
	LinkDef
	// Column holds the IDs. It is the member column itself if an ID tells that column's exact value, or else a hidden one.
	Column int
}

// Equal reports whether two definitions are the same.
func (d LinkDef) Equal(other LinkDef) bool {
	return slices.Equal(d.Columns, other.Columns) && d.Space.equal(other.Space) && d.Unique == other.Unique
}

func (s Space) equal(other Space) bool {
	return s.Name == other.Name && slices.Equal(s.Parts, other.Parts)
}

// Key returns the value under which the space knows a key, or NULL if a part is NULL.
func (s Space) Key(part func(i int) value.Value) value.Value {
	var key []byte
	for i, p := range s.Parts {
		v := p.Collation.Fold(p.Affinity.Apply(part(i)))
		if len(s.Parts) == 1 || v.IsNull() {
			return v
		}
		key = value.AppendKey(key, v, value.Binary)
	}
	return value.NewBlob(string(key))
}

// Preserves reports whether keeping values of a column as this part of a key leaves them as they are.
func (p KeyPart) Preserves(c Column) bool {
	integral := func(a value.Affinity) bool { return a == value.AffinityInteger || a == value.AffinityNumeric }
	// Without affinity, 1 and 1.0 are one key but two values.
	same := p.Affinity == c.Affinity && c.Affinity > value.AffinityBlob
	same = same || (p.Affinity <= value.AffinityBlob && c.Affinity == value.AffinityText)
	return p.Collation == value.Binary && (same || (integral(p.Affinity) && integral(c.Affinity)))
}

// Links returns the table's links.
func (t *Table) Links() []Link { return t.links }

// IDs returns the column of IDs of a link.
func (t *Table) IDs(link int) *column.Column { return &t.columns[t.links[link].Column] }

// Relink makes defs the links of a table. Unless it has these already, it begins a new generation.
func (w *Writer) Relink(id TableID, defs []LinkDef) {
	if t := w.Table(id); !slices.EqualFunc(t.links, defs, func(l Link, d LinkDef) bool { return l.Equal(d) }) {
		w.relink(id, defs, w.dictionary)
	}
}

// dictionary returns the dictionary that the members of a space share, or nil if it has none yet.
func (w *Writer) dictionary(space Space) *column.Dictionary {
	for _, t := range w.tables {
		for i := 0; t != nil && i < len(t.links); i++ {
			if t.links[i].Space.equal(space) {
				return t.IDs(i).Dictionary()
			}
		}
	}
	return nil
}

func (w *Writer) relink(id TableID, defs []LinkDef, dictionary func(Space) *column.Dictionary) {
	dicts := map[string]*column.Dictionary{}
	for _, def := range defs {
		if dicts[def.Space.Name] = dictionary(def.Space); dicts[def.Space.Name] == nil {
			dicts[def.Space.Name] = w.Table(id).restoredSpace(def)
		}
	}
	if old := w.Table(id); len(old.deleted) > 0 || old.merged < old.rows {
		w.Merge(id, old.LiveRows())
	}
	t := w.edit(id)
	rows, width := column.Iota(int(t.rows)), len(t.Schema.Columns)
	t.columns, t.links = t.columns[:width:width], nil
	keyed := make([]bool, width)
	for _, def := range defs {
		link, dict := Link{LinkDef: def, Column: def.Columns[0]}, dicts[def.Space.Name]
		if len(def.Columns) > 1 || keyed[link.Column] || !def.Space.Parts[0].Preserves(t.Schema.Columns[link.Column]) {
			link.Column = len(t.columns)
			ids := column.NewKeyed(dict)
			for _, row := range rows {
				ids.Append(def.Space.Key(func(i int) value.Value { return t.Value(row, def.Columns[i]) }))
			}
			ids.Seal()
			t.columns = append(t.columns, ids)
		} else if keyed[link.Column] = true; t.columns[link.Column].Dictionary() != dict {
			t.columns[link.Column] = t.columns[link.Column].Recode(column.NewKeyed(dict), rows)
		}
		t.links = append(t.links, link)
	}
	for i := range width {
		if t.columns[i].Keyed() && !keyed[i] {
			t.columns[i] = t.columns[i].Recode(column.New(), rows)
		}
	}
	t.renew()
}

// RenewSpace numbers the keys of a space afresh, without those that no row holds any more.
// Every table that has a member begins a new generation.
func (w *Writer) RenewSpace(name string) {
	fresh := new(column.Dictionary)
	// Tables that own the key go first, so that their rows get consecutive IDs.
	var members []*Table
	for _, t := range w.tables {
		if t == nil || !slices.ContainsFunc(t.links, func(l Link) bool { return l.Space.Name == name }) {
			continue
		}
		if slices.ContainsFunc(t.links, func(l Link) bool { return l.Space.Name == name && l.Unique }) {
			members = slices.Insert(members, 0, t)
		} else {
			members = append(members, t)
		}
	}
	for _, t := range members {
		defs := make([]LinkDef, len(t.links))
		for i, link := range t.links {
			defs[i] = link.LinkDef
		}
		w.relink(t.ID, defs, func(space Space) *column.Dictionary {
			if space.Name == name {
				return fresh
			}
			return w.dictionary(space)
		})
	}
}
