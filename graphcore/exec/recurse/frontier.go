package recurse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
)

// Frontier runs the steps of a recursion on all rows of the queue at once. Each step treats each working row on its own.
type Frontier struct {
	Recursion
	Steps []exec.Plan
	// Numbered keeps the order of the queue: the working rows have their number as one more column, and the steps end
	// each row with the number of the row that it came from.
	Numbered bool
}

// Open implements exec.Plan.
func (p *Frontier) Open(c *exec.Context) exec.Cursor {
	f := &frontierCursor{plan: p, c: c, seed: p.Seed.Open(c), steps: exec.OpenAll(c, p.Steps), seen: exec.NewSet(p.Distinct)}
	return exec.Measure(c, f)
}

type frontierCursor struct {
	plan  *Frontier
	c     *exec.Context
	seed  exec.Cursor
	steps []exec.Cursor

	seen          *exec.Set
	working, next exec.Table
	reader        exec.TableReader // of working

	unordered exec.Table // what the steps gave, if they are numbered
	sorter    order.Sorter

	places        []uint32
	picked, batch exec.Batch
	numbers       column.Vector
}

func (f *frontierCursor) Start() error {
	f.reset()
	err := exec.Drain(f.seed, f.enqueue)
	f.advance()
	return err
}

func (f *frontierCursor) Next(most int) (exec.Batch, error) {
	if f.reader.Left() == 0 && f.working.Len() > 0 {
		if err := f.step(); err != nil {
			return nil, err
		}
		f.advance()
	}
	return f.reader.Next(most), f.c.Err()
}

// advance makes the queue the working rows.
func (f *frontierCursor) advance() {
	f.working, f.next = f.next, f.working
	f.next.Reset()
	f.reader.Open(f.working.Columns[:min(len(f.working.Columns), f.plan.Width)])
}

// step fills the queue from the working rows.
func (f *frontierCursor) step() error {
	f.plan.offer(f.c, &f.working)
	use := f.enqueue
	if f.plan.Numbered {
		use = func(rows exec.Batch) error { return f.unordered.Append(f.c.Memory, rows) }
	}
	for _, step := range f.steps {
		if err := exec.Drain(step, use); err != nil {
			return err
		}
	}
	if f.unordered.Len() == 0 {
		return nil
	}
	defer f.unordered.Reset()
	byParent, err := f.sorter.Sort(f.c, f.unordered.Columns, []order.Key{{Column: f.plan.Width}}, order.Limit{})
	for places := range slices.Chunk(byParent, exec.BatchSize) {
		if err == nil {
			f.batch = pick(f.unordered.Columns, places, f.batch)
			err = f.enqueue(f.batch)
		}
	}
	return err
}

func pick(rows exec.Batch, places []uint32, room exec.Batch) exec.Batch {
	room = column.Extend(room, len(rows))[:len(rows)]
	for i := range rows {
		room[i].Pick(&rows[i], places)
	}
	return room
}

func (f *frontierCursor) enqueue(rows exec.Batch) (err error) {
	rows = rows[:f.plan.Width:f.plan.Width]
	if f.plan.Distinct != nil {
		f.places, err = f.seen.AddNew(f.c.Memory, rows, f.places)
		if err != nil || len(f.places) == 0 {
			return err
		}
		f.picked = pick(rows, f.places, f.picked)
		rows = slices.Clip(f.picked)
	}
	if f.plan.Numbered {
		f.numbers.Reset(column.Ints, rows.Len())
		for i := range f.numbers.Words {
			f.numbers.Words[i] = int64(f.next.Len() + i)
		}
		rows = append(rows, f.numbers)
	}
	return f.next.Append(f.c.Memory, rows)
}

func (f *frontierCursor) reset() {
	f.seen.Reset()
	f.working.Reset()
	f.next.Reset()
	f.unordered.Reset()
	f.sorter.Reset()
	f.reader.Open(nil)
	f.picked, f.batch = nil, nil
}

func (f *frontierCursor) Release() {
	f.reset()
	f.seed.Release()
	exec.ReleaseAll(f.steps)
}

func (f *frontierCursor) Explain() *exec.Node {
	n := f.plan.Node("Recursive", append([]exec.Cursor{f.seed}, f.steps...)...)
	n.Notes = append(n.Notes, "by frontier")
	return n
}
