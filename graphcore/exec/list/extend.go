package list

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Expander flattens lists into batches of entries.
type Expander struct {
	Next            int    // the first list that is not done
	done            uint32 // of that list's entries
	Entries, Owners []uint32
	sieve           *sieve // optional
}

// Rewind goes back to the first list.
func (e *Expander) Rewind() { e.Next, e.done = 0, 0 }

// Expand fills entries and owners from what is left of lists. They may stay empty.
func (e *Expander) Expand(w *pipeline.Worker, lists []adjacency.List) {
	size := exec.BatchSize
	if len(lists) == 1 {
		size = min(size, lists[0].Len()) // keeps the memory of lookups small
	}
	e.Entries = column.Resize(e.Entries, size)
	e.Owners = column.Resize(e.Owners, size)
	var n int
	if e.sieve.active() {
		n = e.fillSieved(lists)
	} else {
		n = e.fill(w, lists)
	}
	e.Entries, e.Owners = e.Entries[:n], e.Owners[:n]
}

func (e *Expander) fill(w *pipeline.Worker, lists []adjacency.List) (n int) {
	owner := e.Next
	if e.done == 0 {
		e.Next, n = w.Kernels.Expand(lists, e.Next, e.Entries, e.Owners)
	}
	if e.Next > owner || owner == len(lists) {
		return n
	}
	piece := e.cut(lists, len(e.Entries))
	column.Ascend(e.Entries[:piece.Len()], piece.Start)
	column.Repeat(e.Owners[:piece.Len()], uint32(owner))
	return piece.Len()
}

// fillSieved goes on after a list that is long or patched, since few entries may have passed.
func (e *Expander) fillSieved(lists []adjacency.List) (n int) {
	more := func() bool { return e.Next < len(lists) && 4*n <= 3*len(e.Entries) }
	for more() {
		var passed int
		if e.done == 0 {
			e.Next, passed = e.sieve.lists(lists, e.Next, e.Entries[n:], e.Owners[n:])
			n += passed
		}
		if owner := e.Next; more() {
			n += e.sieve.piece(e.cut(lists, len(e.Entries)-n), owner, e.Entries[n:], e.Owners[n:])
		}
	}
	return n
}

// cut takes at most so many entries from what is left of the next list.
func (e *Expander) cut(lists []adjacency.List, most int) adjacency.List {
	piece := lists[e.Next]
	piece.Start += e.done
	if piece.Len() > most {
		piece.End, e.done = piece.Start+uint32(most), e.done+uint32(most)
	} else {
		e.Next, e.done = e.Next+1, 0
	}
	return piece
}

// Extend extends each tuple by the edges of a list.
type Extend struct {
	Lists
	Sieve *Sieve // optional
	Skip  *Skip  // optional
}

// Describe implements pipeline.Step.
func (e *Extend) Describe(p *pipeline.Pattern) (string, string) {
	text := e.format(p)
	if e.Skip != nil {
		text += " skip by " + e.Skip.Summary
	}
	if e.Sieve != nil {
		text += " sieve " + p.Format("", expr.NewColumn(e.Sieve.Source, e.Sieve.Column))
	}
	return "Extend", text
}

type extend struct {
	*listReader
	Expander
	input   *pipeline.Node
	out     *pipeline.Group
	slots   edgeSlots
	up      []uint32
	skipper skipper
	find    func() // the lists of a new batch
}

// Open implements pipeline.Step.
func (e *Extend) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &extend{listReader: newListReader(w, &e.Lists, in.Out), input: in, out: pipeline.NewGroup(in.Out)}
	op.slots, op.skipper.Skip = op.define(op.out), e.Skip
	if e.Sieve != nil {
		op.sieve = newSieve(w, e.Sieve, op.listReader)
	}
	op.find = func() {
		op.lists = op.lists[:0]
		if e.Skip != nil {
			op.skipper.drop(op.listReader)
		}
		if op.in.N == 0 || !op.sift() {
			return
		}
		op.resolve()
		if op.sieve != nil {
			op.sieve.prepare()
		}
	}
	return op, op.out
}

func (e *extend) Start() {
	e.listReader.Start()
	e.skipper.reset()
}

func (e *extend) Release() {
	e.skipper.reset()
	e.listReader.Release()
	if e.sieve != nil {
		e.sieve.sketch = nil
	}
}

func (e *extend) Next() bool {
	if e.Expander.Next >= len(e.lists) {
		if !e.input.Pull() {
			return false
		}
		e.find()
		e.Rewind()
	}
	e.Expand(e.w, e.lists)
	up := e.Owners
	if runs := uint32(len(e.runs)); runs > 1 {
		e.up = column.Resize(e.up, len(up))
		for i, owner := range e.Owners {
			e.up[i] = owner / runs
		}
		up = e.up
	}
	e.out.Begin(up)
	e.out.Settled = e.sieve.settled()
	e.put(e.out, e.slots, e.Owners, e.Entries)
	return true
}

// Degree multiplies each tuple's weight by the length of a list whose edges nobody reads.
type Degree struct{ Lists }

// Describe implements pipeline.Step.
func (d *Degree) Describe(p *pipeline.Pattern) (string, string) {
	return "Extend", "count " + d.format(p)
}

type degree struct {
	*listReader
	input   *pipeline.Node
	lengths []int64
}

// Open implements pipeline.Step.
func (d *Degree) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	d.aliasBound(w, in.Out)
	return &degree{listReader: newListReader(w, &d.Lists, in.Out), input: in}, in.Out
}

func (d *degree) Next() bool {
	if !d.input.Pull() {
		return false
	}
	if len(d.searches) > 0 && !d.sift() {
		return true
	}
	d.lengths = column.Resize(d.lengths, d.in.N)
	if len(d.searches) == 0 {
		d.Degrees(d.in.Slot(d.Bound), d.runs, d.lengths)
	} else {
		d.resolve()
		clear(d.lengths)
		for i, list := range d.lists {
			d.lengths[i/len(d.runs)] += int64(list.Len())
		}
	}
	d.w.Multiply(d.in, d.lengths)
	return true
}

// ColumnExtend joins each tuple to the row that has its vertex as a unique key, and drops it if there is none.
type ColumnExtend struct {
	Source, Link int
	From         pipeline.Slot
}

// Describe implements pipeline.Step.
func (c *ColumnExtend) Describe(p *pipeline.Pattern) (string, string) {
	return "ColumnExtend", p.Label(c.Source) + " from " + p.SlotName(c.From)
}

// Open implements pipeline.Step.
func (c *ColumnExtend) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	s := &w.Sources[c.Source]
	w.DefineSource(in.Out, c.Source, nil)
	in.Out.Alias(s.Links[c.Link].Slot, c.From)
	return pipeline.Refine(in, func(g *pipeline.Group) {
		ids, rows := g.Slot(c.From), g.Fill(s.Row)
		if !w.Context.Indexes.Key(adjacency.Member{Table: s.Table, Link: c.Link}).Gather(ids, rows) {
			g.KeepFound(rows)
		}
	}), in.Out
}
