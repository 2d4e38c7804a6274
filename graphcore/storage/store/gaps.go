package store

import "sort"

// gaps holds some long stretches of deleted rows in an index's sorted part and run, which a cursor jumps over. A queue
// deletes the first row of a range again and again, and would otherwise pass all earlier ones each time.
type gaps struct {
	known [4]gap
	// strays counts the deleted rows that were next to none of them.
	strays uint32
}

// gap is the positions from from up to to.
type gap struct{ from, to int }

const (
	// strayInterval is after how many strays the surroundings of one are looked at.
	strayInterval = 64
	leastGap      = 16
)

// around returns the gap that holds a position, or one of that position alone.
func (g *gaps) around(position int) gap {
	for _, known := range g.known {
		if known.from <= position && position < known.to {
			return known
		}
	}
	return gap{position, position + 1}
}

// widenGaps takes account of a deleted row in the sorted part or the run.
func (ix *Index) widenGaps(t *Table, row uint32) {
	shortest := &ix.gaps.known[0]
	for i := range ix.gaps.known {
		g := &ix.gaps.known[i]
		if g.to > 0 && ((g.to < ix.listed() && ix.at(g.to) == row) || (g.from > 0 && ix.at(g.from-1) == row)) {
			*g = ix.widest(t, *g)
			return
		}
		if g.to-g.from < shortest.to-shortest.from {
			shortest = g
		}
	}
	ix.gaps.strays++
	if ix.gaps.strays%strayInterval != 0 {
		return
	}
	position := sort.Search(ix.listed(), func(i int) bool { return ix.compare(t, ix.at(i), row) >= 0 })
	if found := ix.widest(t, gap{position, position}); found.to-found.from >= leastGap {
		*shortest = found
	}
}

// widest extends a gap up to the live rows on both sides. It forgets the known gaps that it takes in.
func (ix *Index) widest(t *Table, g gap) gap {
	for g.to < ix.listed() && !t.Live(ix.at(g.to)) {
		g.to = ix.gaps.around(g.to).to
	}
	for g.from > 0 && !t.Live(ix.at(g.from-1)) {
		g.from = ix.gaps.around(g.from - 1).from
	}
	for i, known := range ix.gaps.known {
		if g.from <= known.from && known.to <= g.to {
			ix.gaps.known[i] = gap{}
		}
	}
	return g
}
