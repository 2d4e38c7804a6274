package lbp

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/adjacency"
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// MultiExtend extends each tuple by one edge of each of several lists, where all have the same value
// of Key. Key is a column of one table, and the lists are sorted by it, so they are merged.
type MultiExtend struct {
	Lists []Lists
	Key   adjacency.Key
	Name  string // of the key
}

func (m *MultiExtend) describe(p *Pattern) (string, string) {
	var lists []string
	for i := range m.Lists {
		lists = append(lists, m.Lists[i].format(p))
	}
	return "MultiExtend", "on " + m.Name + ": " + strings.Join(lists, " with ")
}

type multiExtend struct {
	key   adjacency.Key
	w     *worker
	in    *stage
	out   *group
	sides []mergeSide

	tuple, loaded int // the next tuple to merge, and the end of those whose keys are loaded
	keys, part    column.Vector
	ordinals      []int64
	up            []uint32
	merging       bool // the sides are set on a combination of the tuple's lists
	matched       bool // and on a combination of edges that is not yet given
}

// mergeSide is one of the lists.
type mergeSide struct {
	*listReader
	slots edgeSlots

	first  int      // the first loaded list
	starts []uint32 // where the keys of each loaded list start among the ordinals

	list         int // being merged
	at, end      int // what is left of it, among the ordinals
	from, cursor int // the run of equal keys ends at at; cursor is the edge to give next

	owners, entries []uint32
}

func (m *MultiExtend) open(w *worker, in *stage) (operator, *group) {
	op := &multiExtend{key: m.Key, w: w, in: in, out: newGroup(in.out)}
	for i := range m.Lists {
		r := w.newListReader(&m.Lists[i], in.out)
		op.sides = append(op.sides, mergeSide{listReader: r, slots: r.define(op.out)})
	}
	return op, op.out
}

func (m *multiExtend) start() {
	for i := range m.sides {
		m.sides[i].start()
	}
	m.tuple, m.loaded, m.merging, m.matched = 0, 0, false, false
}

func (m *multiExtend) release() {
	for i := range m.sides {
		m.sides[i].release()
	}
	if cap(m.keys.Words)+cap(m.keys.Values) > 64*batch {
		m.keys, m.part, m.ordinals = column.Vector{}, column.Vector{}, nil
	}
}

func (m *multiExtend) next() bool {
	if m.tuple == m.loaded && !m.load() {
		return false
	}
	m.up = m.up[:0]
	for i := range m.sides {
		s := &m.sides[i]
		s.owners, s.entries = s.owners[:0], s.entries[:0]
	}
	for m.tuple < m.loaded && len(m.up) < batch {
		switch {
		case m.matched:
			m.give()
		case !m.nextLists():
			m.tuple++
		}
	}
	m.out.begin(m.up)
	for i := range m.sides {
		s := &m.sides[i]
		s.put(m.out, s.slots, s.owners, s.entries)
	}
	return true
}

// load reads the keys of the next tuples' lists, as ordinals of one order.
func (m *multiExtend) load() bool {
	if len(m.sides[0].lists) == 0 || m.loaded == m.in.out.n {
		m.sides[0].lists = m.sides[0].lists[:0]
		if !m.in.pull() {
			return false
		}
		for i := range m.sides {
			m.sides[i].resolve()
		}
		m.tuple, m.loaded = 0, 0
	}
	for total := 0; m.loaded < m.in.out.n && total < 4*batch; m.loaded++ {
		for i := range m.sides {
			lists, _ := m.sides[i].of(m.loaded)
			for _, list := range lists {
				total += list.Len()
			}
		}
	}
	m.keys.Reset(column.Ints, 0)
	for i := range m.sides {
		s, total := &m.sides[i], 0
		s.first, s.starts = m.tuple*len(s.runs), s.starts[:0]
		lists := s.lists[:m.loaded*len(s.runs)]
		for _, list := range lists[s.first:] {
			s.starts, total = append(s.starts, uint32(m.keys.Len()+total)), total+list.Len()
		}
		s.starts = append(s.starts, uint32(m.keys.Len()+total))
		s.entries, s.owners = column.Resize(s.entries, total), column.Resize(s.owners, total)
		m.w.kernels.Expand(lists, s.first, s.entries, s.owners)
		s.Keys(m.key, s.lists, s.owners, s.entries, &m.part)
		m.keys.Append(&m.part)
	}
	m.ordinals = m.keys.Ordinals(value.Binary)
	for i, key := range m.ordinals {
		m.ordinals[i] = key - 1 // NULL wraps to the greatest, as it sorts
	}
	return true
}

const nullOrdinal = 1<<63 - 1

// nextLists moves on to the tuple's next combination of lists, one a side, and reports whether there is one.
func (m *multiExtend) nextLists() bool {
	carry := true
	for i := range m.sides {
		s := &m.sides[i]
		first := m.tuple * len(s.runs)
		if !m.merging {
			s.list, carry = first, false
		} else if carry {
			if s.list++; s.list == first+len(s.runs) {
				s.list = first
			} else {
				carry = false
			}
		}
		s.at, s.end = int(s.starts[s.list-s.first]), int(s.starts[s.list-s.first+1])
	}
	if m.merging = !carry; m.merging {
		m.matched = m.align()
	}
	return m.merging
}

// align moves all sides past their next common key, and reports whether there is one.
func (m *multiExtend) align() bool {
	keys, a, b := m.ordinals, &m.sides[0], &m.sides[1]
search:
	for i, j, endA, endB := a.at, b.at, a.end, b.end; i < endA && j < endB; {
		x, y := keys[i], keys[j]
		if x != y {
			i, j = i+count(x < y), j+count(y < x)
			continue
		}
		if x == nullOrdinal {
			break
		}
		a.at, b.at = i, j
		for k := range m.sides {
			s := &m.sides[k]
			for s.at < s.end && keys[s.at] < x {
				s.at++
			}
			for s.from, s.cursor = s.at, s.at; s.at < s.end && keys[s.at] == x; {
				s.at++
			}
			if s.at == s.from {
				i, j = a.at, b.at
				continue search
			}
		}
		return true
	}
	return false
}

// give appends the current combination of edges, and moves on to the next.
func (m *multiExtend) give() {
	m.up = append(m.up, uint32(m.tuple))
	carry := true
	for i := range m.sides {
		s := &m.sides[i]
		s.owners = append(s.owners, uint32(s.list))
		s.entries = append(s.entries, s.lists[s.list].Start+uint32(s.cursor)-s.starts[s.list-s.first])
		if carry {
			s.cursor++
			if carry = s.cursor == s.at; carry {
				s.cursor = s.from
			}
		}
	}
	if carry {
		m.matched = m.align()
	}
}
