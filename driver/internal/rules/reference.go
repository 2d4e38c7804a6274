package rules

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Reference is a foreign key whose parent key exists and is unique.
type Reference struct {
	*catalog.ForeignKey
	Child, Target *catalog.Table
	// From and To pair the child's columns with the parent's, in the order of the parent's index.
	From, To []int
	index    string // empty for the rowid
}

// Resolve finds the parent key of a table's foreign key.
func Resolve(c *catalog.Catalog, child *catalog.Table, fk *catalog.ForeignKey) (*Reference, error) {
	if c.Table(fk.Parent) == nil && c.View(fk.Parent) == nil {
		return nil, fault.Errorf("no such table: main.%s", fk.Parent)
	}
	if parent, columns := c.Referenced(fk); parent != nil {
		r := &Reference{ForeignKey: fk, Child: child, Target: parent, From: fk.Columns, To: columns}
		if len(columns) == 1 && columns[0] == parent.RowID || slices.ContainsFunc(c.IndexesOn(parent.Name), r.adopt) {
			return r, nil
		}
	}
	return nil, fault.Errorf("foreign key mismatch - %s referencing %s", token.QuoteName(child.Name),
		token.QuoteName(fk.Parent))
}

// adopt makes the index the parent key, if it can serve as that.
func (r *Reference) adopt(index *catalog.Index) bool {
	implied := len(r.ParentColumns) == 0
	if !index.Unique || index.Where != nil || len(index.Keys) != len(r.To) ||
		implied && index.Origin != catalog.FromPrimaryKey {
		return false
	}
	var from, to []int
	for _, key := range index.Keys {
		i := slices.Index(r.To, key.Column)
		if i < 0 || !implied && key.Collation != r.Target.Columns[key.Column].Collation {
			return false
		}
		from, to = append(from, r.From[i]), append(to, key.Column)
	}
	r.From, r.To, r.index = from, to, index.Name
	return true
}

// Dangles reports whether a child row has a key without NULLs that no row of the parent has.
// scratch has room for the key.
func (r *Reference) Dangles(tables *store.Writer, row, scratch []value.Value) (bool, error) {
	key := scratch[:len(r.From)]
	for i, column := range r.From {
		if row[column].IsNull() {
			return false, nil
		}
		key[i] = r.Target.Columns[r.To[i]].Affinity.Apply(row[column])
	}
	if r.index != "" {
		_, found, err := tables.Seek(r.Target.ID, r.index, key)
		return !found, err
	}
	if !key[0].IsInt() {
		return true, nil
	}
	_, found := tables.Table(r.Target.ID).Find(key[0].Int())
	return !found, nil
}

// Converted returns the i-th value of a child's or parent's key with the affinity under which the two are compared.
func (r *Reference) Converted(i int, v value.Value) value.Value {
	return value.ComparisonAffinity(r.Child.Columns[r.From[i]].Affinity, r.Target.Columns[r.To[i]].Affinity).Apply(v)
}

// Collation returns that under which the i-th values of two keys are compared.
func (r *Reference) Collation(i int) value.Collation { return r.Target.Columns[r.To[i]].Collation }

// Equal reports whether the i-th value of a child's key matches that of a parent's.
func (r *Reference) Equal(i int, child, parent value.Value) bool {
	return !child.IsNull() && value.Compare(r.Converted(i, child), r.Converted(i, parent), r.Collation(i)) == 0
}

// Matches reports whether a child row references a parent row.
func (r *Reference) Matches(child, parent []value.Value) bool {
	for i := range r.From {
		if !r.Equal(i, child[r.From[i]], parent[r.To[i]]) {
			return false
		}
	}
	return true
}
