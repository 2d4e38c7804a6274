package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// tableMoves returns the ways to bind a source without its links: scans, ordered indexes and hash joins.
func (d *draft) tableMoves(source int, linked bool) (moves []move) {
	s, first := &d.Sources[source], d.from.empty()
	lateral := slices.ContainsFunc(s.Args, func(e *expr.Expr) bool { return e.Sources() != 0 })
	switch {
	case s.Plan != nil && (first || lateral):
		counts := d.Grouped && d.inner&(1<<source) != 0 && len(d.due) == 0 && d.unread(source, nil)
		moves = append(moves, move{
			steps: []pipeline.Step{&scan.Derive{Source: source, Args: s.Args, Binds: s.Binds, Counts: counts}}, counts: counts,
			natural: true, serial: first, scans: !lateral && !s.Varies,
			cost: d.from.tuples * (costOperator + s.Cost + d.size(source)*costDerived),
		})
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
	m := move{
		steps: []pipeline.Step{&scan.Scan{Source: source, Conditions: expressions(tested)}}, serves: tested,
		scans: true, cost: d.scanCost(source, tested),
	}
	// A table is stored in the order of its forward lists, or else mostly in that of its key.
	ends, isEdge := d.endpoints(source)
	for i, link := range d.tables[source].Links() {
		if end := (views.End{Source: source, Link: i}); end == ends[0] && isEdge || link.Unique && !isEdge {
			m.given = append(m.given, end)
			m.inOrder = true
			m.byNeighbour = isEdge
		}
	}
	if t := d.tables[source]; d.natural {
		id, inOrder := t.ID, t.InRowIDOrder()
		m.natural = inOrder
		if !d.assumedOrder {
			d.assume(func(c *exec.Context) bool { return c.Tables.Table(id).InRowIDOrder() == inOrder })
			d.assumedOrder = true
		}
		m.ordered = inOrder && d.gives(d.Order, source, t.ByRowID(), 0, false)
	}
	return m
}

func (d *draft) scanCost(source int, conditions []*predicate) float64 {
	rows := d.size(source)
	cost := rows * costScanned
	for _, c := range conditions {
		// A column against a constant is tested on the packed blocks, as part of the scan.
		if len(c.columns) != 1 || !c.e.Op.IsComparison() || !eval.Vectorizes(c.e) {
			cost += rows * conditionCost(c.e)
		}
		rows *= d.selectivity(c)
	}
	return cost
}

func readsParams(e *expr.Expr) bool {
	return e.Any(func(part *expr.Expr) bool { return part.Op == expr.Param })
}

func onSource(e *expr.Expr, source int) *expr.Expr { return views.Renumber(e, []int{source}) }

// bounds returns an equality, an IN, and a lower and an upper bound on an expression, among conditions that compare
// it as it is sorted.
func (d *draft) bounds(
	conditions []*predicate, key *expr.Expr, collation value.Collation,
) (equal, in, low, high bound) {
	for _, c := range conditions {
		b, ok := d.compares(c, key, d.from.bound)
		if !ok || c.e.Collation != collation || !d.pattern.Unconverted(key, c.e.Affinity) {
			continue
		}
		place := map[expr.Op]*bound{
			expr.Eq: &equal, expr.In: &in, expr.Gt: &low, expr.Ge: &low, expr.Lt: &high, expr.Le: &high,
		}[b.op]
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
	step := &scan.IndexScan{Source: source, Index: ix.Name}
	m := move{
		steps: []pipeline.Step{step}, natural: true, serial: d.from.empty(), misses: miss(d.size(source)),
		perMatch: costIndexed, used: []string{ix.Name}, hinted: d.hint(source, ix.Name),
	}
	seeks, fixed, prefixShare := 1.0, 0, 1.0
	for i, key := range ix.Keys {
		equal, in, low, high := d.bounds(d.due, onSource(key.Expr, source), key.Collation)
		if equal.predicate != nil {
			step.Key.Parts = append(step.Key.Parts, equal.comparand())
			m.serves = append(m.serves, equal.predicate)
			fixed++
			continue
		}
		if in.predicate != nil && i == 0 {
			step.Key.Among = in.e
			m.serves = append(m.serves, in.predicate)
			seeks = max(1, d.selectivity(in.predicate)*d.distinct(in.e.Args[0]))
			continue
		}
		if low.predicate != nil {
			step.Low = low.comparand()
			m.serves = append(m.serves, low.predicate)
		}
		if high.predicate != nil {
			step.High = high.comparand()
			m.serves = append(m.serves, high.predicate)
		}
		if low.predicate == nil && high.predicate == nil {
			prefixShare = d.searchPrefix(step, onSource(key.Expr, source), key.Collation)
		}
		break
	}
	if d.from.empty() && step.Key.Among == nil {
		m.ordered, step.Reverse = d.direction(d.Order, source, ix, fixed)
		if leads, backwards := d.leads(source, ix, fixed); leads && (!m.ordered || d.FirstGroups != nil) {
			m.ordered = m.ordered && backwards == step.Reverse
			m.leads, step.Reverse = true, backwards
		}
	}
	m.cost = d.from.tuples * seeks * costSeek
	if ix.Name == "" && fixed == 1 {
		m.cost = d.from.tuples * seeks * costRowID
	}
	if ix.Unique && fixed == len(ix.Keys) {
		m.matches = min(1, d.matches(&m))
	}
	if step.AndBlobs {
		m.cost, m.matches = 2*m.cost, d.matches(&m)*prefixShare
	}
	return m, len(m.serves) > 0 || step.AndBlobs || m.ordered || m.leads || m.hinted != 0 ||
		(ix.Name == "" && d.natural && d.from.empty() && !d.tables[source].InRowIDOrder())
}

// direction reports whether an index gives an order, and whether it must be read backwards for that.
func (d *draft) direction(order []OrderKey, source int, ix *store.Index, fixed int) (gives, backwards bool) {
	if d.gives(order, source, ix, fixed, false) {
		return true, false
	}
	backwards = d.gives(order, source, ix, fixed, true)
	return backwards, backwards
}
