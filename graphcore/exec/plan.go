package exec

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Plan is an immutable recipe for rows. It holds no data, so it runs on any snapshot of its schema.
type Plan interface {
	// Open returns a cursor that belongs to c. Both are kept and reused from one execution to the next.
	Open(c *Context) Cursor
}

// Cursor streams the rows of a plan. It is used by one goroutine at a time.
type Cursor interface {
	// Start begins a run with the context's current snapshot and parameters. It may be called at any time.
	Start() error
	// Next returns the next row, which is valid until the next call, or nil after the last.
	Next() ([]value.Value, error)
	// Release ends an execution: it drops snapshots and large buffers, and keeps small ones.
	Release()
	// Explain describes the operators, with the actual figures so far if Context.Analyze is set.
	Explain() *Node
}

// Batcher is a Cursor that can give some of its rows as vectors.
type Batcher interface {
	// NextBatch returns a vector for each column of the next rows, no more than most, valid until the
	// cursor's next call. It returns nil where the reader should call Next instead, and so at the end.
	NextBatch(most int) ([]column.Vector, error)
}

// NextBatch returns the next batch of a cursor, or nil if it is no Batcher.
func NextBatch(c Cursor, most int) ([]column.Vector, error) {
	if batcher, ok := c.(Batcher); ok {
		return batcher.NextBatch(most)
	}
	return nil, nil
}

// Node is one operator in the output of EXPLAIN.
type Node struct {
	Operator  string
	Detail    string
	Estimated float64 // rows; negative if unknown
	Actual    int64   // rows
	Nanos     int64   // spent in the operator and its children
	Notes     []string
	Children  []*Node
}
