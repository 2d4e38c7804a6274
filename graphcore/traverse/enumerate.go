package traverse

import "github.com/aplusdb/aplus/graphcore/value"

// span is the nodes from one number up to another.
type span struct{ from, to uint32 }

// enumerationBatch is how many nodes of a level are expanded at once. The enumeration holds their children at each
// level.
const enumerationBatch = 64

// beginEnumeration starts a depth-first search for all paths.
func (s *search) beginEnumeration() {
	if (s.plan.Mode == Walk || s.restrict()) && s.makeRoom(1) {
		s.add(s.root())
		s.push(0)
		s.strategy = s.enumerate
	}
}

// push makes the nodes from some number on the deepest level.
func (s *search) push(from uint32) {
	for at := from; int(at) < len(s.nodes); at++ {
		if next, ok := s.cross(at); ok {
			s.add(next)
		} else if s.complete(&s.nodes[at]) {
			s.finish(at)
		}
	}
	if reserve(&s.work, &s.stack, 1) {
		s.stack = append(s.stack, span{from, uint32(len(s.nodes))})
	}
}

func (s *search) enumerate() bool {
	for len(s.stack) > 0 && s.stack[len(s.stack)-1].from == s.stack[len(s.stack)-1].to {
		s.stack = s.stack[:len(s.stack)-1]
	}
	if len(s.stack) == 0 {
		return false
	}
	level := &s.stack[len(s.stack)-1]
	from, to := level.from, min(level.from+enumerationBatch, level.to)
	level.from, s.nodes = to, s.nodes[:level.to]
	s.approach(1)
	s.expand(from, to, func(n node, _ value.Value) {
		if !s.restricted || !s.repeats(&n) {
			s.add(n)
		}
	})
	s.push(level.to)
	return true
}
