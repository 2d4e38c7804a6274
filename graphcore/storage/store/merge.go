package store

import (
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Merge begins a new generation of a table. rows are all its live rows, in their new order.
func (w *Writer) Merge(id TableID, rows []uint32) {
	scratch := w.mem.Scratch()
	defer scratch.Release()
	t := w.edit(id)
	t.catchUp()
	renumbered := spill.Make[uint32](scratch, int(t.rows))
	for to, from := range rows {
		renumbered[from] = uint32(to)
	}
	orders := make([][]uint32, len(t.indexes))
	for i := range t.indexes {
		orders[i] = t.indexes[i].Ordered(scratch, t)
		kernel.Best().Gather(renumbered, orders[i], orders[i])
	}
	w.permute(t.columns, rows)
	t.begin(len(rows))
	for i := range t.indexes {
		w.permute(t.indexes[i].computed, rows)
		t.indexes[i].reset(w.mem, t, orders[i])
	}
	t.boundRowIDs()
}

// dropDeleted merges a table, and leaves its live rows in their order.
func (w *Writer) dropDeleted(id TableID) {
	scratch := w.mem.Scratch()
	defer scratch.Release()
	w.Merge(id, w.Table(id).LiveRows(scratch))
}

// DropUnusedValues takes the texts and blobs that no row holds out of a table's own dictionaries.
func (w *Writer) DropUnusedValues(id TableID) {
	t := w.edit(id)
	w.dropUnusedValues(t.columns)
	for i := range t.indexes {
		w.dropUnusedValues(t.indexes[i].computed)
	}
}

func (w *Writer) dropUnusedValues(columns []column.Column) {
	for i := range columns {
		if columns[i].HasUnusedValues(w.mem) {
			w.recode(&columns[i])
		}
	}
}

// recode gives a column a new dictionary of its own.
func (w *Writer) recode(c *column.Column) {
	scratch := w.mem.Scratch()
	defer scratch.Release()
	*c = c.Recode(w.mem, column.Ascend(spill.Make[uint32](scratch, c.Len()), 0))
}

func (w *Writer) permute(columns []column.Column, rows []uint32) {
	parallel.For(len(columns), func(i int) { columns[i] = columns[i].Permute(w.mem, rows) })
}

func (t *Table) boundRowIDs() {
	if ix := t.ByRowID(); t.rows > 0 {
		t.least, t.most = t.RowID(ix.at(0)), t.RowID(ix.at(ix.listed()-1))
	}
}
