package store

import (
	"cmp"
	"slices"
	"sort"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/cow"
	"github.com/aplusdb/aplus/graphcore/value"
)

// IndexDef describes an ordered index. Its expressions read source 0.
type IndexDef struct {
	Name   string
	Keys   []IndexKey
	Where  *expr.Expr
	Unique bool
}

// Equal reports whether two definitions are the same.
func (d *IndexDef) Equal(other *IndexDef) bool {
	sameKey := func(a, b IndexKey) bool {
		return a.Collation == b.Collation && a.Descending == b.Descending && expr.Equal(a.Expr, b.Expr)
	}
	return d.Name == other.Name && d.Unique == other.Unique && expr.Equal(d.Where, other.Where) &&
		slices.EqualFunc(d.Keys, other.Keys, sameKey)
}

// isComputed reports whether the index needs columns of its own.
func (d *IndexDef) isComputed() bool {
	return d.Where != nil || slices.ContainsFunc(d.Keys, func(k IndexKey) bool { return k.Expr.Op != expr.Column })
}

// IndexKey is one key of an ordered index.
type IndexKey struct {
	Expr       *expr.Expr
	Collation  value.Collation
	Descending bool
}

// Index lists rows by their keys, then by rowid. It holds row numbers only, in three sorted parts:
// what the last bulk build sorted; a run of rows that arrived in order after all of those, which takes
// no memory; and a tree of the others. Deleted rows leave the tree, and stay in the other parts.
type Index struct {
	*IndexDef
	// computed holds the keys and then 1 for members, if the index is partial or a key is not a column.
	computed []column.Column

	sorted           column.Packed
	runStart, runEnd uint32
	tree             cow.Sequence
	storedTree       *segment.Segment // that the tree was loaded from, until it changes

	// finger is the place in the tree that changed last. An update mostly wants the same again.
	finger int
	gaps   gaps

	covered   uint32    // rows from here on are not yet listed
	ascending bool      // the run holds every row
	unlisted  *unlisted // optional, and only while the writer has rows that are not listed
}

// ByRowID returns the index that lists rows by rowid.
func (t *Table) ByRowID() *Index { return &t.indexes[0] }

// Indexes returns the ordered indexes, that by rowid first.
func (t *Table) Indexes() []Index { return t.indexes }

// Index returns the ordered index with a name, or nil. That by rowid has the empty name.
func (t *Table) Index(name string) *Index {
	for i := range t.indexes {
		if t.indexes[i].Name == name {
			return &t.indexes[i]
		}
	}
	return nil
}

// LeadsIndex reports whether a column is the first key of an ordered index of all rows.
func (t *Table) LeadsIndex(column int) bool {
	return slices.ContainsFunc(t.indexes, func(ix Index) bool {
		return ix.Where == nil && ix.Keys[0].Expr.Op == expr.Column && ix.Keys[0].Expr.Index == column
	})
}

// Bytes returns the memory in use.
func (ix *Index) Bytes() int64 {
	size := ix.sorted.Bytes() + 7*int64(ix.tree.Len())
	for i := range ix.computed {
		size += ix.computed[i].Bytes()
	}
	return size
}

func (ix *Index) key(t *Table, i int) *column.Column {
	if ix.computed != nil {
		return &ix.computed[i]
	}
	return &t.columns[ix.Keys[i].Expr.Index]
}

func (ix *Index) member(row uint32) bool {
	return ix.Where == nil || !ix.computed[len(ix.Keys)].Value(row).IsNull()
}

func (ix *Index) appendComputed(values []value.Value) (rest []value.Value) {
	for i := range ix.computed {
		ix.computed[i].Append(values[i])
	}
	return values[len(ix.computed):]
}

// compareKey compares the i-th key of a row with v, in the index's order.
func (ix *Index) compareKey(t *Table, row uint32, i int, v value.Value) int {
	key := &ix.Keys[i]
	order := ix.key(t, i).Compare(row, v, key.Collation)
	if key.Descending {
		return -order
	}
	return order
}

func (ix *Index) compareKeys(t *Table, a, b uint32) int {
	for i := range ix.Keys {
		order := ix.key(t, i).CompareRows(a, b, ix.Keys[i].Collation)
		if ix.Keys[i].Descending {
			order = -order
		}
		if order != 0 {
			return order
		}
	}
	return 0
}

func (ix *Index) compare(t *Table, a, b uint32) int {
	if order := ix.compareKeys(t, a, b); order != 0 {
		return order
	}
	return cmp.Or(cmp.Compare(t.RowID(a), t.RowID(b)), cmp.Compare(a, b))
}

// build lists all live rows by sorting them.
func (ix *Index) build(t *Table) {
	scratch := t.mem.Scratch()
	defer scratch.Release()
	rows := slices.DeleteFunc(t.LiveRows(scratch), func(row uint32) bool { return !ix.member(row) })
	if ix.Name != "" && !t.InRowIDOrder() {
		t.columns[t.Schema.RowID].SortRows(scratch, rows, value.Binary, column.Order{})
	}
	for i, key := range slices.Backward(ix.Keys) {
		order := column.Order{Descending: key.Descending, NullsLast: key.Descending}
		ix.key(t, i).SortRows(scratch, rows, key.Collation, order)
	}
	ix.reset(t.mem, t, rows)
}

// Ordered returns the live rows of the index, in its order.
func (ix *Index) Ordered(mem *spill.Arena, t *Table) []uint32 {
	// The listed rows wait at the end, and make way for those of the tree, each of which needs only a short search.
	rows := spill.Make[uint32](mem, ix.tree.Len()+ix.listed()+kernel.Slack)
	listed := rows[ix.tree.Len():][:ix.listed()]
	ix.sorted.Unpack(0, listed[:ix.sorted.Len()])
	column.Ascend(listed[ix.sorted.Len():], ix.runStart)
	rows = rows[:0]
	for run := range ix.tree.Runs() {
		for _, row := range run {
			before := gallop(len(listed), func(i int) bool { return ix.compare(t, listed[i], row) > 0 })
			rows = append(append(rows, listed[:before]...), row)
			listed = listed[before:]
		}
	}
	return t.KeepLive(append(rows, listed...))
}

// gallop is sort.Search for an answer that is likely to be small.
func gallop(n int, reached func(i int) bool) int {
	step := 1
	for step <= n && !reached(step-1) {
		step *= 2
	}
	first := step / 2
	return first + sort.Search(min(step-1, n)-first, func(i int) bool { return reached(first + i) })
}

// reset makes some rows the sorted part, and the only ones.
func (ix *Index) reset(mem *spill.Arena, t *Table, rows []uint32) {
	ix.sorted, ix.unlisted, ix.gaps = column.Packed{}, nil, gaps{}
	ix.tree, ix.storedTree = cow.Sequence{}, nil
	ix.runStart, ix.runEnd, ix.covered = 0, t.rows, t.rows
	ix.ascending = len(rows) == int(t.rows) && slices.IsSorted(rows)
	if !ix.ascending {
		ix.sorted = column.Pack(mem, rows)
		ix.runStart = t.rows
	}
}

// manyUnlisted is how many new rows make it worth sorting an index anew, if they are a good share of the table too.
const manyUnlisted = 1024

func (t *Table) catchUp() {
	if slices.ContainsFunc(t.indexes, func(ix Index) bool { return t.rows-ix.covered > manyUnlisted }) {
		parallel.For(len(t.indexes)-1, func(i int) { t.indexes[i+1].catchUp(t) })
	}
	for i := range t.indexes {
		t.indexes[i].catchUp(t)
	}
}

// catchUp lists the rows that were appended since the last call.
func (ix *Index) catchUp(t *Table) {
	ix.unlisted = nil
	if behind := t.rows - ix.covered; behind > manyUnlisted && behind > t.rows/8 {
		ix.build(t)
	}
	for ; ix.covered < t.rows; ix.covered++ {
		row := ix.covered
		if row == ix.runEnd && ix.member(row) && ix.followsRun(t, row) {
			ix.runEnd++
			continue
		}
		ix.ascending = false
		if ix.member(row) && t.Live(row) {
			ix.storedTree = nil
			ix.finger = ix.tree.SearchNear(ix.finger, func(other uint32) bool { return ix.compare(t, other, row) > 0 })
			ix.tree.Insert(t.owner, ix.finger, row)
		}
	}
}

func (ix *Index) followsRun(t *Table, row uint32) bool {
	if ix.runEnd > ix.runStart {
		return ix.compare(t, ix.runEnd-1, row) < 0
	}
	return ix.sorted.Len() == 0 || ix.compare(t, ix.sorted.At(uint32(ix.sorted.Len()-1)), row) < 0
}

// remove takes account of a row that has just got its tombstone.
func (ix *Index) remove(t *Table, row uint32) {
	switch {
	case row >= ix.covered || !ix.member(row):
	case row < ix.runEnd:
		ix.widenGaps(t, row)
	default:
		if ix.finger >= ix.tree.Len() || ix.tree.At(ix.finger) != row {
			ix.finger = ix.tree.Search(func(other uint32) bool { return ix.compare(t, other, row) >= 0 })
		}
		ix.storedTree = nil
		ix.tree.Remove(t.owner, ix.finger)
	}
}

func (ix *Index) hasDuplicate(t *Table) bool {
	var c Cursor
	c.Seek(t, ix, &Range{})
	previous, _ := c.Next()
	for row, ok := c.Next(); ok; row, ok = c.Next() {
		if ix.compareKeys(t, previous, row) == 0 && !ix.hasNull(t, row) {
			return true
		}
		previous = row
	}
	return false
}

func (ix *Index) hasNull(t *Table, row uint32) bool {
	for i := range ix.Keys {
		if ix.key(t, i).Value(row).IsNull() {
			return true
		}
	}
	return false
}
