package translate

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/rowop"
	"github.com/aplusdb/aplus/translate/logical"
)

func (p *planner) recursive(r *logical.Recursive, d demand) stage {
	p.planSubqueries(r.Limit, r.Offset)
	d.ordered, d.asSet = d.ordered || r.Limit != nil, false
	s := p.relation(r.Seed, d)
	if s.rows *= recursionGrowth; r.Limit == nil && slices.ContainsFunc(r.Steps, neverEnds) {
		s.rows = endlessRows
	}
	if reach := p.routes().Reach(r, p.program); reach != nil {
		for _, step := range r.Steps {
			step.Each(func(e *expr.Expr) { p.planSubqueries(e) })
		}
		reach.Label, reach.Seed, reach.Ordered = named(r.Name, s.rows), s.plan, d.ordered
		return limited(s.with(reach, s.rows), rowop.Range{Limit: r.Limit, Offset: r.Offset})
	}
	plan := &rowop.Recursive{Label: named(r.Name, s.rows), ID: r.ID, Width: s.width, Seed: s.plan, Distinct: r.Distinct}
	for _, k := range r.OrderBy {
		plan.OrderBy = append(plan.OrderBy, orderKey(k, k.Expr.Index))
	}
	plan.Frontier = len(r.OrderBy) == 0 && !p.off.Has(exec.Frontier) &&
		!slices.ContainsFunc(r.Steps, func(step *logical.Select) bool { return workingSource(step) < 0 })
	plan.Numbered = plan.Frontier && d.ordered && (len(r.Steps) > 1 || len(r.Steps[0].Sources) > 1)
	for _, step := range r.Steps {
		if plan.Numbered {
			step = numbered(step)
		}
		plan.Steps = append(plan.Steps, p.relation(step, demand{ordered: d.ordered, repeated: true}).plan)
	}
	return limited(s.with(plan, s.rows), rowop.Range{Limit: r.Limit, Offset: r.Offset})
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

// numbered returns a step that passes on the number of its working row.
func numbered(step *logical.Select) *logical.Select {
	c, at := *step, workingSource(step)
	working := *step.Sources[at].Query.(*logical.Working)
	c.Output = append(slices.Clip(step.Output), expr.NewColumn(at, working.Columns))
	working.Columns++
	c.Sources = slices.Clone(step.Sources)
	c.Sources[at].Query, c.Sources[at].Columns = &working, append(slices.Clip(c.Sources[at].Columns), "rowid")
	return &c
}
