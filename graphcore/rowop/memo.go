package rowop

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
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
	return &memoCursor{Cursor: p.Input.Open(c), param: p.Param, c: c, keys: exec.Set{Collations: make([]value.Collation, 2)}}
}

type memoCursor struct {
	exec.Cursor
	param     int
	c         *exec.Context
	execution uint64

	keys    exec.Set // a value and its kind, since 1 is not 1.0 as text; then where its rows begin and end, if they are kept
	rows    exec.Buffer
	kept    bool // the current rows are
	at, end int
}

func (m *memoCursor) Start() error {
	if m.execution != m.c.Execution {
		m.forget()
	}
	v := m.c.Env.Params[m.param]
	key := [4]value.Value{v, value.NewInt(int64(v.Kind()))}
	number, first, err := m.keys.Add(m.c.Memory, key[:])
	if m.kept = !first; err != nil {
		return err
	} else if first {
		return m.Cursor.Start()
	}
	span := m.keys.Row(number)[2:]
	if from := m.rows.Len(); span[0].IsNull() {
		if err := drain(m.Cursor, func(row []value.Value) error { return m.rows.Append(m.c.Memory, row) }); err != nil {
			return err
		}
		span[0], span[1] = value.NewInt(int64(from)), value.NewInt(int64(m.rows.Len()))
	}
	m.at, m.end = int(span[0].Int()), int(span[1].Int())
	return nil
}

func (m *memoCursor) Next() ([]value.Value, error) {
	if !m.kept {
		return m.Cursor.Next()
	}
	if err := m.c.Err(); err != nil || m.at == m.end {
		return nil, err
	}
	m.at++
	return m.rows.Row(m.at - 1), nil
}

// NextBatch implements exec.Batcher.
func (m *memoCursor) NextBatch(most int) ([]column.Vector, error) {
	if m.kept {
		return nil, nil
	}
	return exec.NextBatch(m.Cursor, most)
}

func (m *memoCursor) forget() {
	m.keys.Reset()
	m.rows.Reset()
	m.execution = m.c.Execution
}

func (m *memoCursor) Release() {
	m.forget()
	m.Cursor.Release()
}
