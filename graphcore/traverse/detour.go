package traverse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
)

// The verdicts on an end.
const (
	broken = iota + 1 // all its best walks so far break the mode
	served
)

// doubtful reports whether the current path is a best walk that may break the mode.
func (s *search) doubtful() bool {
	return s.plan.Mode != Walk && !s.restricted && (!s.plan.plain() || s.path[0].vertex == s.start)
}

// judge reports whether the current path keeps to the mode, and notes the ends that have no such path.
func (s *search) judge() bool {
	end, valid := s.path[0].vertex, s.keepsMode()
	if !valid && end == s.start && s.plan.Mode == Acyclic {
		return false // and so would any detour
	}
	if s.verdicts == nil {
		s.verdicts = s.newMarks(s.count())
		if s.verdicts == nil {
			return false
		}
	}
	switch verdict := s.verdicts.of[end]; {
	case valid:
		s.verdicts.set(end, served)
		if verdict == broken {
			s.unserved--
		}
	case verdict == 0:
		s.verdicts.set(end, broken)
		s.unserved++
	}
	return valid
}

func (s *search) keepsMode() bool {
	items := s.items[:0]
	for _, n := range s.path {
		if n.edge != none && s.plan.Mode == Trail {
			items = append(items, uint64(n.table)<<32|uint64(n.edge))
		} else if n.edge != none {
			items = append(items, uint64(n.vertex))
		}
	}
	if s.plan.Mode == Acyclic || s.plan.Mode == Simple && s.path[0].vertex != s.start {
		items = append(items, uint64(s.start))
	}
	slices.Sort(items)
	s.items = items
	return len(slices.Compact(items)) == len(s.items)
}

// beginDetours starts again for the ends that are not served, through all paths that keep to the mode, the best first.
// In general nothing faster is known. It returns false if there are no such ends.
func (s *search) beginDetours() bool {
	if s.unserved == 0 || s.restricted || !s.restrict() {
		return false
	}
	s.settled.clear()
	s.nodes, s.costs, s.waiting, s.limit = s.nodes[:0], s.costs[:0], s.waiting[:0], s.longest()
	s.reached.free()
	s.reached = s.newMarks(s.count())
	s.enqueue(s.root(), free)
	s.strategy = s.settleDetour
	return s.err == nil
}

func (s *search) settleDetour() bool {
	if len(s.waiting) == 0 {
		return false
	}
	at := s.waiting.pop().of
	n := s.nodes[at]
	if s.unserved == 0 && (s.plan.Selector != AllShortest || uint64(n.depth) > s.limit) {
		return false
	}
	if s.plan.plain() && s.outdone(at) {
		return true
	}
	if s.complete(&n) && s.verdicts.of[n.vertex] == broken {
		if s.reached.of[n.vertex] == 0 {
			s.unserved--
			if s.unserved == 0 {
				s.limit = uint64(n.depth)
			}
		}
		s.arrive(at)
	}
	if next, ok := s.cross(at); ok {
		s.enqueue(next, s.costOf(&next, free))
	}
	s.approach(1)
	s.expand(at, at+1, func(n node, cost value.Value) {
		if !s.repeats(&n) {
			s.enqueue(n, s.costOf(&n, cost))
		}
	})
	return true
}

// outdone reports whether a better node has the same first edge and vertex. The one detour that a plain
// pattern needs leads back to the start, and behind its first edge it is a best walk that avoids that edge.
func (s *search) outdone(at uint32) bool {
	n, first := &s.nodes[at], at
	for s.nodes[first].depth > 1 {
		first = s.nodes[first].parent
	}
	key := state{vertex: n.vertex, count: first}
	if mark := s.settled.early[key]; mark != 0 && !s.outlasts(n, &s.nodes[mark-1]) {
		return s.plan.Selector != AllShortest || s.nodes[mark-1].depth < n.depth
	}
	s.settled.put(s, key, at)
	return false
}
