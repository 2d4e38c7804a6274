package traverse

import "github.com/aplusdb/aplus/graphcore/value"

var free = value.NewInt(0)

// beginCheapest starts Dijkstra's search.
func (s *search) beginCheapest() {
	if s.beginSelection() && s.offered.begin(s) {
		s.offer(s.root(), free)
		s.strategy = s.settleCheapest
	}
}

// settleCheapest takes the best waiting node, and expands it unless a settled one can do all that it can.
func (s *search) settleCheapest() bool {
	if len(s.waiting) == 0 || s.arrived() {
		return false
	}
	at := s.takeBest()
	if known, _ := s.settled.find(s, &s.nodes[at]); known != nil && !s.outlasts(&s.nodes[at], known) {
		return true
	}
	s.settled.remember(s, at)
	if s.arrive(at); s.arrived() {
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
	known, at := s.offered.find(s, &n)
	better := known == nil || precedes(cost, n.depth, s.costs[at], known.depth)
	if better {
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

// precedes orders paths by cost. Of equals the shorter comes first, so that no path holds a cycle that costs nothing.
func precedes(costA value.Value, depthA uint32, costB value.Value, depthB uint32) bool {
	order := value.Compare(costA, costB, value.Binary)
	return order < 0 || order == 0 && depthA < depthB
}

func (s *search) before(a, b uint32) bool {
	if s.plan.Selector != AnyCheapest {
		return s.nodes[a].depth < s.nodes[b].depth
	}
	return precedes(s.costs[a], s.nodes[a].depth, s.costs[b], s.nodes[b].depth)
}

// enqueue adds a node and makes it wait.
func (s *search) enqueue(n node, cost value.Value) uint32 {
	at := s.add(n)
	if s.plan.Selector == AnyCheapest {
		s.costs = append(s.costs, cost)
	}
	if !reserve(&s.work, &s.waiting, 1) {
		return at
	}
	heap, i := append(s.waiting, at), len(s.waiting)
	for ; i > 0 && s.before(at, heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i], s.waiting = at, heap
	return at
}

func (s *search) takeBest() uint32 {
	heap, n := s.waiting, len(s.waiting)-1
	best, moved, i := heap[0], heap[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && s.before(heap[child+1], heap[child]) {
			child++
		}
		if !s.before(heap[child], moved) {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], s.waiting = moved, heap[:n]
	return best
}
