package optimizer

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/join"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// hashJoin returns a join that builds on a source's own rows, and whether it has keys.
func (d *draft) hashJoin(source int) (m move, keyed bool) {
	s, step := &d.Sources[source], &join.HashJoin{Sources: []int{source}}
	var own, keys []*predicate
	for _, c := range d.due {
		if c.e == nil && c.end.Source == source && !slices.Contains(d.defines, c.vertex) {
			keys = append(keys, c)
			step.Vertices = append(step.Vertices, eval.SameID{A: d.slot(c.end), B: c.vertex.slot})
		}
		if c.e == nil || c.e.Volatile() {
			continue
		}
		// The table of a block that starts again and again should not depend on what changes in between.
		if c.sources == 1<<source && (!d.repeated || !readsParams(c.e)) {
			own = append(own, c)
			step.Reads.Add(c.e)
		} else if key, ok := joinKey(c.e, 1<<source); ok {
			keys = append(keys, c)
			step.Keys = append(step.Keys, key)
			step.Reads.Add(key.Build)
		}
	}
	own = d.inTestOrder(own)
	rows := d.size(source) * d.selectivity(own...)
	step.Build = &pipeline.Pipeline{Pattern: d.pattern, Cost: d.scanCost(source, own)}
	if s.Plan == nil {
		step.Build.Stages = []pipeline.Stage{{Step: &scan.Scan{Source: source, Conditions: expressions(own)}, Rows: rows}}
	} else {
		step.Build.Stages = []pipeline.Stage{
			{Step: &scan.Derive{Source: source, Args: s.Args, Binds: s.Binds, Keep: true}, Rows: d.size(source)},
		}
		step.Build.Cost += s.Cost + d.size(source)*costDerived
		if len(own) > 0 {
			step.Build.Stages = append(step.Build.Stages, pipeline.Stage{Step: &eval.Filter{Conditions: expressions(own)},
				Rows: rows})
		}
		for _, arg := range s.Args {
			step.Reads.Add(arg)
		}
		step.Reads.Varies = step.Reads.Varies || s.Varies
	}
	exact := slices.DeleteFunc(slices.Clone(keys), func(c *predicate) bool { return c.e != nil && !d.comparesAsKeys(c.e) })
	m = move{
		steps: []pipeline.Step{step}, serves: slices.Concat(own, exact), matches: rows * d.selectivity(keys...),
		misses: miss(d.size(source)), perMatch: 2 * costTuple, serial: d.from.empty(), natural: s.Plan != nil,
	}
	m.cost, m.startup = hashCosts(step, d.from.tuples, rows, step.Build.Cost)
	m.scans = s.Plan == nil && (step.Reads.Varies || len(step.Reads.Params) > 0)
	if d.repeated && !step.Reads.Varies && !m.scans {
		m.startup /= lastingStarts
	}
	// One vertex alone is better served by its lists.
	return m, len(step.Keys) > 0 || len(step.Vertices) > 1
}

// joinKey reads a condition as an equality between something of some sources and something without them.
func joinKey(e *expr.Expr, side sources) (join.Key, bool) {
	for i := 0; i < 2 && (e.Op == expr.Eq || e.Op == expr.Is); i++ {
		build, probe := e.Args[i], e.Args[1-i]
		if build.Sources() != 0 && build.Sources()&^side == 0 && probe.Sources()&side == 0 {
			return join.Key{Probe: probe, Build: build, Condition: e}, true
		}
	}
	return join.Key{}, false
}

// joinParts offers the bushy moves: each builds a hash table on the join of several unbound tables. So a small result,
// such as the suppliers of one region, is found once instead of for each tuple that probes it.
func (s *search) joinParts(from *node, candidates sources) {
	if !s.bushy || from.bound == 0 || from.tuples < leastProbes {
		return
	}
	var free sources
	for source := range each(s.scope & s.inner &^ from.bound) {
		if s.tables[source] != nil {
			free |= 1 << source
		}
	}
	for rest := candidates & free; rest != 0; {
		part := s.joinedWith(from, bits.TrailingZeros64(rest), free)
		rest &^= part
		if bits.OnesCount64(part) > 1 && !from.servesAhead(part) {
			s.joinPart(from, part)
		}
	}
}

// joinedWith returns a source and all those among free that it is joined to, other than through a plan's vertices.
func (p *block) joinedWith(from *node, source int, free sources) sources {
	ties := p.ties(func(vertex int) bool { return from.definition(vertex) == nil })
	for i := range ties {
		ties[i] &= free
	}
	return connected(source, ties)
}

// buildSide returns the best plan that gives the rows of some tables, or nil.
func (p *planner) buildSide(part sources) *node {
	if plan, ok := p.buildSides[part]; ok {
		return plan
	}
	factorize := p.factorize
	p.factorize = false // a hash table holds rows, and no weights
	plans := slices.DeleteFunc(p.solve(part), func(n *node) bool { return n.hinted != p.hinted&part || n.rowless != 0 })
	p.factorize = factorize
	setIn(&p.buildSides, part, cheapest(plans))
	return p.buildSides[part]
}

func (s *search) joinPart(from *node, part sources) {
	build := s.buildSide(part)
	if build == nil || build.rows > from.tuples {
		return
	}
	step := &join.HashJoin{Build: build.pipeline(s.block), Sources: slices.Collect(each(part))}
	s.noteReads(&step.Reads, part)
	d := s.draft(from)
	for source := range each(part) {
		d = d.enter(source)
	}
	m := move{
		steps: []pipeline.Step{step}, used: build.allUsed(), hinted: build.hinted, scans: build.scans,
		misses: miss(build.rows), perMatch: 2 * costTuple,
	}
	for _, c := range d.due {
		if d.addPartKey(step, c, part) {
			m.serves = append(m.serves, c)
		}
	}
	m.cost, m.startup = hashCosts(step, from.tuples, build.rows, build.cost)
	if len(step.Keys)+len(step.Vertices) > 0 {
		s.propose(&d, m)
	}
}

// addPartKey makes a condition a key of the join with a part, if it is one. It reports whether the condition then needs
// no test, as one inside the part does not either.
func (d *draft) addPartKey(step *join.HashJoin, c *predicate, part sources) (served bool) {
	switch {
	case c.e == nil && !slices.Contains(d.defines, c.vertex):
		step.Vertices = append(step.Vertices, eval.SameID{A: d.slot(c.end), B: c.vertex.slot})
		return true
	case c.e == nil || c.sources&^part == 0:
		return true
	}
	key, ok := joinKey(c.e, part)
	if ok {
		step.Keys = append(step.Keys, key)
		step.Reads.Add(key.Build)
	}
	return ok && d.comparesAsKeys(c.e)
}

// passKeys lets the scan that starts a pipeline skip the rows whose keys lie outside the table of a later hash join.
// Partial plans share their steps, so it changes copies.
func (p *block) passKeys(stages []pipeline.Stage) {
	first, ok := stages[0].Step.(*scan.Scan)
	if !ok || p.off.Has(exec.PassKeys) {
		return
	}
	probing := *first
	stages[0].Step = &probing
	for i := 1; i < len(stages); i++ {
		shared, ok := stages[i].Step.(*join.HashJoin)
		if !ok || stages[i].Rows > mostPassed*stages[i-1].Rows {
			continue
		}
		step := *shared
		step.Keys = slices.Clone(step.Keys)
		stages[i].Step = &step
		for k, key := range step.Keys {
			if p.boundsScan(key, first.Source) {
				step.Keys[k].Passed = true
				probing.Probes = append(probing.Probes, scan.Probe{Column: key.Probe.Index, Join: step.Sources[0], Key: k})
			}
		}
	}
}

// boundsScan reports whether a scan of a source can test the range of a key on its packed blocks.
func (p *block) boundsScan(key join.Key, source int) bool {
	e := key.Condition
	if key.Probe.Op != expr.Column || key.Probe.Source != source || e.Op != expr.Eq || e.Collation != value.Binary {
		return false
	}
	return p.pattern.Unconverted(key.Probe, e.Affinity) && p.tables[source].Column(key.Probe.Index).Encoding() != column.Codes
}

// hashCosts returns what it costs to probe a hash table with some tuples, and to build it from rows that cost so much to
// find. Each key is encoded, hashed and compared by itself. Only a lone key can address a table directly, so with more
// the build misses the cache too.
func hashCosts(step *join.HashJoin, tuples, rows, finding float64) (probing, building float64) {
	keys := float64(max(len(step.Keys)+len(step.Vertices), 1))
	perRow := keys * costBuild
	if keys > 1 {
		perRow += 2 * miss(rows)
	}
	return tuples * (keys*costHash + 2*miss(rows)), finding + rows*perRow + costStart
}
