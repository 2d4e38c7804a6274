package rowop

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/rowop/order"
	"github.com/aplusdb/aplus/graphcore/rowop/window"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Window sorts its input by partition and order, and adds a column for each call.
type Window struct {
	Label
	Input                exec.Plan
	PartitionBy, OrderBy []order.Key
	Calls                []window.Call
	// Sorted says that the input comes in that order, so only a few partitions at a time are held.
	Sorted bool
}

// Open implements exec.Plan.
func (p *Window) Open(c *exec.Context) exec.Cursor {
	return Measure(c, &windowCursor{plan: p, c: c, input: p.Input.Open(c), keys: slices.Concat(p.PartitionBy, p.OrderBy)})
}

type windowCursor struct {
	plan      *Window
	c         *exec.Context
	input     exec.Cursor
	keys      []order.Key
	rows      exec.Buffer
	sorter    order.Sorter
	partition window.Partition
	next      []value.Value // the row that was read last, with room for its results
	drained   bool
	at, ready int // rows before ready have their results
}

func (w *windowCursor) Start() error {
	w.reset()
	w.drained = false
	return w.input.Start()
}

// load reads all rows or, if they come sorted, some whole partitions.
func (w *windowCursor) load() error {
	const enough = 128
	w.rows.Rewind()
	w.at, w.ready = 0, 0
	for !w.drained {
		if len(w.next) > 0 {
			if n := w.rows.Len(); w.plan.Sorted && n >= enough && order.Compare(w.plan.PartitionBy, w.rows.Row(n-1), w.next) != 0 {
				break
			}
			if err := w.rows.Append(w.c.Memory, w.next); err != nil {
				return err
			}
		}
		row, err := w.input.Next()
		if err != nil {
			return err
		}
		w.next, w.drained = append(append(w.next[:0], row...), make([]value.Value, len(w.plan.Calls))...), row == nil
	}
	if w.plan.Sorted {
		return w.sorter.Sort(w.c, &w.rows, nil)
	}
	return w.sorter.Sort(w.c, &w.rows, w.keys)
}

func (w *windowCursor) Next() ([]value.Value, error) {
	if w.at == w.sorter.Len() && !w.drained {
		if err := w.load(); err != nil {
			return nil, err
		}
	}
	if err := w.c.Err(); err != nil || w.at == w.sorter.Len() {
		return nil, err
	}
	if w.at == w.ready {
		if err := w.nextPartition(); err != nil {
			return nil, err
		}
	}
	w.at++
	return w.sorter.Row(w.at - 1), nil
}

func (w *windowCursor) nextPartition() error {
	first := w.sorter.Row(w.at)
	w.ready++
	for w.ready < w.sorter.Len() && order.Compare(w.plan.PartitionBy, first, w.sorter.Row(w.ready)) == 0 {
		w.ready++
	}
	if err := w.partition.Load(w.c, &w.sorter, w.at, w.ready, w.plan.OrderBy); err != nil {
		return err
	}
	for i := range w.plan.Calls {
		if err := w.partition.Compute(&w.plan.Calls[i], len(first)-len(w.plan.Calls)+i); err != nil {
			return err
		}
	}
	return nil
}

func (w *windowCursor) reset() {
	w.rows.Reset()
	w.sorter.Reset()
	w.partition.Reset()
	clear(w.next)
	w.at, w.ready, w.next = 0, 0, w.next[:0]
}

func (w *windowCursor) Release() {
	w.reset()
	w.input.Release()
}

func (w *windowCursor) Explain() *exec.Node { return w.plan.Node("Window", w.input) }
