package recurse

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/stream"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Recursion is what both ways to run one have in common.
type Recursion struct {
	exec.Label
	ID    int // the position in exec.Context.Working
	Width int
	Seed  exec.Plan
	// Distinct, if set, holds the collations under which a row enters the queue only once.
	Distinct []value.Collation
}

// offer makes some rows the ones that the steps read.
func (r *Recursion) offer(c *exec.Context, rows *exec.Table) {
	c.Working = column.Extend(c.Working, r.ID+1)
	c.Working[r.ID] = rows
}

// Working reads the rows that the recursion with the same ID steps from.
type Working struct {
	exec.Label
	ID int
}

// Table implements exec.Stored.
func (p *Working) Table(c *exec.Context) (*exec.Table, error) { return c.Working[p.ID], nil }

// Open implements exec.Plan.
func (p *Working) Open(c *exec.Context) exec.Cursor {
	return stream.OpenStored(c, p, p.Label, "WorkingTable")
}
