package traverse

// selection is the state of a search for the best paths. It looks for the best walks first, which takes
// about one visit to each vertex. Only for an end whose best walks all break the mode does it try detours.
type selection struct {
	settled, offered visits
	arrivals         *marks // how many paths or groups of them each end has got
	reached          *marks // of groups: one more than the length of the last
	level            span   // of the breadth-first search
	waiting          heap   // of nodes
	prices           prices
	guided           bool // nodes wait by the least that a whole path through them needs, as in A*

	restricted bool   // each new node is tested against the mode
	verdicts   *marks // of the ends whose walks were tested
	unserved   int    // ends whose verdict is broken
	items      []uint64
}

func (s *selection) clear() {
	s.settled.clear()
	s.offered.clear()
	s.arrivals.free()
	s.reached.free()
	s.prices.clear()
	s.verdicts.free()
	*s = selection{
		settled: s.settled, offered: s.offered, prices: s.prices, waiting: emptied(s.waiting), items: emptied(s.items),
	}
}

// outlasts reports whether n may take more edges in its segment than another node of its state.
func (s *search) outlasts(n, other *node) bool {
	return s.plan.Segments[n.segment].Max != Unbounded && n.count < other.count
}

func (s *search) beginSelection() bool {
	s.arrivals = s.newMarks(s.count())
	if s.plan.Selector == ShortestGroups {
		s.reached = s.newMarks(s.count())
	}
	return s.settled.begin(s) && s.makeRoom(1)
}

// arrive gives out a node that ends one of the best paths to its vertex. Nodes come in the order of their merit.
func (s *search) arrive(at uint32) {
	n := &s.nodes[at]
	if !s.complete(n) {
		return
	}
	switch arrivals := s.arrivals.of[n.vertex]; {
	case s.reached != nil && s.reached.of[n.vertex] == n.depth+1:
		s.finish(at)
	case arrivals < s.plan.Count:
		s.arrivals.set(n.vertex, arrivals+1)
		if s.reached != nil {
			s.reached.set(n.vertex, n.depth+1)
		}
		s.finish(at)
	}
}

// arrived reports whether the search has an end, and has found all that it wants of it.
func (s *search) arrived() bool { return s.end != none && s.arrivals.of[s.end] == s.plan.Count }
