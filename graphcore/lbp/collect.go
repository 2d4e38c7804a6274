package lbp

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/adjacency"
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
)

// collector is a sink that keeps some slots of its tuples, and some values.
type collector struct {
	w     *worker
	slots []Slot
	// values computes the vectors to keep for the current tuples, and may first drop some of those.
	values func() []*column.Vector
	collection
	pieces  []piece
	account exec.Account
}

// collection is tuples, by slot and by value.
type collection struct {
	n       int
	ids     adjacency.Paths
	vectors []column.Vector
}

// piece is the tuples of one morsel.
type piece struct {
	morsel   int64
	from, to int
	in       *collection
}

func (w *worker) newCollector(slots []Slot, values func() []*column.Vector) *collector {
	return &collector{w: w, slots: slots, values: values, collection: collection{ids: make(adjacency.Paths, len(slots))}}
}

func (p *Pattern) rowSlots(sources []int) []Slot {
	slots := make([]Slot, len(sources))
	for i, source := range sources {
		slots[i] = p.Sources[source].Row
	}
	return slots
}

func (c *collector) consume(g *group) {
	if c.values != nil {
		vectors := c.values()
		c.vectors = grow(c.vectors, len(vectors))
		for i, v := range vectors {
			c.vectors[i].Words = column.RoomFor(c.vectors[i].Words, g.n)
			c.vectors[i].Append(v)
		}
	}
	for i, slot := range c.slots {
		c.ids[i] = append(column.RoomFor(c.ids[i], g.n), g.slot(slot)...)
	}
	if last := len(c.pieces) - 1; last < 0 || c.pieces[last].morsel != c.w.morsel {
		c.pieces = append(c.pieces, piece{c.w.morsel, c.n, c.n, &c.collection})
	}
	c.n += g.n
	c.pieces[len(c.pieces)-1].to = c.n
	c.w.fail(c.account.Charge(c.w.ctx.Memory, (8*len(c.slots)+16*len(c.vectors))*g.n))
}

func (c *collector) reset() {
	for i := range c.ids {
		c.ids[i] = shrink(c.ids[i])
	}
	for i := range c.vectors {
		c.vectors[i] = column.Vector{Encoding: column.Ints, Words: shrink(c.vectors[i].Words)}
	}
	clear(c.pieces)
	c.n, c.pieces = 0, shrink(c.pieces)
	c.account.Close()
}

// collect runs a team, and returns its tuples in the order that one worker would have found
// them in. They belong to the leader's collector, and last until that is reset.
func collect(t *team[*collector]) (*collection, error) {
	all := t.sinks[0]
	all.reset()
	t.start()
	err := t.drain()
	if len(t.sinks) == 1 {
		return &all.collection, err
	}
	var pieces []piece
	var n, width int
	for _, c := range t.sinks {
		pieces, n, width = append(pieces, c.pieces...), n+c.n, max(width, len(c.vectors))
	}
	defer func() {
		for _, c := range t.sinks[1:] {
			c.reset()
		}
		t.dismiss()
	}()
	if err = cmp.Or(err, all.account.Charge(all.w.ctx.Memory, (4*len(all.slots)+8*width)*(n-all.n))); err != nil {
		return nil, err
	}
	slices.SortFunc(pieces, func(a, b piece) int { return cmp.Compare(a.morsel, b.morsel) })
	merged := collection{n, make(adjacency.Paths, len(all.slots)), make([]column.Vector, width)}
	for _, p := range pieces {
		for i, ids := range p.in.ids {
			merged.ids[i] = append(slices.Grow(merged.ids[i], n-len(merged.ids[i])), ids[p.from:p.to]...)
		}
		for i := range merged.vectors {
			into := &merged.vectors[i]
			into.Words = slices.Grow(into.Words, n-len(into.Words))
			into.Append(new(p.in.vectors[i].Slice(p.from, p.to)))
		}
	}
	all.collection = merged
	return &all.collection, nil
}

// Matcher finds all matches of a pipeline that has no weights, as the rows of its sources.
type Matcher struct{ team *team[*collector] }

// NewMatcher returns a matcher that runs in ctx, and gives the rows of some sources.
func NewMatcher(p *Pipeline, ctx *exec.Context, sources []int) *Matcher {
	slots := p.rowSlots(sources)
	return &Matcher{newTeam(p, ctx, func(w *worker) *collector { return w.newCollector(slots, nil) })}
}

// Run appends the matches in the context's snapshot to out.
func (m *Matcher) Run(out adjacency.Paths) error {
	defer m.team.leader.release()
	defer m.team.sinks[0].reset()
	matches, err := collect(m.team)
	for i := 0; err == nil && i < len(out); i++ {
		out[i] = append(out[i], matches.ids[i]...)
	}
	return err
}
