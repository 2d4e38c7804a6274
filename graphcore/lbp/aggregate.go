package lbp

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Aggregate is one aggregate over the tuples of a pipeline.
type Aggregate struct {
	Func      Func
	Arg       *expr.Expr // nil for count(*)
	Distinct  bool
	Collation value.Collation
	// From, if set, is a fold in the pipeline that has computed this aggregate for each vertex, as its Part-th.
	From *Fold
	Part int
}

func formatAggregates(p *Pattern, list []Aggregate) string {
	texts := make([]string, len(list))
	for i, a := range list {
		arg := "*"
		if a.Arg != nil {
			arg = p.Format("", a.Arg)
		}
		if a.Distinct {
			arg = "DISTINCT " + arg
		}
		texts[i] = FuncNames[a.Func] + "(" + arg + ")"
	}
	return strings.Join(texts, ", ")
}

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

// aggregator computes aggregates for groups that somebody else numbers.
type aggregator struct {
	w       *worker
	parts   []aggregatePart
	times   []int64
	account exec.Account
	charged int
}

type aggregatePart struct {
	*Aggregate
	accumulator
	arg evaluator
	// distinct holds the pairs of group and value. They reach the accumulator when all workers are done.
	distinct *keyTable
	pair     [2]column.Vector
}

func newAggregator(w *worker, list []Aggregate) aggregator {
	a := aggregator{w: w, parts: make([]aggregatePart, len(list))}
	for i := range list {
		p := &a.parts[i]
		p.Aggregate, p.accumulator = &list[i], accumulator{fn: list[i].Func, collation: list[i].Collation}
		if p.Arg != nil && p.From == nil {
			p.arg = w.compile(p.Arg, w.last.out)
		}
	}
	return a
}

func (a *aggregator) reset() {
	for i := range a.parts {
		if a.parts[i].reset(); a.parts[i].distinct != nil {
			a.parts[i].distinct.reset()
		}
	}
	a.account.Close()
	a.charged = 0
}

// grow makes room for a number of groups, and charges for it and for extra bytes.
func (a *aggregator) grow(groups, extra int) {
	for i := range a.parts {
		p := &a.parts[i]
		if p.grow(groups); p.distinct != nil {
			extra += p.distinct.bytes()
		}
		extra += p.bytes()
	}
	if extra > a.charged+1<<16 {
		a.w.fail(a.account.Charge(a.w.ctx.Memory, extra-a.charged))
		a.charged = extra
	}
}

// add adds the tuples of g to their groups; to group 0 if groups is nil.
func (a *aggregator) add(g *group, groups []uint32) {
	for i := range a.parts {
		switch p := &a.parts[i]; {
		case p.From != nil:
			fold, ids := a.w.shared.folds[p.From.First], g.slot(p.From.From)
			// The weight has the fold's count as a factor; the aggregate has it already.
			a.times = column.Resize(a.times, g.n)
			a.w.kernels.GatherWords(fold.counts(), ids, a.times)
			for j, weight := range g.weight() {
				a.times[j] = weight / a.times[j]
			}
			p.merge(&fold.result.parts[p.Part].accumulator, ids, groups, a.times)
		case p.distinct != nil:
			p.addDistinct(groups, p.arg.eval())
		case p.arg != nil:
			p.add(g.n, groups, p.arg.eval(), g.weight())
		default:
			p.add(g.n, groups, nil, g.weight())
		}
	}
}

func (p *aggregatePart) addDistinct(groups []uint32, values *column.Vector) {
	if groups == nil {
		p.distinct.number([]*column.Vector{values})
		return
	}
	p.pair[1].SetIDs(groups, nil)
	p.distinct.number([]*column.Vector{values, &p.pair[1]})
}

// eachDistinct calls use for batches of the distinct values, with their groups if there are any.
func (p *aggregatePart) eachDistinct(use func(values *column.Vector, groups []uint32)) {
	var groups []uint32
	for from, t := 0, p.distinct; from < t.n; from += batch {
		to := min(from+batch, t.n)
		if t.column(0, from, to, &p.pair[0]); len(t.coders) > 1 {
			groups = column.Resize(groups, to-from)
			for i := range groups {
				groups[i] = uint32(t.words[2*(from+i)+1])
			}
		}
		use(&p.pair[0], groups)
	}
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
			if c.keyed = values.Keyed(); c.keyed || values.Encoding() >= column.Codes {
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

type groupCursor struct {
	plan     *Group
	team     *team[*grouper]
	ran      bool
	sink, at int
	given    int64
	vectors  []column.Vector
	row      []value.Value
}

func (c *groupCursor) Start() error {
	c.ran, c.sink, c.at, c.given = false, 0, 0, 0
	return nil
}

func (c *groupCursor) run() error {
	all := c.team.sinks[0]
	c.reset()
	c.team.start()
	all.prepare()
	err := c.team.drain()
	for i, other := range c.team.sinks {
		if err == nil && i > 0 && !c.plan.Segmented {
			all.merge(other)
			other.reset()
		}
	}
	for i := 0; all.w.err == nil && i < len(c.team.sinks); i++ {
		c.team.sinks[i].finish()
	}
	c.ran = true
	return all.w.err
}

func (c *groupCursor) reset() {
	for _, sink := range c.team.sinks {
		sink.reset()
	}
}

func (c *groupCursor) Next() ([]value.Value, error) {
	if !c.ran {
		if err := c.run(); err != nil {
			return nil, err
		}
	}
	all := c.team.sinks[c.sink]
	for c.at >= all.groups() && c.plan.Segmented && c.sink+1 < len(c.team.sinks) {
		c.sink, c.at, all = c.sink+1, 0, c.team.sinks[c.sink+1]
	}
	if w := c.team.leader; c.at >= all.groups() || (c.at%batch == batch-1 && !w.ok()) {
		return nil, w.err
	}
	for i := range all.keys {
		c.row[i] = all.table.value(c.at, i)
	}
	for i := range all.parts {
		var err error
		if c.row[len(all.keys)+i], err = all.parts[i].result(c.at); err != nil {
			return nil, err
		}
	}
	c.at, c.given = c.at+1, c.given+1
	return c.row, nil
}

// NextBatch implements exec.Batcher for the groups of the sink that Next has begun to give out.
func (c *groupCursor) NextBatch(most int) ([]column.Vector, error) {
	all, w := c.team.sinks[c.sink], c.team.leader
	n := min(most, all.groups()-c.at)
	if !c.ran || n <= 0 {
		return nil, nil
	}
	if !w.ok() {
		return nil, w.err
	}
	c.vectors = grow(c.vectors, len(c.row))
	for i := range all.keys {
		all.table.column(i, c.at, c.at+n, &c.vectors[i])
		c.vectors[i].Narrow()
		c.vectors[i].DecodeInts()
	}
	for i := range all.parts {
		v := &c.vectors[len(all.keys)+i]
		v.Reset(column.Mixed, n)
		for j := range n {
			var err error
			if v.Values[j], err = all.parts[i].result(c.at + j); err != nil {
				return nil, err
			}
		}
		v.Narrow()
	}
	c.at, c.given = c.at+n, c.given+int64(n)
	return c.vectors, nil
}

func (c *groupCursor) Release() {
	c.vectors = nil
	c.team.leader.release()
	c.reset()
	c.team.dismiss()
}

func (c *groupCursor) Explain() *exec.Node {
	p, child := c.plan.Pipeline.Pattern, c.team.leader.last.explain()
	n := &exec.Node{Operator: "Aggregate", Detail: formatAggregates(p, c.plan.Aggregates), Estimated: c.plan.Rows,
		Actual: c.given, Nanos: child.Nanos, Children: []*exec.Node{child}}
	for i, key := range c.plan.Keys {
		n.Detail += map[bool]string{true: " by ", false: ", "}[i == 0] + p.Format("", key.Expr)
	}
	n.Detail = strings.TrimSpace(n.Detail)
	return n
}
