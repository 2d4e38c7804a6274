package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Filter keeps the tuples for which all conditions are true.
type Filter struct{ Conditions []*expr.Expr }

func (f *Filter) describe(p *Pattern) (string, string) {
	return "Filter", p.Format(" AND ", f.Conditions...)
}

func (f *Filter) open(w *worker, in *stage) (operator, *group) {
	tests := make([]func() []uint32, len(f.Conditions))
	for i, e := range f.Conditions {
		tests[i] = w.compileTest(e, in.out)
	}
	return &refiner{in: in, refine: func(g *group) {
		for i := 0; i < len(tests) && g.n > 0; i++ {
			g.keep(tests[i]())
		}
	}}, in.out
}

// compileTest returns a function that selects the tuples of g for which e is true.
func (w *worker) compileTest(e *expr.Expr, g *group) func() []uint32 {
	if a, b, ok := w.comparesIDs(e); ok {
		return func() []uint32 { return w.kernels.SelectIDs(e.Op == expr.Eq, g.slot(a), g.slot(b), g.selection()) }
	}
	condition := w.compile(e, g)
	general := func() []uint32 { return condition.eval().SelectTrue(g.selection()) }
	if c, ok := condition.(*comparison); ok {
		if c.byCode() && c.e.Args[0].Op == expr.Column {
			return c.test
		}
		general = c.test
	}
	// A condition that has typed loops is still faster by code, such as a range of texts or a long OR.
	only := onlyColumn(e)
	if !w.vectorizes(e) || only == nil || w.Sources[only.Source].LinkOf(only.Index) >= 0 {
		return general
	}
	m := w.newMemo(e, g, false)
	if m == nil {
		return general
	}
	return func() []uint32 {
		if w.tables[only.Source].Column(only.Index).Encoding() == column.Codes {
			if verdicts := m.eval(); verdicts != nil {
				return verdicts.SelectTrue(g.selection())
			}
		}
		return general()
	}
}

// comparesIDs returns the slots of two links of one key space, if e tests whether their columns are equal or unequal.
func (w *worker) comparesIDs(e *expr.Expr) (a, b Slot, ok bool) {
	if (e.Op != expr.Eq && e.Op != expr.Ne) || e.Collation != value.Binary || !w.vectorizes(e) {
		return 0, 0, false
	}
	var links [2]Link
	for i, arg := range e.Args {
		if arg.Op != expr.Column || w.Sources[arg.Source].LinkOf(arg.Index) < 0 || !w.Unconverted(arg, e.Affinity) {
			return 0, 0, false
		}
		links[i] = w.Sources[arg.Source].Links[w.Sources[arg.Source].LinkOf(arg.Index)]
	}
	return links[0].Slot, links[1].Slot, links[0].space == links[1].space
}

// SameID keeps the tuples that have one vertex in two slots.
type SameID struct{ A, B Slot }

func (s *SameID) describe(p *Pattern) (string, string) {
	if p.names[s.A] == p.names[s.B] {
		return "Filter", p.names[s.A] + " is the vertex that the plan began with"
	}
	return "Filter", p.names[s.A] + " = " + p.names[s.B]
}

func (s *SameID) open(w *worker, in *stage) (operator, *group) {
	return &refiner{in: in, refine: func(g *group) { g.keep(w.kernels.SelectIDs(true, g.slot(s.A), g.slot(s.B), g.selection())) }}, in.out
}

// refiner is an operator that changes its input's group in place, and keeps nothing between batches.
type refiner struct {
	stateless
	in     *stage
	refine func(g *group)
}

func (r *refiner) next() bool {
	if !r.in.pull() {
		return false
	}
	r.refine(r.in.out)
	return true
}
