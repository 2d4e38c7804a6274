package exec

import "github.com/aplusdb/aplus/graphcore/value"

// RowReader reads a Cursor a row at a time.
type RowReader struct {
	Cursor
	batch Batch
	at    int
	row   []value.Value
}

// Start is Cursor's.
func (r *RowReader) Start() error {
	r.batch, r.at = nil, 0
	return r.Cursor.Start()
}

// NextRow returns the next row, which is valid until the next call, or nil after the last.
func (r *RowReader) NextRow() ([]value.Value, error) {
	if r.at == r.batch.Len() {
		batch, err := r.Next(BatchSize)
		if len(batch) == 0 || err != nil {
			return nil, err
		}
		r.batch, r.at = batch, 0
	}
	r.row = r.batch.Row(r.at, r.row)
	r.at++
	return r.row, nil
}

// Release is Cursor's.
func (r *RowReader) Release() {
	r.batch, r.at = nil, 0
	clear(r.row)
	r.Cursor.Release()
}

// Sequence is a Cursor for rows that can only be found one after the other, such as those of a search.
type Sequence interface {
	Start() error
	// NextRow returns the next row, which is valid until the next call, or nil after the last.
	NextRow() ([]value.Value, error)
	Release()
	Explain() *Node
}

// Batched returns the Cursor of a Sequence.
func Batched(c *Context, s Sequence) Cursor { return Measure(c, &batched{Sequence: s}) }

// LargeBatch is the memory at which a batch is full, however few its rows.
const LargeBatch = 1 << 20

// batched runs ahead of its reader, who may stop at any row. So its batches begin small and double, and an error waits
// until the rows before it have been read.
type batched struct {
	Sequence
	rows  Table
	size  int
	ended bool
	err   error
}

func (b *batched) Start() error {
	b.size, b.ended, b.err = 1, false, nil
	return b.Sequence.Start()
}

func (b *batched) Next(most int) (Batch, error) {
	b.rows.Rewind()
	most = min(most, b.size)
	b.size = min(2*b.size, BatchSize)
	for bytes := 0; !b.ended && b.rows.Len() < most && bytes < LargeBatch; {
		var row []value.Value
		row, b.err = b.NextRow()
		if b.err == nil && row != nil {
			b.err = b.rows.AppendRow(nil, row)
			bytes += RowBytes(row)
		}
		b.ended = b.err != nil || row == nil
	}
	if b.rows.Len() == 0 {
		return nil, b.err
	}
	return b.rows.Columns, nil
}

func (b *batched) Release() {
	b.rows.Reset()
	b.Sequence.Release()
}
