package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/lbp"
	"github.com/aplusdb/aplus/graphcore/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/views"
)

// tableMoves returns the ways to bind a source without its links: scans, ordered indexes and hash joins.
func (d *draft) tableMoves(source int, linked bool) (moves []move) {
	s, first := &d.Sources[source], d.from.empty()
	lateral := slices.ContainsFunc(s.Args, func(e *expr.Expr) bool { return e.Sources() != 0 })
	switch {
	case s.Plan != nil && (first || lateral):
		counts := d.Grouped && d.inner&(1<<source) != 0 && len(d.due) == 0 && d.unread(source, nil)
		moves = append(moves, move{steps: []lbp.Step{&lbp.Derive{Source: source, Args: s.Args, Binds: s.Binds, Counts: counts}}, counts: counts,
			natural: true, serial: first, scans: !lateral && !s.Varies, cost: d.from.tuples * (costOperator + s.Cost + d.size(source)*costDerived)})
	case first:
		moves = append(moves, d.scan(source))
	}
	if !lateral && (!first || d.repeated) {
		if m, keyed := d.hashJoin(source); keyed || (!linked && !first) {
			moves = append(moves, m)
		}
	}
	for i := 0; s.Plan == nil && i < len(d.tables[source].Indexes()); i++ {
		if m, ok := d.indexMove(source, &d.tables[source].Indexes()[i]); ok {
			moves = append(moves, m)
		}
	}
	return append(append(moves, d.unionMoves(source)...), d.seekMoves(source)...)
}

func (d *draft) scan(source int) move {
	tested := d.inTestOrder(slices.DeleteFunc(slices.Clone(d.due), func(c *predicate) bool { return c.e == nil }))
	m := move{steps: []lbp.Step{&lbp.Scan{Source: source, Conditions: expressions(tested)}}, serves: tested, scans: true, cost: d.scanCost(source, tested)}
	// A table is stored in the order of its forward lists, or else mostly in that of its key.
	ends, isEdge := d.endpoints(source)
	for i, link := range d.tables[source].Links() {
		if end := (views.End{Source: source, Link: i}); end == ends[0] && isEdge || link.Unique && !isEdge {
			m.given, m.inOrder, m.byNeighbour = append(m.given, end), true, isEdge
		}
	}
	if t := d.tables[source]; d.natural {
		id, inOrder := t.ID, t.InRowIDOrder()
		if m.natural = inOrder; !d.assumedOrder {
			d.assume(func(c *exec.Context) bool { return c.Tables.Table(id).InRowIDOrder() == inOrder })
			d.assumedOrder = true
		}
		m.ordered = inOrder && d.gives(source, t.ByRowID(), 0, false)
	}
	return m
}

func (d *draft) scanCost(source int, conditions []*predicate) float64 {
	rows := d.size(source)
	cost := rows * costScanned
	for _, c := range conditions {
		// A column against a constant is tested on the packed blocks, as part of the scan.
		if len(c.columns) != 1 || !c.e.Op.IsComparison() || !lbp.Vectorizes(c.e) {
			cost += rows * conditionCost(c.e)
		}
		rows *= d.selectivity(c)
	}
	return cost
}

func readsParams(e *expr.Expr) bool {
	return e.Any(func(part *expr.Expr) bool { return part.Op == expr.Param })
}

// hashJoin returns a join that builds on a source's own rows, and whether it has keys.
func (d *draft) hashJoin(source int) (m move, keyed bool) {
	s, join := &d.Sources[source], &lbp.HashJoin{Sources: []int{source}}
	var own, keys []*predicate
	for _, c := range d.due {
		if c.e == nil && c.end.Source == source && !slices.Contains(d.defines, c.vertex) {
			keys = append(keys, c)
			join.Vertices = append(join.Vertices, lbp.SameID{A: d.slot(c.end), B: c.vertex.slot})
		}
		if c.e == nil || c.e.Volatile() {
			continue
		}
		// The table of a block that starts again and again should not depend on what changes in between.
		if c.sources == 1<<source && (!d.repeated || !readsParams(c.e)) {
			own = append(own, c)
			join.Reads.Add(c.e)
		} else if key, ok := joinKey(c.e, source); ok {
			keys, join.Keys = append(keys, c), append(join.Keys, key)
			join.Reads.Add(key.Build)
		}
	}
	own = d.inTestOrder(own)
	rows := d.size(source) * d.selectivity(own...)
	join.Build = &lbp.Pipeline{Pattern: d.pattern, Cost: d.scanCost(source, own)}
	if s.Plan == nil {
		join.Build.Stages = []lbp.Stage{{Step: &lbp.Scan{Source: source, Conditions: expressions(own)}, Rows: rows}}
	} else {
		join.Build.Stages = []lbp.Stage{{Step: &lbp.Derive{Source: source, Args: s.Args, Binds: s.Binds, Keep: true}, Rows: d.size(source)}}
		if join.Build.Cost += s.Cost + d.size(source)*costDerived; len(own) > 0 {
			join.Build.Stages = append(join.Build.Stages, lbp.Stage{Step: &lbp.Filter{Conditions: expressions(own)}, Rows: rows})
		}
		for _, arg := range s.Args {
			join.Reads.Add(arg)
		}
		join.Reads.Varies = join.Reads.Varies || s.Varies
	}
	m = move{steps: []lbp.Step{join}, serves: own, matches: rows * d.selectivity(keys...), misses: miss(d.size(source)), perMatch: 2 * costTuple, serial: d.from.empty(), natural: s.Plan != nil,
		cost: d.from.tuples * (costHash + 2*miss(rows)), startup: join.Build.Cost + rows*costBuild + 4*costOperator}
	if m.scans = s.Plan == nil && (join.Reads.Varies || len(join.Reads.Params) > 0); d.repeated && !join.Reads.Varies && !m.scans {
		m.startup /= 1000
	}
	// One vertex alone is better served by its lists.
	return m, len(join.Keys) > 0 || len(join.Vertices) > 1
}

// joinKey reads a condition as an equality between something of a source and something without it.
func joinKey(e *expr.Expr, source int) (lbp.JoinKey, bool) {
	for i := 0; i < 2 && (e.Op == expr.Eq || e.Op == expr.Is); i++ {
		if build, probe := e.Args[i], e.Args[1-i]; build.Sources() == 1<<source && probe.Sources()&(1<<source) == 0 {
			return lbp.JoinKey{Probe: probe, Build: build, Condition: e}, true
		}
	}
	return lbp.JoinKey{}, false
}

// usable reports whether a source's hints and the switches allow an index or view.
func (p *planner) usable(source int, name string, kind exec.Switches) bool {
	s := &p.Sources[source]
	if s.IndexedBy != "" {
		return catalog.SameName(s.IndexedBy, name)
	}
	return !s.NotIndexed && !p.off.Has(kind)
}

// hint returns the source if it asks for an index or view.
func (p *planner) hint(source int, name string) sources {
	if name != "" && catalog.SameName(p.Sources[source].IndexedBy, name) {
		return 1 << source
	}
	return 0
}

func onSource(e *expr.Expr, source int) *expr.Expr { return views.Renumber(e, []int{source}) }

// bounds returns an equality, an IN, and a lower and an upper bound on an expression, among conditions that compare it as it is sorted.
func (d *draft) bounds(conditions []*predicate, key *expr.Expr, collation value.Collation) (equal, in, low, high bound) {
	for _, c := range conditions {
		b, ok := d.compares(c, key, d.from.bound)
		if !ok || c.e.Collation != collation || !d.pattern.Unconverted(key, c.e.Affinity) {
			continue
		}
		place := map[expr.Op]*bound{expr.Eq: &equal, expr.In: &in, expr.Gt: &low, expr.Ge: &low, expr.Lt: &high, expr.Le: &high}[b.op]
		if place != nil && (place.predicate == nil || d.selectivity(c) < d.selectivity(place.predicate)) {
			*place = b
		}
	}
	return equal, in, low, high
}

// indexMove returns the use of an ordered index, if it narrows the rows, gives an order, or is asked for.
func (d *draft) indexMove(source int, ix *store.Index) (move, bool) {
	if (ix.Name != "" && !d.usable(source, ix.Name, exec.OrderedIndexes)) || !d.covers(ix, source) {
		return move{}, false
	}
	scan := &lbp.IndexScan{Source: source, Index: ix.Name}
	m := move{steps: []lbp.Step{scan}, natural: true, serial: d.from.empty(), misses: miss(d.size(source)), perMatch: costIndexed, used: []string{ix.Name}, hinted: d.hint(source, ix.Name)}
	seeks, fixed := 1.0, 0
	for i, key := range ix.Keys {
		equal, in, low, high := d.bounds(d.due, onSource(key.Expr, source), key.Collation)
		if equal.predicate != nil {
			scan.Key.Parts, m.serves, fixed = append(scan.Key.Parts, equal.comparand()), append(m.serves, equal.predicate), fixed+1
			continue
		}
		if in.predicate != nil && i == 0 {
			scan.Key.Among, m.serves = in.e, append(m.serves, in.predicate)
			seeks = max(1, d.selectivity(in.predicate)*d.distinct(in.e.Args[0]))
			continue
		}
		if low.predicate != nil {
			scan.Low, m.serves = low.comparand(), append(m.serves, low.predicate)
		}
		if high.predicate != nil {
			scan.High, m.serves = high.comparand(), append(m.serves, high.predicate)
		}
		break
	}
	if d.from.empty() && scan.Key.Among == nil {
		scan.Reverse = !d.gives(source, ix, fixed, false) && d.gives(source, ix, fixed, true)
		m.ordered = d.gives(source, ix, fixed, scan.Reverse)
	}
	if m.cost = d.from.tuples * seeks * costSeek; ix.Name == "" && fixed == 1 {
		m.cost /= 6
	}
	if ix.Unique && fixed == len(ix.Keys) {
		m.matches = min(1, d.matches(&m))
	}
	return m, len(m.serves) > 0 || m.ordered || m.hinted != 0 || (ix.Name == "" && d.natural && d.from.empty() && !d.tables[source].InRowIDOrder())
}

// covers reports whether an index holds all the rows of a source that the block keeps, whatever the parameters.
func (p *planner) covers(ix *store.Index, source int) bool {
	if ix.Where == nil {
		return true
	}
	prover := p.prover(source)
	prover.Assume = nil
	return prover.Implies(onSource(ix.Where, source))
}

// gives reports whether an index, with its first keys fixed, lists a source's rows in the order that the query asks for.
func (p *planner) gives(source int, ix *store.Index, fixed int, reverse bool) bool {
	rowid := store.IndexKey{Expr: expr.NewColumn(0, p.tables[source].Schema.RowID)}
	rest := append(slices.Clip(ix.Keys[fixed:]), rowid)
	for _, want := range p.Order {
		same := func(key store.IndexKey) bool {
			return key.Collation == want.Collation && expr.Equal(onSource(key.Expr, source), want.Expr)
		}
		if slices.ContainsFunc(ix.Keys[:fixed], same) {
			continue
		}
		isRowID := expr.Equal(rest[0].Expr, rowid.Expr)
		if !same(rest[0]) || (rest[0].Descending != reverse) != want.Descending || (want.NullsFirst == want.Descending && !isRowID) {
			return false
		}
		if isRowID {
			// No two rows tie from here on, though a join may repeat one.
			return len(p.Sources) == 1 || want == p.Order[len(p.Order)-1]
		}
		rest = rest[1:]
	}
	return len(p.Order) > 0
}

// prover knows what holds for the rows of a source that the block keeps.
func (p *planner) prover(source int) *views.Prover {
	if p.inner&(1<<source) == 0 {
		return &views.Prover{Known: p.Sources[source].On, Assume: p.assumeGuard}
	}
	return &views.Prover{Known: slices.Concat(p.Where, expressions(p.predicates)), Joins: p.joins, Assume: p.assumeGuard}
}
