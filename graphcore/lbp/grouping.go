package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// GroupKey is a grouping key.
type GroupKey struct {
	Expr      *expr.Expr
	Collation value.Collation
}

// Group is a plan that gives a row for each group of a pipeline's tuples: the keys, then the aggregates.
type Group struct {
	Pipeline   *Pipeline
	Keys       []GroupKey
	Aggregates []Aggregate
	Rows       float64 // estimated
	// Segmented says that one key is the vertex in the slot Segment, which the pipeline scans. So each group is
	// complete when the scan moves on: the hash tables stay small, and workers have no groups to merge.
	Segmented bool
	Segment   Slot
}

// Open implements exec.Plan.
func (g *Group) Open(c *exec.Context) exec.Cursor {
	team := newTeam(g.Pipeline, c, func(w *worker) *grouper { return newGrouper(w, g) })
	return &groupCursor{plan: g, team: team, row: make([]value.Value, len(g.Keys)+len(g.Aggregates))}
}

// grouper is the sink of a Group.
type grouper struct {
	aggregator
	plan    *Group
	keys    []evaluator
	vectors []*column.Vector
	table   *keyTable
	ready   bool
	vertex  uint32 // of the last tuple, if the plan is segmented
}

func newGrouper(w *worker, plan *Group) *grouper {
	g := &grouper{aggregator: newAggregator(w, plan.Aggregates), plan: plan, vectors: make([]*column.Vector, len(plan.Keys))}
	coders := make([]keyCoder, len(plan.Keys))
	for i, key := range plan.Keys {
		g.keys, coders[i].collation = append(g.keys, w.compile(key.Expr, w.last.out)), key.Collation
	}
	g.table = newKeyTable(coders)
	for i := range g.parts {
		if p := &g.parts[i]; p.Distinct && p.Func < Min {
			p.distinct = newKeyTable([]keyCoder{{collation: p.Collation}, {}}[:1+count(len(coders) > 0)])
		}
	}
	return g
}

func (g *grouper) reset() {
	g.aggregator.reset()
	g.table.reset()
	g.ready = false
}

// prepare lets the keys that are stored columns use those columns' codes.
func (g *grouper) prepare() {
	adopt := func(c *keyCoder, e *expr.Expr) {
		if e.Op == expr.Column && g.w.Sources[e.Source].Plan == nil && c.collation == value.Binary {
			values := g.w.tables[e.Source].Column(e.Index)
			if values.Encoding() == column.Codes {
				c.adopted = values.Dictionary()
			}
		}
	}
	for i, key := range g.plan.Keys {
		adopt(&g.table.coders[i], key.Expr)
	}
	for i := range g.parts {
		if p := &g.parts[i]; p.distinct != nil {
			adopt(&p.distinct.coders[0], p.Arg)
		}
	}
	g.ready = true
	g.grow(g.groups(), 0)
}

func (g *grouper) groups() int { return max(g.table.n, count(len(g.keys) == 0)) }

// number returns the groups of the keys in g.vectors, or nil if there are no keys.
func (g *grouper) number() (groups []uint32) {
	if len(g.keys) > 0 {
		groups = g.table.number(g.vectors)
	}
	g.grow(g.groups(), g.table.bytes())
	return groups
}

func (g *grouper) consume(tuples *group) {
	if !g.ready {
		g.prepare()
	}
	if g.plan.Segmented {
		vertices := tuples.slot(g.plan.Segment)
		if vertices[0] != g.vertex {
			g.endSegment()
		}
		g.vertex = vertices[len(vertices)-1]
	}
	for i, key := range g.keys {
		g.vectors[i] = key.eval()
	}
	g.add(tuples, g.number())
}

func (g *grouper) endSegment() {
	if g.table.n-g.table.forgotten > batch {
		g.table.forget()
	}
	g.finish()
}

// merge adds the groups of another worker.
func (g *grouper) merge(other *grouper) {
	if !other.ready {
		return
	}
	into := make([]uint32, other.groups())
	for i := range g.vectors {
		g.vectors[i] = new(column.Vector)
	}
	for from := 0; from < other.table.n && g.w.ok(); from += batch {
		for i, v := range g.vectors {
			other.table.column(i, from, min(from+batch, other.table.n), v)
		}
		copy(into[from:], g.number())
	}
	from := column.Iota(len(into))
	for i := 0; i < len(g.parts) && g.w.ok(); i++ {
		p, theirs := &g.parts[i], &other.parts[i]
		if p.distinct == nil {
			p.merge(&theirs.accumulator, from, into, nil)
			continue
		}
		theirs.eachDistinct(func(values *column.Vector, groups []uint32) {
			gather(into, groups, groups)
			p.addDistinct(groups, values)
		})
	}
}

// finish aggregates the distinct values.
func (g *grouper) finish() {
	for i := range g.parts {
		if p := &g.parts[i]; p.distinct != nil {
			p.eachDistinct(func(values *column.Vector, groups []uint32) { p.add(values.Len(), groups, values, nil) })
			p.distinct.empty()
		}
	}
}
