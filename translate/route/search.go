package route

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/pgq"
)

// maxHops bounds the ways to take one edge: its tables and directions, times the tables of the elements that it reads.
const maxHops = 1 << 12

// Segments plans the segments of a search in their order, which is from the last vertex if reversed is set.
// With back, they also get the hops for a search from the other end.
func (p Planner) Segments(paths *logical.Paths, reversed, back bool) ([]traverse.Segment, error) {
	s := p.newSchedule(paths, reversed)
	for i := range s.segments {
		for step := range s.segments[i].Steps {
			s.segments[i].Steps[step].Hops = s.hops(i, step)
		}
	}
	if back {
		against := p.newSchedule(paths, !reversed)
		for i := range s.segments {
			s.segments[i].Back = against.relaxedHops(len(s.segments) - 1 - i)
		}
		s.err = cmp.Or(s.err, against.err)
	}
	return s.segments, s.err
}

// schedule says when a search in one direction tests each condition: as soon as a path has all that it reads.
type schedule struct {
	Planner
	paths    *logical.Paths
	reversed bool
	segments []traverse.Segment
	due      [][][]dueTest // by segment and step
	err      error
}

// dueTest is a formula as the hops of one step see it.
type dueTest struct {
	*traverse.Formula
	operands []operand // for each of its reads
	later    bool      // it reads two repetitions, so the first one is not tested
}

// operand is a source of the hop itself, or else an earlier element.
type operand struct {
	source  int // carriedSource for the latter
	earlier traverse.Reference
}

// position is a place in the order of the search. The repetition before has negative offsets.
type position struct{ segment, offset int }

func (p Planner) newSchedule(paths *logical.Paths, reversed bool) *schedule {
	s := &schedule{Planner: p, paths: paths, reversed: reversed}
	for i := range paths.Segments {
		written := s.written(i)
		edges := func(repetitions uint32) uint32 {
			return uint32(min(uint64(repetitions)*uint64(len(written.Edges)), traverse.Unbounded-1))
		}
		segment := traverse.Segment{Min: edges(written.Min), Max: edges(written.Max), Steps: make([]traverse.Step, len(written.Edges))}
		if written.Max == traverse.Unbounded {
			segment.Max = traverse.Unbounded
		}
		segment.Counted = segment.Min
		for _, e := range s.stopsAfter(i) {
			segment.Stops = append(segment.Stops, e.Number)
		}
		s.segments = append(s.segments, segment)
		s.due = append(s.due, make([][]dueTest, len(written.Edges)))
	}
	for _, t := range paths.Tests {
		s.add(t)
	}
	return s
}

// turned maps a number of some things between the order of the search and that of the query.
func (s *schedule) turned(i, count int) int {
	if s.reversed {
		return count - 1 - i
	}
	return i
}

func (s *schedule) written(segment int) *logical.Segment {
	return &s.paths.Segments[s.turned(segment, len(s.paths.Segments))]
}

func (s *schedule) stopsAfter(segment int) []*pgq.Element {
	switch {
	case segment == len(s.paths.Segments)-1:
		return nil
	case s.reversed:
		return s.written(segment + 1).Stops
	}
	return s.written(segment).Stops
}

// edge returns the pattern of a step, with its arcs in the direction of the search.
func (s *schedule) edge(segment, step int) logical.Edge {
	edges := s.written(segment).Edges
	e := edges[s.turned(step, len(edges))]
	if s.reversed {
		e.Arcs = slices.Clone(e.Arcs)
		for i, arc := range e.Arcs {
			e.Arcs[i] = arc.Reversed()
		}
	}
	return e
}

// locate returns the position of a place. twice says that its formula reads two repetitions.
func (s *schedule) locate(place traverse.Place, twice bool) position {
	count := len(s.paths.Segments)
	if !place.Repeated && !place.IsEdge() {
		return position{s.turned(place.Segment, count+1), 0}
	}
	width := 2 * len(s.paths.Segments[place.Segment].Edges)
	at := position{s.turned(place.Segment, count), s.turned(place.Offset, width+1)}
	if twice && place.Repeated && place.Previous != s.reversed {
		at.offset -= width
	}
	return at
}

func (s *schedule) add(t logical.Test) {
	twice := slices.ContainsFunc(t.Places, func(p traverse.Place) bool { return p.Previous })
	last, group := position{segment: -1}, -1
	for _, place := range t.Places {
		at := s.locate(place, twice)
		if place.Repeated {
			at.offset = max(1, at.offset) // a repetition begins only with its first edge
			group = at.segment
		}
		if at.segment > last.segment || at.segment == last.segment && at.offset > last.offset {
			last = at
		}
	}
	if group >= 0 && group != last.segment {
		return // the pattern is OneWay, and this is the relaxed search against it
	}
	if last.offset == 0 {
		s.addGate(t.Formula, last.segment)
		return
	}
	step := (last.offset - 1) / 2
	due := s.seenFrom(t.Formula, last.segment, step, twice)
	for _, o := range due.operands {
		if o.source == carriedSource {
			s.remember(o.earlier, last.segment, step)
		}
	}
	s.due[last.segment][step] = append(s.due[last.segment][step], due)
	if segment := &s.segments[last.segment]; twice {
		segment.Counted = max(segment.Counted, uint32(len(segment.Steps)))
	}
}

// fixed returns the reference to an element that is not repeated.
func fixed(at position) traverse.Reference {
	return traverse.Reference{Edge: at.offset == 1, Fixed: true, Segment: at.segment, Count: uint32(at.offset)}
}

// addGate tests a formula at the vertex before a segment.
func (s *schedule) addGate(f *traverse.Formula, segment int) {
	gate := traverse.Gate{Formula: f}
	for _, place := range f.Reads {
		var r traverse.Reference // the vertex itself
		if at := s.locate(place, false); at.segment < segment {
			r = fixed(at)
			s.remember(r, segment-1, 0)
		}
		gate.From = append(gate.From, r)
	}
	s.segments[segment-1].Gates = append(s.segments[segment-1].Gates, gate)
}

func (s *schedule) seenFrom(f *traverse.Formula, segment, step int, twice bool) dueTest {
	due := dueTest{Formula: f, later: twice}
	for _, place := range f.Reads {
		at := s.locate(place, twice)
		o := operand{source: carriedSource}
		switch ahead := at.offset - 2*step; {
		case !place.Repeated && (at.segment != segment || s.segments[segment].Max > 1):
			o.earlier = fixed(at)
		case ahead >= 0:
			o.source = [...]int{nearSource, edgeSource, farSource}[ahead]
		default:
			o.earlier = traverse.Reference{Edge: place.IsEdge(), Count: uint32(-ahead / 2)}
		}
		due.operands = append(due.operands, o)
	}
	return due
}

// remember makes an element a part of the state of each path, from where it is passed until a step reads it.
func (s *schedule) remember(r traverse.Reference, segment, step int) {
	add := func(step *traverse.Step, r traverse.Reference) {
		if !slices.Contains(step.Remembers, r) {
			step.Remembers = append(step.Remembers, r)
		}
	}
	if r.Fixed {
		for _, passed := range s.segments[r.Segment : segment+1] {
			for i := range passed.Steps {
				add(&passed.Steps[i], r)
			}
		}
		return
	}
	steps := s.segments[segment].Steps
	for back := int(r.Count); back > 0 || back == 0 && r.Edge; back-- {
		add(&steps[step], traverse.Reference{Edge: r.Edge, Count: uint32(back)})
		step = (step + len(steps) - 1) % len(steps)
	}
}
