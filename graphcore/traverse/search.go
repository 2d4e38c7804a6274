package traverse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// node is the beginning of a path: its parent, and then an edge or the move into the next segment.
type node struct {
	vertex uint32
	parent uint32 // in nodes; none at the start
	other  uint32 // in others: another way here that is as short, or none
	edge   uint32 // a row, or none
	depth  uint32 // edges since the start
	count  uint32 // edges in this segment

	table, segment uint16 // of the edge; of the pattern
}

// search finds the paths from one vertex. Its strategy grows a tree of nodes, and names those that end a path to give
// out.
type search struct {
	work
	numbering
	plan   *Paths
	hops   [][]hopWalker // by segment
	traces bool          // whole paths are wanted, not only their ends

	start, end uint32 // end may be none
	limit      uint64 // no path that is wanted has more edges
	ball       ball
	made       int // nodes so far: the work that the ball's is weighed against

	nodes, others []node
	costs         []value.Value // by node, under AnyCheapest
	strategy      func() bool   // adds to finished; false when it has no more to do
	finished      []uint32
	selection
	stack []span // of the enumeration

	given   int    // of finished
	current uint32 // the node that path ends with
	path    []node // from its end to the start; unless it is traced, only the end

	met           *marks // the vertices of all nodes, under a mode
	rows, parents []uint32
	stop          storedRow
}

func (s *search) eachWalker(visit func(*walker)) {
	for _, hops := range s.hops {
		for _, h := range hops {
			visit(h.walker)
		}
	}
	for _, h := range s.ball.hops {
		visit(h.walker)
	}
}

func (s *search) clear() {
	s.eachWalker((*walker).rest)
	s.selection.clear()
	s.ball.clear()
	s.met.free()
	s.nodes, s.others, s.costs, s.path = emptied(s.nodes), emptied(s.others), emptied(s.costs), emptied(s.path)
	s.finished, s.stack, s.rows, s.parents = emptied(s.finished), emptied(s.stack), emptied(s.rows), emptied(s.parents)
	s.met, s.strategy, s.given, s.made, s.stop = nil, nil, 0, 0, storedRow{}
	s.reset()
}

func (s *search) begin(start uint32) {
	s.start, s.limit = start, s.longest()
	if s.end != none {
		s.ball.begin(s)
	}
	switch s.plan.Selector {
	case All:
		s.beginEnumeration()
	case AnyCheapest:
		s.beginCheapest()
	default:
		s.beginShortest()
	}
}

// longest returns the most edges that the segments allow.
func (s *search) longest() (edges uint64) {
	for _, segment := range s.plan.Segments {
		edges += uint64(segment.Max)
	}
	return edges
}

func (s *search) root() node { return node{vertex: s.start, parent: none, other: none, edge: none} }

// add appends a node, for which there is room, and returns its number.
func (s *search) add(n node) uint32 {
	s.nodes = append(s.nodes, n)
	s.made++
	return uint32(len(s.nodes) - 1)
}

// complete reports whether a node ends a path that matches the segments.
func (s *search) complete(n *node) bool {
	last := len(s.plan.Segments) - 1
	_, inTable := s.rowIn(s.plan.To, n.vertex)
	return int(n.segment) == last && n.count >= s.plan.Segments[last].Min && inTable &&
		(s.end == none || s.end == n.vertex)
}

// finish names a node as the end of a path to give out.
func (s *search) finish(at uint32) {
	if reserve(&s.work, &s.finished, 1) {
		s.finished = append(s.finished, at)
	}
}

// storedRow shows a row of a table to expressions.
type storedRow struct {
	table *store.Table
	row   uint32
}

func (r *storedRow) Column(_, index int) value.Value { return r.table.Value(r.row, index) }

// cross returns the node that begins the next segment where a node stands, if it may. There is room to add it.
func (s *search) cross(at uint32) (node, bool) {
	n := &s.nodes[at]
	segment := &s.plan.Segments[n.segment]
	for _, stop := range segment.Stops {
		if row, ok := s.rowIn(stop.Vertices, n.vertex); ok && n.count >= segment.Min {
			s.stop, s.ctx.Env.Row = storedRow{s.table(stop.Vertices), row}, &s.stop
			holds, err := s.ctx.Env.Holds(stop.Conditions)
			s.fail(err)
			next := node{vertex: n.vertex, parent: at, other: none, edge: none, depth: n.depth, segment: n.segment + 1}
			return next, holds && s.makeRoom(1)
		}
	}
	return node{}, false
}

func (s *search) makeRoom(nodes int) bool {
	return reserve(&s.work, &s.nodes, nodes) && (s.plan.Selector != AnyCheapest || reserve(&s.work, &s.costs, nodes))
}

// visitor is shown a new node, for which there is room, and the cost of its edge under AnyCheapest.
type visitor func(n node, cost value.Value)

// expand shows visit all that one more edge makes of the nodes from one number up to another.
func (s *search) expand(from, to uint32, visit visitor) {
	for segment, hops := range s.hops {
		for _, h := range hops {
			if !reserve(&s.work, &s.rows, int(to-from)) || !reserve(&s.work, &s.parents, int(to-from)) {
				return
			}
			rows, parents, most := s.rows, s.parents, s.plan.Segments[segment].Max
			for at := from; at < to; at++ {
				n := &s.nodes[at]
				if row, ok := s.rowIn(h.From, n.vertex); ok && int(n.segment) == segment && n.count < most && s.extensible(n) {
					rows, parents = append(rows, row), append(parents, at)
				}
			}
			if len(rows) > 0 {
				s.follow(h, rows, parents, visit)
			}
		}
	}
}

// extensible reports whether a path that is wanted may go on from a node.
func (s *search) extensible(n *node) bool {
	if s.restricted && (s.plan.Mode == Acyclic || s.plan.Mode == Simple) {
		returned := n.vertex == s.start && n.depth > 0
		if arrived := n.vertex == s.end && (s.end != s.start || s.plan.Mode == Acyclic); returned || arrived {
			return false
		}
	}
	return uint64(n.depth) < s.limit && !s.hopeless(n.vertex, n.depth)
}

func (s *search) follow(h hopWalker, rows, parents []uint32, visit visitor) {
	first, done := s.firsts[h.To], s.done()
	for h.offer(rows); h.Next(); {
		far, positions, edges, costs := h.Slot(h.Far), h.Slot(h.Feed.Position), h.Slot(h.Edge), s.edgeCosts(h)
		if !s.makeRoom(len(far)) {
			return
		}
		for i, row := range far {
			vertex, cost := first+row, unit
			if done != nil && done[vertex] != 0 {
				continue
			}
			if costs != nil {
				cost = costs.Value(i)
			}
			at := parents[positions[i]]
			if p := &s.nodes[at]; !s.hopeless(vertex, p.depth+1) {
				visit(node{vertex, at, none, edges[i], p.depth + 1, p.count + 1, uint16(h.Edges), p.segment}, cost)
			}
		}
	}
	s.fail(h.Err())
}

// done returns marks of the vertices that no further edge needs to lead to, or nil.
func (s *search) done() []uint32 {
	if s.plan.Selector != AnyShortest || !s.plan.plain() || s.restricted {
		return nil
	}
	return s.settled.ample[0].of
}

// edgeCosts returns the costs of a hop's current edges, or nil if it has no COST.
func (s *search) edgeCosts(h hopWalker) *column.Vector {
	if h.Cost == nil {
		return nil
	}
	costs := h.Values()
	s.fail(h.Err())
	for i := range costs.Len() {
		if cost := costs.Value(i); cost.Kind() != value.Int && cost.Kind() != value.Float || cost.AsFloat() < 0 {
			s.fail(fault.Errorf("the COST of an edge must be a number that is not negative, but one is %s", cost.Literal()))
			break
		}
	}
	return costs
}

// repeats reports whether the edge of a new node breaks the mode. If not, the node must be added.
func (s *search) repeats(n *node) bool {
	// Only a path that comes back to a vertex can repeat anything.
	if s.met.of[n.vertex] == 0 {
		s.met.set(n.vertex, 1)
		return false
	}
	for at := n.parent; at != none; at = s.nodes[at].parent {
		switch earlier := &s.nodes[at]; {
		case s.plan.Mode == Trail:
			if earlier.edge == n.edge && earlier.table == n.table {
				return true
			}
		case earlier.vertex == n.vertex:
			return s.plan.Mode == Acyclic || earlier.depth > 0
		}
	}
	return false
}

// restrict makes the search test each new node against the mode.
func (s *search) restrict() bool {
	s.met = s.newMarks(s.count())
	if s.met != nil {
		s.restricted = true
		s.met.set(s.start, 1)
	}
	return s.met != nil
}

// nextPath moves on to the next path to give out, or returns false.
func (s *search) nextPath() bool {
	for s.ok() {
		switch {
		case s.otherPath():
		case s.given < len(s.finished):
			s.current = s.finished[s.given]
			s.given++
			s.path = append(s.path[:0], s.nodes[s.current])
			if s.traces || s.doubtful() {
				s.trace()
			}
		default:
			s.finished, s.given, s.path = s.finished[:0], 0, s.path[:0]
			if s.strategy == nil || !s.strategy() && !s.beginDetours() {
				s.strategy = nil
				return false
			}
			continue
		}
		if !s.doubtful() || s.judge() {
			return true
		}
	}
	return false
}

// trace completes the path back to the start.
func (s *search) trace() {
	for at := s.path[len(s.path)-1].parent; at != none; at = s.nodes[at].parent {
		s.path = append(s.path, s.nodes[at])
	}
}

// otherPath turns the path into the next that ends with the same node, as an odometer turns.
func (s *search) otherPath() bool {
	for i, n := range slices.Backward(s.path) {
		if n.other != none {
			s.path = append(s.path[:i], s.others[n.other])
			s.trace()
			return true
		}
	}
	return false
}
