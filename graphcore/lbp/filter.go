package lbp

import (
	"github.com/aplusdb/aplus/graphcore/expr"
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
	condition := w.compile(e, g)
	if c, ok := condition.(*comparison); ok {
		return c.test
	}
	return func() []uint32 { return selectTrue(truth(condition.eval()), g.selection()) }
}

// SameID keeps the tuples that have one vertex in two slots.
type SameID struct{ A, B Slot }

func (s *SameID) describe(p *Pattern) (string, string) {
	return "Filter", p.names[s.A] + " = " + p.names[s.B]
}

func (s *SameID) open(_ *worker, in *stage) (operator, *group) {
	return &refiner{in: in, refine: func(g *group) { g.keepSame(g.slot(s.A), g.slot(s.B)) }}, in.out
}

// First ends a pipeline after its first batch of tuples, for a least or greatest value that an index brings first.
type First struct{}

func (First) describe(*Pattern) (string, string) { return "Limit", "to the first batch" }

func (First) open(_ *worker, in *stage) (operator, *group) { return &first{in: in}, in.out }

type first struct {
	stateless
	in   *stage
	done bool
}

func (f *first) start() { f.done = false }

func (f *first) next() bool {
	done := f.done
	f.done = true
	return !done && f.in.pull()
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
