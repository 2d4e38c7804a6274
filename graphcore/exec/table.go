package exec

import (
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Table holds rows by column, and charges a Budget for them. The zero Table is empty.
type Table struct {
	// Columns is empty until the table has had a row.
	Columns Batch
	account Account
}

// Len returns the number of rows.
func (t *Table) Len() int { return t.Columns.Len() }

// Append adds a copy of some rows.
func (t *Table) Append(memory *Budget, rows Batch) error {
	if int64(t.Len())+int64(rows.Len()) >= column.None {
		return fault.New(fault.TooBig, "too many rows in an intermediate result")
	}
	t.Columns = column.Extend(t.Columns, len(rows))
	for i := range rows {
		t.Columns[i].Append(&rows[i])
	}
	return t.account.Charge(memory, rows.Bytes())
}

// AppendRow adds one row, which has at least one column.
func (t *Table) AppendRow(memory *Budget, row []value.Value) error {
	t.Columns = column.Extend(t.Columns, len(row))
	for i, v := range row {
		t.Columns[i].AppendValue(v)
	}
	return t.account.Charge(memory, RowBytes(row))
}

// Keep drops all rows but those at some places, and puts them in that order.
func (t *Table) Keep(memory *Budget, places []uint32) error {
	for i := range t.Columns {
		var kept column.Vector
		kept.Pick(&t.Columns[i], places)
		t.Columns[i] = kept
	}
	t.account.Close()
	return t.account.Charge(memory, t.Columns.Bytes())
}

// Rewind empties the table, and keeps its room for as many rows again.
func (t *Table) Rewind() {
	for i := range t.Columns {
		t.Columns[i].Reset(column.Ints, 0)
	}
	t.account.Close()
}

// Reset empties the table and gives its memory back.
func (t *Table) Reset() {
	for i := range t.Columns {
		t.Columns[i].Empty()
	}
	t.account.Close()
}

// TableReader gives out the rows of a table in batches.
type TableReader struct {
	rows  Batch
	at    int
	batch Batch
}

// Open puts the reader before the first of some rows. Opening it on none lets go of the last.
func (r *TableReader) Open(rows Batch) {
	clear(r.batch[:cap(r.batch)])
	r.rows, r.at = rows, 0
}

// Left returns the number of rows that have not been given out.
func (r *TableReader) Left() int { return r.rows.Len() - r.at }

// Next is Cursor's.
func (r *TableReader) Next(most int) Batch {
	from := r.at
	r.at += min(most, r.Left())
	r.batch = r.rows.Slice(from, r.at, r.batch)
	return r.batch
}
