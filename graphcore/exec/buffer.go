package exec

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
)

const (
	valueBytes = 16
	keptValues = 1024 // the most that a released buffer keeps room for
)

// RowBytes returns the memory that holding a row takes.
func RowBytes(row []value.Value) int {
	bytes := len(row) * valueBytes
	for _, v := range row {
		bytes += len(v.Str())
	}
	return bytes
}

// Buffer holds rows of one width, and charges a Budget for them. The zero Buffer is empty.
type Buffer struct {
	values      []value.Value
	width, rows int
	account     Account
}

// Len returns the number of rows.
func (b *Buffer) Len() int { return b.rows }

// Row returns row i. Writing to it changes the buffer, until the next Append.
func (b *Buffer) Row(i int) []value.Value { return b.values[i*b.width : (i+1)*b.width : (i+1)*b.width] }

// Append adds a copy of row, which has at least one column.
func (b *Buffer) Append(memory *Budget, row []value.Value) error {
	bytes := RowBytes(row) - len(row)*valueBytes
	extra := 0
	if len(b.values)+len(row) > cap(b.values) {
		extra = max(len(b.values), 4*len(row))
		bytes += (len(b.values) + extra - cap(b.values)) * valueBytes
	}
	if err := b.account.Charge(memory, bytes); err != nil {
		return err
	}
	b.values = append(slices.Grow(b.values, extra), row...)
	b.width = len(row)
	b.rows++
	return nil
}

// Replace overwrites row i.
func (b *Buffer) Replace(memory *Budget, i int, row []value.Value) error {
	old := b.Row(i)
	if err := b.account.Charge(memory, RowBytes(row)-RowBytes(old)); err != nil {
		return err
	}
	copy(old, row)
	return nil
}

// Reset empties the buffer and gives its memory back.
func (b *Buffer) Reset() {
	if cap(b.values) > keptValues {
		b.values = nil
	}
	clear(b.values)
	b.values, b.rows = b.values[:0], 0
	b.account.Close()
}
