package stream

import (
	"github.com/aplusdb/aplus/graphcore/exec"
)

// UnionAll gives the rows of each input in turn.
type UnionAll struct {
	exec.Label
	Inputs []exec.Plan
}

// Open implements exec.Plan.
func (p *UnionAll) Open(c *exec.Context) exec.Cursor {
	return exec.Measure(c, &unionCursor{plan: p, inputs: exec.OpenAll(c, p.Inputs)})
}

type unionCursor struct {
	plan   *UnionAll
	inputs []exec.Cursor
	at     int
}

func (u *unionCursor) Start() error {
	u.at = 0
	return u.inputs[0].Start()
}

func (u *unionCursor) Next(most int) (exec.Batch, error) {
	for {
		rows, err := u.inputs[u.at].Next(most)
		if len(rows) > 0 || err != nil || u.at == len(u.inputs)-1 {
			return rows, err
		}
		u.at++
		if err := u.inputs[u.at].Start(); err != nil {
			return nil, err
		}
	}
}

func (u *unionCursor) Release()            { exec.ReleaseAll(u.inputs) }
func (u *unionCursor) Explain() *exec.Node { return u.plan.Node("UnionAll", u.inputs...) }
