package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/join"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/views"
)

// attach offers the ways to bind the source of a left, semi or anti join.
func (s *search) attach(from *node, source int) {
	// The inner steps are planned as a move from a plan that has cost nothing.
	base := *from
	base.before = from
	base.stages = nil
	base.defines = nil
	base.cost = 0
	base.startup = 0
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
	mode := map[JoinKind]join.ApplyMode{Left: join.Optional, Semi: join.Semi, Anti: join.Anti}[s.Sources[source].Kind]
	if mode == join.Optional && unread && s.factorize {
		mode = join.OptionalCount
	}
	// An optional source that is given as tuples must have its rows.
	defer func(factorize bool) { s.factorize = factorize }(s.factorize)
	s.factorize = s.factorize && mode != join.Optional
	for _, m := range inner.moves(source) {
		matched := inner.finish(m)
		fan := matched.rows / from.rows
		outer := move{
			steps: []pipeline.Step{&join.Apply{Mode: mode, Source: source, Inner: matched.stages}}, matches: max(1, fan),
			exact: true, even: true,
			counts: mode != join.Optional, cost: matched.cost - matched.startup + from.tuples*2*costTuple,
			startup: matched.startup,
			used:    m.used, hinted: m.hinted, scans: m.scans,
		}
		switch mode {
		case join.Semi:
			outer.matches = min(1, max(fan, leastMatched))
		case join.Anti:
			outer.matches = max(leastUnmatched, 1-fan)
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
		if !exact || !otherExact || own.Source != source || other.Source == source ||
			s.joins.Link(own).Space.Name != s.joins.Link(other).Space.Name {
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
