package traverse

import "math"

// prices is Dijkstra's search from the other end. Like the ball it ignores the order of the segments,
// and only tells the search from the start which nodes cannot lead to the cheapest path.
type prices struct {
	places  *marks  // one more than a vertex's place in known; nil without an end
	known   []merit // the best way from each vertex to the end so far
	waiting heap    // of vertices
	ceiling float64 // the cost of some whole path
}

// rounding allows for sums of the same costs in another order.
const rounding = 1 + 1e-6

func (p *prices) begin(s *search) bool {
	p.places, p.ceiling = s.newMarks(s.count()), math.Inf(1)
	if p.places != nil {
		p.improve(s, merit{of: s.end})
	}
	return s.err == nil
}

func (p *prices) clear() {
	p.places.free()
	*p = prices{known: emptied(p.known), waiting: emptied(p.waiting)}
}

func (p *prices) improve(s *search, m merit) {
	switch place := p.places.of[m.of]; {
	case place != 0 && m.before(p.known[place-1]):
		p.known[place-1] = m
	case place == 0 && reserve(&s.work, &p.known, 1):
		p.known = append(p.known, m)
		p.places.set(m.of, uint32(len(p.known)))
	default:
		return
	}
	p.waiting.push(&s.work, m)
}

// approachByCost goes on from the end until that has been as much work as the search from the start.
func (s *search) approachByCost() {
	p := &s.prices
	for len(p.waiting) > 0 && len(p.known) < s.made && p.waiting[0].cost <= p.ceiling && s.ok() {
		best := p.waiting.pop()
		if best != p.known[p.places.of[best.of]-1] {
			continue
		}
		for _, h := range s.ball.hops {
			if row, ok := s.rowIn(h.From, best.of); ok && reserve(&s.work, &s.rows, 1) {
				s.price(h, append(s.rows, row), best)
			}
		}
	}
}

func (s *search) price(h hopWalker, rows []uint32, from merit) {
	for h.offer(rows); s.err == nil && h.Next(); {
		costs := s.edgeCosts(h)
		for i, row := range h.Slot(h.Far) {
			cost := unit
			if costs != nil {
				cost = costs.Value(i)
			}
			s.prices.improve(s, merit{from.cost + cost.AsFloat(), from.depth + 1, s.firsts[h.To] + row})
		}
	}
	s.fail(h.Err())
}

// tooDear reports whether a node with some cost cannot lead to the cheapest path. Where the two searches meet, it
// lowers the ceiling.
func (s *search) tooDear(n *node, cost float64) bool {
	p := &s.prices
	if p.places == nil || s.guided {
		return false
	}
	if place := p.places.of[n.vertex]; place != 0 {
		way := p.known[place-1]
		if length := uint64(n.depth) + uint64(way.depth); length >= uint64(s.plan.Segments[0].Min) && length <= s.limit {
			p.ceiling = min(p.ceiling, cost+way.cost)
		}
	}
	return cost+p.rest(n.vertex) > p.ceiling*rounding
}

// rest returns the least that is still to pay from a vertex.
func (p *prices) rest(vertex uint32) float64 {
	rest := math.Inf(1)
	if len(p.waiting) > 0 {
		rest = p.waiting[0].cost
	}
	if place := p.places.of[vertex]; place != 0 {
		rest = min(rest, p.known[place-1].cost)
	}
	return rest
}
