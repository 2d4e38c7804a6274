package catalog

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// MaxColumns is the most columns that a table or index may have.
const MaxColumns = 2000

// Table is a stored table. A stored row holds Columns in order, generated ones
// included, and then a hidden rowid unless a column is the rowid.
type Table struct {
	Entry
	Def     *ast.CreateTable
	Columns []Column
	// RowID is the position of the rowid in a stored row: the INTEGER PRIMARY KEY's, or else len(Columns).
	// SQL cannot see that of a WITHOUT ROWID table.
	RowID int
	// OnRowIDConflict is the ON CONFLICT clause of an INTEGER PRIMARY KEY.
	OnRowIDConflict ast.ConflictAction
	// PrimaryKey lists the key's columns; it is empty if none was declared.
	PrimaryKey []int
	// Uniques are the implicit indexes of UNIQUE constraints and of a primary key that is not the rowid.
	Uniques     []*Index
	Checks      []Check
	ForeignKeys []*ForeignKey // in the order written

	Strict, WithoutRowID, AutoIncrement bool
	Shelf                               *Shelf // of its catalog
	// Hidden is how many of the last Columns a star leaves out. Only the Row of a FullText has any.
	Hidden int

	byName map[string]int
}

// Column is a declared column.
type Column struct {
	Name string
	// Type is the declared type as written, except that INT, INTEGER, TEXT, REAL, BLOB and ANY are in capitals.
	Type      string
	Affinity  value.Affinity
	Collation value.Collation
	NotNull   bool
	OnNull    ast.ConflictAction // the ON CONFLICT clause of NOT NULL

	Default     ast.Expr // optional
	DefaultText string
	// Generated, if set, gives the column's value. It is computed on writing, so readers need not care.
	Generated ast.Expr
	Stored    bool // declared STORED
}

// Check is a CHECK constraint.
type Check struct {
	Name string // for messages: the constraint's name, or else its text
	Expr ast.Expr
}

// ForeignKey is a reference to a table that need not exist.
type ForeignKey struct {
	Columns            []int
	Parent             string
	ParentColumns      []string // empty for the parent's primary key
	OnDelete, OnUpdate ast.KeyAction
	Deferred           bool
}

// RowOf returns the shape of the rows of a view, as a table that is stored nowhere and has no rowid.
func RowOf(name string, columns []Column) *Table {
	t := &Table{Entry: Entry{Name: name}, Columns: columns, RowID: len(columns), WithoutRowID: true, byName: map[string]int{}}
	for i, c := range slices.Backward(columns) {
		t.byName[value.LowerASCII(c.Name)] = i
	}
	return t
}

// IsRowOfView reports whether RowOf has made the table.
func (t *Table) IsRowOfView() bool { return t.Def == nil }

// Column returns the position of the declared column with the name, or -1.
func (t *Table) Column(name string) int {
	if i, ok := t.byName[value.LowerASCII(name)]; ok {
		return i
	}
	return -1
}

// ColumnOrRowID is like Column, but knows the names rowid, oid and _rowid_ too.
func (t *Table) ColumnOrRowID(name string) int {
	i := t.Column(name)
	if i < 0 && !t.WithoutRowID && IsRowIDName(name) {
		return t.RowID
	}
	return i
}

// IsRowIDName reports whether the name stands for the rowid where no column has it.
func IsRowIDName(name string) bool {
	return SameName(name, "rowid") || SameName(name, "oid") || SameName(name, "_rowid_")
}

// HiddenRowID reports whether the rowid is none of the declared columns.
func (t *Table) HiddenRowID() bool { return t.RowID == len(t.Columns) }

// Width returns the number of values in a stored row.
func (t *Table) Width() int { return max(len(t.Columns), t.RowID+1) }

// Schema describes the stored rows.
func (t *Table) Schema() store.Schema {
	columns := make([]store.Column, 0, t.Width())
	for _, c := range t.Columns {
		columns = append(columns, store.Column{Name: c.Name, Affinity: c.Affinity, Collation: c.Collation})
	}
	if t.HiddenRowID() {
		columns = append(columns, store.Column{Name: "rowid", Affinity: value.AffinityInteger})
	}
	return store.Schema{Name: t.Name, Columns: columns, RowID: t.RowID}
}

// Referenced returns the table that fk references and the columns there, one for each of
// fk.Columns. It returns nil if the table or the columns do not exist; they need not be unique.
func (c *Catalog) Referenced(fk *ForeignKey) (*Table, []int) {
	parent := c.Table(fk.Parent)
	if parent == nil {
		return nil, nil
	}
	var columns []int
	if len(fk.ParentColumns) == 0 {
		columns = parent.PrimaryKey
	}
	for _, name := range fk.ParentColumns {
		if i := parent.Column(name); i >= 0 {
			columns = append(columns, i)
		}
	}
	if len(columns) != len(fk.Columns) {
		return nil, nil
	}
	return parent, columns
}
