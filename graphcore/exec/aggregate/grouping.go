package aggregate

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/hash"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// GroupKey is a grouping key.
type GroupKey struct {
	Expr      *expr.Expr
	Collation value.Collation
}

// Group is a plan that gives a row for each group of a pipeline's tuples: the keys, then the aggregates.
type Group struct {
	Pipeline   *pipeline.Pipeline
	Keys       []GroupKey
	Aggregates []Aggregate
	Rows       float64 // estimated
	// Segmented says that one key is the vertex in the slot Segment, which the pipeline scans. So each group is
	// complete when the scan moves on: the hash tables stay small, and workers have no groups to merge.
	Segmented bool
	Segment   pipeline.Slot
}

// Open implements exec.Plan.
func (g *Group) Open(c *exec.Context) exec.Cursor {
	cursor := &groupCursor{plan: g, output: make(exec.Batch, len(g.Keys)+len(g.Aggregates))}
	var computed []Aggregate
	for _, a := range g.Aggregates {
		part := slices.IndexFunc(computed, a.sharesSum)
		if part < 0 {
			part = len(computed)
			computed = append(computed, a)
		}
		cursor.parts = append(cursor.parts, part)
	}
	cursor.team = pipeline.NewTeam(g.Pipeline, c, func(w *pipeline.Worker) *grouper { return newGrouper(w, g, computed) })
	return cursor
}

// sharesSum reports whether two aggregates follow from one sum, as sum(x) and avg(x) do.
func (a Aggregate) sharesSum(other Aggregate) bool {
	sums := func(a Aggregate) bool { return a.Func > Count && a.Func < Min && !a.Distinct && a.From == nil }
	return sums(a) && sums(other) && expr.Equal(a.Arg, other.Arg) && !a.Arg.Volatile()
}

// grouper is the sink of a Group.
type grouper struct {
	aggregator
	plan  *Group
	keys  eval.Vectors
	table *hash.Table

	// These serve a plan that is segmented.
	vertex    uint32          // of the last tuple
	firsts    *pipeline.Group // the first tuple of each vertex
	firstKeys eval.Vectors
	numbers   []uint32
}

func newGrouper(w *pipeline.Worker, plan *Group, aggregates []Aggregate) *grouper {
	g := &grouper{aggregator: newAggregator(w, aggregates), plan: plan, vertex: column.None}
	keys := make([]*expr.Expr, len(plan.Keys))
	collations := make([]value.Collation, len(plan.Keys))
	for i, key := range plan.Keys {
		keys[i], collations[i] = key.Expr, key.Collation
	}
	g.keys, g.table = eval.CompileVectors(w, keys, w.Last.Out), hash.New(w.Context, collations)
	if plan.Segmented && len(keys) == 1 {
		g.firsts = pipeline.NewGroup(w.Last.Out)
		g.firstKeys = eval.CompileVectors(w, keys, g.firsts)
	}
	for i := range g.parts {
		p := &g.parts[i]
		p.adapts = p.From == nil
		if p.Distinct && p.Func < Min {
			p.distinct = hash.New(w.Context, []value.Collation{p.Collation, value.Binary}[:1+column.Bit(g.hasKeys())])
		}
	}
	return g
}

func (g *grouper) reset() {
	g.aggregator.reset()
	g.table.Reset()
	clear(g.keys.Batch)
	clear(g.firstKeys.Batch)
	g.vertex = column.None
}

func (g *grouper) hasKeys() bool { return len(g.plan.Keys) > 0 }

func (g *grouper) groups() int { return max(g.table.Len(), column.Bit(!g.hasKeys())) }

// number returns the groups of some keys, or nil if there are no keys.
func (g *grouper) number(keys exec.Batch) (groups []uint32) {
	if g.hasKeys() {
		groups = g.table.Add(keys)
	}
	g.grow(g.groups(), g.table.Bytes())
	return groups
}

func (g *grouper) Consume(tuples *pipeline.Group) {
	if !g.plan.Segmented {
		g.add(tuples, g.number(g.keys.Eval()))
		return
	}
	vertices := tuples.Slot(g.plan.Segment)
	if vertices[0] != g.vertex {
		g.table.Forget()
		g.finish()
	}
	if g.firsts != nil {
		g.add(tuples, g.numberRuns(vertices))
	} else {
		g.add(tuples, g.number(g.keys.Eval()))
	}
	g.vertex = vertices[len(vertices)-1]
}

// numberRuns returns the groups of tuples whose vertex is the only key. Each run of a vertex is a new group.
func (g *grouper) numberRuns(vertices []uint32) []uint32 {
	g.numbers = column.Resize(g.numbers, len(vertices))
	firsts := g.firsts.RoomForParents(len(vertices))
	last := g.vertex
	runs, before := 0, g.table.Len()
	for i, vertex := range vertices {
		firsts[runs] = uint32(i)
		runs += column.Bit(vertex != last)
		g.numbers[i] = uint32(before + runs - 1)
		last = vertex
	}
	if runs > 0 {
		g.firsts.Begin(firsts[:runs])
		g.table.Append(g.firstKeys.Eval())
	}
	g.grow(g.groups(), g.table.Bytes())
	return g.numbers
}

// merge adds the groups of another worker.
func (g *grouper) merge(other *grouper) {
	other.grow(other.groups(), 0)
	scratch := g.w.Context.Arena().Scratch()
	defer scratch.Release()
	into := spill.Make[uint32](scratch, other.groups())
	keys := make(exec.Batch, len(g.plan.Keys))
	for from := 0; from < other.table.Len() && g.w.OK(); from += keys.Len() {
		to := min(from+g.w.Context.AddSize(g.table), other.table.Len())
		for i := range keys {
			other.table.Column(i, from, to, &keys[i])
		}
		copy(into[from:], g.number(keys))
	}
	from := column.Ascend(spill.Make[uint32](scratch, len(into)), 0)
	for i := 0; i < len(g.parts) && g.w.OK(); i++ {
		p, theirs := &g.parts[i], &other.parts[i]
		if p.distinct == nil {
			for first := 0; first < len(into); first += exec.BatchSize {
				end := min(first+exec.BatchSize, len(into))
				p.merge(&theirs.accumulator, from[first:end], into[first:end], nil)
			}
			continue
		}
		theirs.eachDistinct(g.hasKeys(), func(values *column.Vector, groups []uint32) {
			column.GatherItems(into, groups, groups)
			p.addDistinct(groups, values)
		})
	}
}

// finish aggregates the distinct values.
func (g *grouper) finish() {
	for i := range g.parts {
		if p := &g.parts[i]; p.distinct != nil {
			p.eachDistinct(g.hasKeys(), func(values *column.Vector, groups []uint32) {
				p.add(values.Len(), groups, values, nil)
			})
			p.distinct.Clear()
		}
	}
}
