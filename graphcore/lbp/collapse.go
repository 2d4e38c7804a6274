package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
)

// Collapse makes parallel edges a count: it merges neighbouring tuples of one parent that
// have the same vertices in some slots. Nothing else that their group defines may be read afterwards.
type Collapse struct{ Slots []Slot }

func (c *Collapse) describe(p *Pattern) (string, string) {
	return "Collapse", "parallel edges to " + p.names[c.Slots[len(c.Slots)-1]]
}

func (c *Collapse) open(w *worker, in *stage) (operator, *group) {
	var differs []uint32
	var sums []int64
	return &refiner{in: in, refine: func(g *group) {
		differs = column.Resize(differs, g.n)
		clear(differs)
		markChanges(g.up, differs)
		for _, slot := range c.Slots {
			markChanges(g.slot(slot), differs)
		}
		differs[0] = 1
		firsts, k := g.selection(), 0
		for i, difference := range differs {
			firsts[k] = uint32(i)
			k += count(difference != 0)
		}
		if k == g.n {
			return
		}
		// Tuples of one parent that differ in nothing else have one weight.
		sums = column.Resize(sums, k)
		firsts = append(firsts[:k], uint32(g.n))
		for i := range sums {
			sums[i] = int64(firsts[i+1] - firsts[i])
		}
		g.keep(firsts[:k])
		w.multiply(g, sums)
	}}, in.out
}

func markChanges(ids, differs []uint32) {
	for i := 1; i < len(ids); i++ {
		differs[i] |= ids[i] ^ ids[i-1]
	}
}
