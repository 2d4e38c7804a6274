package aggregate

import (
	"cmp"
	"runtime"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/hash"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Distinct keeps the first row with each value of its first len(Collations) columns. With Other it is INTERSECT or
// EXCEPT: it keeps only the values that are rows of that plan, or only those that are not.
type Distinct struct {
	Input      exec.Plan
	Collations []value.Collation
	Other      exec.Plan // optional
	Except     bool
	// Rows and OtherRows are the estimated rows of the inputs.
	Rows, OtherRows float64
}

// Open implements exec.Plan.
func (p *Distinct) Open(c *exec.Context) exec.Cursor {
	d := &distinct{plan: p, c: c, input: gatherer{Cursor: p.Input.Open(c)}, seen: exec.NewSet(c, p.Collations)}
	d.others = d.seen
	if p.Other != nil {
		d.other.Cursor = p.Other.Open(c)
	}
	if p.Other != nil && !p.Except {
		d.others = exec.NewSet(c, p.Collations)
	} else {
		d.seen.Expected = p.Rows
	}
	d.others.Expected = max(d.others.Expected, p.OtherRows)
	return exec.Measure(c, d)
}

type distinct struct {
	plan         *Distinct
	c            *exec.Context
	input, other gatherer
	seen         *exec.Set
	// others holds the rows of other. For EXCEPT it is the set of those seen, so they count as duplicates.
	others *exec.Set
	loaded bool

	finders []hash.Finder // in others, by core
	found   []uint32
	members exec.Batch // the rows that others holds

	rows   exec.Batch
	places []uint32
	left   []uint32 // the places of the new rows that have not been given out
	output exec.Batch
}

func (d *distinct) Start() error {
	d.reset()
	return d.input.Start()
}

func (d *distinct) Next(most int) (exec.Batch, error) {
	if !d.loaded {
		if err := d.load(); err != nil {
			return nil, err
		}
	}
	for len(d.left) == 0 {
		size := most
		if most == exec.BatchSize {
			size = d.c.AddSize(d.others.Table)
		}
		rows, err := d.input.gather(d.c, size)
		if len(rows) == 0 || err != nil {
			return nil, err
		}
		if err := cmp.Or(d.findNew(rows), d.c.Err()); err != nil {
			return nil, err
		}
	}
	n := min(most, len(d.left))
	d.output = d.rows.Pick(d.left[:n], d.output)
	d.left = d.left[n:]
	return d.output, nil
}

// load reads the second input.
func (d *distinct) load() error {
	d.loaded = true
	if err := d.other.Start(); err != nil {
		return err
	}
	for {
		rows, err := d.other.gather(d.c, d.c.AddSize(d.others.Table))
		if len(rows) == 0 || err != nil {
			return err
		}
		d.others.Add(rows)
		if err := d.others.Charge(d.c.Memory); err != nil {
			return err
		}
	}
}

// findNew leaves those of some rows that are to be given out.
func (d *distinct) findNew(rows exec.Batch) (err error) {
	if d.others != d.seen {
		rows = d.keepMembers(rows)
	}
	if rows.Len() > 0 {
		d.places, err = d.seen.AddNew(d.c.Memory, rows[:len(d.plan.Collations)], d.places)
		d.rows, d.left = rows, d.places
	}
	return err
}

// keepMembers returns the rows that the second input has too. The cores share many rows.
func (d *distinct) keepMembers(rows exec.Batch) exec.Batch {
	n := rows.Len()
	cores := min(runtime.GOMAXPROCS(0), (n+exec.BatchSize-1)/exec.BatchSize)
	d.finders = column.Extend(d.finders, cores)
	d.found = column.Resize(d.found, n)
	parallel.For(cores, func(core int) {
		finder := &d.finders[core]
		if finder.Table() == nil {
			finder.Open(d.others.Table)
		}
		var part exec.Batch
		for from, end := core*n/cores, (core+1)*n/cores; from < end; from += exec.BatchSize {
			part = rows.Slice(from, min(from+exec.BatchSize, end), part)
			copy(d.found[from:], finder.Find(part))
		}
	})
	d.places = kernel.Best().SelectIDs(true, d.found, d.found, column.Resize(d.places, n))
	d.members = rows.Pick(d.places, d.members)
	return d.members
}

func (d *distinct) reset() {
	d.seen.Reset()
	d.others.Reset()
	d.loaded = d.plan.Other == nil
	d.finders, d.members, d.rows, d.left = nil, nil, nil, nil
	d.found = column.Emptied(d.found)
	d.places = column.Emptied(d.places)
	for i := range d.output {
		d.output[i].Empty()
	}
}

func (d *distinct) Release() {
	d.reset()
	d.input.Release()
	if d.plan.Other != nil {
		d.other.Release()
	}
}

func (d *distinct) Explain() *exec.Node {
	label := exec.Label{Rows: d.plan.Rows}
	if d.plan.Other == nil {
		return label.Node("Distinct", d.input.Cursor)
	}
	node := label.Node("Distinct", d.input.Cursor, d.other.Cursor)
	node.Detail = "among the rows of the second input"
	if d.plan.Except {
		node.Detail = "except the rows of the second input"
	}
	return node
}

// gatherer reads a cursor in batches of any size.
type gatherer struct {
	exec.Cursor
	rows exec.Table
	// ahead is a batch that was read and did not suit those before it. err waits until the rows before it were taken.
	ahead exec.Batch
	ended bool
	err   error
}

func (g *gatherer) Start() error {
	g.ahead, g.ended, g.err = nil, false, nil
	return g.Cursor.Start()
}

// gather returns about so many rows, or none after the last. They are valid until the next call.
// It joins batches only while their values stay words, which are small and quick to copy.
func (g *gatherer) gather(c *exec.Context, size int) (exec.Batch, error) {
	g.rows.Rewind()
	for g.rows.Len() < size && !g.ended {
		batch := g.ahead
		g.ahead = nil
		if batch == nil {
			batch, g.err = g.Next(min(size, exec.BatchSize))
		}
		g.ended = len(batch) == 0 || g.err != nil
		switch {
		case g.ended:
		case g.rows.Len() == 0 && (size <= exec.BatchSize || !g.takes(batch)):
			return batch, nil
		case !g.takes(batch):
			g.ahead = batch
			return g.rows.Columns, nil
		default:
			if err := g.rows.Append(c.Memory, batch); err != nil {
				return nil, err
			}
		}
	}
	if g.rows.Len() == 0 {
		return nil, g.err
	}
	return g.rows.Columns, nil
}

func (g *gatherer) takes(batch exec.Batch) bool {
	g.rows.Columns = column.Extend(g.rows.Columns, len(batch))
	for i := range batch {
		if !g.rows.Columns[i].Takes(&batch[i]) {
			return false
		}
	}
	return true
}

func (g *gatherer) Release() {
	g.rows.Reset()
	g.ahead = nil
	g.Cursor.Release()
}
