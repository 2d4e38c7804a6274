package stream

import "github.com/aplusdb/aplus/graphcore/exec"

// Shared reads the rows of a subquery that is computed once in an execution.
type Shared struct {
	exec.Label
	Subquery int
}

// Table implements exec.Stored.
func (p *Shared) Table(c *exec.Context) (*exec.Table, error) { return c.SharedRows(p.Subquery) }

// Open implements exec.Plan.
func (p *Shared) Open(c *exec.Context) exec.Cursor {
	return OpenStored(c, p, p.Label, "MaterializedScan")
}

// OpenStored returns a cursor on the table of a plan.
func OpenStored(c *exec.Context, plan exec.Stored, label exec.Label, operator string) exec.Cursor {
	return exec.Measure(c, &storedCursor{plan: plan, c: c, label: label, operator: operator})
}

type storedCursor struct {
	plan     exec.Stored
	c        *exec.Context
	label    exec.Label
	operator string
	reader   exec.TableReader
}

func (s *storedCursor) Start() error {
	rows, err := s.plan.Table(s.c)
	if err == nil {
		s.reader.Open(rows.Columns)
	}
	return err
}

func (s *storedCursor) Next(most int) (exec.Batch, error) { return s.reader.Next(most), s.c.Err() }
func (s *storedCursor) Release()                          { s.reader.Open(nil) }
func (s *storedCursor) Explain() *exec.Node               { return s.label.Node(s.operator) }
