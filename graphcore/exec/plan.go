package exec

import (
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Plan is an immutable recipe for rows. It holds no data, so it runs on any snapshot of its schema.
type Plan interface {
	// Open returns a cursor that belongs to c. Both are kept and reused from one execution to the next.
	Open(c *Context) Cursor
}

// BatchSize is how many rows or tuples an operator handles at a time: enough to hide the cost of a call and to overlap
// cache misses, few enough for the cache.
const BatchSize = 1024

// Batch is some rows, as a vector for each column. It has at least one column, or none for no rows.
type Batch []column.Vector

// Len returns the number of rows.
func (b Batch) Len() int {
	if len(b) == 0 {
		return 0
	}
	return b[0].Len()
}

// Row returns the values of a row, in room if they fit.
func (b Batch) Row(i int, room []value.Value) []value.Value {
	room = room[:0]
	for c := range b {
		room = append(room, b[c].Value(i))
	}
	return room
}

// Slice returns some of the rows, which share the batch's memory. It uses room for the vectors' heads.
func (b Batch) Slice(from, to int, room Batch) Batch {
	room = room[:0]
	for c := 0; c < len(b) && from < to; c++ {
		room = append(room, b[c].Slice(from, to))
	}
	return room
}

// Pick returns a copy of the rows at some places, in room.
func (b Batch) Pick(places []uint32, room Batch) Batch {
	room = column.Extend(room, len(b))[:len(b)]
	for c := range b {
		room[c].Pick(&b[c], places)
	}
	return room
}

// Bytes returns the memory that holding the rows takes.
func (b Batch) Bytes() (bytes int) {
	for c := range b {
		bytes += VectorBytes(&b[c])
	}
	return bytes
}

// Cursor streams the rows of a plan. It is used by one goroutine at a time.
type Cursor interface {
	// Start begins a run with the context's current snapshot and parameters. It may be called at any time.
	Start() error
	// Next returns at least one row and at most so many, or none after the last. The batch is valid until the next call,
	// and the caller must not change it. A caller that asks for less than BatchSize may stop soon, so the cursor
	// should do no more work than it must.
	Next(most int) (Batch, error)
	// Release ends an execution: it drops snapshots and large buffers, and keeps small ones.
	Release()
	// Explain describes the operators, with the actual figures so far if Context.Analyze is set.
	Explain() *Node
}

// Stored is a Plan whose rows lie in a table, so that several goroutines can read them at once.
type Stored interface {
	Plan
	// Table returns the rows, which the caller must not change. They last until the execution or the recursion moves on.
	Table(c *Context) (*Table, error)
}

// Drain starts a cursor, and hands each of its batches to use.
func Drain(c Cursor, use func(Batch) error) error {
	if err := c.Start(); err != nil {
		return err
	}
	for {
		batch, err := c.Next(BatchSize)
		if len(batch) == 0 || err != nil {
			return err
		}
		if err := use(batch); err != nil {
			return err
		}
	}
}

// OpenAll opens some plans.
func OpenAll(c *Context, plans []Plan) []Cursor {
	cursors := make([]Cursor, len(plans))
	for i, p := range plans {
		cursors[i] = p.Open(c)
	}
	return cursors
}

// ReleaseAll releases some cursors.
func ReleaseAll(cursors []Cursor) {
	for _, cursor := range cursors {
		cursor.Release()
	}
}

// Repeatable is a plan that a join starts once for each of its tuples, and that gains by knowing the next ones.
type Repeatable interface {
	Plan
	// OpenAhead is Open for such a join.
	OpenAhead(c *Context, upcoming Upcoming) Cursor
}

// Upcoming may be called during a Start. It gives the arguments of the start so many later, and of that one itself for 0.
// It returns false if they are not known yet.
type Upcoming func(ahead int, args []value.Value) bool

// OpenAhead opens any plan for such a join.
func OpenAhead(p Plan, c *Context, upcoming Upcoming) Cursor {
	if repeatable, ok := p.(Repeatable); ok {
		return repeatable.OpenAhead(c, upcoming)
	}
	return p.Open(c)
}
