package recurse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Frontier runs the step of a recursion on many rows of the queue at once, and gives each row out as soon as it is
// found. The step treats each working row on its own.
type Frontier struct {
	Recursion
	Step exec.Plan
	// Flagged says that the step's rows have one more column, which is true for those that a later step may extend.
	// The others never enter the queue. In a search of bounded depth they are nearly all.
	Flagged bool
	// Numbered gives the working rows their number as one more column, so that the step can keep their order.
	Numbered bool
	// DepthFirst takes the newest rows from the queue, which then stays short. The reader must want all rows, in any
	// order.
	DepthFirst bool
}

// chunkRows is about how many rows a step starts from: enough for all cores, and few enough for the cache.
const chunkRows = 16 << 10

// Open implements exec.Plan.
func (p *Frontier) Open(c *exec.Context) exec.Cursor {
	f := &frontierCursor{plan: p, c: c, seed: p.Seed.Open(c), step: p.Step.Open(c), seen: exec.NewSet(c, p.Distinct)}
	return exec.Measure(c, f)
}

type frontierCursor struct {
	plan       *Frontier
	c          *exec.Context
	seed, step exec.Cursor

	seen    *exec.Set
	working *exec.Table // nil while the seed runs
	queue   []*exec.Table
	spare   []*exec.Table // are empty

	places     []uint32
	new, going exec.Batch
	numbered   exec.Batch
	numbers    column.Vector
}

func (f *frontierCursor) Start() error {
	f.reset()
	return f.seed.Start()
}

func (f *frontierCursor) Next(most int) (exec.Batch, error) {
	for {
		rows, err := f.produce(most)
		if len(rows) == 0 || err != nil {
			return nil, err
		}
		rows, err = f.dropSeen(rows)
		if err != nil {
			return nil, err
		}
		if rows.Len() > 0 {
			return rows[:f.plan.Width], f.enqueue(rows)
		}
	}
}

// produce returns the next rows of the seed or the step, and moves on through the queue when those end.
func (f *frontierCursor) produce(most int) (exec.Batch, error) {
	for {
		source := f.seed
		if f.working != nil {
			// The reader may have run another cursor of this recursion in the meantime.
			f.plan.offer(f.c, f.working)
			source = f.step
		}
		rows, err := source.Next(most)
		if len(rows) > 0 || err != nil || len(f.queue) == 0 {
			return rows, err
		}
		if err := f.advance(); err != nil {
			return nil, err
		}
	}
}

// advance starts the step on the next chunk of the queue.
func (f *frontierCursor) advance() error {
	if f.working != nil {
		f.working.Rewind()
		f.keepSpare(f.working)
	}
	at := 0
	if f.plan.DepthFirst {
		at = len(f.queue) - 1
	}
	f.working = f.queue[at]
	f.queue = slices.Delete(f.queue, at, at+1)
	f.plan.offer(f.c, f.working)
	if err := f.c.Err(); err != nil {
		return err
	}
	return f.step.Start()
}

// dropSeen returns the rows that a UNION has not had before.
func (f *frontierCursor) dropSeen(rows exec.Batch) (_ exec.Batch, err error) {
	if f.plan.Distinct == nil {
		return rows, nil
	}
	f.places, err = f.seen.AddNew(f.c.Memory, rows[:f.plan.Width], f.places)
	f.new = rows.Pick(f.places, f.new)
	return f.new, err
}

func (f *frontierCursor) enqueue(rows exec.Batch) error {
	rows = f.extensible(rows)
	if rows.Len() == 0 {
		return nil
	}
	chunk := f.lastChunk()
	if f.plan.Numbered {
		f.numbers.Reset(column.Ints, rows.Len())
		for i := range f.numbers.Words {
			f.numbers.Words[i] = int64(chunk.Len() + i)
		}
		f.numbered = append(append(f.numbered[:0], rows...), f.numbers)
		rows = f.numbered
	}
	return chunk.Append(f.c.Memory, rows)
}

// extensible returns the rows that a step may extend, without their flags.
func (f *frontierCursor) extensible(rows exec.Batch) exec.Batch {
	width := f.plan.Width
	if !f.plan.Flagged || f.working == nil {
		return rows[:width]
	}
	f.places = rows[width].SelectTrue(f.places)
	if len(f.places) == rows.Len() {
		return rows[:width]
	}
	f.going = rows[:width].Pick(f.places, f.going)
	return f.going
}

// lastChunk returns the end of the queue, with room for more rows.
func (f *frontierCursor) lastChunk() *exec.Table {
	if len(f.queue) == 0 || f.queue[len(f.queue)-1].Len() >= chunkRows {
		f.queue = append(f.queue, f.takeSpare())
	}
	return f.queue[len(f.queue)-1]
}

// mostSpare is how many chunks a narrow search takes turns with: the one that it reads, and the one that it fills.
const mostSpare = 2

func (f *frontierCursor) keepSpare(chunk *exec.Table) {
	if len(f.spare) < mostSpare {
		f.spare = append(f.spare, chunk)
	} else {
		chunk.Reset()
	}
}

func (f *frontierCursor) takeSpare() *exec.Table {
	if len(f.spare) == 0 {
		return new(exec.Table)
	}
	chunk := f.spare[len(f.spare)-1]
	f.spare = f.spare[:len(f.spare)-1]
	return chunk
}

func (f *frontierCursor) reset() {
	f.seen.Reset()
	for _, chunk := range append(f.queue, f.working) {
		if chunk != nil {
			f.keepSpare(chunk)
		}
	}
	for _, chunk := range f.spare {
		chunk.Reset()
	}
	f.queue, f.working = nil, nil
	f.new, f.going, f.numbered = nil, nil, nil
}

func (f *frontierCursor) Release() {
	f.reset()
	f.seed.Release()
	f.step.Release()
}

func (f *frontierCursor) Explain() *exec.Node {
	n := f.plan.Node("Recursive", f.seed, f.step)
	n.Notes = append(n.Notes, "by frontier")
	return n
}
