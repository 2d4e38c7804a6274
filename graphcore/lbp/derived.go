package lbp

import (
	"cmp"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Derive extends each tuple by the rows of a source's plan, which it runs anew with the tuple's Args in the parameters Binds.
type Derive struct {
	Source int
	Seek   exec.Plan // if set, it runs instead of the plan, and gives a part of its rows
	Args   []*expr.Expr
	Binds  []int
	// Keep keeps all rows until the next start, for a hash join that points into them.
	Keep bool
	// Counts gives one tuple for all rows of a run, with their number as its weight.
	Counts bool
}

func (d *Derive) describe(p *Pattern) (string, string) {
	if d.Seek != nil {
		return "Seek", p.label(d.Source) + " at " + p.Format("", d.Args...)
	}
	return "Scan", p.label(d.Source)
}

type derive struct {
	*Derive
	tuple
	in      *stage
	out     *group
	cursor  exec.Cursor
	batcher exec.Batcher // the cursor, if its batches can be used

	at      int // the tuple that the cursor runs for
	more    bool
	running bool
	size    int // grows, since each row may be dear and only a few wanted
	buffer  exec.Buffer
	up      []uint32
	counts  []int64
}

func (d *Derive) open(w *worker, in *stage) (operator, *group) {
	op := &derive{Derive: d, tuple: tuple{w: w, g: in.out}, in: in, out: newGroup(in.out), cursor: cmp.Or(d.Seek, w.Sources[d.Source].Plan).Open(w.ctx)}
	if !d.Keep && !w.optional[d.Source] && !w.ctx.Off.Has(exec.Vectorize) {
		op.batcher, _ = op.cursor.(exec.Batcher)
	}
	w.defineSource(op.out, d.Source, nil)
	return op, op.out
}

func (d *derive) children() []*exec.Node { return []*exec.Node{d.cursor.Explain()} }

func (d *derive) start() {
	d.more, d.running, d.size = false, false, 1
	d.buffer.Reset()
	d.w.derived[d.Source], d.w.batches[d.Source] = &d.buffer, nil
}

func (d *derive) release() {
	d.buffer.Reset()
	d.cursor.Release()
}

func (d *derive) next() bool {
	if !d.more {
		if !d.in.pull() {
			return false
		}
		d.at, d.more = -1, true
	}
	if d.Counts {
		return d.count()
	}
	if !d.Keep {
		d.buffer.Rewind()
	}
	first, n := d.buffer.Len(), d.nextBatch()
	d.up = column.Resize(d.up, n)
	column.Repeat(d.up, uint32(d.at))
	for n == 0 && d.more && len(d.up) < d.size && d.w.err == nil {
		if err := d.advance(); err != nil {
			return d.w.fail(err)
		}
	}
	d.size = min(2*d.size, batch)
	d.out.begin(d.up)
	iota32(d.out.fill(d.w.Sources[d.Source].Row), uint32(first))
	return true
}

// nextBatch takes rows as vectors if the cursor gives some, and returns their number.
func (d *derive) nextBatch() int {
	if d.w.batches[d.Source] = nil; d.batcher == nil || !d.running {
		return 0
	}
	vectors, err := d.batcher.NextBatch(d.size)
	if d.w.fail(err); len(vectors) == 0 {
		return 0
	}
	d.w.batches[d.Source] = vectors
	return vectors[0].Len()
}

// advance reads one row, or moves on to the next tuple.
func (d *derive) advance() error {
	if d.running {
		row, err := d.cursor.Next()
		if d.running = row != nil; err != nil || row == nil {
			return err
		}
		if len(row) == 0 {
			row = placeholder
		}
		d.up = append(d.up, uint32(d.at))
		return d.buffer.Append(d.w.ctx.Memory, row)
	}
	if d.at++; d.at == d.g.n {
		d.more = false
		return nil
	}
	d.running = true
	return d.run(d.at)
}

// run starts the plan for a tuple.
func (d *derive) run(tuple int) error {
	for i, arg := range d.Args {
		d.w.ctx.Env.Params[d.Binds[i]] = d.value(arg, tuple)
	}
	if !d.w.ok() {
		return d.w.err
	}
	return d.cursor.Start()
}

func (d *derive) count() bool {
	d.more, d.up, d.counts = false, iota32(column.Resize(d.up, d.g.n), 0), column.Resize(d.counts, d.g.n)
	d.size = batch
	for tuple := range d.counts {
		err := d.run(tuple)
		d.counts[tuple], d.running = 0, true
		for err == nil && d.w.err == nil && d.running {
			n := d.nextBatch()
			if n == 0 && d.w.err == nil {
				var row []value.Value
				row, err = d.cursor.Next()
				d.running, n = row != nil, count(row != nil)
			}
			d.counts[tuple] += int64(n)
		}
		if err != nil {
			return d.w.fail(err)
		}
	}
	d.out.begin(d.up)
	d.w.multiply(d.out, d.counts)
	return true
}

// placeholder stands for a row without columns, which a buffer cannot hold.
var placeholder = make(expr.Flat, 1)
