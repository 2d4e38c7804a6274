package optimizer

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/list"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/views"
)

// spur is an unbound edge that leads from a bound vertex to an unbound one.
type spur struct{ near, far views.End }

func (s *search) spurs(from *node, candidates sources) (spurs []spur) {
	for source := range each(candidates) {
		ends, ok := s.endpoints(source)
		for i := 0; ok && i < 2; i++ {
			if from.definition(s.joins.Vertex(ends[i])) != nil && from.definition(s.joins.Vertex(ends[1-i])) == nil {
				spurs = append(spurs, spur{ends[i], ends[1-i]})
			}
		}
	}
	return spurs
}

// listsOf returns the indexes that a spur can be read from.
func (s *search) listsOf(from *node, x spur, search bool) []access {
	d := s.draft(from).enter(x.near.Source)
	found := d.accesses(x.near, d.joinedAt(x.near), search)
	for i := range found {
		found[i].serves = slices.DeleteFunc(found[i].serves, func(c *predicate) bool { return c.vertex != nil })
	}
	return found
}

// intersect offers the moves that bind a vertex by intersecting two lists. Further lists to it follow as Close steps.
func (s *search) intersect(from *node, candidates sources) {
	if s.off.Has(exec.Intersect) {
		return
	}
	spurs := s.spurs(from, candidates)
	for i, x := range spurs {
		for _, y := range spurs[i+1:] {
			if s.joins.Vertex(x.far) != s.joins.Vertex(y.far) {
				continue
			}
			listsY := s.listsOf(from, y, true)
			for _, a := range s.listsOf(from, x, true) {
				for _, b := range listsY {
					if a.vertex.depth <= b.vertex.depth {
						s.intersectLists(from, a, b)
					} else {
						s.intersectLists(from, b, a)
					}
				}
			}
		}
	}
}

func (s *search) intersectLists(from *node, a, b access) {
	d := s.draft(from).enter(a.Source).enter(b.Source)
	end := func(l *access, link int) views.End { return views.End{Source: l.Source, Link: link} }
	far := d.joinedAt(end(&b, b.Far))
	step := &list.Intersect{A: a.Lists, B: b.Lists}
	m := move{
		serves:  []*predicate{far, d.joinedAt(end(&a, a.Link)), d.joinedAt(end(&b, b.Link))},
		matches: a.length * b.length * d.selectivity(far), perMatch: costMatch,
	}
	a.addTo(&m)
	b.addTo(&m)
	// A list that many tuples in a row share is read once for all of them.
	readA := min(a.length, searchSkew*b.length) * max(leastListRead, min(1, a.vertex.tuples/from.tuples))
	readB := min(b.length, searchSkew*a.length)
	m.cost = from.tuples * (a.cost + b.cost + costIntersect + readA*(costProbe+a.perEdge) + readB*(costProbe+b.perEdge))
	switch {
	case d.unread(a.Source, m.serves, a.Link) && d.unread(b.Source, m.serves, b.Link):
		step.Detail = list.Counts
		m.counts = true
		m.rowless = 1<<a.Source | 1<<b.Source
	case d.unread(a.Source, m.serves, a.Link, a.Far) && d.unread(b.Source, m.serves, b.Link, b.Far):
		step.Detail, m.rowless = list.Vertices, 1<<a.Source|1<<b.Source
	case d.unread(a.Source, m.serves, a.Link, a.Far):
		step.Detail, m.rowless = list.EdgesOfB, 1<<a.Source
	}
	m.steps = []pipeline.Step{step}
	s.propose(&d, m)
}

// sortedSide is a list that is sorted by a member of a class.
type sortedSide struct {
	access
	key views.Column
}

// multiExtend offers the moves that merge lists which are sorted by columns that must be equal.
func (s *search) multiExtend(from *node, candidates sources) {
	if s.off.Has(exec.MultiExtend) || len(s.classes) == 0 || bits.OnesCount64(candidates) < 2 {
		return
	}
	var sides []sortedSide
	for _, x := range s.spurs(from, candidates) {
		d := s.draft(from)
		for _, a := range s.listsOf(from, x, false) {
			if key := keyExpr(a.index.Order[0], a.Source, d.farVertex(&a)); key != nil {
				a.Sorted = true
				sides = append(sides, sortedSide{a, views.ColumnOf(key)})
			}
		}
	}
	for _, class := range s.classes {
		for i, first := range sides {
			merged := []sortedSide{first}
			for _, next := range sides[i+1:] {
				if slices.Contains(class.members, first.key) && slices.Contains(class.members, next.key) &&
					s.mergeable(merged, next) {
					merged = append(merged, next)
					s.merge(from, class, merged)
				}
			}
		}
	}
}

func (s *search) mergeable(merged []sortedSide, next sortedSide) bool {
	first := merged[0]
	return next.index.Order[0] == first.index.Order[0] && s.tables[next.key.Source] == s.tables[first.key.Source] &&
		!slices.ContainsFunc(merged, func(m sortedSide) bool { return m.Source == next.Source || m.key == next.key })
}

func (s *search) merge(from *node, class *class, sides []sortedSide) {
	key := sides[0].index.Order[0]
	step := &list.MultiExtend{Key: key, Name: s.pattern.Sources[sides[0].key.Source].Columns[key.Column]}
	d := s.draft(from)
	m := move{steps: []pipeline.Step{step}, matches: 1, perMatch: 2 * costTuple}
	combinations := 1.0 // each partition of a side is merged with each of the others
	for _, side := range sides {
		combinations *= side.parts
	}
	for i, side := range sides {
		d = d.enter(side.Source)
		step.Lists = append(step.Lists, side.Lists)
		read := side.length
		if i >= 2 {
			read *= atLeastOne(m.matches) / 2 // only as far as a key that the lists before it share
		}
		m.matches = m.matches * side.length
		m.serves = append(m.serves, d.joinedAt(views.End{Source: side.Source, Link: side.Link}))
		side.addTo(&m)
		m.cost += from.tuples * (side.cost + read*(costMerge+costRemerge*(combinations/side.parts-1)))
		for j, earlier := range sides[:i] {
			if equal := class.equality(earlier.key, side.key); j > 0 {
				m.also = append(m.also, equal)
			} else {
				m.serves, m.matches = append(m.serves, equal), m.matches*s.selectivity(equal)
			}
		}
	}
	// A vertex that gave a key has a row, which need not be found again if nothing else reads it.
	if key.Owner == adjacency.Neighbour && len(sides) == len(class.members) {
		for _, side := range sides {
			d = d.takeAsFound(side, &m)
		}
	}
	for _, side := range sides {
		collapse := d.bound != d.scope && d.unread(side.Source, slices.Concat(m.serves, m.also), side.Link, side.Far)
		step.Collapse = append(step.Collapse, collapse)
		if collapse {
			m.rowless |= 1 << side.Source
		}
	}
	s.propose(&d, m)
}

// takeAsFound returns the draft with a side's far vertex bound by no step, if only its key is read.
func (d draft) takeAsFound(side sortedSide, m *move) draft {
	source := side.key.Source
	reads := func(c views.Column) bool { return c.Source == source }
	if d.bound&(1<<source) != 0 || slices.ContainsFunc(d.read, reads) ||
		slices.ContainsFunc(d.predicates, func(c *predicate) bool { return slices.ContainsFunc(c.columns, reads) }) ||
		slices.ContainsFunc(d.classes, func(c *class) bool {
			return slices.ContainsFunc(c.members, func(m views.Column) bool { return reads(m) && m != side.key })
		}) {
		return d
	}
	key := views.End{Source: source, Link: side.index.Vertices.Link}
	for link := range d.tables[source].Links() {
		if link != key.Link && len(d.vertices[d.joins.Vertex(views.End{Source: source, Link: link})].ends) > 1 {
			return d
		}
	}
	d = d.enter(source)
	m.serves = append(m.serves, d.joinedAt(key))
	m.rowless = m.rowless | 1<<source
	return d
}
