package lbp

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/adjacency"
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/parallel"
)

// collector is a sink that keeps some slots of its tuples, and some values.
type collector struct {
	w     *worker
	slots []Slot
	// values, if set, computes the vectors to keep for the current tuples, and may first drop some of those.
	values func() exec.Batch
	// trim, if set, may drop some of the tuples so far after each batch.
	trim func()
	collection
	pieces  []piece
	account exec.Account
}

// collection is tuples, by slot and by value.
type collection struct {
	n       int
	ids     adjacency.Paths
	vectors exec.Table
}

// piece is the tuples of one morsel.
type piece struct {
	morsel   int64
	from, to int
	in       *collection
}

// slotBytes is the memory of a collected slot, with the room that it grows into.
const slotBytes = 8

func (w *worker) newCollector(slots []Slot, values func() exec.Batch) *collector {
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
		c.w.fail(c.vectors.Append(c.w.ctx.Memory, c.values()))
	}
	if g.n == 0 {
		return
	}
	for i, slot := range c.slots {
		c.ids[i] = append(column.RoomFor(c.ids[i], g.n), g.slot(slot)...)
	}
	if last := len(c.pieces) - 1; last < 0 || c.pieces[last].morsel != c.w.morsel {
		c.pieces = append(c.pieces, piece{c.w.morsel, c.n, c.n, &c.collection})
	}
	c.n += g.n
	c.pieces[len(c.pieces)-1].to = c.n
	c.w.fail(c.account.Charge(c.w.ctx.Memory, slotBytes*len(c.slots)*g.n))
	if c.trim != nil && c.w.err == nil {
		c.trim()
	}
}

// keep drops all tuples but those at some places, which ascend.
func (c *collector) keep(places []uint32) {
	for i := range c.ids {
		c.ids[i] = compact(c.ids[i], places)
	}
	pieces := c.pieces[:0]
	for _, p := range c.pieces {
		p.from, _ = slices.BinarySearch(places, uint32(p.from))
		p.to, _ = slices.BinarySearch(places, uint32(p.to))
		if p.from < p.to {
			pieces = append(pieces, p)
		}
	}
	c.n, c.pieces = len(places), pieces
	c.account.Close()
	c.w.fail(c.account.Charge(c.w.ctx.Memory, slotBytes*len(c.slots)*c.n))
	c.w.fail(c.vectors.Keep(c.w.ctx.Memory, places))
}

func (c *collector) reset() {
	for i := range c.ids {
		c.ids[i] = column.Emptied(c.ids[i])
	}
	c.vectors.Reset()
	clear(c.pieces)
	c.n, c.pieces = 0, column.Emptied(c.pieces)
	c.account.Close()
}

// collect runs a team, and returns its tuples in the order that one worker would have found
// them in. They belong to the leader's collector, and last until that is reset.
func collect(t *team[*collector]) (*collection, error) {
	all := t.sinks[0]
	all.reset()
	t.start()
	err := t.drain()
	if len(t.sinks) > 1 && err == nil {
		err = all.merge(t.sinks)
	}
	for _, c := range t.sinks[1:] {
		c.reset()
	}
	t.dismiss()
	return &all.collection, err
}

// merge makes c hold the tuples of all collectors, of which it is one.
func (c *collector) merge(all []*collector) error {
	var pieces []piece
	var n, width, bytes int
	for _, other := range all {
		pieces = append(pieces, other.pieces...)
		n += other.n
		width = max(width, len(other.vectors.Columns))
		bytes += other.vectors.Columns.Bytes()
	}
	slices.SortFunc(pieces, func(a, b piece) int { return cmp.Compare(a.morsel, b.morsel) })
	if err := c.account.Charge(c.w.ctx.Memory, bytes+slotBytes*len(c.slots)*(n-c.n)); err != nil {
		return err
	}
	ids, vectors := make(adjacency.Paths, len(c.slots)), make(exec.Batch, width)
	parallel.For(len(ids)+width, func(i int) {
		if i < len(ids) {
			ids[i] = column.Allocate[uint32](0, n)
			for _, p := range pieces {
				ids[i] = append(ids[i], p.in.ids[i][p.from:p.to]...)
			}
			return
		}
		i -= len(ids)
		vectors[i].Words = column.Allocate[int64](0, n+kernel.Slack)
		for _, p := range pieces {
			vectors[i].Append(new(p.in.vectors.Columns[i].Slice(p.from, p.to)))
		}
	})
	c.vectors.Reset()
	c.n, c.ids, c.vectors.Columns = n, ids, vectors
	return nil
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
