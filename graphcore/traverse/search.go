package traverse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/column"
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
	rank   uint32 // how many better nodes have its state

	table, segment uint16 // of the edge; of the pattern
}

// search finds the paths from one vertex. Its strategy grows a tree of nodes, and names those that end a path to give
// out.
type search struct {
	work
	numbering
	plan   *Paths
	hops   [][][]hopWalker // by segment and step
	traces bool            // whole paths are wanted, not only their ends
	// uniform is the plan's. plain says that, besides, one best path is wanted and any part of it is a match too. So the
	// best walk between two different vertices repeats nothing.
	uniform, plain bool

	start, end uint32 // end may be none
	limit      uint64 // no path that is wanted has more edges
	ball       ball
	made       int // nodes so far: the work that the ball's is weighed against
	patience   int // the nodes after which a search ahead of its turn gives up; 0 for any other

	nodes, others []node
	costs         []value.Value // by node, under Cheapest
	strategy      func() bool   // adds to finished; false when it has no more to do
	finished      []uint32
	selection
	stack []span // of the enumeration

	given   int    // of finished
	current uint32 // the node that path ends with
	path    []node // from its end to the start; unless it is traced, only the end

	met           *marks // the vertices of all nodes, under a mode
	rows, parents []uint32
	carried       [][]uint32
	binding       binding
}

func (p *Paths) newSearch(c *exec.Context) *search {
	s := &search{plan: p, work: work{ctx: c}, numbering: numbering{Graph: p.Graph}, traces: p.traces(), uniform: p.uniform()}
	s.plain = s.uniform && p.Count == 1 && p.Segments[0].Min <= 1
	for _, segment := range p.Segments {
		var steps [][]hopWalker
		for _, step := range segment.Steps {
			steps = append(steps, newHopWalkers(step.Hops, c))
		}
		s.hops = append(s.hops, steps)
		s.ball.hops = append(s.ball.hops, newHopWalkers(segment.Back, c)...)
	}
	return s
}

func (s *search) eachWalker(visit func(*walker)) {
	for _, steps := range s.hops {
		for _, hops := range steps {
			for _, h := range hops {
				visit(h.walker)
			}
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
	s.met, s.strategy, s.given, s.made = nil, nil, 0, 0
	for i := range s.carried {
		s.carried[i] = emptied(s.carried[i])
	}
	s.reset()
}

func (s *search) release() {
	s.clear()
	s.eachWalker((*walker).release)
	s.tables, s.binding = nil, binding{}
}

// prepare readies the search for the plan's arguments. It returns the start, and false if either end is no vertex.
func (s *search) prepare(args []value.Value) (start uint32, ok bool) {
	s.clear()
	s.fail(s.open(s.ctx.Tables))
	if s.err != nil {
		return none, false
	}
	for i, param := range s.plan.Binds {
		s.ctx.Env.Params[param] = args[len(args)-len(s.plan.Binds)+i]
	}
	start, ok = s.vertex(s.plan.From, args[0])
	s.end = none
	if ok && s.plan.HasEnd {
		s.end, ok = s.vertex(s.plan.To, args[1])
	}
	return start, ok
}

func (s *search) vertex(table int, rowid value.Value) (uint32, bool) {
	if !rowid.IsInt() {
		return none, false
	}
	row, ok := s.table(table).Find(rowid.Int())
	if !ok {
		return none, false
	}
	return s.firsts[table] + row, true
}

func (s *search) begin(start uint32) {
	s.start, s.limit = start, s.longest()
	if s.end != none {
		s.ball.begin(s)
	}
	switch s.plan.Selector {
	case All:
		s.beginEnumeration()
	case Cheapest:
		s.beginCheapest()
	default:
		s.beginShortest()
	}
	if s.plan.Count > 1 && s.plan.Mode != Walk && s.err == nil {
		s.audit()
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
	if s.made == s.patience {
		s.fail(errImpatient)
	}
	return uint32(len(s.nodes) - 1)
}

// complete reports whether a node ends a path that matches the segments.
func (s *search) complete(n *node) bool {
	last := len(s.plan.Segments) - 1
	_, inTable := s.rowIn(s.plan.To, n.vertex)
	return int(n.segment) == last && s.plan.Segments[last].mayEnd(n.count) && inTable &&
		(s.end == none || s.end == n.vertex)
}

// finish names a node as the end of a path to give out.
func (s *search) finish(at uint32) {
	if reserve(&s.work, &s.finished, 1) {
		s.finished = append(s.finished, at)
	}
}

// cross returns the node that begins the next segment where a node stands, if it may. There is room to add it.
func (s *search) cross(at uint32) (node, bool) {
	n := &s.nodes[at]
	segment := &s.plan.Segments[n.segment]
	if len(segment.Stops) == 0 || !segment.mayEnd(n.count) {
		return node{}, false
	}
	if table, _ := s.locate(n.vertex); !slices.Contains(segment.Stops, table) {
		return node{}, false
	}
	for _, gate := range segment.Gates {
		bound := s.bind(gate.Formula, func(read int) element { return s.resolve(n, gate.From[read]) })
		if bound == nil {
			return node{}, false
		}
		holds, err := s.ctx.Env.Holds(bound.Exprs)
		s.fail(err)
		if !holds {
			return node{}, false
		}
	}
	next := node{vertex: n.vertex, parent: at, other: none, edge: none, depth: n.depth, segment: n.segment + 1}
	return next, s.makeRoom(1)
}

func (s *search) makeRoom(nodes int) bool {
	return reserve(&s.work, &s.nodes, nodes) && (s.plan.Selector != Cheapest || reserve(&s.work, &s.costs, nodes))
}

// visitor is shown a new node, for which there is room, and the cost of its edge under Cheapest.
type visitor func(n node, cost value.Value)

// expand shows visit all that one more edge makes of the nodes from one number up to another.
func (s *search) expand(from, to uint32, visit visitor) {
	if !reserve(&s.work, &s.rows, int(to-from)) || !reserve(&s.work, &s.parents, int(to-from)) {
		return
	}
	for segment, steps := range s.hops {
		for step, hops := range steps {
			for i := range hops {
				if rows, parents := s.frontier(from, to, segment, step, &hops[i].Hop); len(rows) > 0 {
					s.follow(hops[i], rows, parents, visit)
				}
			}
		}
	}
}

// frontier returns those of some nodes that may take a hop, and their rows. It leaves what they carry in s.carried.
func (s *search) frontier(from, to uint32, segment, step int, h *Hop) (rows, parents []uint32) {
	s.carried = column.Extend(s.carried, max(len(s.carried), len(h.Carries)))
	for i := range h.Carries {
		s.carried[i] = s.carried[i][:0]
		if !reserve(&s.work, &s.carried[i], int(to-from)) {
			return nil, nil
		}
	}
	rows, parents = s.rows, s.parents
	pattern := &s.plan.Segments[segment]
	for at := from; at < to; at++ {
		n := &s.nodes[at]
		row, inTable := s.rowIn(h.From, n.vertex)
		due := int(n.segment) == segment && n.count < pattern.Max && pattern.phase(n.count) == step
		applies := h.When == Always || (h.When == First) == (int(n.count) < len(pattern.Steps))
		if inTable && due && applies && s.extensible(n) && s.carry(n, h.Carries, len(rows)) {
			rows, parents = append(rows, row), append(parents, at)
		}
	}
	return rows, parents
}

// carry puts some earlier elements of a node at a place of s.carried, and reports whether they are in the right tables.
func (s *search) carry(n *node, wanted []Carried, at int) bool {
	for i, c := range wanted {
		e := s.resolve(n, c.Reference)
		if e.table != c.Table || e.row == none {
			return false
		}
		s.carried[i] = append(s.carried[i][:at], e.row)
	}
	return true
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
	for h.offer(rows, s.carried[:len(h.Carries)]...); h.Next(); {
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
				visit(node{
					vertex: vertex, parent: at, other: none, edge: edges[i], depth: p.depth + 1, count: p.count + 1,
					table: uint16(h.Edges), segment: p.segment,
				}, cost)
			}
		}
	}
	s.fail(h.Err())
}

// done returns marks of the vertices that no further edge needs to lead to, or nil.
func (s *search) done() []uint32 {
	if s.plan.Selector != Shortest || !s.plain || s.restricted {
		return nil
	}
	return s.settled.dense[0][0].of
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
