package list

import (
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Collapse makes parallel edges a count: it merges neighbouring tuples of one parent that
// have the same vertices in some slots. Nothing else that their group defines may be read afterwards.
type Collapse struct{ Slots []pipeline.Slot }

// Describe implements pipeline.Step.
func (c *Collapse) Describe(p *pipeline.Pattern) (string, string) {
	return "Collapse", "parallel edges to " + p.SlotName(c.Slots[len(c.Slots)-1])
}

// Open implements pipeline.Step.
func (c *Collapse) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	var differs []uint32
	var sums []int64
	return pipeline.Refine(in, func(g *pipeline.Group) {
		differs = column.Resize(differs, g.N)
		clear(differs)
		markChanges(g.Up, differs)
		for _, slot := range c.Slots {
			markChanges(g.Slot(slot), differs)
		}
		differs[0] = 1
		firsts, k := g.Selection(), 0
		for i, difference := range differs {
			firsts[k] = uint32(i)
			k += column.Bit(difference != 0)
		}
		if k == g.N {
			return
		}
		// Tuples of one parent that differ in nothing else have one weight.
		sums = column.Resize(sums, k)
		firsts = append(firsts[:k], uint32(g.N))
		for i := range sums {
			sums[i] = int64(firsts[i+1] - firsts[i])
		}
		g.Keep(firsts[:k])
		w.Multiply(g, sums)
	}), in.Out
}

func markChanges(ids, differs []uint32) {
	for i := 1; i < len(ids); i++ {
		differs[i] |= ids[i] ^ ids[i-1]
	}
}
