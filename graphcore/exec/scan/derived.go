package scan

import (
	"cmp"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Derive extends each tuple by the rows of a source's plan, which it runs anew with the tuple's Args in the
// parameters Binds.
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

// Describe implements pipeline.Step.
func (d *Derive) Describe(p *pipeline.Pattern) (string, string) {
	if d.Seek != nil {
		return "Seek", p.Label(d.Source) + " at " + p.Format("", d.Args...)
	}
	return "Scan", p.Label(d.Source)
}

// Hidden reports whether EXPLAIN shows the source's plan in the place of the step.
func (d *Derive) Hidden() bool { return d.Plain }

type derive struct {
	*Derive
	eval.Tuple
	in     *pipeline.Node
	out    *pipeline.Group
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

// Open implements pipeline.Step.
func (d *Derive) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	plan := cmp.Or(d.Seek, w.Sources[d.Source].Plan)
	out := pipeline.NewGroup(in.Out)
	w.DefineSource(out, d.Source, nil)
	if stored, ok := plan.(exec.Stored); ok && w.IsStart(in) && !d.Counts {
		return &storedScan{IDs: IDs{Worker: w, Slot: w.Sources[d.Source].Row, Out: out}, plan: stored, source: d.Source}, out
	}
	op := &derive{Derive: d, Tuple: eval.Tuple{Worker: w, Group: in.Out}, in: in, out: out}
	op.cursor = exec.OpenAhead(plan, w.Context, op.upcoming)
	return op, out
}

// upcoming is an exec.Upcoming.
func (d *derive) upcoming(ahead int, args []value.Value) bool {
	if d.at+ahead >= d.Group.N || len(args) != len(d.Args) {
		return false
	}
	for i, arg := range d.Args {
		args[i] = d.Value(arg, d.at+ahead)
	}
	return true
}

func (d *derive) Children() []*exec.Node { return []*exec.Node{d.cursor.Explain()} }

func (d *derive) Start() {
	d.more, d.running, d.size = false, false, 1
	d.rows.Reset()
	d.Worker.Derived[d.Source] = &d.rows
}

func (d *derive) Release() {
	d.rows.Reset()
	d.passed.Columns = nil
	d.cursor.Release()
}

func (d *derive) Next() bool {
	if !d.more {
		if !d.in.Pull() {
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
	if d.Worker.Wanted >= exec.BatchSize {
		d.size = exec.BatchSize
	}
	first := d.rows.Len()
	d.up, d.Worker.Derived[d.Source] = d.up[:0], &d.rows
	for d.more && len(d.up) < d.size && d.Worker.Derived[d.Source] == &d.rows {
		if err := d.advance(); err != nil {
			return d.Worker.Fail(err)
		}
	}
	d.size = min(2*d.size, exec.BatchSize)
	d.out.Begin(d.up)
	column.Ascend(d.out.Fill(d.Worker.Sources[d.Source].Row), uint32(first))
	return true
}

// advance reads some rows, or moves on to the next tuple.
func (d *derive) advance() error {
	if !d.running {
		d.at++
		d.more = d.at < d.Group.N
		d.running = d.more
		if !d.more {
			return nil
		}
		return d.run()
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
	if before > 0 || d.Keep || (d.at+1 < d.Group.N && rows.Len() < exec.BatchSize/4) {
		return d.rows.Append(d.Worker.Context.Memory, rows)
	}
	d.passed.Columns, d.Worker.Derived[d.Source] = rows, &d.passed
	return nil
}

// run starts the plan for the current tuple.
func (d *derive) run() error {
	for i, arg := range d.Args {
		d.Worker.Context.Env.Params[d.Binds[i]] = d.Value(arg, d.at)
	}
	if !d.Worker.OK() {
		return d.Worker.Err
	}
	return d.cursor.Start()
}

func (d *derive) count() bool {
	d.more = false
	d.up = column.Ascend(column.Resize(d.up, d.Group.N), 0)
	d.counts = column.Resize(d.counts, d.Group.N)
	for tuple := range d.counts {
		d.at = tuple
		err := d.run()
		d.counts[tuple] = 0
		for running := true; err == nil && running; {
			var rows exec.Batch
			rows, err = d.cursor.Next(exec.BatchSize)
			d.counts[tuple] += int64(rows.Len())
			running = len(rows) > 0
		}
		if err != nil {
			return d.Worker.Fail(err)
		}
	}
	d.out.Begin(d.up)
	d.Worker.Multiply(d.out, d.counts)
	return true
}

// storedScan starts a pipeline with the rows of a plan that has them in a table, which all workers can share.
type storedScan struct {
	IDs
	plan    exec.Stored
	source  int
	divided bool
	read    int64
}

func (s *storedScan) Children() []*exec.Node {
	n := s.plan.Open(s.Worker.Context).Explain()
	n.Actual = s.read
	return []*exec.Node{n}
}

func (s *storedScan) Start() { s.From, s.To, s.divided = 0, 0, !s.Worker.Leads }

func (s *storedScan) Release() {
	if s.Worker.Leads {
		s.Worker.Shared.Morsels.Rows, s.read = nil, 0
	}
}

func (s *storedScan) Next() bool {
	m := &s.Worker.Shared.Morsels
	if !s.divided {
		rows, err := s.plan.Table(s.Worker.Context)
		if err != nil {
			return s.Worker.Fail(err)
		}
		m.Rows, s.divided = rows, true
		s.read += int64(rows.Len())
		s.Worker.Divide(int64(rows.Len()))
	}
	s.Worker.Derived[s.source] = m.Rows
	return s.IDs.Next()
}
