package optimizer

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/aggregate"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/list"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/project"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/exec/sort"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// plan chooses among the complete plans, and gives the best one its sink.
func (p *planner) plan() (*variant, error) {
	// A full search takes milliseconds, which a query that is over sooner cannot win back.
	const quick, small = 500_000, 4
	p.hasty = len(p.Sources) > small
	best, cost, err := p.best()
	p.bushy = len(p.Sources) > 2 && len(p.Sources) <= maxFoldSources && !p.volatile && !p.repeated &&
		!p.off.Has(exec.BushyJoins)
	if (p.hasty || p.bushy) && len(p.Sources) <= 20 && (err != nil || cost > quick) {
		p.hasty = false
		p.folds = nil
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
		v.Plan, v.Ordered = p.project(best)
	}
	return v, nil
}

func (p *planner) best() (*node, float64, error) {
	plans := slices.DeleteFunc(p.solve(p.all), func(n *node) bool {
		return n.hinted != p.hinted || (p.ordered && !n.ordered && !p.sortable())
	})
	if len(plans) == 0 {
		s := &p.Sources[bits.TrailingZeros64(p.hinted)%len(p.Sources)]
		return nil, 0, fault.Errorf("no query solution: %s cannot serve %s in this query", s.IndexedBy, s.Name)
	}
	best := slices.MinFunc(plans, func(a, b *node) int { return cmp.Compare(p.total(a), p.total(b)) })
	return best, p.total(best), nil
}

// total returns the cost of a complete plan with what the caller must still do, and without what LIMIT saves.
func (p *planner) total(n *node) float64 {
	running := n.cost - n.startup + n.tuples*p.sinkCost()
	if distinct := slices.IndexFunc(p.Aggregates, func(a Aggregate) bool { return a.Distinct }); len(p.GroupBy) > 0 &&
		!n.segmented {
		groups := p.groups(n)
		if distinct >= 0 {
			groups = min(n.rows, groups*p.distinct(p.Aggregates[distinct].Arg))
		}
		running += (n.tuples + groups) * 2 * miss(4*groups)
	}
	switch limit := p.limit(); {
	case n.leads:
		running = (running + n.rows*costOrdered) * p.shareBeforeCutoff(n)
	case p.Grouped || (len(p.Order) > 0 && !n.ordered && limit < n.rows):
		running += n.tuples * costVector
		if n.serial {
			running *= serialPenalty
		}
	case len(p.Order) > 0 && !n.ordered:
		running += n.rows * costOrdered
	case limit < n.rows:
		running *= min(1, limitSlack*limit/n.rows)
	}
	return n.startup + running
}

// sinkCost returns what the block does with each tuple that the joins give.
func (p *planner) sinkCost() float64 {
	if p.Grouped && len(p.GroupBy) == 0 && !slices.ContainsFunc(p.Aggregates, func(a Aggregate) bool { return a.Arg != nil }) {
		return costCounted
	}
	return costTuple * float64(1+len(p.GroupBy)*2+len(p.Aggregates))
}

// limit returns about how many rows the caller takes.
func (p *planner) limit() float64 { return estimateLimit(p.Limit) }

func estimateLimit(limit *expr.Expr) float64 {
	const unknown, none = 100, 1e30
	if limit == nil {
		return none
	}
	if !views.Literal(limit) {
		return unknown
	}
	if v, err := new(expr.Env).Eval(limit); err == nil && v.IsInt() && v.Int() >= 0 {
		return float64(v.Int())
	}
	return none
}

func (p *planner) variant(best *node, cost float64) *variant {
	v := &variant{
		Result: Result{Rows: best.rows, Cost: cost, Presorted: best.ordered}, assumptions: p.assumptions,
		repeated: p.repeated,
	}
	varies := slices.ContainsFunc(p.Sources, func(s Source) bool { return s.Varies }) ||
		slices.ContainsFunc(p.Where, readsParams)
	v.rescans = best.scans && varies && !p.repeated && cost > costRescan
	used := best.allUsed()
	for _, name := range slices.Sorted(maps.Keys(p.passedOver)) {
		if !slices.Contains(used, name) {
			v.notes = append(v.notes, "view "+name+" was passed over: "+p.passedOver[name])
		}
	}
	return v
}

func (p *planner) group(n *node, rows float64) *aggregate.Group {
	g := &aggregate.Group{Pipeline: p.wholePipeline(n), Rows: rows}
	for _, key := range p.GroupBy {
		g.Keys = append(g.Keys, aggregate.GroupKey(key))
	}
	for _, a := range p.Aggregates {
		g.Aggregates = append(g.Aggregates, aggregate.Aggregate{
			Func: funcOf(a), Arg: a.Arg, Distinct: a.Distinct, Collation: a.Collation,
		})
	}
	g.Aggregates = p.complete(n, g.Aggregates)
	if n.segmented {
		g.Segmented, g.Segment = true, g.Pipeline.Stages[0].Step.(*scan.Vertices).Slot
	}
	return g
}

// sortable reports whether the results may be computed after the sort, apart from its keys.
func (p *planner) sortable() bool {
	return !slices.ContainsFunc(p.results(), func(e **expr.Expr) bool { return (*e).Volatile() })
}

// project returns the plan of an ungrouped block, and whether it gives the order that was asked for.
func (p *planner) project(n *node) (exec.Plan, bool) {
	p.complete(n, nil)
	plan := &project.Project{Pipeline: p.wholePipeline(n), Output: p.Output, AsSet: p.AsSet}
	if n.ordered || len(p.Order) == 0 || !p.sortable() {
		return plan, n.ordered
	}
	step := p.sortByOrder(plan.Pipeline)
	step.Vertices = p.scannedKey(step)
	step.Weighs = n.rowless != 0 || p.inner != p.all
	var columns []views.Column
	for _, e := range p.Output {
		columns = appendColumns(columns, e)
	}
	for _, c := range columns {
		switch end, _ := p.joins.ExactEnd(c); {
		case p.tables[c.Source] == nil:
			step.AddValue(expr.NewColumn(c.Source, c.Index))
		case n.rowless&(1<<c.Source) != 0:
			step.Links = appendOnce(step.Links, p.slot(end))
		default:
			step.Sources = appendOnce(step.Sources, c.Source)
		}
	}
	plan.Pipeline = &pipeline.Pipeline{
		Pattern: p.pattern, Stages: []pipeline.Stage{{Step: step, Rows: min(n.rows, p.limit())}},
	}
	return plan, true
}

// sortByOrder returns a sort of a pipeline's tuples in the block's order. Where ties must come by rowid that is the
// last key, and the pipeline need not sort by it first.
func (p *planner) sortByOrder(find *pipeline.Pipeline) *sort.Sort {
	step := &sort.Sort{Find: find, PartitionLimit: p.PartitionLimit}
	if !p.off.Has(exec.TopK) {
		step.Limit = p.Limit
	}
	for _, key := range p.Order {
		step.AddKey(key.Expr, order.Key{Collation: key.Collation, Descending: key.Descending, NullsFirst: key.NullsFirst})
	}
	if source := bits.TrailingZeros64(p.inner); p.natural && p.tables[source] != nil {
		step.AddKey(p.rowID(source), order.Key{})
		if first, ok := find.Stages[0].Step.(*sort.Sort); ok {
			stages := slices.Concat(first.Find.Stages, find.Stages[1:])
			step.Find = &pipeline.Pipeline{Pattern: p.pattern, Stages: stages, Cost: first.Find.Cost + find.Cost}
		}
	}
	return step
}

// scannedKey returns the first step of what a sort finds, if that scans the sort's first key, and the steps after it
// can start again for every few vertices at no cost. Otherwise it returns nil.
func (p *planner) scannedKey(step *sort.Sort) *scan.Vertices {
	first, ok := step.Find.Stages[0].Step.(*scan.Vertices)
	key := p.Order[0]
	if !ok || first.Skip != nil || step.Limit != nil || p.off.Has(exec.ListSearch) ||
		key.Expr.Op != expr.Column || key.Descending || key.Collation != value.Binary {
		return nil
	}
	end, exact := p.joins.ExactEnd(views.ColumnOf(key.Expr))
	scanned := p.joins.Vertex(views.End{Source: first.Source, Link: first.Link})
	if !exact || p.inner&(1<<end.Source) == 0 || p.joins.Vertex(end) != scanned {
		return nil
	}
	for _, stage := range step.Find.Stages[1:] {
		switch stage.Step.(type) {
		case *list.Extend, *list.ColumnExtend, *list.Degree, *list.Peek, *eval.Filter:
		default:
			return nil
		}
	}
	return first
}
