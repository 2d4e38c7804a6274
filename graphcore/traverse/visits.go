package traverse

import (
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// visits remembers a node for each state. Paths with one state can go on in the same ways.
type visits struct {
	// dense has marks for each segment and step. They hold the states that a vertex tells, or else the last edge.
	dense  [][]*marks
	sparse map[state]uint32 // all other states

	edges    []uint32          // by edge table: the number of its first row, and then the count of all
	memories map[memory]uint32 // their numbers, from 1
}

// state is where a path stands in the graph and in the pattern, and what later tests will read of it.
type state struct {
	vertex, segment uint32
	count           uint32 // edges in the segment, as far as they matter
	memory          uint32
}

// memory is a list of elements: another list, or 0, and one more element.
type memory struct{ before, table, row uint32 }

const mapEntryBytes = 40

func (v *visits) begin(s *search) bool {
	v.dense = column.Extend(v.dense, len(s.plan.Segments))
	for i := range s.plan.Segments {
		for _, step := range s.plan.Segments[i].Steps {
			var m *marks
			switch {
			case len(step.Remembers) == 0:
				m = s.newMarks(s.count())
			case len(step.Remembers) == 1 && step.Remembers[0] == lastEdge && v.numberEdges(s):
				m = s.newMarks(v.edges[len(s.Edges)])
			}
			v.dense[i] = append(v.dense[i], m)
		}
	}
	return s.err == nil
}

// numberEdges gives the rows of all edge tables numbers in one range, and reports whether they fit.
func (v *visits) numberEdges(s *search) bool {
	v.edges = append(v.edges[:0], 0)
	total := uint64(0)
	for _, e := range s.Edges {
		if !e.Unread {
			total += uint64(s.tables.Table(e.Table).Len())
		}
		v.edges = append(v.edges, uint32(total))
	}
	return total <= store.MaxRows
}

func (v *visits) clear() {
	for i, steps := range v.dense {
		for _, m := range steps {
			m.free()
		}
		clear(steps)
		v.dense[i] = steps[:0]
	}
	if len(v.sparse) > 8 {
		v.sparse = nil
	}
	clear(v.sparse)
	v.memories = nil
}

// counted reports whether the state of a node holds the exact number of its edges in its segment.
func (s *search) counted(n *node) bool {
	segment := &s.plan.Segments[n.segment]
	return n.count < segment.Counted || s.plan.Count > 1 && segment.Max != Unbounded
}

// mark returns where the state of a node is kept among the marks, or nil if it is in the map.
func (v *visits) mark(s *search, n *node) (m *marks, index uint32) {
	segment := &s.plan.Segments[n.segment]
	if len(segment.Steps) == 0 || s.counted(n) {
		return nil, 0
	}
	phase := segment.phase(n.count)
	m = v.dense[n.segment][phase]
	if len(segment.Steps[phase].Remembers) == 0 {
		return m, n.vertex
	}
	if m == nil || n.edge == none {
		return nil, 0
	}
	// An edge may be taken both ways. Its mark belongs to the vertex that it has led to first.
	index = v.edges[n.table] + n.edge
	if at := m.of[index]; at != 0 && s.nodes[at-1].vertex != n.vertex {
		return nil, 0
	}
	return m, index
}

func (v *visits) stateOf(s *search, n *node) state {
	segment := &s.plan.Segments[n.segment]
	key := state{vertex: n.vertex, segment: uint32(n.segment), count: n.count}
	if len(segment.Steps) == 0 {
		return key
	}
	phase := segment.phase(n.count)
	if !s.counted(n) {
		key.count = segment.Counted + uint32(phase)
	}
	for _, r := range segment.Steps[phase].Remembers {
		e := s.resolve(n, r)
		key.memory = v.number(s, memory{key.memory, uint32(e.table), e.row})
	}
	return key
}

func (v *visits) number(s *search, m memory) uint32 {
	if v.memories == nil {
		v.memories = map[memory]uint32{}
	}
	number := v.memories[m]
	if number == 0 {
		number = uint32(len(v.memories) + 1)
		v.memories[m] = number
		s.charge(mapEntryBytes)
	}
	return number
}

// find returns the node that is remembered for the state of n, or nil.
func (v *visits) find(s *search, n *node) (known *node, at uint32) {
	if m, index := v.mark(s, n); m != nil {
		at = m.of[index]
	} else {
		at = v.sparse[v.stateOf(s, n)]
	}
	if at == 0 {
		return nil, none
	}
	return &s.nodes[at-1], at - 1
}

func (v *visits) remember(s *search, at uint32) {
	n := &s.nodes[at]
	if m, index := v.mark(s, n); m != nil {
		m.set(index, at+1)
	} else {
		v.put(s, v.stateOf(s, n), at)
	}
}

func (v *visits) put(s *search, key state, at uint32) {
	if v.sparse == nil {
		v.sparse = map[state]uint32{}
	}
	v.sparse[key] = at + 1
	s.charge(mapEntryBytes)
}
