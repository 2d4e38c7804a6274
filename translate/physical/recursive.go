package physical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/recurse"
	"github.com/aplusdb/aplus/graphcore/exec/stream"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

func (p *planner) recursive(r *logical.Recursive, d demand) stage {
	p.planSubqueries(r.Limit, r.Offset)
	d.ordered = d.ordered || r.Limit != nil
	s := p.relation(r.Seed, demand{ordered: d.ordered, repeated: d.repeated})
	s.rows *= recursionGrowth
	if r.Limit == nil && slices.ContainsFunc(r.Steps, neverEnds) {
		s.rows = endlessRows
	}
	walks, before := p.walkDemands(r), len(p.demands)
	defer func() { p.noteWalks(walks, before) }()
	if reach := p.routes().Reach(r, p.program); reach != nil {
		for _, step := range r.Steps {
			step.Each(func(e *expr.Expr) { p.planSubqueries(e) })
		}
		reach.Label = named(r.Name, s.rows)
		reach.Seed = s.plan
		reach.Ordered = d.ordered
		return limited(s.with(reach, s.rows), stream.Range{Limit: r.Limit, Offset: r.Offset})
	}
	recursion := recurse.Recursion{
		Label: named(r.Name, s.rows), ID: r.ID, Width: s.width, Seed: s.plan, Distinct: r.Distinct,
	}
	unsplittable := func(step *logical.Select) bool { return workingSource(step) < 0 }
	joins := func(step *logical.Select) bool { return !readsOnlyWorking(step) }
	if len(r.OrderBy) > 0 || p.off.Has(exec.Frontier) || slices.ContainsFunc(r.Steps, unsplittable) ||
		!slices.ContainsFunc(r.Steps, joins) {
		s.plan = p.queue(r, recursion, d)
	} else {
		s.plan = p.frontier(r, recursion, d)
	}
	return limited(s, stream.Range{Limit: r.Limit, Offset: r.Offset})
}

func (p *planner) queue(r *logical.Recursive, recursion recurse.Recursion, d demand) exec.Plan {
	plan := &recurse.Queue{Recursion: recursion}
	for _, k := range r.OrderBy {
		plan.OrderBy = append(plan.OrderBy, orderKey(k, k.Expr.Index))
	}
	for _, step := range r.Steps {
		if readsOnlyWorking(step) {
			step.Each(func(e *expr.Expr) { p.planSubqueries(e) })
			plan.Steps = append(plan.Steps, recurse.Step{Where: step.Where, Output: step.Output})
		} else {
			plan.Steps = append(plan.Steps, recurse.Step{
				Plan: p.relation(step, demand{ordered: d.ordered, repeated: true}).plan,
			})
		}
	}
	return plan
}

// readsOnlyWorking reports whether a step is just conditions and expressions of its working row.
func readsOnlyWorking(step *logical.Select) bool {
	return len(step.Sources) == 1 && workingSource(step) == 0 && !step.Grouped && len(step.Windows) == 0 &&
		len(step.OrderBy) == 0 && step.Limit == nil
}

// neverEnds reports whether a step gives a row for each working row. Only a reader that streams such
// a recursion, and does not hash it, comes to an end.
func neverEnds(step *logical.Select) bool {
	return len(step.Sources) == 1 && len(step.Where) == 0 && workingSource(step) == 0
}

// workingSource returns the position of the working table in a step that treats each of its rows on its
// own, so that it may run on many at once. For other steps it returns -1.
func workingSource(step *logical.Select) int {
	if step.Distinct != nil {
		return -1
	}
	return slices.IndexFunc(step.Sources, func(s logical.Source) bool {
		_, ok := s.Query.(*logical.Working)
		return ok && s.Kind == logical.Inner
	})
}

// walkDemands returns what a recursion asks for where a step joins a column of its working row to a table, and fills
// that column from a table too. The value then makes the round from one stored column to the other.
func (p *planner) walkDemands(r *logical.Recursive) (demands []optimizer.Demand) {
	for _, step := range r.Steps {
		working := workingSource(step)
		for i := 0; working >= 0 && i < len(step.Output) && !p.off.Has(exec.GraphJoins); i++ {
			for _, from := range storedColumns(step, equatedWith(step.Where, expr.NewColumn(working, i))) {
				for _, to := range storedColumns(step, outcomes(step.Output[i])) {
					demands = append(demands, optimizer.WalkDemand(p.store, from, to))
				}
			}
		}
	}
	return demands
}

// noteWalks joins the wishes of a recursion's walks to those of its steps, which are the demands from first on. So they
// are granted together, and the table is rebuilt once.
func (p *planner) noteWalks(walks []optimizer.Demand, first int) {
	var all optimizer.Demand
	for _, d := range slices.Concat(walks, p.demands[first:]) {
		all.Cost += d.Cost
		all.Served = append(all.Served, d.Served...)
		for _, w := range d.Wishes {
			if !slices.Contains(all.Wishes, w) {
				all.Wishes = append(all.Wishes, w)
			}
		}
	}
	p.demands = p.demands[:first]
	p.note(all)
}

// equatedWith returns what some conditions, or branches of them, find equal to a subject.
func equatedWith(conditions []*expr.Expr, subject *expr.Expr) (others []*expr.Expr) {
	for _, e := range conditions {
		switch {
		case e.Op == expr.And || e.Op == expr.Or:
			others = append(others, equatedWith(e.Args, subject)...)
		case (e.Op == expr.Eq || e.Op == expr.In) && expr.Equal(e.Args[0], subject):
			others = append(others, e.Args[1:]...)
		case e.Op == expr.Eq && expr.Equal(e.Args[1], subject):
			others = append(others, e.Args[0])
		}
	}
	return others
}

// outcomes returns the expressions that e may take its value from unchanged.
func outcomes(e *expr.Expr) (list []*expr.Expr) {
	if e.Op != expr.Case {
		return []*expr.Expr{e}
	}
	for i := 1; i < len(e.Args); i += 2 {
		list = append(list, outcomes(e.Args[i])...)
	}
	return append(list, outcomes(e.Args[len(e.Args)-1])...)
}

func storedColumns(step *logical.Select, list []*expr.Expr) (columns []views.StoredColumn) {
	for _, e := range list {
		if e.Op == expr.Column && step.Sources[e.Source].Table != nil {
			columns = append(columns, views.StoredColumn{Table: step.Sources[e.Source].Table.ID, Index: e.Index})
		}
	}
	return columns
}
