package pgq

import (
	"maps"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
)

// narrow drops the tables that cannot join their neighbours in a pattern, and reports whether there were any.
func (m *Match) narrow() (changed bool) {
	for _, p := range m.Paths {
		for i, s := range p.Steps {
			changed = s.narrow(p.Vertices[i], p.Vertices[i+1]) || changed
		}
	}
	return changed
}

func (s *Step) narrow(left, right *Variable) (changed bool) {
	if len(s.Edges) == 0 {
		return false
	}
	for i, e := range s.Edges {
		changed = e.narrow(s.Vertices[i], s.Vertices[i+1]) || changed
	}
	first, last := s.Vertices[0], s.Vertices[len(s.Edges)]
	if s.Max == 1 {
		changed = first.keep(left.may) || changed
		changed = last.keep(right.may) || changed
	}
	lefts := left.keep(func(e *Element) bool { return s.Min == 0 && right.may(e) || first.may(e) })
	rights := right.keep(func(e *Element) bool { return s.Min == 0 && left.may(e) || last.may(e) })
	return changed || lefts || rights
}

func (e *Edge) narrow(left, right *Variable) bool {
	e.Arcs = slices.DeleteFunc(e.Arcs, func(a Arc) bool {
		return !e.Variable.may(a.Edge) || !left.may(a.Near().Vertex) || !right.may(a.Far().Vertex)
	})
	has := func(test func(Arc) bool) bool { return slices.ContainsFunc(e.Arcs, test) }
	edges := e.Variable.keep(func(t *Element) bool { return has(func(a Arc) bool { return a.Edge == t }) })
	lefts := left.keep(func(t *Element) bool { return has(func(a Arc) bool { return a.Near().Vertex == t }) })
	rights := right.keep(func(t *Element) bool { return has(func(a Arc) bool { return a.Far().Vertex == t }) })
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
	for _, a := range s.Edges[0].Arcs {
		f.Arcs[s] = a
		f.assume(left, a.Near().Vertex, func() {
			f.assume(s.Edges[0].Variable, a.Edge, func() { f.assume(right, a.Far().Vertex, then) })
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
