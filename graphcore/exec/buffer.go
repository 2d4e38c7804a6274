package exec

import (
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

const (
	valueBytes = 16
	chunkRows  = 512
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
	// chunks have chunkRows rows each, so that a large buffer grows without being copied.
	chunks      [][]value.Value
	width, rows int
	account     Account
}

// Len returns the number of rows.
func (b *Buffer) Len() int { return b.rows }

// Row returns row i. Writing to it changes the buffer, until the next Append.
func (b *Buffer) Row(i int) []value.Value {
	start := int(uint(i)%chunkRows) * b.width
	return b.chunks[uint(i)/chunkRows][start : start+b.width : start+b.width]
}

// Append adds a copy of row, which has at least one column.
func (b *Buffer) Append(memory *Budget, row []value.Value) error {
	if err := b.account.Charge(memory, RowBytes(row)); err != nil {
		return err
	}
	at := b.rows / chunkRows
	if at == len(b.chunks) {
		b.chunks = append(b.chunks, make([]value.Value, 0, min(at, 1)*chunkRows*len(row)))
	}
	b.chunks[at] = append(b.chunks[at], row...)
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
	if len(b.chunks) > 1 || len(b.chunks) == 1 && cap(b.chunks[0]) > keptValues {
		b.chunks = nil
	} else if len(b.chunks) == 1 {
		clear(b.chunks[0])
		b.chunks[0] = b.chunks[0][:0]
	}
	b.rows = 0
	b.account.Close()
}

// VectorBytes returns the memory that holding the values of a vector takes.
func VectorBytes(v *column.Vector) int {
	if v.Encoding == column.Mixed {
		return RowBytes(v.Values)
	}
	return 8 * len(v.Words)
}
