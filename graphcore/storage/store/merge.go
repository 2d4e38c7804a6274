package store

import (
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Merge begins a new generation of a table. rows are all its live rows, in their new order.
func (w *Writer) Merge(id TableID, rows []uint32) {
	t := w.edit(id)
	t.catchUp()
	renumbered := make([]uint32, t.rows)
	for to, from := range rows {
		renumbered[from] = uint32(to)
	}
	orders := make([][]uint32, len(t.indexes))
	for i := range t.indexes {
		var c Cursor
		c.Seek(t, &t.indexes[i], &Range{})
		orders[i] = make([]uint32, len(rows))
		orders[i] = orders[i][:c.Fill(orders[i])]
		for j, row := range orders[i] {
			orders[i][j] = renumbered[row]
		}
	}
	permute(t.columns, rows)
	t.begin(len(rows))
	for i := range t.indexes {
		permute(t.indexes[i].computed, rows)
		t.indexes[i].reset(t, orders[i])
	}
	t.boundRowIDs()
}

func permute(columns []column.Column, rows []uint32) {
	parallel.For(len(columns), func(i int) { columns[i] = columns[i].Permute(rows) })
}

func (t *Table) boundRowIDs() {
	if ix := t.ByRowID(); t.rows > 0 {
		t.least, t.most = t.RowID(ix.at(0)), t.RowID(ix.at(ix.listed()-1))
	}
}
