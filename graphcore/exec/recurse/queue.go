package recurse

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Queue runs a recursion a row at a time. It serves those whose rows leave the queue in a given order, and those that
// join nothing, such as a counter, whose levels are too small for anything else to pay.
type Queue struct {
	Recursion
	Steps []Step
	// OrderBy says which row leaves the queue next; among equals, it is the oldest.
	OrderBy []order.Key
}

// Step is a plan, or else expressions of the working row alone, which is their source 0.
type Step struct {
	Plan          exec.Plan
	Where, Output []*expr.Expr
}

// Open implements exec.Plan.
func (p *Queue) Open(c *exec.Context) exec.Cursor {
	q := &queueCursor{
		plan: p, c: c, seed: p.Seed.Open(c), seen: exec.NewSet(c, p.Distinct), next: make([]value.Value, p.Width),
	}
	q.waiting.keys = p.OrderBy
	for _, step := range p.Steps {
		if step.Plan != nil {
			q.steps = append(q.steps, step.Plan.Open(c))
		}
	}
	return exec.Batched(c, q)
}

type queueCursor struct {
	plan  *Queue
	c     *exec.Context
	seed  exec.Cursor
	steps []exec.Cursor // of the steps that have plans

	seen    *exec.Set
	waiting rowHeap
	current expr.Flat // has left the queue, and awaits its steps
	working exec.Table
	next    []value.Value
}

func (q *queueCursor) Start() error {
	q.reset()
	return exec.Drain(q.seed, q.enqueueAll)
}

func (q *queueCursor) NextRow() ([]value.Value, error) {
	err := q.c.Err()
	if err == nil && len(q.current) > 0 {
		err = q.step()
	}
	q.current = q.current[:0]
	if err != nil || len(q.waiting.heap) == 0 {
		return nil, err
	}
	q.current = append(q.current, q.waiting.take()...)
	return q.current, nil
}

func (q *queueCursor) step() (err error) {
	if len(q.steps) > 0 {
		q.working.Rewind()
		q.plan.offer(q.c, &q.working)
		err = q.working.AppendRow(q.c.Memory, q.current)
	}
	cursors := q.steps
	for i := 0; err == nil && i < len(q.plan.Steps); i++ {
		if step := &q.plan.Steps[i]; step.Plan == nil {
			err = q.compute(step)
		} else {
			err = exec.Drain(cursors[0], q.enqueueAll)
			cursors = cursors[1:]
		}
	}
	return err
}

func (q *queueCursor) compute(step *Step) error {
	env := &q.c.Env
	env.Row = &q.current
	holds, err := env.Holds(step.Where)
	if !holds || err != nil {
		return err
	}
	if err := env.EvalAll(q.next, step.Output); err != nil {
		return err
	}
	return q.enqueue(q.next)
}

func (q *queueCursor) enqueueAll(rows exec.Batch) error {
	for i := range rows.Len() {
		if err := q.enqueue(rows.Row(i, q.next)); err != nil {
			return err
		}
	}
	return nil
}

func (q *queueCursor) enqueue(row []value.Value) error {
	if q.plan.Distinct != nil {
		if _, added, err := q.seen.AddRow(q.c.Memory, row); !added {
			return err
		}
	}
	return q.waiting.add(q.c.Memory, row)
}

func (q *queueCursor) reset() {
	q.seen.Reset()
	q.working.Reset()
	q.waiting.reset()
	clear(q.next)
	clear(q.current)
	q.current = q.current[:0]
}

func (q *queueCursor) Release() {
	q.reset()
	q.seed.Release()
	exec.ReleaseAll(q.steps)
}

func (q *queueCursor) Explain() *exec.Node {
	return q.plan.Node("Recursive", append([]exec.Cursor{q.seed}, q.steps...)...)
}
