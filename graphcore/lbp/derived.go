package lbp

import (
	"cmp"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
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
	// Plain says that the step only hands on the rows of another operator, so EXPLAIN leaves it out.
	Plain bool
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
	in     *stage
	out    *group
	cursor exec.Cursor

	at      int // the tuple that the cursor runs for
	more    bool
	running bool
	size    int // grows, since each row may be dear and only a few wanted
	rows    exec.Table
	passed  exec.Table // holds a batch of the cursor's that needs no copy
	up      []uint32
	counts  []int64
}

func (d *Derive) open(w *worker, in *stage) (operator, *group) {
	plan, out := cmp.Or(d.Seek, w.Sources[d.Source].Plan), newGroup(in.out)
	w.defineSource(out, d.Source, nil)
	if stored, ok := plan.(exec.Stored); ok && in.out == w.unit.out && !d.Counts {
		return &storedScan{idScan: idScan{w: w, slot: w.Sources[d.Source].Row, out: out}, plan: stored, source: d.Source}, out
	}
	return &derive{Derive: d, tuple: tuple{w: w, g: in.out}, in: in, out: out, cursor: plan.Open(w.ctx)}, out
}

func (d *derive) children() []*exec.Node { return []*exec.Node{d.cursor.Explain()} }

func (d *derive) start() {
	d.more, d.running, d.size = false, false, 1
	d.rows.Reset()
	d.w.derived[d.Source] = &d.rows
}

func (d *derive) release() {
	d.rows.Reset()
	d.passed.Columns = nil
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
		d.rows.Rewind()
	}
	if d.w.wanted >= batch {
		d.size = batch
	}
	first := d.rows.Len()
	d.up, d.w.derived[d.Source] = d.up[:0], &d.rows
	for d.more && len(d.up) < d.size && d.w.derived[d.Source] == &d.rows {
		if err := d.advance(); err != nil {
			return d.w.fail(err)
		}
	}
	d.size = min(2*d.size, batch)
	d.out.begin(d.up)
	iota32(d.out.fill(d.w.Sources[d.Source].Row), uint32(first))
	return true
}

// advance reads some rows, or moves on to the next tuple.
func (d *derive) advance() error {
	if !d.running {
		d.at++
		d.more = d.at < d.g.n
		d.running = d.more
		if !d.more {
			return nil
		}
		return d.run(d.at)
	}
	rows, err := d.cursor.Next(d.size - len(d.up))
	d.running = len(rows) > 0
	if err != nil || !d.running {
		return err
	}
	before := len(d.up)
	d.up = column.Extend(d.up, before+rows.Len())
	column.Repeat(d.up[before:], uint32(d.at))
	// The few rows of each of many tuples are worth gathering.
	if before > 0 || d.Keep || (d.at+1 < d.g.n && rows.Len() < batch/4) {
		return d.rows.Append(d.w.ctx.Memory, rows)
	}
	d.passed.Columns, d.w.derived[d.Source] = rows, &d.passed
	return nil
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
	d.more = false
	d.up, d.counts = iota32(column.Resize(d.up, d.g.n), 0), column.Resize(d.counts, d.g.n)
	for tuple := range d.counts {
		err := d.run(tuple)
		d.counts[tuple] = 0
		for running := true; err == nil && running; {
			var rows exec.Batch
			rows, err = d.cursor.Next(batch)
			d.counts[tuple] += int64(rows.Len())
			running = len(rows) > 0
		}
		if err != nil {
			return d.w.fail(err)
		}
	}
	d.out.begin(d.up)
	d.w.multiply(d.out, d.counts)
	return true
}

// storedScan starts a pipeline with the rows of a plan that has them in a table, which all workers can share.
type storedScan struct {
	idScan
	plan   exec.Stored
	source int
	dealt  bool
	read   int64
}

func (s *storedScan) children() []*exec.Node {
	n := s.plan.Open(s.w.ctx).Explain()
	n.Actual = s.read
	return []*exec.Node{n}
}

func (s *storedScan) start() { s.from, s.to, s.dealt = 0, 0, !s.w.leads }

func (s *storedScan) release() {
	if s.w.leads {
		s.w.shared.morsels.rows, s.read = nil, 0
	}
}

func (s *storedScan) next() bool {
	m := &s.w.shared.morsels
	if !s.dealt {
		rows, err := s.plan.Table(s.w.ctx)
		if err != nil {
			return s.w.fail(err)
		}
		m.rows, s.dealt = rows, true
		s.read += int64(rows.Len())
		s.w.deal(int64(rows.Len()))
	}
	s.w.derived[s.source] = m.rows
	return s.idScan.next()
}
