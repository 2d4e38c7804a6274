package stream

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Range is a LIMIT and an OFFSET, each optional. They read no column.
type Range struct{ Limit, Offset *expr.Expr }

// eval returns how many rows to skip and how many to take then.
func (r Range) eval(env *expr.Env) (skip, take int64, err error) {
	take, err = rowCount(env, r.Limit)
	if err != nil {
		return 0, 0, err
	}
	if take < 0 {
		take = math.MaxInt64
	}
	if take > 0 {
		skip, err = rowCount(env, r.Offset)
	}
	return max(skip, 0), take, err
}

func rowCount(env *expr.Env, e *expr.Expr) (int64, error) {
	if e == nil {
		return -1, nil
	}
	v, err := env.Eval(e)
	v = value.AffinityInteger.Apply(v)
	if err == nil && !v.IsInt() {
		err = fault.New(fault.Mismatch, "datatype mismatch")
	}
	return v.Int(), err
}

// Limit passes a range of its input's rows, and reads no further.
type Limit struct {
	exec.Label
	Input exec.Plan
	Range
}

// Open implements exec.Plan.
func (p *Limit) Open(c *exec.Context) exec.Cursor {
	return exec.Measure(c, &limitCursor{Cursor: p.Input.Open(c), plan: p, env: &c.Env})
}

type limitCursor struct {
	exec.Cursor
	plan       *Limit
	env        *expr.Env
	skip, take int64
}

func (l *limitCursor) Start() (err error) {
	l.skip, l.take, err = l.plan.eval(l.env)
	if err != nil || l.take == 0 {
		return err
	}
	return l.Cursor.Start()
}

func (l *limitCursor) Next(most int) (exec.Batch, error) {
	if l.take == 0 {
		return nil, nil
	}
	for l.skip > 0 {
		rows, err := l.Cursor.Next(int(min(l.skip, exec.BatchSize)))
		if len(rows) == 0 || err != nil {
			return nil, err
		}
		l.skip -= int64(rows.Len())
	}
	rows, err := l.Cursor.Next(int(min(l.take, int64(most))))
	l.take -= int64(rows.Len())
	return rows, err
}

func (l *limitCursor) Explain() *exec.Node { return l.plan.Node("Limit", l.Cursor) }
