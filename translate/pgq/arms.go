package pgq

import (
	"maps"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
)

// keep drops the candidates that do not fit, and reports whether there were any.
func (v *Variable) keep(fits func(*Element) bool) bool {
	before := len(v.Candidates)
	v.Candidates = slices.DeleteFunc(v.Candidates, func(e *Element) bool { return !fits(e) })
	return len(v.Candidates) < before
}

func (v *Variable) may(e *Element) bool { return slices.Contains(v.Candidates, e) }

// narrow drops the tables that cannot join their neighbours in a pattern, and reports whether there were any.
func (m *Match) narrow() (changed bool) {
	for _, p := range m.Paths {
		for i, s := range p.Steps {
			changed = s.narrow(p.Vertices[i], p.Vertices[i+1]) || changed
		}
	}
	return changed
}

func (s *Step) narrow(left, right *Variable) bool {
	s.Arcs = slices.DeleteFunc(s.Arcs, func(a Arc) bool {
		return !s.Edge.may(a.Edge) || s.Max == 1 && (!left.may(a.Near().Vertex) || !right.may(a.Far().Vertex))
	})
	has := func(test func(Arc) bool) bool { return slices.ContainsFunc(s.Arcs, test) }
	edges := s.Edge.keep(func(e *Element) bool { return has(func(a Arc) bool { return a.Edge == e }) })
	lefts := left.keep(func(e *Element) bool {
		return s.Min == 0 && right.may(e) || has(func(a Arc) bool { return a.Near().Vertex == e })
	})
	rights := right.keep(func(e *Element) bool {
		return s.Min == 0 && left.may(e) || has(func(a Arc) bool { return a.Far().Vertex == e })
	})
	return edges || lefts || rights
}

// Arm is one way to give each joined variable a table, and each joined step a direction. A MATCH is the union of its
// arms.
type Arm struct {
	Tables map[*Variable]*Element
	Arcs   map[*Step]Arc
}

const (
	maxArms  = 1024
	maxTries = 1 << 20
)

// armFinder tries the choices in turn.
type armFinder struct {
	Arm
	choices []func(then func())
	arms    []Arm
	tries   int
}

// Arms returns all arms. There are none if no tables join as the patterns say.
func (m *Match) Arms() ([]Arm, error) {
	f := &armFinder{Arm: Arm{map[*Variable]*Element{}, map[*Step]Arc{}}}
	for _, p := range m.Paths {
		for i := 0; i < len(p.Steps) && !p.Searched; i++ {
			f.choices = append(f.choices, func(then func()) { f.chooseArc(p.Vertices[i], p.Steps[i], p.Vertices[i+1], then) })
		}
	}
	for _, v := range m.Variables {
		if v.Joined {
			f.choices = append(f.choices, func(then func()) {
				for _, e := range v.Candidates {
					f.assume(v, e, then)
				}
			})
		}
	}
	f.choose(0)
	if f.exhausted() {
		return nil, fault.At(m.Paths[0].At,
			"the pattern joins tables in more than %d ways: give more of its elements a label, and more of its edges a direction", maxArms)
	}
	return f.arms, nil
}

func (f *armFinder) exhausted() bool { return len(f.arms) > maxArms || f.tries > maxTries }

func (f *armFinder) choose(i int) {
	f.tries++
	switch {
	case f.exhausted():
	case i == len(f.choices):
		f.arms = append(f.arms, Arm{maps.Clone(f.Tables), maps.Clone(f.Arcs)})
	default:
		f.choices[i](func() { f.choose(i + 1) })
	}
}

func (f *armFinder) chooseArc(left *Variable, s *Step, right *Variable, then func()) {
	for _, a := range s.Arcs {
		f.Arcs[s] = a
		f.assume(left, a.Near().Vertex, func() {
			f.assume(s.Edge, a.Edge, func() { f.assume(right, a.Far().Vertex, then) })
		})
	}
}

// assume goes on with a variable in a table, unless it is in another.
func (f *armFinder) assume(v *Variable, e *Element, then func()) {
	f.tries++
	switch f.Tables[v] {
	case e:
		then()
	case nil:
		f.Tables[v] = e
		then()
		delete(f.Tables, v)
	}
}
