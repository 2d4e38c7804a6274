package lbp

import (
	"github.com/aplusdb/aplus/graphcore/adjacency"
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/value"
)

// collector is a sink that keeps the rows of some sources.
type collector struct {
	w       *worker
	sources []int
	rows    adjacency.Paths
	account exec.Account
}

func (c *collector) consume(g *group) {
	for i, source := range c.sources {
		c.rows[i] = append(c.rows[i], g.slot(c.w.Sources[source].Row)...)
	}
	c.w.fail(c.account.Charge(c.w.ctx.Memory, 8*len(c.sources)*g.n))
}

func (c *collector) reset() {
	for i := range c.rows {
		c.rows[i] = shrink(c.rows[i])
	}
	c.account.Close()
}

// merge moves the rows of other into c.
func (c *collector) merge(other *collector) {
	for i := range c.rows {
		c.rows[i] = append(c.rows[i], other.rows[i]...)
	}
	c.w.fail(c.account.Charge(c.w.ctx.Memory, 8*len(c.sources)*other.rows.Len()))
	other.reset()
}

func newCollector(w *worker, sources []int) *collector {
	return &collector{w: w, sources: sources, rows: make(adjacency.Paths, len(sources))}
}

// Matcher finds all matches of a pipeline that has no weights, as the rows of its sources.
type Matcher struct{ team *team[*collector] }

// NewMatcher returns a matcher that runs in ctx, and gives the rows of some sources.
func NewMatcher(p *Pipeline, ctx *exec.Context, sources []int) *Matcher {
	return &Matcher{newTeam(p, ctx, func(w *worker) *collector { return newCollector(w, sources) })}
}

// Run appends the matches in the context's snapshot to out, in no particular order.
func (m *Matcher) Run(out adjacency.Paths) error {
	defer m.team.leader.release()
	m.team.start()
	err := m.team.drain()
	for _, c := range m.team.sinks {
		for i := 0; err == nil && i < len(out); i++ {
			out[i] = append(out[i], c.rows[i]...)
		}
		c.reset()
	}
	return err
}

// ByRowID starts a pipeline with the rows of a table that another pipeline finds, sorted by rowid.
type ByRowID struct {
	Source int
	Find   *Pipeline
}

func (b *ByRowID) describe(p *Pattern) (string, string) {
	return "Sort", p.label(b.Source) + " by rowid"
}

type byRowID struct {
	*ByRowID
	w    *worker
	out  *group
	team *team[*collector]

	found bool
	rest  []uint32
	keys  column.Vector
	up    []uint32
}

func (b *ByRowID) open(w *worker, in *stage) (operator, *group) {
	op := &byRowID{ByRowID: b, w: w, out: newGroup(in.out)}
	op.team = newTeam(b.Find, w.ctx, func(w *worker) *collector { return newCollector(w, []int{b.Source}) })
	w.defineSource(op.out, b.Source, nil)
	return op, op.out
}

func (b *byRowID) children() []*exec.Node { return []*exec.Node{b.team.leader.last.explain()} }

func (b *byRowID) start() { b.found = false }

func (b *byRowID) release() {
	b.team.leader.release()
	b.team.sinks[0].reset()
	b.rest, b.keys = nil, column.Vector{Words: shrink(b.keys.Words)}
}

func (b *byRowID) next() bool {
	if !b.found {
		all := b.team.sinks[0]
		all.reset()
		b.team.start()
		err := b.team.drain()
		for _, other := range b.team.sinks[1:] {
			all.merge(other)
		}
		if b.w.fail(err); b.team.leader.err != nil {
			return b.w.fail(b.team.leader.err)
		}
		t := b.w.tables[b.Source]
		b.found, b.rest = true, all.rows[0]
		t.Column(t.Schema.RowID).Gather(b.rest, &b.keys)
		column.SortBy(b.rest, b.keys.Ordinals(value.Binary), column.Order{})
	}
	n := min(len(b.rest), batch)
	b.up = zeros(b.up, n)
	b.out.begin(b.up)
	b.out.put(b.w.Sources[b.Source].Row, b.rest[:n])
	b.rest = b.rest[n:]
	return n > 0
}
