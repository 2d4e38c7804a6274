package eval

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Filter keeps the tuples for which all conditions are true.
type Filter struct{ Conditions []*expr.Expr }

// Describe implements pipeline.Step.
func (f *Filter) Describe(p *pipeline.Pattern) (string, string) {
	return "Filter", p.Format(" AND ", f.Conditions...)
}

// Open implements pipeline.Step.
func (f *Filter) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	tests := make([]func() []uint32, len(f.Conditions))
	for i, e := range f.Conditions {
		tests[i] = CompileTest(w, e, in.Out)
	}
	return pipeline.Refine(in, func(g *pipeline.Group) {
		for i := 0; i < len(tests) && g.N > 0; i++ {
			if !slices.Contains(g.Settled, f.Conditions[i]) {
				g.Keep(tests[i]())
			}
		}
	}), in.Out
}

// CompileTest returns a function that selects the tuples of g for which e is true.
func CompileTest(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group) func() []uint32 {
	if a, b, ok := comparesIDs(w, e); ok {
		return func() []uint32 { return w.Kernels.SelectIDs(e.Op == expr.Eq, g.Slot(a), g.Slot(b), g.Selection()) }
	}
	condition := Compile(w, e, g)
	general := func() []uint32 { return condition.Eval().SelectTrue(g.Selection()) }
	if c, ok := condition.(*comparison); ok {
		if c.byCode() && c.e.Args[0].Op == expr.Column {
			return c.test
		}
		general = c.test
	}
	// A condition that has typed loops is still faster by code, such as a range of texts or a long OR.
	only := onlyColumn(e)
	if !Typed(w, e) || only == nil || w.Sources[only.Source].LinkOf(only.Index) >= 0 {
		return general
	}
	m := newMemo(w, e, g, false)
	if m == nil {
		return general
	}
	return func() []uint32 {
		if w.Tables[only.Source].Column(only.Index).Encoding() == column.Codes {
			if verdicts := m.Eval(); verdicts != nil {
				return verdicts.SelectTrue(g.Selection())
			}
		}
		return general()
	}
}

// comparesIDs returns the slots of two links of one key space, if e tests whether their columns are equal or unequal.
func comparesIDs(w *pipeline.Worker, e *expr.Expr) (a, b pipeline.Slot, ok bool) {
	if (e.Op != expr.Eq && e.Op != expr.Ne) || e.Collation != value.Binary || !Typed(w, e) {
		return 0, 0, false
	}
	var links [2]pipeline.Link
	for i, arg := range e.Args {
		if arg.Op != expr.Column || w.Sources[arg.Source].LinkOf(arg.Index) < 0 || !w.Unconverted(arg, e.Affinity) {
			return 0, 0, false
		}
		links[i] = w.Sources[arg.Source].Links[w.Sources[arg.Source].LinkOf(arg.Index)]
	}
	return links[0].Slot, links[1].Slot, links[0].Space == links[1].Space
}

// SameID keeps the tuples that have one vertex in two slots.
type SameID struct{ A, B pipeline.Slot }

// Describe implements pipeline.Step.
func (s *SameID) Describe(p *pipeline.Pattern) (string, string) {
	if p.SlotName(s.A) == p.SlotName(s.B) {
		return "Filter", p.SlotName(s.A) + " is the vertex that the plan began with"
	}
	return "Filter", p.SlotName(s.A) + " = " + p.SlotName(s.B)
}

// Open implements pipeline.Step.
func (s *SameID) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	return pipeline.Refine(in, func(g *pipeline.Group) {
		g.Keep(w.Kernels.SelectIDs(true, g.Slot(s.A), g.Slot(s.B), g.Selection()))
	}), in.Out
}
