package physical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/exec/recurse"
	"github.com/aplusdb/aplus/graphcore/exec/sort"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/translate/logical"
)

// frontier plans a recursion whose steps treat each working row on its own.
func (p *planner) frontier(r *logical.Recursive, recursion recurse.Recursion, d demand) exec.Plan {
	plan := &recurse.Frontier{Recursion: recursion, Numbered: d.ordered}
	plan.DepthFirst = d.whole && !d.ordered && r.Distinct == nil
	flags := make([]*expr.Expr, len(r.Steps))
	for i, step := range r.Steps {
		flags[i] = extensible(r.Steps, step.Output)
	}
	plan.Flagged = !slices.Contains(flags, nil)
	if r.Distinct != nil || p.off.Has(exec.PruneColumns) {
		d.unread = 0
	}
	var rows stage
	for i, step := range r.Steps {
		if plan.Flagged {
			step = flagged(step, flags[i], d.unread)
		}
		if plan.Numbered {
			step = numbered(step)
		}
		arm := p.relation(step, demand{ordered: d.ordered, repeated: true})
		if i > 0 {
			arm = unionAll(rows, arm)
		}
		rows = arm
	}
	if plan.Numbered {
		parent := order.Key{Column: rows.width - 1}
		rows = sorted(rows, []order.Key{parent}, rows.width-1, sort.Sort{})
	}
	plan.Step = rows.plan
	return plan
}

// extensible returns a condition without which no step gives anything for a row, or nil if it knows of none.
func extensible(steps []*logical.Select, row []*expr.Expr) *expr.Expr {
	var some *expr.Expr
	for _, step := range steps {
		var all *expr.Expr
		for _, e := range step.Where {
			if e.Sources() != 1<<workingSource(step) {
				continue
			}
			// A condition with typed loops is cheap, and cannot fail.
			e = substitute(e, row)
			if eval.Vectorizes(e) {
				all = connect(expr.And, all, e)
			}
		}
		if all == nil {
			return nil
		}
		some = connect(expr.Or, some, all)
	}
	return some
}

// connect joins two conditions, of which the first may be nil.
func connect(op expr.Op, first, second *expr.Expr) *expr.Expr {
	if first == nil {
		return second
	}
	return expr.New(op, first, second)
}

// flagged returns a step that ends its rows with a condition. Where that fails, nobody will see the unread columns, so
// the step does not compute them: a path is not spelled for the last hop of a search that only counts.
func flagged(step *logical.Select, flag *expr.Expr, unread uint64) *logical.Select {
	c := *step
	c.Output = append(slices.Clone(step.Output), flag)
	for i, e := range step.Output {
		if unread&(1<<i) != 0 && !eval.Vectorizes(e) {
			c.Output[i] = expr.New(expr.Case, flag, e, null)
		}
	}
	return &c
}

// numbered returns a step that passes on the number of its working row.
func numbered(step *logical.Select) *logical.Select {
	c, at := *step, workingSource(step)
	working := *step.Sources[at].Query.(*logical.Working)
	c.Output = append(slices.Clip(step.Output), expr.NewColumn(at, working.Columns))
	working.Columns++
	c.Sources = slices.Clone(step.Sources)
	c.Sources[at].Query = &working
	c.Sources[at].Columns = append(slices.Clip(c.Sources[at].Columns), "rowid")
	return &c
}
