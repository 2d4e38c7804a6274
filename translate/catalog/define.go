package catalog

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// standardTypes are the types that a STRICT table allows.
var standardTypes = []string{"INT", "INTEGER", "REAL", "TEXT", "BLOB", "ANY"}

// newTable reads a definition: first the columns, then the constraints in the order written.
func newTable(e Entry, def *ast.CreateTable, shelf *Shelf) (*Table, error) {
	if len(def.Columns) > MaxColumns {
		return nil, fault.Errorf("too many columns on %s", e.Name)
	}
	t := &Table{
		Entry: e, Def: def, RowID: len(def.Columns), Strict: def.Strict, WithoutRowID: def.WithoutRowid,
		Shelf: shelf, byName: map[string]int{},
	}
	for _, column := range def.Columns {
		if err := t.addColumn(column); err != nil {
			return nil, err
		}
	}
	for i, column := range def.Columns {
		if err := t.addConstraints(column.Constraints, i); err != nil {
			return nil, err
		}
	}
	if err := t.addConstraints(def.Constraints, -1); err != nil {
		return nil, err
	}
	return t, t.finish()
}

func (t *Table) addColumn(def *ast.ColumnDef) error {
	c := Column{Name: def.Name.Name, Type: def.Type, Affinity: value.AffinityOf(def.Type)}
	if t.Column(c.Name) >= 0 {
		return fault.Errorf("duplicate column name: %s", c.Name)
	}
	switch upper := value.UpperASCII(c.Type); {
	case slices.Contains(standardTypes, upper):
		c.Type = upper
	case t.Strict && c.Type == "":
		return fault.Errorf("missing datatype for %s.%s", t.Name, c.Name)
	case t.Strict:
		return fault.Errorf(`unknown datatype for %s.%s: "%s"`, t.Name, c.Name, c.Type)
	}
	if t.Strict && c.Type == "ANY" {
		c.Affinity = value.AffinityBlob
	}
	for _, k := range def.Constraints {
		if err := t.describe(&c, k); err != nil {
			return err
		}
	}
	t.byName[value.LowerASCII(c.Name)] = len(t.Columns)
	t.Columns = append(t.Columns, c)
	return nil
}

// describe applies a constraint that concerns the column alone.
func (t *Table) describe(c *Column, k *ast.Constraint) (err error) {
	switch k.Kind {
	case ast.NotNull:
		c.NotNull, c.OnNull = true, k.OnConflict
	case ast.Collation:
		c.Collation, err = t.collationNamed(k.Collation.Name)
	case ast.Default:
		if c.Generated != nil {
			return fault.Errorf("cannot use DEFAULT on a generated column")
		}
		c.Default, c.DefaultText = k.Expr, k.Source.Text
	case ast.Generated:
		if c.Default != nil || c.Generated != nil {
			return fault.Errorf(`error in generated column "%s"`, c.Name)
		}
		c.Generated, c.Stored = k.Expr, k.Stored
	}
	return err
}

// addConstraints adds the keys and checks of a column, or for -1 those of the table.
func (t *Table) addConstraints(constraints []*ast.Constraint, column int) error {
	for _, k := range constraints {
		var err error
		switch k.Kind {
		case ast.PrimaryKey, ast.Unique:
			err = t.addKey(k, column)
		case ast.ForeignKey:
			err = t.addForeignKey(k, column)
		case ast.Check:
			t.Checks = append(t.Checks, Check{Name: cmp.Or(k.Name.Name, k.Source.Text), Expr: k.Expr})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (t *Table) addKey(k *ast.Constraint, column int) error {
	terms := k.Key
	if column >= 0 {
		terms = []ast.OrderTerm{{Expr: &ast.ColumnRef{Column: t.Def.Columns[column].Name}, Desc: k.Desc}}
	}
	keys, err := t.indexKeys(terms)
	if err != nil {
		return err
	}
	for _, key := range keys {
		if key.Column >= 0 {
			continue
		}
		if ref, ok := key.Expr.(*ast.ColumnRef); ok && ref.Table.IsZero() {
			return fault.Errorf("no such column: %s", ref.Column.Name)
		}
		return fault.Errorf("expressions prohibited in PRIMARY KEY and UNIQUE constraints")
	}
	if k.Kind == ast.Unique {
		return t.addUnique(keys, FromUnique, k.OnConflict)
	}
	return t.addPrimaryKey(k, keys)
}

func (t *Table) addPrimaryKey(k *ast.Constraint, keys []IndexKey) error {
	if t.PrimaryKey != nil {
		return fault.Errorf(`table "%s" has more than one primary key`, t.Name)
	}
	for _, key := range keys {
		if t.Columns[key.Column].Generated != nil {
			return fault.Errorf("generated columns cannot be part of the PRIMARY KEY")
		}
		t.PrimaryKey = append(t.PrimaryKey, key.Column)
	}
	// As in SQLite, DESC keeps a column from being the rowid only if it stands in a column constraint.
	integer := len(keys) == 1 && t.Columns[keys[0].Column].Type == "INTEGER" && !k.Desc
	switch {
	case k.Autoincrement && !integer:
		return fault.Errorf("AUTOINCREMENT is only allowed on an INTEGER PRIMARY KEY")
	case k.Autoincrement && t.WithoutRowID:
		return fault.Errorf("AUTOINCREMENT not allowed on WITHOUT ROWID tables")
	case integer && !t.WithoutRowID:
		t.RowID, t.OnRowIDConflict, t.AutoIncrement = keys[0].Column, k.OnConflict, k.Autoincrement
		return nil
	}
	return t.addUnique(keys, FromPrimaryKey, k.OnConflict)
}

// addUnique adds an implicit index, unless there is one on the same keys.
func (t *Table) addUnique(keys []IndexKey, origin Origin, onConflict ast.ConflictAction) error {
	same := func(a, b IndexKey) bool { return a.Column == b.Column && a.Collation == b.Collation }
	for _, index := range t.Uniques {
		if !slices.EqualFunc(index.Keys, keys, same) {
			continue
		}
		if onConflict != ast.ConflictDefault && cmp.Or(index.OnConflict, onConflict) != onConflict {
			return fault.Errorf("conflicting ON CONFLICT clauses specified")
		}
		index.OnConflict = cmp.Or(index.OnConflict, onConflict)
		if origin == FromPrimaryKey {
			index.Origin = origin
		}
		return nil
	}
	entry := Entry{Kind: IndexKind, Name: fmt.Sprintf("sqlite_autoindex_%s_%d", t.Name, len(t.Uniques)+1)}
	t.Uniques = append(t.Uniques, &Index{
		Entry: entry, Table: t.Name, Origin: origin, Unique: true, OnConflict: onConflict, Keys: keys,
	})
	return nil
}

func (t *Table) addForeignKey(k *ast.Constraint, column int) error {
	to := k.References
	fk := &ForeignKey{Parent: to.Table.Name, OnDelete: to.OnDelete, OnUpdate: to.OnUpdate, Deferred: to.Deferred}
	for _, name := range to.Columns {
		fk.ParentColumns = append(fk.ParentColumns, name.Name)
	}
	switch {
	case column >= 0 && len(to.Columns) > 1:
		return fault.Errorf("foreign key on %s should reference only one column of table %s", t.Columns[column].Name,
			fk.Parent)
	case column >= 0:
		fk.Columns = []int{column}
	case len(to.Columns) > 0 && len(to.Columns) != len(k.Columns):
		return fault.Errorf("number of columns in foreign key does not match the number of columns in the referenced table")
	}
	for _, name := range k.Columns {
		i := t.Column(name.Name)
		if i < 0 {
			return fault.Errorf(`unknown column "%s" in foreign key definition`, name.Name)
		}
		fk.Columns = append(fk.Columns, i)
	}
	t.ForeignKeys = append(t.ForeignKeys, fk)
	return nil
}

func (t *Table) finish() error {
	if t.WithoutRowID && t.PrimaryKey == nil {
		return fault.Errorf("PRIMARY KEY missing on table %s", t.Name)
	}
	if !slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Generated == nil }) {
		return fault.Errorf("must have at least one non-generated column")
	}
	for _, i := range t.PrimaryKey {
		if (t.WithoutRowID || t.Strict) && i != t.RowID {
			t.Columns[i].NotNull = true
		}
	}
	return nil
}
