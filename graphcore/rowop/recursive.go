package rowop

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/rowop/order"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Recursive gives the rows of a recursive common table expression. Seed fills a queue. Each row that
// leaves the queue is given out, and Steps, which read it through a Working plan, add to the queue.
// A step runs only when its rows are needed, so a reader may stop an endless recursion.
type Recursive struct {
	Label
	ID    int // the position in exec.Context.Working
	Width int
	Seed  exec.Plan
	Steps []exec.Plan
	// Distinct, if set, holds the collations under which a row enters the queue only once.
	Distinct []value.Collation
	// OrderBy says which row leaves the queue next; among equals, it is the oldest.
	OrderBy []order.Key
	// Frontier runs the steps on all rows of the queue at once. It excludes OrderBy.
	Frontier bool
	// Numbered keeps the queue's order under Frontier: the working rows have their number as one more
	// column, and the steps end each row with the number of the row that it came from.
	Numbered bool
}

// Open implements exec.Plan.
func (p *Recursive) Open(c *exec.Context) exec.Cursor {
	r := &recursiveCursor{plan: p, c: c, seed: p.Seed.Open(c), steps: openAll(c, p.Steps)}
	r.seen.Collations, r.queue.keys = p.Distinct, p.OrderBy
	r.byParent = []order.Key{{Column: p.Width}}
	return Measure(c, r)
}

type recursiveCursor struct {
	plan  *Recursive
	c     *exec.Context
	seed  exec.Cursor
	steps []exec.Cursor

	seen    exec.Set
	working exec.Buffer // rows that have left the queue and await their step
	at      int         // the next of them to give out
	next    exec.Buffer // the queue, under Frontier
	queue   rowQueue    // the queue otherwise

	unordered exec.Buffer // what the steps gave, under Numbered
	sorter    order.Sorter
	byParent  []order.Key
	scratch   []value.Value
}

func (r *recursiveCursor) Start() error {
	r.reset()
	return drain(r.seed, r.enqueue)
}

func (r *recursiveCursor) Next() ([]value.Value, error) {
	if err := r.c.Err(); err != nil {
		return nil, err
	}
	if r.at == r.working.Len() {
		if err := r.advance(); err != nil || r.working.Len() == 0 {
			return nil, err
		}
	}
	r.at++
	return r.working.Row(r.at - 1)[:r.plan.Width], nil
}

// advance steps from the working rows, and replaces them from the queue.
func (r *recursiveCursor) advance() error {
	if r.working.Len() > 0 {
		if err := r.step(); err != nil {
			return err
		}
	}
	r.working.Reset()
	r.at = 0
	if r.plan.Frontier {
		r.working, r.next = r.next, r.working
	} else if len(r.queue.heap) > 0 {
		return r.working.Append(r.c.Memory, r.queue.take())
	}
	return nil
}

func (r *recursiveCursor) step() error {
	for len(r.c.Working) <= r.plan.ID {
		r.c.Working = append(r.c.Working, nil)
	}
	r.c.Working[r.plan.ID] = &r.working
	use, reorder := r.enqueue, r.plan.Numbered && r.working.Len() > 1
	if reorder {
		use = func(row []value.Value) error { return r.unordered.Append(r.c.Memory, row) }
	}
	for _, step := range r.steps {
		if err := drain(step, use); err != nil {
			return err
		}
	}
	if reorder {
		return r.enqueueByParent()
	}
	return nil
}

func (r *recursiveCursor) enqueueByParent() error {
	err := r.sorter.Sort(r.c, &r.unordered, r.byParent)
	for i := 0; err == nil && i < r.sorter.Len(); i++ {
		err = r.enqueue(r.sorter.Row(i))
	}
	r.unordered.Reset()
	return err
}

func (r *recursiveCursor) enqueue(row []value.Value) error {
	row = row[:r.plan.Width]
	if r.plan.Distinct != nil {
		if _, added, err := r.seen.Add(r.c.Memory, row); !added {
			return err
		}
	}
	if !r.plan.Frontier {
		return r.queue.add(r.c.Memory, row)
	}
	if r.plan.Numbered {
		r.scratch = append(append(r.scratch[:0], row...), value.NewInt(int64(r.next.Len())))
		row = r.scratch
	}
	return r.next.Append(r.c.Memory, row)
}

func (r *recursiveCursor) reset() {
	r.seen.Reset()
	r.working.Reset()
	r.next.Reset()
	r.queue.reset()
	r.unordered.Reset()
	r.sorter.Reset()
	clear(r.scratch)
	r.at = 0
}

func (r *recursiveCursor) Release() {
	r.reset()
	r.seed.Release()
	releaseAll(r.steps)
}

func (r *recursiveCursor) Explain() *exec.Node {
	n := r.plan.Node("Recursive", append([]exec.Cursor{r.seed}, r.steps...)...)
	if r.plan.Frontier {
		n.Notes = append(n.Notes, "by frontier")
	}
	return n
}

// Working reads the rows that the Recursive with the same ID steps from.
type Working struct {
	Label
	ID int
}

// Open implements exec.Plan.
func (p *Working) Open(c *exec.Context) exec.Cursor {
	return Measure(c, &workingCursor{plan: p, reader: reader{c: c}})
}

type workingCursor struct {
	plan *Working
	reader
}

func (w *workingCursor) Start() error {
	w.rows, w.at = w.c.Working[w.plan.ID], 0
	return nil
}

func (w *workingCursor) Release()            { w.rows = nil }
func (w *workingCursor) Explain() *exec.Node { return w.plan.Node("WorkingTable") }
