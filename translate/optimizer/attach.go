package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/lbp"
	"github.com/aplusdb/aplus/views"
)

// attach offers the ways to bind the source of a left, semi or anti join.
func (s *search) attach(from *node, source int) {
	// The inner steps are planned as a move from a plan that has cost nothing.
	base := *from
	base.before, base.stages, base.defines, base.cost, base.startup = from, nil, nil, 0, 0
	base.collapse = nil
	inner := draft{planner: s.planner, from: &base, bound: from.bound | 1<<source, product: s.size(source)}
	for _, c := range s.on[source] {
		inner.due = append(inner.due, s.asJoin(c, source, from))
	}
	after := s.draft(from)
	after.bound = inner.bound
	after.addDue(from.bound, nil)
	unread := !slices.ContainsFunc(s.read, func(c views.Column) bool { return c.Source == source }) &&
		!slices.ContainsFunc(s.predicates, func(c *predicate) bool { return c.e.Sources()&(1<<source) != 0 })
	mode := map[JoinKind]lbp.ApplyMode{Left: lbp.Optional, Semi: lbp.Semi, Anti: lbp.Anti}[s.Sources[source].Kind]
	if mode == lbp.Optional && unread && s.factorize {
		mode = lbp.OptionalCount
	}
	// An optional source that is given as tuples must have its rows.
	defer func(factorize bool) { s.factorize = factorize }(s.factorize)
	s.factorize = s.factorize && mode != lbp.Optional
	for _, m := range inner.moves(source) {
		matched := inner.finish(m)
		fan := matched.rows / from.rows
		outer := move{steps: []lbp.Step{&lbp.Apply{Mode: mode, Source: source, Inner: matched.stages}}, matches: max(1, fan), exact: true,
			counts: mode != lbp.Optional, cost: matched.cost - matched.startup + from.tuples*2*costTuple, startup: matched.startup,
			used: m.used, hinted: m.hinted, scans: m.scans}
		switch mode {
		case lbp.Semi:
			outer.matches = min(1, max(fan, 0.01))
		case lbp.Anti:
			outer.matches = max(0.1, 1-fan)
		}
		s.offer(after.finish(outer))
	}
}

// asJoin marks an equality between a link of a source and a bound link as one that lists can serve.
func (s *search) asJoin(c *predicate, source int, from *node) *predicate {
	if !s.joins.InClass(c.e) {
		return c
	}
	for i, arg := range c.e.Args {
		own, exact := s.joins.ExactEnd(views.ColumnOf(arg))
		other, otherExact := s.joins.ExactEnd(views.ColumnOf(c.e.Args[1-i]))
		if !exact || !otherExact || own.Source != source || other.Source == source || s.joins.Link(own).Space.Name != s.joins.Link(other).Space.Name {
			continue
		}
		joined := *c
		joined.end, joined.vertex = own, &definition{slot: s.slot(other), tuples: from.tuples}
		joined.estimate = estimate{known: true, share: 1 / s.spaceSize(own)}
		if def := from.definition(s.joins.Vertex(other)); def != nil {
			joined.vertex = def
		}
		return &joined
	}
	return c
}
