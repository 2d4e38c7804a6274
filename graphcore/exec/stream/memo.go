package stream

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Memo gives the rows of Input, which within an execution depend on one parameter only. It keeps those of
// a value that comes a second time, so that a join which meets a hub again and again computes it only twice.
type Memo struct {
	Input exec.Plan
	Param int
}

// Open implements exec.Plan.
func (p *Memo) Open(c *exec.Context) exec.Cursor {
	return &memoCursor{Cursor: p.Input.Open(c), param: p.Param, c: c, keys: exec.NewSet(c, make([]value.Collation, 2))}
}

type memoCursor struct {
	exec.Cursor
	param     int
	c         *exec.Context
	execution uint64

	keys  *exec.Set // a value and its kind, since 1 is not 1.0 as text
	spans []span    // by key
	rows  exec.Table

	current span // of the rows that are left, if they are kept
	batch   exec.Batch
}

// span is where the rows of a key begin and end.
type span struct {
	from, to int
	kept     bool
}

func (m *memoCursor) Start() error {
	if m.execution != m.c.Execution {
		m.forget()
	}
	v := m.c.Env.Params[m.param]
	key := [...]value.Value{v, value.NewInt(int64(v.Kind()))}
	number, first, err := m.keys.AddRow(m.c.Memory, key[:])
	m.current = span{}
	switch {
	case err != nil:
		return err
	case first:
		m.spans = append(m.spans, span{})
		return m.Cursor.Start()
	case !m.spans[number].kept:
		from := m.rows.Len()
		err = exec.Drain(m.Cursor, func(rows exec.Batch) error { return m.rows.Append(m.c.Memory, rows) })
		m.spans[number] = span{from, m.rows.Len(), err == nil}
	}
	m.current = m.spans[number]
	return err
}

func (m *memoCursor) Next(most int) (exec.Batch, error) {
	if !m.current.kept {
		return m.Cursor.Next(most)
	}
	from := m.current.from
	m.current.from = min(from+most, m.current.to)
	m.batch = m.rows.Columns.Slice(from, m.current.from, m.batch)
	return m.batch, m.c.Err()
}

func (m *memoCursor) forget() {
	m.keys.Reset()
	m.rows.Reset()
	m.spans = column.Emptied(m.spans)
	m.batch = nil
	m.execution = m.c.Execution
}

func (m *memoCursor) Release() {
	m.forget()
	m.Cursor.Release()
}
