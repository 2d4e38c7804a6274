package traverse

import "github.com/aplusdb/aplus/graphcore/value"

// The costs of no edge, and of one without a COST.
var free, unit = value.NewInt(0), value.NewInt(1)

// beginCheapest starts Dijkstra's search. With an end, another runs from there. Where the two meet they have found a
// path, which bounds the cost, if the pattern is uniform and one path is wanted. Otherwise the other only guides this one.
func (s *search) beginCheapest() {
	s.guided = s.end != none && (!s.uniform || s.plan.Count > 1)
	if s.beginSelection() && (s.plan.Count > 1 || s.offered.begin(s)) && (s.end == none || s.prices.begin(s)) {
		s.offer(s.root(), free)
		s.strategy = s.settleCheapest
	}
}

// settleCheapest takes the best waiting node, and expands it unless enough settled ones can do all that it can.
func (s *search) settleCheapest() bool {
	if len(s.waiting) == 0 || s.arrived() {
		return false
	}
	best := s.waiting.pop()
	at := best.of
	if s.postponed(best) {
		return true
	}
	if known, _ := s.settled.find(s, &s.nodes[at]); known != nil && !s.outlasts(&s.nodes[at], known) {
		s.nodes[at].rank = known.rank + 1
	}
	if s.nodes[at].rank == s.plan.Count {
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

// offer makes a node wait, unless it is known that better ones can do all that it can.
func (s *search) offer(n node, edgeCost value.Value) {
	cost := s.costOf(&n, edgeCost)
	if s.tooDear(&n, cost.AsFloat()) {
		return
	}
	if s.plan.Count > 1 {
		if known, _ := s.settled.find(s, &n); known == nil || known.rank+1 < s.plan.Count {
			s.enqueue(n, cost)
		}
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
	if n.parent == none || s.plan.Selector != Cheapest {
		return free
	}
	return value.Add(s.costs[n.parent], edgeCost)
}

// enqueue adds a node and makes it wait.
func (s *search) enqueue(n node, cost value.Value) uint32 {
	at := s.add(n)
	if s.plan.Selector == Cheapest {
		s.costs = append(s.costs, cost)
	}
	s.waiting.push(&s.work, s.promise(at))
	return at
}

// promise returns the best that a path through a node can come to.
func (s *search) promise(at uint32) merit {
	n := &s.nodes[at]
	m := merit{cost: float64(n.depth), depth: n.depth, of: at}
	if s.plan.Selector == Cheapest {
		m.cost = s.costs[at].AsFloat()
	}
	if !s.guided {
		return m
	}
	m.depth = ^n.depth // of equals the longer first, since it is nearer to the end
	if s.plan.Selector == Cheapest {
		m.cost += s.prices.rest(n.vertex) / rounding
	} else {
		m.cost += float64(s.ball.rest(n.vertex))
	}
	return m
}

// postponed makes a node wait again if the search from the other end has since shown that it promises less.
func (s *search) postponed(waited merit) bool {
	if !s.guided {
		return false
	}
	now := s.promise(waited.of)
	if now.cost > waited.cost {
		s.waiting.push(&s.work, now)
	}
	return now.cost > waited.cost
}
