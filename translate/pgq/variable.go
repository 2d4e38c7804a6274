package pgq

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// MaxVariables is the most vertices and edges that a MATCH may spell out.
const MaxVariables = 64

// Variable is a vertex or an edge, at all the places where its name stands.
type Variable struct {
	// Names is empty if it has none. It has several if they stand side by side, as in (a)(b).
	Names []string
	At    int
	Edge  bool
	// Labelled are the tables that its labels allow, or all if they allow none. It has the properties of them all.
	Labelled []*Element
	// Candidates are those of them that fit its neighbours.
	Candidates []*Element
	// Joined says that it is a row of the join, and not only passed by a search.
	Joined bool
	// Group is the quantified step in whose every repetition it stands for an element, or nil.
	Group *Step

	uses int
}

// Name returns the first of its names, or "".
func (v *Variable) Name() string {
	if len(v.Names) == 0 {
		return ""
	}
	return v.Names[0]
}

func (v *Variable) isNamed(name string) bool {
	return slices.ContainsFunc(v.Names, func(own string) bool { return catalog.SameName(own, name) })
}

// HasProperty reports whether any of its tables has a property.
func (v *Variable) HasProperty(name string) bool {
	return slices.ContainsFunc(v.Labelled, func(e *Element) bool { return e.property(name) >= 0 })
}

// keep drops the candidates that do not fit, and reports whether there were any.
func (v *Variable) keep(fits func(*Element) bool) bool {
	before := len(v.Candidates)
	v.Candidates = slices.DeleteFunc(v.Candidates, func(e *Element) bool { return !fits(e) })
	return len(v.Candidates) < before
}

func (v *Variable) may(e *Element) bool { return slices.Contains(v.Candidates, e) }

// Variable returns the variable with a name, or nil.
func (m *Match) Variable(name string) *Variable {
	for _, v := range m.Variables {
		if v.isNamed(name) {
			return v
		}
	}
	return nil
}

// noteSynonyms records that the names in the patterns of one vertex are one variable.
func (m *Match) noteSynonyms(patterns []*ast.ElementPattern) {
	var names []string
	for _, e := range patterns {
		if !e.Variable.IsZero() {
			names = append(names, m.synonymsOf(e.Variable.Name)...)
		}
	}
	slices.Sort(names)
	names = slices.CompactFunc(names, catalog.SameName)
	for _, name := range names {
		m.synonyms[value.LowerASCII(name)] = names
	}
}

func (m *Match) synonymsOf(name string) []string {
	if names := m.synonyms[value.LowerASCII(name)]; names != nil {
		return names
	}
	return []string{name}
}

// newVariable returns a variable that may be any vertex, or any edge.
func (g *Graph) newVariable(at int, edge bool, group *Step) (*Variable, error) {
	all := g.elements(edge)
	if len(all) == 0 {
		return nil, fault.At(at, "property graph %s has no edge tables", g.Name)
	}
	return &Variable{At: at, Edge: edge, Group: group, Labelled: all, Candidates: slices.Clone(all)}, nil
}

// declare returns the variable of the element that some patterns stand for, in a quantified step if group is not nil.
func (m *Match) declare(at int, patterns []*ast.ElementPattern, edge bool, group *Step) (*Variable, error) {
	var names []string
	var allowed [][]*Element
	for _, e := range slices.Backward(patterns) {
		at = e.Pos()
		if !e.Variable.IsZero() {
			names = m.synonymsOf(e.Variable.Name)
		}
		tables, err := m.Graph.labelled(e.Label, edge)
		if err != nil {
			return nil, err
		}
		allowed = append(allowed, tables)
	}
	v, err := m.Graph.newVariable(at, edge, group)
	if err != nil || group != nil && len(patterns) == 0 {
		return v, err // what a group leaves out does not count towards the limit
	}
	v.Names = names
	v, err = m.register(v)
	if err != nil {
		return nil, err
	}
	for _, tables := range allowed {
		v.keep(func(e *Element) bool { return slices.Contains(tables, e) })
	}
	if len(v.Candidates) > 0 {
		v.Labelled = slices.Clone(v.Candidates)
	}
	v.uses++
	return v, nil
}

// register adds a new variable, or returns the one that has its name already.
func (m *Match) register(v *Variable) (*Variable, error) {
	if i := slices.IndexFunc(v.Names, m.isPathName); i >= 0 {
		return nil, fault.At(v.At, "%s names a path and something else", v.Names[i])
	}
	switch known := m.Variable(v.Name()); {
	case known == nil && len(m.Variables) == MaxVariables:
		return nil, fault.At(v.At, "at most %d vertices and edges in a MATCH", MaxVariables)
	case known == nil:
		m.Variables = append(m.Variables, v)
		return v, nil
	case known.Edge != v.Edge:
		return nil, fault.At(v.At, "%s names a vertex and an edge", v.Name())
	case known.Group != v.Group:
		return nil, fault.At(v.At, "%s stands for many elements, and cannot be used outside its quantifier too", v.Name())
	case known.uses == MaxVariables:
		return nil, fault.At(v.At, "%s may stand at most %d times in a MATCH", v.Name(), MaxVariables)
	default:
		return known, nil
	}
}
