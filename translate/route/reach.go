package route

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/project"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/views"
)

// Reach plans a recursion as a traverse.Reach, all but its seed and label. It returns nil if the recursion is none.
func (p Planner) Reach(r *logical.Recursive, program *logical.Program) *traverse.Reach {
	if r.Distinct == nil || len(r.OrderBy) > 0 || p.Off.Has(exec.Frontier|exec.GraphJoins) ||
		slices.ContainsFunc(r.Steps, isNoWalk) {
		return nil
	}
	// The vertex is the one column that a step takes from its tables.
	first := r.Steps[0]
	vertex := slices.IndexFunc(first.Output, func(e *expr.Expr) bool {
		return e.Sources()&^(1<<workingSource(first)) != 0
	})
	if vertex < 0 || r.Distinct[vertex] != value.Binary {
		return nil
	}
	plan := &traverse.Reach{Collations: r.Distinct, Vertex: vertex}
	for range r.Distinct {
		plan.State = append(plan.State, program.NewParam())
	}
	shared := &walk{Reach: plan}
	for _, step := range r.Steps {
		b := &stepBuilder{builder: p.newBuilder(), walk: shared}
		if !b.build(step) {
			return nil
		}
		plan.Steps = append(plan.Steps, b.step)
	}
	return plan
}

func workingSource(step *logical.Select) int {
	return slices.IndexFunc(step.Sources, func(s logical.Source) bool { return s.Table == nil })
}

// isNoWalk reports whether a step is more than inner joins of its working row with tables, or must run for each row.
func isNoWalk(step *logical.Select) bool {
	volatile := false
	step.Each(func(e *expr.Expr) { volatile = volatile || e.Volatile() })
	return volatile || slices.ContainsFunc(step.Sources, func(s logical.Source) bool {
		_, working := s.Query.(*logical.Working)
		return s.Kind != logical.Inner || s.IndexedBy != "" || s.Table == nil && !working
	})
}

// walk is what the steps of a recursion must agree on.
type walk struct {
	*traverse.Reach
	space string // of the vertex; empty until a step has joined it
}

// stepBuilder makes the route of one recursive arm.
type stepBuilder struct {
	*builder
	*walk
	step    traverse.ReachStep
	vertex  *expr.Expr // stands for the vertex of the working row
	pending []*expr.Expr
	bound   uint64
}

func (b *stepBuilder) build(step *logical.Select) bool {
	var sources []logical.Source
	for _, s := range step.Sources {
		if s.Table != nil {
			b.addTable(s.Name, s.Table.ID)
			sources = append(sources, s)
		}
	}
	working := workingSource(step)
	name := step.Sources[working].Name + "." + step.Sources[working].ColumnName(b.Vertex)
	b.Feed = project.Feed{Source: project.NoSource, Slot: b.Pattern.NewSlot(name), Position: b.Pattern.NewSlot("position")}
	b.vertex = expr.NewParam(b.State[b.Vertex])
	b.pending, b.step.Next = b.withoutWorking(step.Where, working), b.withoutWorking(step.Output, working)
	for b.joinNext() {
	}
	far, ok := b.exactEnd(b.step.Next[b.Vertex])
	if !ok || b.bound != 1<<len(sources)-1 || b.link(far).Space.Name != b.space ||
		!b.Pattern.Unconverted(b.step.Next[b.Vertex], b.Affinity) {
		return false
	}
	b.Far, b.step.Next[b.Vertex], b.step.Route = b.slot(far), expr.NewConst(value.Value{}), b.Route
	readsVertex := func(e *expr.Expr) bool { return readsParam(e, b.State[b.Vertex:b.Vertex+1]) }
	if slices.ContainsFunc(b.pending, readsVertex) || slices.ContainsFunc(b.step.Next, func(e *expr.Expr) bool {
		return e.Sources() != 0 || readsVertex(e)
	}) {
		return false
	}
	for _, e := range b.pending {
		if e.Sources() == 0 {
			b.step.When = append(b.step.When, e)
		} else {
			b.Conditions, b.step.ReadsState = append(b.Conditions, e), b.step.ReadsState || readsParam(e, b.State)
		}
	}
	for i := range b.Joins {
		if !sources[b.Joins[i].Source].NotIndexed {
			b.offerViews(&b.Joins[i], b.State)
		}
	}
	return true
}

// withoutWorking returns expressions that read the working row through parameters, and number the other sources
// without it.
func (b *stepBuilder) withoutWorking(list []*expr.Expr, working int) []*expr.Expr {
	out := make([]*expr.Expr, len(list))
	for i, e := range list {
		out[i] = e.Rewrite(func(part *expr.Expr) *expr.Expr {
			switch {
			case part.Op != expr.Column || part.Source < working:
				return nil
			case part.Source == working:
				return expr.NewParam(b.State[part.Index])
			}
			return expr.NewColumn(part.Source-1, part.Index)
		})
	}
	return out
}

// exactEnd returns the link whose IDs stand for the values of e.
func (b *stepBuilder) exactEnd(e *expr.Expr) (views.End, bool) {
	if e.Op != expr.Column {
		return views.End{}, false
	}
	link := b.Pattern.Sources[e.Source].LinkOf(e.Index)
	return views.End{Source: e.Source, Link: link}, link >= 0
}

// joinNext binds one more table through an equality, a unique key before any lists, and reports whether it could.
func (b *stepBuilder) joinNext() bool {
	for _, unique := range []bool{true, false} {
		for i, e := range b.pending {
			if e.Op == expr.Eq && e.Collation == value.Binary && (b.joinBy(e, 0, unique) || b.joinBy(e, 1, unique)) {
				b.pending = slices.Delete(b.pending, i, i+1)
				return true
			}
		}
	}
	return false
}

// joinBy binds the table at one side of an equality, if the other side is known.
func (b *stepBuilder) joinBy(e *expr.Expr, side int, unique bool) bool {
	known := e.Args[1-side]
	to, ok := b.exactEnd(e.Args[side])
	if !ok || b.bound&(1<<to.Source) != 0 || b.link(to).Unique != unique ||
		!b.Pattern.Unconverted(e.Args[side], e.Affinity) {
		return false
	}
	space := b.link(to).Space.Name
	if from, ok := b.exactEnd(known); ok && b.bound&(1<<from.Source) != 0 && b.link(from).Space.Name == space &&
		b.Pattern.Unconverted(known, e.Affinity) {
		b.join(from, to)
	} else if expr.Equal(known, b.vertex) && (b.space == "" || b.space == space && b.Affinity == e.Affinity) {
		b.space, b.Affinity, b.Space = space, e.Affinity, adjacency.Member{Table: b.tables[to.Source].ID, Link: to.Link}
		b.Joins = append(b.Joins, traverse.Join{Source: to.Source, Link: to.Link, From: b.Feed.Slot})
	} else {
		return false
	}
	b.bound |= 1 << to.Source
	return true
}
