package store

import (
	"iter"
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/cow"
	"github.com/aplusdb/aplus/graphcore/value"
)

// MaxRows is the most rows that a table holds, the deleted ones that are not yet merged away included.
const MaxRows = 4_000_000_000

// TableID identifies a table for all its life.
type TableID uint32

// Schema describes a table's columns.
type Schema struct {
	Name    string
	Columns []Column
	RowID   int // the column that holds the rowid
}

// Column describes one column.
type Column struct {
	Name      string
	Affinity  value.Affinity
	Collation value.Collation
}

// Table is one version of a table.
type Table struct {
	ID     TableID
	Schema *Schema

	columns []column.Column // the schema's, then the hidden ones of links
	links   []Link
	indexes []Index // the first is by rowid

	rows       uint32
	merged     uint32           // rows that the last merge left
	dead       cow.Trie[uint64] // tombstones, a bit a row
	deleted    []uint32         // since the table was merged or loaded, in the order of their deletion
	buried     uint32           // rows that were deleted before it was loaded
	storedDead *segment.Segment // the tombstones of those

	least, most int64 // bounds of all rowids of this generation

	generation Generation
	tip        *tip
	owner      cow.Epoch
	mem        *spill.Arena // of the owner
}

// Generation is equal for two versions of a table if their rows have the same numbers.
type Generation uint64

// tip is how far the memory that a table's versions share has been filled. A version that is
// behind it was rolled back to, and must not overwrite what later versions' readers see.
type tip struct{ rows, deleted int }

// Count returns the number of live rows.
func (t *Table) Count() int { return int(t.rows) - t.Tombstones() }

// Tombstones returns the number of deleted rows.
func (t *Table) Tombstones() int { return int(t.buried) + len(t.deleted) }

// Len returns the number of rows, live or deleted.
func (t *Table) Len() uint32 { return t.rows }

// Merged returns the number of rows that the last merge left.
func (t *Table) Merged() uint32 { return t.merged }

// Generation returns the table's generation.
func (t *Table) Generation() Generation { return t.generation }

// Deleted returns the rows that were deleted in this generation. That of an earlier version is a prefix of it.
func (t *Table) Deleted() []uint32 { return t.deleted }

// Live reports whether a row has no tombstone.
func (t *Table) Live(row uint32) bool { return t.dead.Get(row/64)>>(row%64)&1 == 0 }

// KeepLive removes the deleted rows from rows.
func (t *Table) KeepLive(rows []uint32) []uint32 {
	if t.dead.Empty() {
		return rows
	}
	kept, at, word := 0, uint32(column.None), uint64(0)
	for _, row := range rows {
		if row/64 != at {
			at, word = row/64, t.dead.Get(row/64)
		}
		rows[kept] = row
		kept += int(^word >> (row % 64) & 1)
	}
	return rows[:kept]
}

// LiveRows returns the live rows in the order of their numbers.
func (t *Table) LiveRows(mem *spill.Arena) []uint32 {
	return t.KeepLive(column.Ascend(spill.Make[uint32](mem, int(t.rows)), 0))
}

// Column returns a column of the schema or of a link.
func (t *Table) Column(i int) *column.Column { return &t.columns[i] }

// Value returns one value of a row, live or deleted.
func (t *Table) Value(row uint32, column int) value.Value { return t.columns[column].Value(row) }

// Row returns the values of a row, in dst if they fit.
func (t *Table) Row(row uint32, dst []value.Value) []value.Value {
	dst = dst[:0]
	for i := range t.Schema.Columns {
		dst = append(dst, t.columns[i].Value(row))
	}
	return dst
}

// RowID returns the rowid of a row.
func (t *Table) RowID(row uint32) int64 { return t.columns[t.Schema.RowID].Value(row).Int() }

// Find returns the live row with a rowid.
func (t *Table) Find(rowid int64) (row uint32, ok bool) {
	if rowid < t.least || rowid > t.most {
		return 0, false
	}
	// Rowids without gaps say where they are.
	ix := &t.indexes[0]
	if guess := uint64(rowid - t.least); guess < uint64(ix.listed()) {
		row = ix.at(int(guess))
		if t.RowID(row) == rowid && t.Live(row) {
			return row, true
		}
	}
	return t.seek(ix, []value.Value{value.NewInt(rowid)})
}

// MaxRowID returns the greatest rowid, if there is a row.
func (t *Table) MaxRowID() (int64, bool) {
	if t.Count() == 0 {
		return 0, false
	}
	if last := t.rows - 1; t.RowID(last) == t.most && t.Live(last) {
		return t.most, true
	}
	var c Cursor
	c.Seek(t, t.ByRowID(), &Range{Reverse: true})
	row, _ := c.Next()
	return t.RowID(row), true
}

// Rows yields the live rows by rowid.
func (t *Table) Rows() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		var c Cursor
		c.Seek(t, t.ByRowID(), &Range{})
		for row, ok := c.Next(); ok && yield(row); row, ok = c.Next() {
		}
	}
}

// InRowIDOrder reports whether rowids ascend with row numbers.
func (t *Table) InRowIDOrder() bool { return t.indexes[0].ascending }

// Bytes returns the memory of the columns and the order of rowids, without key spaces and other indexes.
func (t *Table) Bytes() int64 {
	size := t.indexes[0].Bytes() + 4*int64(t.Tombstones())
	for i := range t.columns {
		size += t.columns[i].Bytes()
	}
	return size
}

// begin starts a generation, all of whose rows are in the columns, and none yet in an index.
func (t *Table) begin(rows int) {
	t.rows, t.merged = uint32(rows), uint32(rows)
	t.dead, t.deleted = cow.Trie[uint64]{}, nil
	t.buried, t.storedDead = 0, nil
	t.least, t.most = math.MaxInt64, math.MinInt64
	t.generation = Generation(cow.NewEpoch())
	t.tip = &tip{rows: rows}
}

// clone returns a copy that an epoch may change. Unless it is for a fork, it may go on filling the shared memory.
func (t *Table) clone(epoch cow.Epoch, forked bool) *Table {
	c := *t
	c.owner = epoch
	c.columns = slices.Clone(t.columns)
	c.indexes = slices.Clone(t.indexes)
	for i := range c.indexes {
		c.indexes[i].computed = slices.Clone(c.indexes[i].computed)
	}
	if !forked && *t.tip == (tip{int(t.rows), len(t.deleted)}) {
		return &c
	}
	c.tip = &tip{int(t.rows), len(t.deleted)}
	c.deleted = slices.Clip(t.deleted)
	for i := range c.columns {
		c.columns[i].Detach()
	}
	for _, ix := range c.indexes {
		for i := range ix.computed {
			ix.computed[i].Detach()
		}
	}
	return &c
}
