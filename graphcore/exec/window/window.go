// Package window computes window functions. It is the engine's inside, not an offered API.
//
// The input comes sorted, so the operator holds only some whole partitions at a time, and shares those among the cores.
// Both ends of a frame only move forward, so an aggregate follows its frame in linear time. With EXCLUDE, all but
// counts and integer sums are computed afresh for each row.
// A Window is immutable, and a cursor belongs to one goroutine.
package window

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Window adds a column for each call to its input, which is sorted by partition and order.
type Window struct {
	exec.Label
	Input                exec.Plan
	PartitionBy, OrderBy []order.Key
	Calls                []Call
}

// Open implements exec.Plan.
func (p *Window) Open(c *exec.Context) exec.Cursor {
	return exec.Measure(c, &cursor{plan: p, c: c, input: p.Input.Open(c), results: make(exec.Batch, len(p.Calls))})
}

const (
	// taskRows is how many rows make a task for another core.
	taskRows = 1 << 12
	// mostHeld is how many rows are read ahead at most, unless one partition has more.
	mostHeld = 1 << 16
	// rowBytes is the memory that a row takes in its partition, and again for each call.
	rowBytes = 16
)

type cursor struct {
	plan  *Window
	c     *exec.Context
	input exec.Cursor

	rows    exec.Table
	spare   exec.Table
	drained bool
	wanted  int // grows, in case only a few rows are read
	// By row: whether it begins a partition, and whether it begins a peer group.
	newPartition, newPeers []bool

	frames  []frame // by call
	funcs   []*Func // by call: what computes it for the rows at hand, or nil
	tasks   []task
	results exec.Batch // by call
	places  []uint32
	output  exec.Batch
	reader  exec.TableReader
	account exec.Account
}

// task is some whole partitions.
type task struct {
	partition
	from, to int
	err      error
}

func (w *cursor) Start() error {
	w.reset()
	return w.input.Start()
}

func (w *cursor) Next(most int) (exec.Batch, error) {
	if w.reader.Left() == 0 {
		n, err := w.load()
		if err == nil && n > 0 {
			err = w.compute(n)
		}
		if err != nil || n == 0 {
			return nil, err
		}
	}
	return w.reader.Next(most), nil
}

// load drops the rows that were given out, and reads on. It returns how many rows make whole partitions.
func (w *cursor) load() (whole int, err error) {
	w.spare.Rewind()
	err = w.spare.Append(w.c.Memory, w.rows.Columns.Slice(w.output.Len(), w.rows.Len(), nil))
	w.rows, w.spare = w.spare, w.rows
	w.spare.Rewind()
	w.output = w.output[:0]
	w.newPartition = column.Extend(w.newPartition[:0], w.rows.Len())
	for err == nil && !w.drained && whole < w.wanted {
		var batch exec.Batch
		batch, err = w.input.Next(exec.BatchSize)
		w.drained = len(batch) == 0
		if err == nil && !w.drained {
			before := w.rows.Len()
			err = w.rows.Append(w.c.Memory, batch)
			whole = max(whole, w.markPartitions(before))
		}
	}
	if more := min(8*w.wanted, mostHeld); w.c.Arena().Fits(rowBytes * more) {
		w.wanted = more
	}
	if w.drained {
		whole = w.rows.Len()
	}
	return whole, err
}

// markPartitions marks the rows from one on that begin a partition, and returns the last of those, or 0.
func (w *cursor) markPartitions(from int) int {
	w.newPartition = column.Extend(w.newPartition, w.rows.Len())
	w.mark(w.plan.PartitionBy, max(from-1, 0), w.newPartition)
	for row := w.rows.Len() - 1; row >= from; row-- {
		if w.newPartition[row] {
			return row
		}
	}
	return 0
}

// mark sets changed for each row behind from that differs from the one before it in some keys.
func (w *cursor) mark(keys []order.Key, from int, changed []bool) {
	for _, key := range keys {
		values := w.rows.Columns[key.Column].Slice(from, len(changed))
		values.MarkChanges(key.Collation, changed[from:])
	}
}

// compute readies the first n rows to be given out.
func (w *cursor) compute(n int) error {
	w.account.Close()
	if err := cmp.Or(w.resolveFrames(), w.account.Charge(w.c.Memory, rowBytes*n*(1+len(w.results)))); err != nil {
		return err
	}
	w.newPeers = w.newPeers[:0]
	if slices.ContainsFunc(w.plan.Calls, func(call Call) bool { return call.readsPeers() }) {
		w.newPeers = column.Extend(w.newPeers, n)
		w.mark(w.plan.OrderBy, 0, w.newPeers)
	}
	w.funcs = w.funcs[:0]
	for i := range w.plan.Calls {
		call := &w.plan.Calls[i]
		w.funcs = append(w.funcs, cmp.Or(call.Func, byTotals(call, w.rows.Columns)))
		if w.funcs[i] != nil {
			w.results[i].Reset(column.Ints, n)
		} else {
			w.results[i].Reset(column.Mixed, n)
		}
	}
	tasks := w.split(n)
	if w.c.Off.Has(exec.Parallel) || len(tasks) == 1 {
		for i := range tasks {
			w.run(&tasks[i])
		}
	} else {
		parallel.For(len(tasks), func(i int) { w.run(&tasks[i]) })
	}
	for i := range tasks {
		if tasks[i].err != nil {
			return tasks[i].err
		}
	}
	for i := range w.results {
		w.places = w.funcs[i].finish(&w.plan.Calls[i], w.rows.Columns, &w.results[i], w.places)
	}
	w.output = append(w.rows.Columns.Slice(0, n, w.output), w.results...)
	w.reader.Open(w.output)
	return nil
}

func (w *cursor) resolveFrames() error {
	for _, call := range w.plan.Calls[len(w.frames):] {
		var f frame
		if call.framed() {
			var err error
			f, err = call.Frame.resolve(&w.c.Env)
			if err != nil {
				return err
			}
		}
		w.frames = append(w.frames, f)
	}
	return nil
}

// split returns the tasks for the first n rows.
func (w *cursor) split(n int) []task {
	k := 0
	for from := 0; from < n; k++ {
		w.tasks = column.Extend(w.tasks, k+1)
		t := &w.tasks[k]
		t.account.Close()
		t.c, t.rows, t.orderBy = w.c, w.rows.Columns, w.plan.OrderBy
		t.from, t.to, t.err = from, w.partitionEnd(min(from+taskRows, n)-1, n), nil
		from = t.to
	}
	return w.tasks[:k]
}

// partitionEnd returns the row behind the partition that holds a row, or else n.
func (w *cursor) partitionEnd(row, n int) int {
	if next := slices.Index(w.newPartition[row+1:n], true); next >= 0 {
		return row + 1 + next
	}
	return n
}

func (w *cursor) run(t *task) {
	for first := t.from; first < t.to && t.err == nil; first += t.size {
		t.first, t.size = first, w.partitionEnd(first, t.to)-first
		if len(w.newPeers) > 0 {
			t.findPeers(w.newPeers[first:][:t.size])
		}
		for i := 0; i < len(w.results) && t.err == nil; i++ {
			t.err = t.compute(&w.plan.Calls[i], w.funcs[i], &w.frames[i], &w.results[i])
		}
	}
	t.err = cmp.Or(t.err, w.c.Err())
}

func (w *cursor) reset() {
	w.rows.Reset()
	w.spare.Reset()
	w.reader.Open(nil)
	w.account.Close()
	for i := range w.tasks {
		w.tasks[i].account.Close()
	}
	for i := range w.results {
		w.results[i].Empty()
	}
	w.tasks, w.output, w.frames = nil, nil, w.frames[:0]
	w.newPartition = column.Emptied(w.newPartition)
	w.newPeers = column.Emptied(w.newPeers)
	w.places = column.Emptied(w.places)
	w.drained, w.wanted = false, 1
}

func (w *cursor) Release() {
	w.reset()
	w.input.Release()
}

func (w *cursor) Explain() *exec.Node { return w.plan.Node("Window", w.input) }
