package store

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// CreateTable adds an empty table.
func (w *Writer) CreateTable(id TableID, schema Schema) {
	columns := make([]column.Column, len(schema.Columns))
	for i := range columns {
		columns[i] = column.New(w.mem)
	}
	w.Install(id, schema, columns)
}

// Install adds or replaces a table with the given columns, which hold equally many rows
// with distinct integer rowids. It has no links and no ordered indexes.
func (w *Writer) Install(id TableID, schema Schema, columns []column.Column) {
	t := &Table{ID: id, Schema: &schema, columns: columns, owner: w.epoch, mem: w.mem}
	t.begin(columns[0].Len())
	t.indexes = []Index{{IndexDef: rowIDIndex(&schema)}}
	t.indexes[0].build(t)
	t.boundRowIDs()
	w.put(id, t)
}

func rowIDIndex(schema *Schema) *IndexDef {
	return &IndexDef{Keys: []IndexKey{{Expr: expr.NewColumn(0, schema.RowID)}}, Unique: true}
}

// DropTable removes a table.
func (w *Writer) DropTable(id TableID) { w.put(id, nil) }

// Rename gives a table and its columns other names.
func (w *Writer) Rename(id TableID, schema Schema) { w.edit(id).Schema = &schema }

// AddColumn inserts a column that holds fill in every row. It drops the table's ordered indexes and links.
func (w *Writer) AddColumn(id TableID, schema Schema, at int, fill value.Value) {
	t := w.unlinked(id)
	added := column.New(w.mem)
	for range t.rows {
		added.Append(fill)
	}
	added.Seal()
	t.reshape(schema, slices.Insert(t.columns, at, added))
}

// DropColumn removes a column. It drops the table's ordered indexes and links.
func (w *Writer) DropColumn(id TableID, schema Schema, at int) {
	t := w.unlinked(id)
	t.reshape(schema, slices.Delete(t.columns, at, at+1))
}

func (w *Writer) unlinked(id TableID) *Table {
	w.dropDeleted(id)
	w.relink(id, nil, nil)
	return w.edit(id)
}

func (t *Table) reshape(schema Schema, columns []column.Column) {
	t.Schema, t.columns, t.indexes = &schema, columns, t.indexes[:1]
	t.indexes[0].IndexDef = rowIDIndex(&schema)
}

// CreateIndex adds an ordered index, unless it is unique and two rows have the same key.
func (w *Writer) CreateIndex(id TableID, def IndexDef) (duplicate bool, err error) {
	t, ix := w.edit(id), Index{IndexDef: &def}
	if def.isComputed() {
		for range len(def.Keys) + 1 {
			ix.computed = append(ix.computed, column.New(w.mem))
		}
		var values []value.Value
		for row := range t.rows {
			w.keys = w.keys[:0]
			if t.Live(row) {
				values = t.Row(row, values)
				if err := w.compute(&ix, values); err != nil {
					return false, err
				}
			} else {
				w.keys = append(w.keys, make([]value.Value, len(ix.computed))...)
			}
			ix.appendComputed(w.keys)
		}
	}
	ix.build(t)
	if def.Unique && ix.hasDuplicate(t) {
		return true, nil
	}
	t.indexes = append(t.indexes, ix)
	return false, nil
}

// BindIndex gives its definition to an index that was loaded. It reports false if no such index waits for one.
func (w *Writer) BindIndex(id TableID, def IndexDef) bool {
	ix := w.edit(id).Index(def.Name)
	if ix == nil || ix.Keys != nil || len(ix.computed) != column.Bit(def.isComputed())*(len(def.Keys)+1) {
		return false
	}
	ix.IndexDef = &def
	return true
}

// DropIndex removes an ordered index.
func (w *Writer) DropIndex(id TableID, name string) {
	t := w.edit(id)
	t.indexes = slices.DeleteFunc(t.indexes, func(ix Index) bool { return name != "" && ix.Name == name })
}
