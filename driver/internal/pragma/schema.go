package pragma

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// shape returns a table, or one with the columns of the view or system table of that name, or an empty one.
func (s *source) shape(name string) (*catalog.Table, error) {
	if t := s.Catalog.Table(name); t != nil {
		return t, nil
	}
	t := new(catalog.Table)
	if view := s.Catalog.View(name); view != nil {
		shape, err := bind.RowOf(s.names(), s.name, view)
		return cmp.Or(shape, t), err
	}
	if system := s.describe(name); system != nil {
		t.Columns = system.Columns
	}
	return t, nil
}

func tableXInfo(s *source, name string) (list rows, err error) {
	t, err := s.shape(name)
	for i, c := range t.Columns {
		hidden := 0
		if c.Stored {
			hidden = 3
		} else if c.Generated != nil {
			hidden = 2
		}
		list = append(list, row{
			number(i), text(c.Name), text(c.Type), value.NewBool(c.NotNull), textOrNull(c.DefaultText),
			number(slices.Index(t.PrimaryKey, i) + 1), number(hidden),
		})
	}
	return list, err
}

func tableInfo(s *source, name string) (list rows, err error) {
	all, err := tableXInfo(s, name)
	for _, column := range all {
		if hidden := len(column) - 1; column[hidden].Int() == 0 {
			column[0] = number(len(list))
			list = append(list, column[:hidden])
		}
	}
	return list, err
}

func tableList(s *source, only string) (list rows, _ error) {
	databases := s.meant()
	if temp, _ := s.source(bind.Temp, ""); !s.qualified && s.databases[0].name != bind.Temp {
		databases = slices.Insert(databases, 1, temp)
	}
	for _, db := range databases {
		list = append(list, db.tables(only)...)
	}
	return list, nil
}

func (s *source) tables(only string) (list rows) {
	add := func(kind catalog.Kind, name string) {
		if only == "" || catalog.SameName(only, name) {
			t, _ := s.shape(name) // a view that cannot be read has no columns
			list = append(list, row{
				text(s.name), text(name), text(kind.String()), number(len(t.Columns)),
				value.NewBool(t.WithoutRowID && kind == catalog.TableKind), value.NewBool(t.Strict),
			})
		}
	}
	for _, e := range slices.Backward(s.Catalog.Entries()) {
		if e.Kind == catalog.TableKind || e.Kind == catalog.ViewKind {
			add(e.Kind, e.Name)
		}
	}
	if s.name == bind.Temp {
		add(catalog.TableKind, "sqlite_temp_schema")
	} else {
		add(catalog.TableKind, "sqlite_schema")
	}
	return list
}

func indexList(s *source, table string) (list rows, _ error) {
	for _, index := range slices.Backward(s.Catalog.IndexesOn(table)) {
		list = append(list, row{
			number(len(list)), text(index.Name), value.NewBool(index.Unique), text(string(index.Origin)),
			value.NewBool(index.Where != nil),
		})
	}
	return list, nil
}

// The cid of what is not a column.
const (
	rowIDKey      = -1
	expressionKey = -2
)

func indexXInfo(s *source, name string) (list rows, _ error) {
	index := s.Catalog.Index(name)
	if index == nil {
		return nil, nil
	}
	t, _ := s.shape(index.Table)
	add := func(key catalog.IndexKey, isKey bool) {
		var column value.Value
		if key.Column >= 0 {
			column = text(t.Columns[key.Column].Name)
		} else if isKey {
			key.Column = expressionKey
		}
		list = append(list, row{
			number(len(list)), number(key.Column), column, value.NewBool(key.Descending), text(key.Collation.String()),
			value.NewBool(isKey),
		})
	}
	for _, key := range index.Keys {
		add(key, true)
	}
	for _, column := range locators(t, index) {
		key := catalog.IndexKey{Column: column}
		if column >= 0 {
			key.Collation = t.Columns[column].Collation
		}
		add(key, false)
	}
	return list, nil
}

// locators returns what SQLite keeps in an index after its keys.
func locators(t *catalog.Table, index *catalog.Index) (columns []int) {
	if !t.WithoutRowID {
		return []int{rowIDKey}
	}
	columns = slices.Clone(t.PrimaryKey)
	if index.Origin == catalog.FromPrimaryKey {
		for i := range t.Columns {
			columns = append(columns, i)
		}
	}
	return slices.DeleteFunc(columns, func(column int) bool {
		return slices.ContainsFunc(index.Keys, func(key catalog.IndexKey) bool { return key.Column == column })
	})
}

func indexInfo(s *source, name string) (list rows, err error) {
	all, err := indexXInfo(s, name)
	for _, key := range all {
		if key[len(key)-1].IsTrue() {
			list = append(list, key[:3])
		}
	}
	return list, err
}

// numbered returns a table's foreign keys by their numbers, which count from the last.
func numbered(t *catalog.Table) []*catalog.ForeignKey {
	keys := slices.Clone(t.ForeignKeys)
	slices.Reverse(keys)
	return keys
}

func foreignKeyList(s *source, name string) (list rows, _ error) {
	t := s.Catalog.Table(name)
	if t == nil {
		return nil, nil
	}
	for id, fk := range numbered(t) {
		for i, column := range fk.Columns {
			var to value.Value
			if fk.ParentColumns != nil {
				to = text(fk.ParentColumns[i])
			}
			list = append(list, row{
				number(id), number(i), text(fk.Parent), text(t.Columns[column].Name), to,
				text(fk.OnUpdate.String()), text(fk.OnDelete.String()), text("NONE"),
			})
		}
	}
	return list, nil
}
