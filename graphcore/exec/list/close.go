package list

import (
	"math/bits"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Close extends each tuple by the edges between two of its vertices. It is the intersection with a neighbour
// that is already chosen: the third and later lists of a multiway intersection, or the edge that closes a cycle.
type Close struct {
	Lists
	To     pipeline.Slot
	Detail Detail // Edges or Counts
}

// Describe implements pipeline.Step.
func (c *Close) Describe(p *pipeline.Pattern) (string, string) {
	return "Intersect", countLabel(c.Detail) + c.format(p) + " with " + p.SlotName(c.To)
}

type closer struct {
	*listReader
	input  *pipeline.Node
	out    *pipeline.Group
	to     pipeline.Slot
	counts bool
	sorted bool
	marks  marks

	// Tuples in a row mostly share a list. Each stretch of them is resolved once.
	bounds, ends []uint32
	stretch      int
	tuple        int

	found               []int64
	up, owners, entries []uint32
	slots               edgeSlots
}

// Open implements pipeline.Step.
func (c *Close) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &closer{
		listReader: newListReader(w, &c.Lists, in.Out), input: in, out: in.Out, to: c.To, counts: c.Detail == Counts,
	}
	if !op.counts {
		op.out = pipeline.NewGroup(in.Out)
		op.stretches = true
		op.slots = op.define(op.out)
	}
	c.aliasBound(w, op.out)
	op.out.Alias(w.Sources[c.Source].Links[c.Far].Slot, c.To)
	return op, op.out
}

func (c *closer) Start() {
	c.listReader.Start()
	c.sorted = c.byNeighbour()
	c.marks.valid = false
	c.stretch = 0
	c.ends = c.ends[:0]
}

func (c *closer) Release() {
	c.listReader.Release()
	c.marks.Release()
	c.up = column.Emptied(c.up)
	c.owners = column.Emptied(c.owners)
	c.entries = column.Emptied(c.entries)
}

func (c *closer) resolveStretches() {
	bounds := c.in.Slot(c.Bound)
	c.bounds, c.ends = column.Resize(c.bounds, len(bounds)), column.Resize(c.ends, len(bounds))
	k := 0
	for i, bound := range bounds[:len(bounds)-1] {
		c.bounds[k], c.ends[k] = bound, uint32(i+1)
		k += column.Bit(bound != bounds[i+1])
	}
	c.bounds[k], c.ends[k] = bounds[len(bounds)-1], uint32(len(bounds))
	c.ends, c.stretch, c.tuple = c.ends[:k+1], 0, 0
	c.lists = c.Resolve(c.bounds[:k+1], c.runs, c.lists)
	c.Prefetch(c.lists)
	c.marks.newBatch(c.Index())
}

func (c *closer) Next() bool {
	if c.stretch == len(c.ends) {
		if !c.input.Pull() {
			return false
		}
		c.resolveStretches()
	}
	c.up, c.owners, c.entries = c.up[:0], c.owners[:0], c.entries[:0]
	c.found = column.Resize(c.found, c.in.N)
	clear(c.found)
	for targets := c.in.Slot(c.to); c.stretch < len(c.ends) && len(c.up) < exec.BatchSize; {
		end := int(c.ends[c.stretch])
		lists, first := c.of(c.stretch)
		if !c.counts && len(lists) > 1 {
			end = c.tuple + 1 // keeps the matches in the order of their tuples
		} else if !c.counts {
			end = min(end, c.tuple+1+64*exec.BatchSize/(1+lists[0].Len())) // bounds the matches, should all edges be parallel
		}
		for i := range lists {
			c.seek(&lists[i], first+i, targets[c.tuple:end])
		}
		c.tuple = end
		c.stretch += column.Bit(end == int(c.ends[c.stretch]))
	}
	if c.counts {
		c.w.Multiply(c.out, c.found)
	} else {
		c.out.Begin(c.up)
		c.put(c.out, c.slots, c.owners, c.entries)
	}
	return true
}

// seek finds the edges of a list to each target.
func (c *closer) seek(list *adjacency.List, owner int, targets []uint32) {
	n := list.Len()
	if n == 0 {
		return
	}
	if !c.marks.holds(list) && (len(targets) > 4+n/skew || (n > shortB && !c.sorted)) {
		c.marks.mark(list, c.NeighbourList(list))
	}
	if c.marks.holds(list) {
		for _, t := range c.marks.candidates(targets) {
			id := targets[t]
			if c.counts && id != column.None {
				c.found[c.tuple+int(t)] += int64(c.marks.count(id))
				continue
			}
			for at := c.marks.first(id); at != 0; at = c.marks.after(at, id) {
				c.match(list, owner, int(t), id, int(at-1))
			}
		}
		return
	}
	if n > shortB {
		for t, id := range targets {
			for at, to := c.NeighbourRange(list, id); at < to; at++ {
				c.match(list, owner, t, id, at)
			}
		}
		return
	}
	ids := c.NeighbourList(list)
	for t, id := range targets {
		for found := c.w.Kernels.Common(targets[t:t+1], ids); found != 0; found &= found - 1 {
			c.match(list, owner, t, id, bits.TrailingZeros64(found))
		}
	}
}

func (c *closer) match(list *adjacency.List, owner, target int, id uint32, at int) {
	if tuple := c.tuple + target; id != column.None && c.counts {
		c.found[tuple]++
	} else if id != column.None {
		c.up = append(c.up, uint32(tuple))
		c.owners = append(c.owners, uint32(owner))
		c.entries = append(c.entries, list.Start+uint32(at))
	}
}
