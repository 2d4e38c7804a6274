package pipeline

import (
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Group is a list group: a batch of tuples, each of which extends one tuple of the parent group.
//
// A group holds only the slots that its own step defines. Reading any other follows Up to the parent, once for the batch.
// After "a JOIN b ON b.src = a.dst", where the first a has two matches and the third has one:
//
//	group of a:  row  7   8   9
//	                  ↑ ↖     ↑
//	group of b:  Up   0   0   2
//	             row  40  41  57
//
// Filters drop tuples in place, so Up always ascends. A tuple's weight is its parent's, times what the steps of this
// group have counted.
type Group struct {
	N      int
	Parent *Group
	Up     []uint32 // each tuple's parent
	Depth  int

	cells   []cell // by slot
	present []Slot // the cells that are filled

	weights []int64 // nil if all are 1
	weighed bool    // weights is up to date
	spare   []int64

	Stamp uint64 // changes whenever the tuples do
	kept  []uint32

	Memoized bool // its tuples are the misses of a memo, so none repeats
	// Settled holds the conditions that the group's own step has found true of all current tuples.
	Settled []*expr.Expr
}

// cell holds one slot of all tuples. It is filled when it is first read.
type cell struct {
	ids     []uint32
	filled  bool
	produce func(out []uint32) // nil if the slot is filled eagerly, or an ancestor's
	defined bool
}

// NewGroup returns an empty group whose tuples extend those of parent.
func NewGroup(parent *Group) *Group { return &Group{Parent: parent, Depth: parent.Depth + 1} }

func (g *Group) cell(s Slot) *cell {
	for int(s) >= len(g.cells) {
		g.cells = append(g.cells, cell{})
	}
	return &g.cells[s]
}

// Define makes g the home of a slot.
func (g *Group) Define(s Slot, produce func(out []uint32)) {
	c := g.cell(s)
	c.defined, c.produce = true, produce
}

// Home returns the group that defines a slot.
func (g *Group) Home(s Slot) *Group {
	for !g.cell(s).defined {
		g = g.Parent
	}
	return g
}

// Begin starts a new batch of tuples, whose parents are up.
func (g *Group) Begin(up []uint32) {
	for _, s := range g.present {
		g.cells[s].filled = false
	}
	g.N = len(up)
	g.Up = up
	g.present = g.present[:0]
	g.weighed = false
	g.Stamp++
}

// RoomForParents returns memory for the parents of the next n tuples.
func (g *Group) RoomForParents(n int) []uint32 { return column.Resize(g.Up, n) }

// Put fills a slot with ids, which the group may then overwrite.
func (g *Group) Put(s Slot, ids []uint32) {
	c := g.cell(s)
	c.ids, c.filled = ids, true
	g.present = append(g.present, s)
}

// Fill returns the memory of a slot, for the caller to fill.
func (g *Group) Fill(s Slot) []uint32 {
	g.Put(s, column.Resize(g.cell(s).ids, g.N))
	return g.cells[s].ids
}

// Slot returns a slot of all tuples.
func (g *Group) Slot(s Slot) []uint32 {
	c := g.cell(s)
	if c.filled {
		return c.ids
	}
	produce, out := c.produce, g.Fill(s)
	if produce != nil {
		produce(out)
	} else {
		kernel.Best().Gather(g.Parent.Slot(s), g.Up, out)
	}
	return out
}

// Weight returns the weights of all tuples, or nil if all are 1.
func (g *Group) Weight() []int64 {
	if !g.weighed {
		g.weights, g.weighed = nil, true
		if g.Parent != nil && g.Parent.Weight() != nil {
			g.spare = column.Resize(g.spare, g.N)
			g.weights = g.spare
			kernel.Best().GatherWords(g.Parent.weights, g.Up, g.weights)
		}
	}
	return g.weights
}

// DropWeights makes each tuple count once, whatever its parent's weight.
func (g *Group) DropWeights() { g.weights, g.weighed = nil, true }

// Keep drops all tuples but the selected ones, which ascend.
func (g *Group) Keep(selected []uint32) {
	if len(selected) == g.N {
		return
	}
	g.N = len(selected)
	g.Stamp++
	g.Up = compact(g.Up, selected)
	for _, s := range g.present {
		g.cells[s].ids = compact(g.cells[s].ids, selected)
	}
	if g.weighed && g.weights != nil {
		kernel.Best().GatherWords(g.weights, selected, g.weights)
		g.weights = g.weights[:g.N]
	}
}

func compact(items, selected []uint32) []uint32 {
	kernel.Best().Gather(items, selected, items)
	return items[:len(selected)]
}

// Selection returns room for a selection of the tuples.
func (g *Group) Selection() []uint32 {
	g.kept = column.Resize(g.kept, g.N)
	return g.kept
}

// KeepFound drops the tuples whose ids are none.
func (g *Group) KeepFound(ids []uint32) {
	g.Keep(kernel.Best().SelectIDs(true, ids, ids, g.Selection()))
}
