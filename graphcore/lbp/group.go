package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/kernel"
)

const none = column.None

// group is a list group: a batch of tuples, each of which extends one tuple of the parent group.
type group struct {
	n      int
	parent *group
	up     []uint32 // each tuple's parent
	depth  int

	cells   []cell // by slot
	present []Slot // the cells that are filled

	weights []int64 // nil if all are 1
	weighed bool    // weights is up to date
	spare   []int64

	stamp uint64 // changes whenever the tuples do
	kept  []uint32

	memoized bool // its tuples are the misses of a memo, so none repeats
}

// cell holds one slot of all tuples. It is filled when it is first read.
type cell struct {
	ids     []uint32
	filled  bool
	produce func(out []uint32) // nil if the slot is filled eagerly, or an ancestor's
	defined bool
}

func newGroup(parent *group) *group { return &group{parent: parent, depth: parent.depth + 1} }

func (g *group) cell(s Slot) *cell {
	for int(s) >= len(g.cells) {
		g.cells = append(g.cells, cell{})
	}
	return &g.cells[s]
}

// define makes g the home of a slot.
func (g *group) define(s Slot, produce func(out []uint32)) {
	c := g.cell(s)
	c.defined, c.produce = true, produce
}

// home returns the group that defines a slot.
func (g *group) home(s Slot) *group {
	for !g.cell(s).defined {
		g = g.parent
	}
	return g
}

// begin starts a new batch of tuples, whose parents are up.
func (g *group) begin(up []uint32) {
	for _, s := range g.present {
		g.cells[s].filled = false
	}
	g.n, g.up, g.present, g.weighed = len(up), up, g.present[:0], false
	g.stamp++
}

// roomForParents returns memory for the parents of the next n tuples.
func (g *group) roomForParents(n int) []uint32 { return column.Resize(g.up, n) }

// put fills a slot with ids, which the group may then overwrite.
func (g *group) put(s Slot, ids []uint32) {
	c := g.cell(s)
	c.ids, c.filled = ids, true
	g.present = append(g.present, s)
}

// fill returns the memory of a slot, for the caller to fill.
func (g *group) fill(s Slot) []uint32 {
	g.put(s, column.Resize(g.cell(s).ids, g.n))
	return g.cells[s].ids
}

// slot returns a slot of all tuples.
func (g *group) slot(s Slot) []uint32 {
	c := g.cell(s)
	if c.filled {
		return c.ids
	}
	produce, out := c.produce, g.fill(s)
	if produce != nil {
		produce(out)
	} else {
		kernel.Best().Gather(g.parent.slot(s), g.up, out)
	}
	return out
}

func gather[T any](from []T, at []uint32, out []T) {
	out = out[:len(at)]
	for i, j := range at {
		out[i] = from[j]
	}
}

// weight returns the weights of all tuples, or nil if all are 1.
func (g *group) weight() []int64 {
	if !g.weighed {
		g.weights, g.weighed = nil, true
		if g.parent != nil && g.parent.weight() != nil {
			g.spare = column.Resize(g.spare, g.n)
			g.weights = g.spare
			kernel.Best().GatherWords(g.parent.weights, g.up, g.weights)
		}
	}
	return g.weights
}

// keep drops all tuples but the selected ones, which ascend.
func (g *group) keep(selected []uint32) {
	if len(selected) == g.n {
		return
	}
	g.n = len(selected)
	g.stamp++
	g.up = compact(g.up, selected)
	for _, s := range g.present {
		g.cells[s].ids = compact(g.cells[s].ids, selected)
	}
	if g.weighed && g.weights != nil {
		kernel.Best().GatherWords(g.weights, selected, g.weights)
		g.weights = g.weights[:g.n]
	}
}

func compact(items, selected []uint32) []uint32 {
	kernel.Best().Gather(items, selected, items)
	return items[:len(selected)]
}

// selection returns room for a selection of the tuples.
func (g *group) selection() []uint32 {
	g.kept = column.Resize(g.kept, g.n)
	return g.kept
}

// keepFound drops the tuples whose ids are none.
func (g *group) keepFound(ids []uint32) {
	g.keep(kernel.Best().SelectIDs(true, ids, ids, g.selection()))
}

// count turns a condition into a number without a branch.
func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

var firstNumbers = column.Iota(2 * batch)

func iota32(out []uint32, first uint32) []uint32 {
	if first == 0 && len(out) <= len(firstNumbers) {
		copy(out, firstNumbers)
		return out
	}
	for i := range out {
		out[i] = first + uint32(i)
	}
	return out
}

// zeros returns n zeros: the parents of tuples that extend the empty tuple.
func zeros(s []uint32, n int) []uint32 {
	s = column.Resize(s, n)
	clear(s)
	return s
}
