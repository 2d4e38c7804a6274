package store

import (
	"errors"
	"fmt"

	"github.com/aplusdb/aplus/graphcore/value"
)

// Verify reports the first way in which an ordered index differs from the table.
func (ix *Index) Verify(t *Table) error {
	var w Writer
	var values []value.Value
	members := 0
	for _, row := range t.LiveRows(nil) {
		if ix.computed != nil {
			values = t.Row(row, values)
			w.keys = w.keys[:0]
			if err := w.compute(ix, values); err != nil {
				return err
			}
		}
		for i := range ix.computed {
			if !value.Identical(w.keys[i], ix.computed[i].Value(row)) {
				return fmt.Errorf("has a wrong key for row %d", t.RowID(row))
			}
		}
		if ix.member(row) {
			members++
		}
	}
	var c Cursor
	c.Seek(t, ix, &Range{})
	listed, previous := 0, uint32(0)
	for row, ok := c.Next(); ok; row, ok = c.Next() {
		if !t.Live(row) || !ix.member(row) || (listed > 0 && ix.compare(t, previous, row) >= 0) {
			return fmt.Errorf("has row %d out of place", t.RowID(row))
		}
		listed, previous = listed+1, row
	}
	if listed != members {
		return fmt.Errorf("lists %d rows instead of %d", listed, members)
	}
	if ix.Unique && ix.hasDuplicate(t) {
		return errors.New("has a key twice")
	}
	return nil
}

// Len returns the number of live rows in the index.
func (ix *Index) Len(t *Table) int {
	if ix.Where == nil {
		return t.Count()
	}
	var c Cursor
	c.Seek(t, ix, &Range{})
	n := 0
	for _, ok := c.Next(); ok; _, ok = c.Next() {
		n++
	}
	return n
}
