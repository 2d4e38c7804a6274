package pipeline

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Collector is a sink that keeps some slots of its tuples, and some values.
type Collector struct {
	Worker *Worker
	slots  []Slot
	// values, if set, computes the vectors to keep for the current tuples, and may first drop some of those.
	Values func() exec.Batch
	// trim, if set, may drop some of the tuples so far after each batch.
	Trim func()
	Collection
	pieces  []piece
	account exec.Account
}

// Collection is tuples, by slot and by value.
type Collection struct {
	N       int
	IDs     adjacency.Paths
	Vectors exec.Table
}

// piece is the tuples of one morsel.
type piece struct {
	morsel   int64
	from, to int
	in       *Collection
}

// slotBytes is the memory of a collected slot, with the room that it grows into.
const slotBytes = 8

// NewCollector returns a sink that keeps some slots and, unless values is nil, what that computes for each batch.
func (w *Worker) NewCollector(slots []Slot, values func() exec.Batch) *Collector {
	return &Collector{
		Worker: w, slots: slots, Values: values, Collection: Collection{IDs: make(adjacency.Paths, len(slots))},
	}
}

// Consume adds the tuples of a group.
func (c *Collector) Consume(g *Group) {
	c.makeRoom(g.N)
	if c.Values != nil {
		c.Worker.Fail(c.Vectors.Append(c.Worker.Context.Memory, c.Values()))
	}
	if g.N == 0 {
		return
	}
	for i, slot := range c.slots {
		c.IDs[i] = append(column.RoomIn(c.arena(), c.IDs[i], g.N), g.Slot(slot)...)
	}
	if last := len(c.pieces) - 1; last < 0 || c.pieces[last].morsel != c.Worker.Morsel {
		c.pieces = append(c.pieces, piece{c.Worker.Morsel, c.N, c.N, &c.Collection})
	}
	c.N += g.N
	c.pieces[len(c.pieces)-1].to = c.N
	c.Worker.Fail(c.account.Hold(c.Worker.Context.Memory, slotBytes*len(c.slots)*g.N))
	if c.Trim != nil && c.Worker.Err == nil {
		c.Trim()
	}
}

func (c *Collector) arena() *spill.Arena { return c.account.Arena(c.Worker.Context.Memory) }

// makeRoom lets a large collection leap towards its share of the estimated tuples, which saves the copies of doubling.
func (c *Collector) makeRoom(more int) {
	const large, longestLeap, slack = 16 * exec.BatchSize, 128, 1.2
	if c.N > large || c.N+more <= large {
		return
	}
	share := slack * c.Worker.Last.Rows / float64(runtime.GOMAXPROCS(0))
	more = int(min(share, longestLeap*large))
	for i := range c.IDs {
		c.IDs[i] = column.RoomIn(c.arena(), c.IDs[i], more)
	}
	for i := range c.Vectors.Columns {
		c.Vectors.Expect(i, more)
	}
}

// Keep drops all tuples but those at some places, which ascend.
func (c *Collector) Keep(places []uint32) {
	for i := range c.IDs {
		c.IDs[i] = compact(c.IDs[i], places)
	}
	pieces := c.pieces[:0]
	for _, p := range c.pieces {
		p.from, _ = slices.BinarySearch(places, uint32(p.from))
		p.to, _ = slices.BinarySearch(places, uint32(p.to))
		if p.from < p.to {
			pieces = append(pieces, p)
		}
	}
	c.N, c.pieces = len(places), pieces
	c.account.Refund()
	c.Worker.Fail(c.account.Hold(c.Worker.Context.Memory, slotBytes*len(c.slots)*c.N))
	c.Worker.Fail(c.Vectors.Keep(c.Worker.Context.Memory, places))
}

// Reset drops all tuples, and gives their memory back.
func (c *Collector) Reset() {
	for i := range c.IDs {
		c.IDs[i] = column.Emptied(c.IDs[i])
	}
	c.Vectors.Reset()
	clear(c.pieces)
	c.N = 0
	c.pieces = column.Emptied(c.pieces)
	c.account.Close()
}

// Collect runs a team, and returns its tuples in the order that one worker would have found
// them in. They belong to the leader's collector, and last until that is reset.
func Collect(t *Team[*Collector]) (*Collection, error) {
	all := t.Sinks[0]
	all.Reset()
	t.Start()
	err := t.Drain()
	if len(t.Sinks) > 1 && err == nil {
		err = all.merge(t.Sinks)
	}
	for _, c := range t.Sinks[1:] {
		c.Reset()
	}
	t.Dismiss()
	return &all.Collection, err
}

// merge makes c hold the tuples of all collectors, of which it is one.
func (c *Collector) merge(all []*Collector) error {
	var pieces []piece
	var n, width int
	for _, other := range all {
		pieces = append(pieces, other.pieces...)
		n += other.N
		width = max(width, len(other.Vectors.Columns))
	}
	slices.SortFunc(pieces, func(a, b piece) int { return cmp.Compare(a.morsel, b.morsel) })
	memory, mem := c.Worker.Context.Memory, c.arena()
	if err := c.account.Hold(memory, slotBytes*len(c.slots)*(n-c.N)); err != nil {
		return err
	}
	ids := make(adjacency.Paths, len(c.slots))
	var vectors exec.Table
	vectors.Widen(memory, width)
	parallel.For(len(ids)+width, func(i int) {
		if i < len(ids) {
			ids[i] = column.RoomIn(mem, ids[i], n)
			for _, p := range pieces {
				ids[i] = append(ids[i], p.in.IDs[i][p.from:p.to]...)
			}
			return
		}
		i -= len(ids)
		vectors.Expect(i, n)
		for _, p := range pieces {
			vectors.AppendTo(memory, i, new(p.in.Vectors.Columns[i].Slice(p.from, p.to)))
		}
	})
	c.Vectors.Reset()
	c.N, c.IDs, c.Vectors = n, ids, vectors
	return c.Vectors.Recount(memory)
}

// Matcher finds all matches of a pipeline that has no weights, as the rows of its sources.
type Matcher struct{ team *Team[*Collector] }

// NewMatcher returns a matcher that runs in ctx, and gives the rows of some sources.
func NewMatcher(p *Pipeline, ctx *exec.Context, sources []int) *Matcher {
	slots := p.RowSlots(sources)
	return &Matcher{NewTeam(p, ctx, func(w *Worker) *Collector { return w.NewCollector(slots, nil) })}
}

// Run appends the matches in the context's snapshot to out, which may grow into the context's arena.
func (m *Matcher) Run(out adjacency.Paths) error {
	defer m.team.Leader.Release()
	defer m.team.Sinks[0].Reset()
	matches, err := Collect(m.team)
	for i := 0; err == nil && i < len(out); i++ {
		out[i] = append(spill.Grow(m.team.Leader.Context.Arena(), out[i], matches.N), matches.IDs[i]...)
	}
	return err
}
