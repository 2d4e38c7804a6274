package physical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/project"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/exec/sort"
	"github.com/aplusdb/aplus/graphcore/expr"
)

// tupleCost is about the nanoseconds that a step takes for a row.
const tupleCost = 5

// chain is steps on the rows of one plan, which are their source 0, and the columns that come out of those.
type chain struct {
	pipeline.Pipeline
	output []*expr.Expr
}

// chain returns the stage as a pipeline that can take more steps. Where the stage is one already, and only picks
// columns, the new steps join it, so that no row is copied between them.
func (s stage) chain() chain {
	computes := func(e *expr.Expr) bool { return e.Op != expr.Column && e.Op != expr.Const }
	if project, ok := s.plan.(*project.Project); ok && s.piped == s.plan &&
		!slices.ContainsFunc(project.Output, computes) {
		return chain{*project.Pipeline, project.Output}
	}
	pattern := new(pipeline.Pattern)
	pattern.AddPlan("rows", nil, s.plan, false)
	pattern.Sources[0].Describe = func(column int) string { return s.columnName(0, column) }
	p := chain{pipeline.Pipeline{Pattern: pattern}, firstColumns(s.width)}
	p.add(&scan.Derive{Plain: true}, s.rows)
	return p
}

func (p *chain) add(step pipeline.Step, rows float64) {
	p.Stages = append(slices.Clip(p.Stages), pipeline.Stage{Step: step, Rows: rows})
	p.Cost += rows * tupleCost
}

// read returns expressions of the pipeline's output as expressions of its source.
func (p *chain) read(exprs []*expr.Expr) []*expr.Expr {
	substituted := make([]*expr.Expr, len(exprs))
	for i, e := range exprs {
		substituted[i] = substitute(e, p.output)
	}
	return substituted
}

// substitute replaces the columns in an expression of one source by the expressions that make them.
func substitute(e *expr.Expr, row []*expr.Expr) *expr.Expr {
	return e.Rewrite(func(part *expr.Expr) *expr.Expr {
		if part.Op == expr.Column {
			return row[part.Index]
		}
		return nil
	})
}

func (p *chain) stage(name func(column int) string) stage {
	plan := &project.Project{Pipeline: &p.Pipeline, Output: p.output}
	return stage{plan: plan, piped: plan, rows: p.Stages[len(p.Stages)-1].Rows, width: len(p.output), name: name}
}

func filtered(s stage, conditions []*expr.Expr) stage {
	if len(conditions) == 0 {
		return s
	}
	p := s.chain()
	p.add(&eval.Filter{Conditions: p.read(conditions)}, max(1, s.rows*filterShare))
	return p.stage(s.name)
}

func projected(s stage, exprs []*expr.Expr) stage {
	same := len(exprs) == s.width
	for i, e := range exprs {
		same = same && e.Op == expr.Column && e.Index == i
	}
	if same {
		return s
	}
	p := s.chain()
	p.output = p.read(exprs)
	return p.stage(namer(s.columnName).of(exprs))
}

// sorted sorts rows stably, and keeps their first width columns. It takes the limits from step.
func sorted(s stage, keys []order.Key, width int, step sort.Sort) stage {
	find := s.chain()
	step.Find = &find.Pipeline
	for _, key := range keys {
		step.AddKey(find.output[key.Column], key)
	}
	for _, e := range find.output[:width] {
		step.AddValue(e)
	}
	p := chain{pipeline.Pipeline{Pattern: find.Pattern}, find.output[:width]}
	p.add(&step, s.rows)
	return p.stage(s.name)
}
