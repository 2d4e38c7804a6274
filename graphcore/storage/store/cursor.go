package store

import (
	"slices"
	"sort"

	"github.com/aplusdb/aplus/graphcore/value"
)

// Range selects the rows of an ordered index whose first keys equal Prefix, and whose
// next key lies between Low and High. With either bound, that key is not NULL.
type Range struct {
	Prefix    []value.Value
	Low, High Bound
	Reverse   bool
}

// Bound is one end of a Range. A NULL Value leaves that end open.
type Bound struct {
	Value     value.Value
	Exclusive bool
}

func (b Bound) excludes() bool { return b.Exclusive || b.Value.IsNull() }

// Cursor walks the live rows of a Range.
type Cursor struct {
	table   *Table
	index   *Index
	reverse bool

	// What is left of the sorted part followed by the run, and of the tree.
	from, to         int
	treeFrom, treeTo int

	leaf      []uint32
	leafStart int
}

// at returns the i-th row of the sorted part followed by the run.
func (ix *Index) at(i int) uint32 {
	if i < ix.sorted.Len() {
		return ix.sorted.At(uint32(i))
	}
	return ix.runStart + uint32(i-ix.sorted.Len())
}

func (ix *Index) listed() int { return ix.sorted.Len() + int(ix.runEnd-ix.runStart) }

// place returns whether a row lies before (-1), in (0) or after (1) a range.
func (ix *Index) place(t *Table, row uint32, r *Range) int {
	for i, v := range r.Prefix {
		if order := ix.compareKey(t, row, i, v); order != 0 {
			return order
		}
	}
	if r.Low.Value.IsNull() && r.High.Value.IsNull() {
		return 0
	}
	key, values := &ix.Keys[len(r.Prefix)], ix.key(t, len(r.Prefix))
	side := 0
	// An open lower end is NULL, which only the NULLs equal, and they are left out.
	if order := values.Compare(row, r.Low.Value, key.Collation); order < 0 || (order == 0 && r.Low.excludes()) {
		side = -1
	} else if !r.High.Value.IsNull() {
		if order := values.Compare(row, r.High.Value, key.Collation); order > 0 || (order == 0 && r.High.Exclusive) {
			side = 1
		}
	}
	if key.Descending {
		return -side
	}
	return side
}

// Seek puts the cursor before the first row of a range.
func (c *Cursor) Seek(t *Table, ix *Index, r *Range) {
	*c = Cursor{table: t, index: ix, reverse: r.Reverse}
	// A program often reads the row that it has just written.
	c.treeFrom = ix.tree.SearchNear(ix.finger, func(row uint32) bool { return ix.place(t, row, r) >= 0 })
	c.treeTo = ix.tree.SearchNear(c.treeFrom, func(row uint32) bool { return ix.place(t, row, r) > 0 })
	if c.treeFrom < c.treeTo && ix.Unique && len(r.Prefix) == len(ix.Keys) &&
		!slices.ContainsFunc(r.Prefix, value.Value.IsNull) {
		return // the key's only row is found
	}
	n := ix.listed()
	c.from = sort.Search(n, func(i int) bool { return ix.place(t, ix.at(i), r) >= 0 })
	// Most ranges are short, so their end is found by galloping.
	c.to = c.from + gallop(n-c.from, func(i int) bool { return ix.place(t, ix.at(c.from+i), r) > 0 })
}

// Remaining returns how many rows are left at most.
func (c *Cursor) Remaining() int { return c.to - c.from + c.treeTo - c.treeFrom }

func (c *Cursor) treeAt(i int) uint32 {
	if i < c.leafStart || i >= c.leafStart+len(c.leaf) {
		c.leaf, c.leafStart = c.index.tree.Leaf(i)
	}
	return c.leaf[i-c.leafStart]
}

// Next returns the next row.
func (c *Cursor) Next() (row uint32, ok bool) {
	row, ok = c.nextListed()
	if c.treeFrom < c.treeTo {
		j := c.treeFrom
		if c.reverse {
			j = c.treeTo - 1
		}
		if other := c.treeAt(j); !ok || (c.index.compare(c.table, other, row) < 0) != c.reverse {
			c.step(&c.treeFrom, &c.treeTo)
			return other, true
		}
	}
	if ok {
		c.step(&c.from, &c.to)
	}
	return row, ok
}

func (c *Cursor) step(from, to *int) {
	if c.reverse {
		*to--
	} else {
		*from++
	}
}

// nextListed passes the deleted rows that come next in the sorted part and the run, and returns the row after them.
func (c *Cursor) nextListed() (row uint32, ok bool) {
	for c.from < c.to {
		i := c.from
		if c.reverse {
			i = c.to - 1
		}
		if row := c.index.at(i); c.table.Live(row) {
			return row, true
		}
		if dead := c.index.gaps.around(i); c.reverse {
			c.to = max(dead.from, c.from)
		} else {
			c.from = min(dead.to, c.to)
		}
	}
	return 0, false
}

// Fill reads the next rows into out, and returns how many. Fewer than len(out) means that none is left.
func (c *Cursor) Fill(out []uint32) int {
	for i := range out {
		row, ok := c.Next()
		if !ok {
			return i
		}
		out[i] = row
	}
	return len(out)
}

// seek returns any live row whose keys start with key.
func (t *Table) seek(ix *Index, key []value.Value) (uint32, bool) {
	r := Range{Prefix: key}
	reached := func(row uint32) bool { return ix.place(t, row, &r) >= 0 }
	if n := ix.listed(); n > 0 && reached(ix.at(n-1)) {
		for i := sort.Search(n, func(i int) bool { return reached(ix.at(i)) }); i < n && ix.place(t, ix.at(i), &r) == 0; i++ {
			if row := ix.at(i); t.Live(row) {
				return row, true
			}
		}
	}
	if i := ix.tree.Search(reached); i < ix.tree.Len() {
		leaf, first := ix.tree.Leaf(i)
		return leaf[i-first], ix.place(t, leaf[i-first], &r) == 0
	}
	return 0, false
}
