package traverse

// selection is the state of a search for the best paths. It looks for the best walks first, which takes
// about one visit to each vertex. Only for an end whose best walks all break the mode does it try detours.
type selection struct {
	settled, offered visits
	reached          *marks // one more than the depth of the best path to each end
	level            span   // of the breadth-first search
	waiting          heap   // of nodes
	prices           prices

	restricted bool   // each new node is tested against the mode
	verdicts   *marks // of the ends whose walks were tested
	unserved   int    // ends whose verdict is broken
	items      []uint64
}

func (s *selection) clear() {
	s.settled.clear()
	s.offered.clear()
	s.reached.free()
	s.prices.clear()
	s.verdicts.free()
	*s = selection{
		settled: s.settled, offered: s.offered, prices: s.prices, waiting: emptied(s.waiting), items: emptied(s.items),
	}
}

// visits remembers a node for each state: a vertex, a segment, and the edges in that as far as its Min counts them.
type visits struct {
	ample []*marks // by segment, for the states that have reached Min
	early map[state]uint32
}

type state struct{ vertex, segment, count uint32 }

const mapEntryBytes = 40

func (v *visits) begin(s *search) bool {
	for range s.plan.Segments {
		v.ample = append(v.ample, s.newMarks(s.count()))
	}
	return s.err == nil
}

func (v *visits) clear() {
	for _, m := range v.ample {
		m.free()
	}
	clear(v.ample)
	v.ample = v.ample[:0]
	if len(v.early) > 8 {
		v.early = nil
	}
	clear(v.early)
}

// find returns the node that is remembered for the state of n, or nil.
func (v *visits) find(s *search, n *node) (known *node, at uint32) {
	if n.count >= s.plan.Segments[n.segment].Min {
		at = v.ample[n.segment].of[n.vertex]
	} else {
		at = v.early[state{n.vertex, uint32(n.segment), n.count}]
	}
	if at == 0 {
		return nil, none
	}
	return &s.nodes[at-1], at - 1
}

func (v *visits) remember(s *search, at uint32) {
	if n := &s.nodes[at]; n.count >= s.plan.Segments[n.segment].Min {
		v.ample[n.segment].set(n.vertex, at+1)
	} else {
		v.put(s, state{n.vertex, uint32(n.segment), n.count}, at)
	}
}

func (v *visits) put(s *search, key state, at uint32) {
	if v.early == nil {
		v.early = map[state]uint32{}
	}
	v.early[key] = at + 1
	s.charge(mapEntryBytes)
}

// outlasts reports whether n may take more edges in its segment than another node of its state.
func (s *search) outlasts(n, other *node) bool {
	return s.plan.Segments[n.segment].Max != Unbounded && n.count < other.count
}

func (s *search) beginSelection() bool {
	s.reached = s.newMarks(s.count())
	return s.settled.begin(s) && s.makeRoom(1)
}

// arrive gives out a node that ends one of the best paths to its vertex. Nodes come in the order of their merit.
func (s *search) arrive(at uint32) {
	n := &s.nodes[at]
	if !s.complete(n) {
		return
	}
	if best := s.reached.of[n.vertex]; best == 0 || best == n.depth+1 && s.plan.Selector == AllShortest {
		s.reached.set(n.vertex, n.depth+1)
		s.finish(at)
	}
}

// arrived reports whether the search has an end, and has found it.
func (s *search) arrived() bool { return s.end != none && s.reached.of[s.end] != 0 }
