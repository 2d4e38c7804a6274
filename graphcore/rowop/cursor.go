package rowop

import (
	"time"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Label is what EXPLAIN says of an operator.
type Label struct {
	Detail func() string // optional; called only for EXPLAIN
	Rows   float64       // estimated
}

// Node describes the operator that has the label, above its inputs.
func (l Label) Node(operator string, inputs ...exec.Cursor) *exec.Node {
	n := &exec.Node{Operator: operator, Estimated: l.Rows}
	if l.Detail != nil {
		n.Detail = l.Detail()
	}
	for _, input := range inputs {
		n.Children = append(n.Children, input.Explain())
	}
	return n
}

// Measure makes a cursor count its rows and time, if the context asks for that.
func Measure(c *exec.Context, cursor exec.Cursor) exec.Cursor {
	if c.Analyze {
		return &measured{Cursor: cursor}
	}
	return cursor
}

type measured struct {
	exec.Cursor
	rows  int64
	spent time.Duration
}

func (m *measured) Start() error {
	began := time.Now()
	err := m.Cursor.Start()
	m.spent += time.Since(began)
	return err
}

func (m *measured) Next() ([]value.Value, error) {
	began := time.Now()
	row, err := m.Cursor.Next()
	m.spent += time.Since(began)
	if row != nil {
		m.rows++
	}
	return row, err
}

func (m *measured) Explain() *exec.Node {
	n := m.Cursor.Explain()
	n.Actual, n.Nanos = m.rows, m.spent.Nanoseconds()
	return n
}

// drain starts input and hands each of its rows to use.
func drain(input exec.Cursor, use func(row []value.Value) error) error {
	if err := input.Start(); err != nil {
		return err
	}
	for {
		row, err := input.Next()
		if row == nil || err != nil {
			return err
		}
		if err := use(row); err != nil {
			return err
		}
	}
}

func openAll(c *exec.Context, plans []exec.Plan) []exec.Cursor {
	cursors := make([]exec.Cursor, len(plans))
	for i, p := range plans {
		cursors[i] = p.Open(c)
	}
	return cursors
}

func releaseAll(cursors []exec.Cursor) {
	for _, cursor := range cursors {
		cursor.Release()
	}
}

// reader streams the rows of a buffer.
type reader struct {
	c    *exec.Context
	rows *exec.Buffer
	at   int
}

func (r *reader) Next() ([]value.Value, error) {
	if r.rows == nil || r.at >= r.rows.Len() {
		return nil, nil
	}
	if err := r.c.Err(); err != nil {
		return nil, err
	}
	r.at++
	return r.rows.Row(r.at - 1), nil
}
