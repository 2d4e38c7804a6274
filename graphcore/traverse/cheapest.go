package traverse

import "github.com/aplusdb/aplus/graphcore/value"

// The costs of no edge, and of one without a COST.
var free, unit = value.NewInt(0), value.NewInt(1)

// beginCheapest starts Dijkstra's search.
func (s *search) beginCheapest() {
	if s.beginSelection() && s.offered.begin(s) && (s.end == none || s.prices.begin(s)) {
		s.offer(s.root(), free)
		s.strategy = s.settleCheapest
	}
}

// settleCheapest takes the best waiting node, and expands it unless a settled one can do all that it can.
func (s *search) settleCheapest() bool {
	if len(s.waiting) == 0 || s.arrived() {
		return false
	}
	best := s.waiting.pop()
	at := best.of
	if known, _ := s.settled.find(s, &s.nodes[at]); known != nil && !s.outlasts(&s.nodes[at], known) {
		return true
	}
	s.approachByCost()
	if s.tooDear(&s.nodes[at], best.cost) {
		return true
	}
	s.settled.remember(s, at)
	s.arrive(at)
	if s.arrived() {
		return true
	}
	if next, ok := s.cross(at); ok {
		s.offer(next, free)
	}
	s.approach(1)
	s.expand(at, at+1, s.offer)
	return true
}

// offer makes a node wait, unless the best that was offered for its state can do all that it can.
func (s *search) offer(n node, edgeCost value.Value) {
	cost := s.costOf(&n, edgeCost)
	if s.tooDear(&n, cost.AsFloat()) {
		return
	}
	known, at := s.offered.find(s, &n)
	if known == nil || cost.AsFloat() < s.costs[at].AsFloat() ||
		cost.AsFloat() == s.costs[at].AsFloat() && n.depth < known.depth {
		s.offered.remember(s, s.enqueue(n, cost))
	} else if s.outlasts(&n, known) {
		s.enqueue(n, cost)
	}
}

func (s *search) costOf(n *node, edgeCost value.Value) value.Value {
	if n.parent == none || s.plan.Selector != AnyCheapest {
		return free
	}
	return value.Add(s.costs[n.parent], edgeCost)
}

// enqueue adds a node and makes it wait.
func (s *search) enqueue(n node, cost value.Value) uint32 {
	at := s.add(n)
	if s.plan.Selector == AnyCheapest {
		s.costs = append(s.costs, cost)
	}
	s.waiting.push(&s.work, merit{cost.AsFloat(), n.depth, at})
	return at
}
