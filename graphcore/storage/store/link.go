package store

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/column"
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
