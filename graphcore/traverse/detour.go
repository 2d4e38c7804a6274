package traverse

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
)

// The verdicts on an end.
const (
	broken = iota + 1 // the best walks do not tell its best paths
	served
)

// doubtful reports whether the current path is a best walk that may break the mode.
func (s *search) doubtful() bool {
	return s.plan.Mode != Walk && s.plan.Count == 1 && !s.restricted && (!s.plain || s.path[0].vertex == s.start)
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

// audit serves a selector of several paths under a mode. It runs the search for walks to its end, and keeps the walks to
// each end only if none of them breaks the mode. The other ends are left to the detours.
func (s *search) audit() {
	for s.ok() && s.strategy() {
	}
	s.strategy = func() bool { return false }
	s.verdicts = s.newMarks(s.count())
	if s.plan.Mode == Acyclic {
		s.finished = slices.DeleteFunc(s.finished, func(at uint32) bool {
			return s.nodes[at].vertex == s.start && s.nodes[at].depth > 0
		})
	}
	for _, at := range s.finished {
		end := s.nodes[at].vertex
		s.path = append(s.path[:0], s.nodes[at])
		s.trace()
		for more := true; more && s.ok() && s.verdicts.of[end] == 0; more = s.otherPath() {
			if !s.keepsMode() {
				s.verdicts.set(end, broken)
				s.unserved++
			}
		}
	}
	s.path = s.path[:0]
	if s.err == nil {
		s.finished = slices.DeleteFunc(s.finished, func(at uint32) bool { return s.verdicts.of[s.nodes[at].vertex] == broken })
	}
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
	s.arrivals.reset()
	if s.reached != nil {
		s.reached.reset()
	}
	s.guided = s.end != none && !s.plain
	s.prices.ceiling = math.Inf(1)
	s.enqueue(s.root(), free)
	s.strategy = s.settleDetour
	return s.err == nil
}

func (s *search) settleDetour() bool {
	if len(s.waiting) == 0 {
		return false
	}
	best := s.waiting.pop()
	at, n := best.of, s.nodes[best.of]
	if s.unserved == 0 && (s.plan.Selector != ShortestGroups || best.cost > float64(s.limit)) {
		return false
	}
	if s.postponed(best) || s.plain && s.outdone(at) {
		return true
	}
	if s.complete(&n) && s.verdicts.of[n.vertex] == broken {
		s.serve(at)
	}
	if next, ok := s.cross(at); ok {
		s.enqueue(next, s.costOf(&next, free))
	}
	s.approach(1)
	if s.guided {
		s.approachByCost()
	}
	s.expand(at, at+1, func(n node, cost value.Value) {
		if !s.repeats(&n) {
			s.enqueue(n, s.costOf(&n, cost))
		}
	})
	return true
}

// serve is arrive for a detour.
func (s *search) serve(at uint32) {
	n := &s.nodes[at]
	before := s.arrivals.of[n.vertex]
	s.arrive(at)
	if before == s.plan.Count || s.arrivals.of[n.vertex] < s.plan.Count {
		return
	}
	s.unserved--
	if s.unserved == 0 {
		s.limit = uint64(n.depth)
	}
}

// outdone reports whether a better node has the same first edge and vertex. The one detour that a plain
// pattern needs leads back to the start, and behind its first edge it is a best walk that avoids that edge.
func (s *search) outdone(at uint32) bool {
	n, first := &s.nodes[at], at
	for s.nodes[first].depth > 1 {
		first = s.nodes[first].parent
	}
	key := state{vertex: n.vertex, count: first}
	if mark := s.settled.sparse[key]; mark != 0 && !s.outlasts(n, &s.nodes[mark-1]) {
		return s.plan.Selector != ShortestGroups || s.nodes[mark-1].depth < n.depth
	}
	s.settled.put(s, key, at)
	return false
}
