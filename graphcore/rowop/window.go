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
}

// Open implements exec.Plan.
func (p *Window) Open(c *exec.Context) exec.Cursor {
	return measure(c, &windowCursor{plan: p, c: c, input: p.Input.Open(c), keys: slices.Concat(p.PartitionBy, p.OrderBy)})
}

type windowCursor struct {
	plan      *Window
	c         *exec.Context
	input     exec.Cursor
	keys      []order.Key
	rows      exec.Buffer
	sorter    order.Sorter
	partition window.Partition
	scratch   []value.Value
	at, ready int // rows before ready have their results
}

func (w *windowCursor) Start() error {
	w.reset()
	err := drain(w.input, func(row []value.Value) error {
		w.scratch = append(append(w.scratch[:0], row...), make([]value.Value, len(w.plan.Calls))...)
		return w.rows.Append(w.c.Memory, w.scratch)
	})
	if err != nil {
		return err
	}
	return w.sorter.Sort(w.c, &w.rows, w.keys)
}

func (w *windowCursor) Next() ([]value.Value, error) {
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
	clear(w.scratch)
	w.at, w.ready = 0, 0
}

func (w *windowCursor) Release() {
	w.reset()
	w.input.Release()
}

func (w *windowCursor) Explain() *exec.Node { return w.plan.node("Window", w.input) }
