package traverse

import "slices"

// ball is the search from the other end: all vertices within some number of edges of the end, with their distances.
// It ignores the order of the segments, so a distance is a lower bound on what a path from there still needs.
type ball struct {
	hops      []hopWalker
	distances *marks // one more than the distance; nil without an end
	radius    uint32
	rim       int // where the vertices at the radius start among the marked
}

func (b *ball) begin(s *search) {
	b.distances = s.newMarks(s.count())
	if b.distances != nil {
		b.distances.set(s.end, 1)
	}
}

func (b *ball) clear() {
	b.distances.free()
	b.distances, b.radius, b.rim = nil, 0, 0
}

// closed reports whether no vertex outside the ball leads to the end.
func (b *ball) closed() bool { return b.rim == len(b.distances.marked) }

// hopeless reports whether no path that is wanted passes a vertex at some depth.
func (s *search) hopeless(vertex, depth uint32) bool {
	b := &s.ball
	if b.distances == nil {
		return false
	}
	if mark := b.distances.of[vertex]; mark != 0 {
		return uint64(depth)+uint64(mark-1) > s.limit
	}
	return b.closed() || uint64(depth)+uint64(b.radius) >= s.limit
}

// approach grows the ball until it has been as much work as the search from the start, whose paths have some depth.
func (s *search) approach(depth uint32) {
	b := &s.ball
	for b.distances != nil && !b.closed() && len(b.distances.marked) < s.made &&
		uint64(depth)+uint64(b.radius) < s.limit && s.ok() {
		rim := b.distances.marked[b.rim:]
		b.rim += len(rim)
		b.radius++
		for _, h := range b.hops {
			s.widen(h, rim)
		}
	}
}

func (s *search) widen(h hopWalker, rim []uint32) {
	if !reserve(&s.work, &s.rows, len(rim)) {
		return
	}
	rows, distances, first := s.rows, s.ball.distances, s.firsts[h.To]
	for _, vertex := range rim {
		if row, ok := s.rowIn(h.From, vertex); ok {
			rows = append(rows, row)
		}
	}
	for h.offer(rows); h.Next(); {
		for _, row := range h.Slot(h.Far) {
			if distances.of[first+row] == 0 {
				distances.set(first+row, s.ball.radius+1)
			}
		}
	}
	s.fail(h.Err())
}

// meet lowers the limit to what the wanted paths need, judging by those through the ball and some nodes of one level.
// From then on the search follows no longer ones.
func (s *search) meet(nodes []node) {
	if s.ball.distances == nil || !s.uniform {
		return
	}
	lengths := s.items[:0]
	for i := range nodes {
		mark := s.ball.distances.of[nodes[i].vertex]
		if length := uint64(nodes[i].depth) + uint64(mark) - 1; mark != 0 && length >= uint64(s.plan.Segments[0].Min) {
			lengths = append(lengths, length)
		}
	}
	slices.Sort(lengths)
	if s.plan.Selector == ShortestGroups {
		lengths = slices.Compact(lengths)
	}
	if len(lengths) >= int(s.plan.Count) {
		s.limit = min(s.limit, lengths[s.plan.Count-1])
	}
	s.items = lengths
}

// rest returns the least number of edges that a path from a vertex still needs.
func (b *ball) rest(vertex uint32) uint32 {
	if mark := b.distances.of[vertex]; mark != 0 {
		return mark - 1
	}
	return b.radius + 1
}
