package optimizer

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/lbp"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// plan chooses among the complete plans, and gives the best one its sink.
func (p *planner) plan() (*variant, error) {
	if v := p.planExtreme(); v != nil {
		return v, nil
	}
	// A full search takes milliseconds, which a query that is over sooner cannot win back.
	const quick, small = 500_000, 4
	p.hasty = len(p.Sources) > small
	best, cost, err := p.best()
	if p.hasty && len(p.Sources) <= 20 && (err != nil || cost > quick) {
		p.hasty, p.folds = false, nil
		best, cost, err = p.best()
	}
	if err != nil {
		return nil, err
	}
	v := p.variant(best, cost)
	if p.Grouped {
		v.Rows = p.groups(best)
		v.Plan = p.group(best, v.Rows)
	} else {
		v.Plan = p.project(best)
	}
	return v, nil
}

func (p *planner) best() (*node, float64, error) {
	plans := slices.DeleteFunc(p.solve(p.all), func(n *node) bool { return n.hinted != p.hinted || (p.ordered && !n.ordered) })
	if len(plans) == 0 && p.ordered {
		// The index that gave the order is ruled out for these parameters.
		p.ordered, p.mustSort = false, true
		return p.best()
	}
	if len(plans) == 0 {
		s := &p.Sources[bits.TrailingZeros64(p.hinted)%len(p.Sources)]
		return nil, 0, fault.Errorf("no query solution: %s cannot serve %s in this query", s.IndexedBy, s.Name)
	}
	best := slices.MinFunc(plans, func(a, b *node) int { return cmp.Compare(p.total(a), p.total(b)) })
	return best, p.total(best), nil
}

// total returns the cost of a complete plan with what the caller must still do, and without what LIMIT saves.
func (p *planner) total(n *node) float64 {
	running := n.cost - n.startup + n.tuples*costTuple*float64(1+len(p.GroupBy)*3+len(p.Aggregates))
	switch limit := p.limit(); {
	case p.Grouped || (len(p.Order) > 0 && !n.ordered && limit < n.rows):
		if running += n.tuples * costVector; n.serial {
			running *= serialPenalty
		}
	case len(p.Order) > 0 && !n.ordered:
		running += n.rows * costOrdered
	case limit < n.rows:
		// The first rows may be fewer than estimated, or come late.
		running *= min(1, 4*limit/n.rows)
	}
	return n.startup + running
}

// limit returns about how many rows the caller takes.
func (p *planner) limit() float64 {
	const unknown, none = 100, 1e30
	if p.Limit == nil {
		return none
	}
	if !views.Literal(p.Limit) {
		return unknown
	}
	if v, err := new(expr.Env).Eval(p.Limit); err == nil && v.IsInt() && v.Int() >= 0 {
		return float64(v.Int())
	}
	return none
}

func (p *planner) variant(best *node, cost float64) *variant {
	v := &variant{Result: Result{Rows: best.rows, Cost: cost, Ordered: best.ordered}, assumptions: p.assumptions, repeated: p.repeated}
	varies := slices.ContainsFunc(p.Sources, func(s Source) bool { return s.Varies }) || slices.ContainsFunc(p.Where, readsParams)
	v.rescans = best.scans && varies && !p.repeated && cost > 10*costOperator
	used := best.allUsed()
	for _, name := range slices.Sorted(maps.Keys(p.passedOver)) {
		if !slices.Contains(used, name) {
			v.notes = append(v.notes, "view "+name+" was passed over: "+p.passedOver[name])
		}
	}
	return v
}

func (p *planner) groups(n *node) float64 {
	groups := 1.0
	for _, key := range p.GroupBy {
		groups *= p.distinct(key.Expr)
	}
	return max(1, min(groups, n.rows))
}

func (p *planner) group(n *node, rows float64) *lbp.Group {
	g := &lbp.Group{Pipeline: n.pipeline(p.pattern), Rows: rows}
	for _, key := range p.GroupBy {
		g.Keys = append(g.Keys, lbp.GroupKey(key))
	}
	for _, a := range p.Aggregates {
		g.Aggregates = append(g.Aggregates, lbp.Aggregate{Func: funcOf(a), Arg: a.Arg, Distinct: a.Distinct, Collation: a.Collation})
	}
	g.Aggregates = p.complete(n, g.Aggregates)
	return g
}

func (p *planner) project(n *node) exec.Plan {
	p.complete(n, nil)
	all := &lbp.Project{Pipeline: n.pipeline(p.pattern), Output: p.Output}
	worthIt := p.Limit != nil && !p.off.Has(exec.TopK) && n.rows > 4*p.limit() && !slices.ContainsFunc(p.Output, (*expr.Expr).Volatile) &&
		!slices.ContainsFunc(p.Order, func(k OrderKey) bool { return k.Expr.Volatile() })
	if n.ordered || len(p.Order) == 0 || (!worthIt && !p.mustSort) {
		return all
	}
	top := &lbp.Top{Project: *all, Limit: p.Limit, All: all}
	if p.mustSort {
		top.Limit = nil
	}
	for _, key := range p.Order {
		top.Order = append(top.Order, lbp.OrderKey{Expr: key.Expr, Collation: key.Collation, Descending: key.Descending, NullsFirst: key.NullsFirst})
	}
	// Ties come in the order of rowids, whichever worker finds them.
	if source := bits.TrailingZeros64(p.inner); p.natural && p.tables[source] != nil {
		top.Order = append(top.Order, lbp.OrderKey{Expr: expr.NewColumn(source, p.tables[source].Schema.RowID)})
		if sorted, ok := all.Pipeline.Stages[0].Step.(*lbp.ByRowID); ok {
			top.Pipeline = &lbp.Pipeline{Pattern: p.pattern, Stages: slices.Concat(sorted.Find.Stages, all.Pipeline.Stages[1:]), Cost: n.cost}
		}
	}
	return top
}

// planExtreme answers a lone min or max of one table from the start of an ordered index, if there is one that pays.
func (p *planner) planExtreme() *variant {
	if !p.Grouped || len(p.GroupBy) > 0 || len(p.Aggregates) != 1 || funcOf(p.Aggregates[0]) < lbp.Min || len(p.Sources) > 1 || p.tables[0] == nil || p.off.Has(exec.TopK) {
		return nil
	}
	a, q := p.Aggregates[0], *p.Query
	descending := funcOf(a) == lbp.Max
	q.Grouped, q.Aggregates, q.Limit = false, nil, expr.NewConst(value.NewInt(1))
	q.Where = append(slices.Clip(q.Where), expr.New(expr.IsNot, a.Arg, expr.NewConst(value.Value{})))
	q.Order = []OrderKey{{Key{a.Arg, a.Collation}, descending, !descending}}
	first := newPlanner(&q, p.store, p.off, p.situation)
	best, cost, err := first.best()
	if err != nil || !best.ordered {
		return nil
	}
	v := first.variant(best, cost)
	first.Aggregates = p.Aggregates
	g := first.group(best, 1)
	g.Pipeline.Stages = append(g.Pipeline.Stages, lbp.Stage{Step: lbp.First{}, Rows: 1})
	v.Plan, v.Rows, v.Ordered = g, 1, false
	return v
}
