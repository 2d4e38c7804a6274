package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/join"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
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
	offer := func(inner *draft, m move) {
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
	for _, m := range inner.moves(source) {
		offer(&inner, m)
	}
	for link := 0; s.tables[source] != nil && link < len(s.tables[source].Links()); link++ {
		end := views.End{Source: source, Link: link}
		if keyed, ok := inner.withCompositeJoin(end); ok {
			for _, m := range keyed.linkMoves(end) {
				offer(&keyed, m)
			}
		}
	}
}

// withCompositeJoin returns the draft with one condition, which lists can serve, in the place of the equalities between
// each column of a composite link and that of a bound one.
func (d draft) withCompositeJoin(end views.End) (draft, bool) {
	own := d.joins.Link(end)
	if len(own.Columns) == 1 || d.off.Has(exec.GraphJoins) {
		return d, false
	}
	for source := range each(d.from.bound) {
		for link := 0; d.tables[source] != nil && link < len(d.tables[source].Links()); link++ {
			other := views.End{Source: source, Link: link}
			parts := d.partEqualities(end, other)
			if parts == nil {
				continue
			}
			all := parts[0].e
			for _, c := range parts[1:] {
				all = expr.New(expr.And, all, c.e)
			}
			d.due = slices.DeleteFunc(slices.Clone(d.due), func(c *predicate) bool { return slices.Contains(parts, c) })
			d.due = append(d.due, d.joinOf(newPredicate(all), end, other, d.from))
			return d, true
		}
	}
	return d, false
}

// partEqualities returns the due conditions that hold just where two links have one ID, or nil.
func (d *draft) partEqualities(a, b views.End) (parts []*predicate) {
	linkA, linkB := d.joins.Link(a), d.joins.Link(b)
	if linkA.Space.Name != linkB.Space.Name {
		return nil
	}
	for i, part := range linkA.Space.Parts {
		x := views.Column{Source: a.Source, Index: linkA.Columns[i]}
		y := views.Column{Source: b.Source, Index: linkB.Columns[i]}
		at := slices.IndexFunc(d.due, func(c *predicate) bool {
			return d.joins.InClass(c.e) && slices.Contains(c.columns, x) && slices.Contains(c.columns, y)
		})
		if at < 0 || !d.joins.Preserves(part, x) || !d.joins.Preserves(part, y) {
			return nil
		}
		parts = append(parts, d.due[at])
	}
	return parts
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
		return s.joinOf(c, own, other, from)
	}
	return c
}

// joinOf returns a condition that says that a link has the ID of a bound one, as one that lists can serve.
func (p *planner) joinOf(c *predicate, own, other views.End, from *node) *predicate {
	joined := *c
	joined.end, joined.vertex = own, &definition{slot: p.slot(other), tuples: from.tuples}
	joined.estimate = estimate{known: true, share: 1 / p.spaceSize(own)}
	if def := from.definition(p.joins.Vertex(other)); def != nil {
		joined.vertex = def
	}
	return &joined
}
