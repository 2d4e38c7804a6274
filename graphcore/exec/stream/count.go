package stream

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Count gives one row: the number of rows of a stored table, which the table knows.
type Count struct {
	exec.Label
	Table store.TableID
}

// Open implements exec.Plan.
func (p *Count) Open(c *exec.Context) exec.Cursor {
	return exec.Batched(c, &countCursor{plan: p, c: c})
}

type countCursor struct {
	plan  *Count
	c     *exec.Context
	row   [1]value.Value
	given bool
}

func (n *countCursor) Start() error {
	n.given = false
	return n.c.Err()
}

func (n *countCursor) NextRow() ([]value.Value, error) {
	if n.given {
		return nil, nil
	}
	n.given = true
	n.row[0] = value.NewInt(int64(n.c.Tables.Table(n.plan.Table).Count()))
	return n.row[:], nil
}

func (n *countCursor) Release()            {}
func (n *countCursor) Explain() *exec.Node { return n.plan.Node("CountTable") }
