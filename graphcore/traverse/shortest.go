package traverse

import "github.com/aplusdb/aplus/graphcore/value"

// beginShortest starts a breadth-first search.
func (s *search) beginShortest() {
	if s.beginSelection() {
		s.admit(s.root(), value.Value{})
		s.closeLevel()
		s.strategy = s.nextLevel
	}
}

func (s *search) nextLevel() bool {
	if s.level.from == s.level.to || s.arrived() {
		return false
	}
	frontier := s.nodes[s.level.from:s.level.to]
	s.meet(frontier)
	s.approach(frontier[0].depth)
	s.meet(frontier)
	s.expand(s.level.from, s.level.to, s.admit)
	s.closeLevel()
	return true
}

// closeLevel makes the nodes behind the last level, and those that they begin the next segments with, the new one.
func (s *search) closeLevel() {
	for at := s.level.to; int(at) < len(s.nodes); at++ {
		if next, ok := s.cross(at); ok {
			s.admit(next, value.Value{})
		}
		s.arrive(at)
	}
	s.level = span{s.level.to, uint32(len(s.nodes))}
}

// admit adds a node, unless enough earlier ones can do all that it can.
func (s *search) admit(n node, _ value.Value) {
	switch known, _ := s.settled.find(s, &n); {
	case known == nil || s.outlasts(&n, known):
		s.settled.remember(s, s.add(n))
	case s.plan.Selector != ShortestGroups || known.depth < n.depth:
		n.rank = known.rank + 1
		if n.rank < s.plan.Count {
			s.settled.remember(s, s.add(n))
		}
	case s.outlasts(known, &n):
		s.add(n)
	case reserve(&s.work, &s.others, 1):
		n.other, known.other = known.other, uint32(len(s.others))
		s.others = append(s.others, n)
	}
}
