package store

import (
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Files hold no table beyond these bounds, so that no few bytes can ask for much memory.
const (
	// MaxStoredID is the greatest ID of a table in a file.
	MaxStoredID    = 1<<22 - 1
	maxStoredWidth = 1 << 12
)

// AppendShape appends what a file knows of a table besides its rows: its ID, its width and the place of its rowid.
func AppendShape(data []byte, t *Table) []byte {
	return wire.AppendCount(wire.AppendCount(wire.AppendCount(data, t.ID), len(t.Schema.Columns)), t.Schema.RowID)
}

// DecodeShape reads a shape as a schema without names, affinities and collations. Rename supplies those.
func DecodeShape(r *wire.Reader) (TableID, Schema) {
	id := r.Count(MaxStoredID)
	width := r.Count(maxStoredWidth)
	return TableID(id), Schema{Columns: make([]Column, width), RowID: r.Count(width - 1)}
}

var errRowIDs = errors.New("the rowids are not distinct integers")

// Restore is Install for columns that were read from a file of format 1: it checks their rowids.
// Columns that are keyed stay so, and the first Relink makes their dictionaries its spaces.
func (w *Writer) Restore(id TableID, schema Schema, columns []column.Column) error {
	order, ok := orderOfRowIDs(&columns[schema.RowID])
	if !ok {
		return errRowIDs
	}
	t := &Table{ID: id, Schema: &schema, columns: columns, owner: w.epoch, mem: w.mem}
	t.begin(len(order))
	t.indexes = []Index{{IndexDef: rowIDIndex(&schema)}}
	t.indexes[0].reset(w.mem, t, order)
	t.boundRowIDs()
	w.put(id, t)
	return nil
}

// orderOfRowIDs returns the rows in the order of their values, if those are distinct integers.
func orderOfRowIDs(c *column.Column) ([]uint32, bool) {
	least, most := int64(math.MaxInt64), int64(math.MinInt64)
	var mu sync.Mutex
	integers := eachRowID(c, func(_ uint32, rowids []int64) {
		low, high := slices.Min(rowids), slices.Max(rowids)
		mu.Lock()
		defer mu.Unlock()
		least, most = min(least, low), max(most, high)
	})
	if !integers || c.Len() == 0 {
		return nil, integers
	}
	if span := uint64(most - least); span < 2*uint64(c.Len()) {
		return placeRowIDs(c, least, int(span)+1)
	}
	order := column.Iota(c.Len())
	c.SortRows(nil, order, value.Binary, column.Order{})
	for i := 1; i < len(order); i++ {
		if c.Value(order[i-1]).Int() == c.Value(order[i]).Int() {
			return nil, false
		}
	}
	return order, true
}

// placeRowIDs orders rowids that have few gaps without sorting: each says where its row belongs.
func placeRowIDs(c *column.Column, least int64, span int) ([]uint32, bool) {
	places := make([]uint32, span) // one more than the row
	eachRowID(c, func(first uint32, rowids []int64) {
		for i, rowid := range rowids {
			places[rowid-least] = first + uint32(i) + 1 // equal rowids may race, but leave too few places filled either way
		}
	})
	order := places[:0]
	for _, place := range places {
		if place != 0 {
			order = append(order, place-1)
		}
	}
	return order, len(order) == c.Len()
}

// eachRowID visits the values of a column in batches, in parallel. It reports whether all were integers.
func eachRowID(c *column.Column, visit func(first uint32, rowids []int64)) bool {
	const batch, task = 1 << 10, 1 << 17
	var failed atomic.Bool
	parallel.For((c.Len()+task-1)/task, func(part int) {
		var v column.Vector
		rows := make([]uint32, min(c.Len(), batch))
		for first := part * task; first < min((part+1)*task, c.Len()); first += batch {
			rows = rows[:min(batch, c.Len()-first)]
			for i := range rows {
				rows[i] = uint32(first + i)
			}
			c.Gather(rows, &v)
			if !toIntegers(&v) {
				failed.Store(true)
				return
			}
			visit(uint32(first), v.Words)
		}
	})
	return !failed.Load()
}

// toIntegers puts the values of a vector into its Words, if all are integers. The least one is NullWord there.
func toIntegers(v *column.Vector) bool {
	v.DecodeInts()
	if v.Encoding == column.Ints {
		return !slices.Contains(v.Words, column.NullWord)
	}
	v.Widen()
	v.Words = column.Resize(v.Words, len(v.Values))
	for i, item := range v.Values {
		v.Words[i] = item.Int()
		if !item.IsInt() {
			return false
		}
	}
	return true
}
