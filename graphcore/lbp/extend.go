package lbp

import (
	"github.com/aplusdb/aplus/graphcore/adjacency"
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/expr"
)

// expander flattens lists into batches of entries.
type expander struct {
	next            int    // the first list that is not done
	done            uint32 // of that list's entries
	entries, owners []uint32
	sieve           *sieve // optional
}

func (e *expander) rewind() { e.next, e.done = 0, 0 }

// expand fills entries and owners from what is left of lists. They may stay empty.
func (e *expander) expand(w *worker, lists []adjacency.List) {
	size := batch
	if len(lists) == 1 {
		size = min(size, lists[0].Len()) // keeps the memory of lookups small
	}
	e.entries, e.owners = column.Resize(e.entries, size), column.Resize(e.owners, size)
	var n int
	if e.sieve.active() {
		n = e.fillSieved(lists)
	} else {
		n = e.fill(w, lists)
	}
	e.entries, e.owners = e.entries[:n], e.owners[:n]
}

func (e *expander) fill(w *worker, lists []adjacency.List) (n int) {
	owner := e.next
	if e.done == 0 {
		e.next, n = w.kernels.Expand(lists, e.next, e.entries, e.owners)
	}
	if e.next > owner || owner == len(lists) {
		return n
	}
	piece := e.cut(lists, len(e.entries))
	iota32(e.entries[:piece.Len()], piece.Start)
	column.Repeat(e.owners[:piece.Len()], uint32(owner))
	return piece.Len()
}

// fillSieved goes on after a list that is long or patched, since few entries may have passed.
func (e *expander) fillSieved(lists []adjacency.List) (n int) {
	more := func() bool { return e.next < len(lists) && 4*n <= 3*len(e.entries) }
	for more() {
		var passed int
		if e.done == 0 {
			e.next, passed = e.sieve.lists(lists, e.next, e.entries[n:], e.owners[n:])
			n += passed
		}
		if owner := e.next; more() {
			n += e.sieve.piece(e.cut(lists, len(e.entries)-n), owner, e.entries[n:], e.owners[n:])
		}
	}
	return n
}

// cut takes at most so many entries from what is left of the next list.
func (e *expander) cut(lists []adjacency.List, most int) adjacency.List {
	piece := lists[e.next]
	if piece.Start += e.done; piece.Len() > most {
		piece.End, e.done = piece.Start+uint32(most), e.done+uint32(most)
	} else {
		e.next, e.done = e.next+1, 0
	}
	return piece
}

// Extend extends each tuple by the edges of a list.
type Extend struct {
	Lists
	Sieve *Sieve // optional
}

func (e *Extend) describe(p *Pattern) (string, string) {
	if e.Sieve != nil {
		return "Extend", e.format(p) + " sieve " + p.Format("", expr.NewColumn(e.Source, e.Sieve.Column))
	}
	return "Extend", e.format(p)
}

type extend struct {
	*listReader
	expander
	input *stage
	out   *group
	slots edgeSlots
	up    []uint32
	find  func() // the lists of a new batch
}

func (e *Extend) open(w *worker, in *stage) (operator, *group) {
	op := &extend{listReader: w.newListReader(&e.Lists, in.out), input: in, out: newGroup(in.out)}
	if op.slots = op.define(op.out); e.Sieve != nil {
		op.sieve = w.newSieve(e.Sieve, op.listReader)
	}
	op.find = func() {
		if op.lists = op.lists[:0]; !op.sift() {
			return
		}
		if op.resolve(); op.sieve != nil {
			op.sieve.prepare()
		}
	}
	return op, op.out
}

func (e *extend) release() {
	if e.listReader.release(); e.sieve != nil {
		e.sieve.sketch = nil
	}
}

func (e *extend) next() bool {
	if e.expander.next >= len(e.lists) {
		if !e.input.pull() {
			return false
		}
		e.find()
		e.rewind()
	}
	e.expand(e.w, e.lists)
	up := e.owners
	if runs := uint32(len(e.runs)); runs > 1 {
		e.up = column.Resize(e.up, len(up))
		for i, owner := range e.owners {
			e.up[i] = owner / runs
		}
		up = e.up
	}
	e.out.begin(up)
	e.put(e.out, e.slots, e.owners, e.entries)
	return true
}

// Degree multiplies each tuple's weight by the length of a list whose edges nobody reads.
type Degree struct{ Lists }

func (d *Degree) describe(p *Pattern) (string, string) { return "Extend", "count " + d.format(p) }

type degree struct {
	*listReader
	input   *stage
	lengths []int64
}

func (d *Degree) open(w *worker, in *stage) (operator, *group) {
	d.aliasBound(w, in.out)
	return &degree{listReader: w.newListReader(&d.Lists, in.out), input: in}, in.out
}

func (d *degree) next() bool {
	if !d.input.pull() {
		return false
	}
	if len(d.searches) > 0 && !d.sift() {
		return true
	}
	if d.lengths = column.Resize(d.lengths, d.in.n); len(d.searches) == 0 {
		d.Degrees(d.in.slot(d.Bound), d.runs, d.lengths)
	} else {
		d.resolve()
		clear(d.lengths)
		for i, list := range d.lists {
			d.lengths[i/len(d.runs)] += int64(list.Len())
		}
	}
	d.w.multiply(d.in, d.lengths)
	return true
}

// ColumnExtend joins each tuple to the row that has its vertex as a unique key, and drops it if there is none.
type ColumnExtend struct {
	Source, Link int
	From         Slot
}

func (c *ColumnExtend) describe(p *Pattern) (string, string) {
	return "ColumnExtend", p.label(c.Source) + " from " + p.names[c.From]
}

func (c *ColumnExtend) open(w *worker, in *stage) (operator, *group) {
	s := &w.Sources[c.Source]
	w.defineSource(in.out, c.Source, nil)
	in.out.alias(s.Links[c.Link].Slot, c.From)
	return &refiner{in: in, refine: func(g *group) {
		ids, rows := g.slot(c.From), g.fill(s.Row)
		if !w.ctx.Indexes.Key(adjacency.Member{Table: s.Table, Link: c.Link}).Gather(ids, rows) {
			g.keepFound(rows)
		}
	}}, in.out
}
