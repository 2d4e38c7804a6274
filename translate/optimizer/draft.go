package optimizer

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/views"
)

// draft is a move in the making: the sources that it binds, and the conditions that it must then make true.
type draft struct {
	*planner
	from    *node
	bound   sources
	product float64 // of the sizes of the new sources
	due     []*predicate
	defines []*definition
}

func (p *planner) draft(from *node) draft {
	return draft{planner: p, from: from, bound: from.bound, product: 1}
}

func (d *draft) definition(vertex int) *definition {
	if i := slices.IndexFunc(d.defines, func(def *definition) bool { return def.vertex == vertex }); i >= 0 {
		return d.defines[i]
	}
	return d.from.definition(vertex)
}

// enter returns the draft with one more inner source.
func (d draft) enter(source int) draft {
	before := d.bound
	d.bound, d.product = before|1<<source, d.product*d.size(source)
	d.due = slices.Clip(d.due)
	d.defines = slices.Clip(d.defines)
	var implied, joined []*predicate
	for link := 0; d.tables[source] != nil && link < len(d.tables[source].Links()); link++ {
		end := views.End{Source: source, Link: link}
		id := d.joins.Vertex(end)
		def := d.definition(id)
		if def == nil {
			d.defines = append(d.defines, &definition{vertex: id, slot: d.slot(end), depth: math.MaxInt32})
			continue
		}
		s := star{vertex: id}
		for i, other := range d.vertices[id].ends {
			if before&(1<<other.Source) != 0 || (other.Source == source && other.Link < link) {
				s.ends |= 1 << i
			}
		}
		c := &predicate{sources: 1 << source, end: end, vertex: def, estimate: estimate{known: true, share: d.meets(end, s)}}
		if ends, ok := d.endpoints(source); ok && slices.Contains(ends[:], end) {
			joined = append(joined, c)
		}
		d.due = append(d.due, c)
		if v := &d.vertices[id]; d.from.looked ||
			slices.ContainsFunc(v.implied, func(c *predicate) bool { return c.sources&before != 0 }) {
			implied = append(implied, v.implied...)
		}
	}
	if len(joined) == 2 {
		// The vertex that was bound last is the one that closes the cycle.
		last := slices.MaxFunc(joined, func(a, b *predicate) int { return a.vertex.depth - b.vertex.depth })
		last.share = min(1, last.share*max(1, d.closure(source, before)))
	}
	d.noteParts(source, before)
	d.addDue(before, implied)
	return d
}

// noteParts finds the due joins of a new source that say no more than its join on a composite key does.
func (d *draft) noteParts(source int, before sources) {
	isJoin := func(c *predicate) bool { return c.vertex != nil && c.end.Source == source }
	for _, whole := range d.due {
		if !isJoin(whole) || len(d.joins.Link(whole.end).Columns) == 1 {
			continue
		}
		for _, c := range d.due {
			if isJoin(c) && c != whole && d.isPartOf(c.end, whole.end, before) {
				c.whole = whole
			}
		}
	}
}

// isPartOf reports whether a link of one column is a part of a composite link, and meets one of some sources as that does.
func (d *draft) isPartOf(part, whole views.End, among sources) bool {
	columns := d.joins.Link(part).Columns
	if len(columns) > 1 || !slices.Contains(d.joins.Link(whole).Columns, columns[0]) {
		return false
	}
	shared := d.vertices[d.joins.Vertex(part)].sources & d.vertices[d.joins.Vertex(whole)].sources
	return shared&among != 0
}

// addDue adds the conditions that could not be tested on the sources before, and can be now.
func (d *draft) addDue(before sources, implied []*predicate) {
	for _, c := range d.predicates {
		fresh := c.sources&^d.bound == 0 && (c.sources&^before != 0 || before == 0)
		if fresh && c.impliedBy&before == 0 && !slices.Contains(d.from.served, c) && !slices.Contains(implied, c) {
			d.due = append(d.due, c)
		}
	}
	for _, class := range d.classes {
		var equal []views.Column // the members that are known to be so
		for _, m := range class.members {
			if before&(1<<m.Source) != 0 {
				equal = append(equal, m)
			}
		}
		for _, m := range class.members {
			if (d.bound&^before)&(1<<m.Source) == 0 {
				continue
			}
			if len(equal) > 0 && !slices.ContainsFunc(equal, func(other views.Column) bool {
				return d.joins.SameVertex(m, other) ||
					(len(d.from.served) > 0 && slices.Contains(d.from.served, class.equality(m, other)))
			}) {
				d.due = append(d.due, class.equality(m, equal[0]))
			}
			equal = append(equal, m)
		}
	}
}

// joinedAt returns the due condition that gives an end its vertex, or nil.
func (d *draft) joinedAt(end views.End) *predicate {
	if i := slices.IndexFunc(d.due, func(c *predicate) bool { return c.vertex != nil && c.end == end }); i >= 0 {
		return d.due[i]
	}
	return nil
}

// unread reports whether, once some conditions are served, nothing reads a source but through the links that are kept.
func (d *draft) unread(source int, served []*predicate, kept ...int) bool {
	if !d.factorize || (d.natural && d.inner&(1<<source) != 0) {
		return false
	}
	reads := func(c views.Column) bool {
		return c.Source == source && !slices.Contains(kept, d.pattern.Sources[source].LinkOf(c.Index))
	}
	pending := func(c *predicate) bool {
		if c.e == nil {
			return c.end.Source == source && !slices.Contains(kept, c.end.Link)
		}
		return slices.ContainsFunc(c.columns, reads) && !slices.Contains(served, c)
	}
	for link := range d.pattern.Sources[source].Links {
		v := &d.vertices[d.joins.Vertex(views.End{Source: source, Link: link})]
		if !slices.Contains(kept, link) && v.sources&^d.bound != 0 {
			return false
		}
	}
	return !slices.ContainsFunc(d.read, reads) &&
		!slices.ContainsFunc(d.due, func(c *predicate) bool {
			// A filter that compares IDs reads the slot that defined the vertex, too.
			defines := c.vertex != nil && slices.ContainsFunc(d.pattern.Sources[source].Links,
				func(l pipeline.Link) bool { return l.Slot == c.vertex.slot })
			return !slices.Contains(served, c) && (defines || pending(c))
		}) &&
		!slices.ContainsFunc(d.predicates, func(c *predicate) bool { return c.sources&^d.bound != 0 && pending(c) }) &&
		!slices.ContainsFunc(d.classes, func(c *class) bool { return slices.ContainsFunc(c.members, reads) })
}
