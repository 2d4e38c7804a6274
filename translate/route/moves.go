package route

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/translate/pgq"
	"github.com/aplusdb/aplus/views"
)

// hops returns all ways to take a step.
func (s *schedule) hops(segment, step int) []traverse.Hop {
	tests := s.due[segment][step]
	first := slices.DeleteFunc(slices.Clone(tests), func(t dueTest) bool { return t.later })
	if len(first) == len(tests) {
		return s.plan(segment, step, tests, traverse.Always)
	}
	return append(s.plan(segment, step, first, traverse.First), s.plan(segment, step, tests, traverse.Later)...)
}

// relaxedHops returns hops for all steps of a segment, with only the tests that need no memory.
func (s *schedule) relaxedHops(segment int) (hops []traverse.Hop) {
	for step, tests := range s.due[segment] {
		tests = slices.DeleteFunc(slices.Clone(tests), func(t dueTest) bool {
			return t.later || slices.ContainsFunc(t.operands, func(o operand) bool { return o.source == carriedSource })
		})
		hops = append(hops, s.plan(segment, step, tests, traverse.Always)...)
	}
	return hops
}

// plan returns a hop for each arc of a step and each combination of tables that the earlier elements may be in.
func (s *schedule) plan(segment, step int, tests []dueTest, when traverse.Repetitions) (hops []traverse.Hop) {
	edge := s.edge(segment, step)
	for _, earlier := range s.combinations(segment, step, tests) {
		for _, arc := range edge.Arcs {
			m := Move{Arc: arc, Name: edge.Name, carried: earlier}
			if !m.test(tests) {
				continue
			}
			if edge.Cost != nil {
				cost, ok := m.exprs(s.seenFrom(edge.Cost, segment, step, false))
				if !ok {
					continue
				}
				m.Value = cost[0]
			}
			hop, err := s.Hop(m)
			hop.When = when
			hops, s.err = append(hops, hop), cmp.Or(s.err, err)
		}
	}
	return hops
}

// combinations returns the earlier elements that some tests read, once for each choice of their tables.
func (s *schedule) combinations(segment, step int, tests []dueTest) [][]carried {
	all := [][]carried{nil}
	for _, t := range tests {
		for read, o := range t.operands {
			isThis := func(c carried) bool { return c.Reference == o.earlier }
			if o.source != carriedSource || len(all) == 0 || slices.ContainsFunc(all[0], isThis) {
				continue
			}
			var longer [][]carried
			for _, e := range s.tablesOf(t.Formula, read) {
				c := carried{Reference: o.earlier, element: e}
				if o.earlier == (traverse.Reference{Edge: true}) {
					s.describeArrival(&c, segment, step)
				}
				for _, shorter := range all {
					longer = append(longer, append(slices.Clip(shorter), c))
				}
			}
			all = longer
			if len(all)*len(s.edge(segment, step).Arcs) > maxHops {
				s.err = fault.Errorf("the conditions of an edge read tables in more than %d ways: give more elements a label", maxHops)
				return nil
			}
		}
	}
	return all
}

// tablesOf returns the tables that one of the reads of a formula may be in.
func (s *schedule) tablesOf(f *traverse.Formula, read int) []*pgq.Element {
	all := s.paths.Graph.Vertices
	if f.Reads[read].IsEdge() {
		all = s.paths.Graph.Edges
	}
	return slices.DeleteFunc(slices.Clone(all), func(e *pgq.Element) bool {
		return !slices.ContainsFunc(f.Cases, func(c traverse.Case) bool { return c.Tables[read] == e.Number })
	})
}

// describeArrival adds what is known of the edge before a step, so that a 2-hop view may be bound to it.
func (s *schedule) describeArrival(c *carried, segment, step int) {
	steps := len(s.due[segment])
	before := (step + steps - 1) % steps
	arcs := slices.DeleteFunc(slices.Clone(s.edge(segment, before).Arcs), func(a pgq.Arc) bool { return a.Edge != c.element })
	if len(arcs) != 1 {
		return
	}
	c.arrival = new(arcs[0].Far())
	for _, t := range s.due[segment][before] {
		if t.later || len(t.operands) != 1 || t.operands[0].source != edgeSource {
			continue
		}
		if own := t.For([]int{c.element.Number}); own != nil {
			c.known = append(c.known, own.Exprs...)
		}
	}
}

// test gives a move its conditions. It returns false if no path can have elements of just its tables.
func (m *Move) test(tests []dueTest) bool {
	for _, t := range tests {
		conditions, ok := m.exprs(t)
		if !ok {
			return false
		}
		m.Where = append(m.Where, conditions...)
	}
	return true
}

// exprs returns those of a formula for the tables and the sources of a move.
func (m *Move) exprs(t dueTest) ([]*expr.Expr, bool) {
	var tables, sources []int
	for _, o := range t.operands {
		source, elements := o.source, []*pgq.Element{edgeSource: m.Edge, nearSource: m.Near().Vertex, farSource: m.Far().Vertex}
		for i, c := range m.carried {
			elements = append(elements, c.element)
			if o.source == carriedSource && o.earlier == c.Reference {
				source += i
			}
		}
		tables, sources = append(tables, elements[source].Number), append(sources, source)
	}
	bound := t.For(tables)
	if bound == nil {
		return nil, false
	}
	exprs := make([]*expr.Expr, len(bound.Exprs))
	for i, e := range bound.Exprs {
		exprs[i] = views.Renumber(e, sources)
	}
	return exprs, true
}
