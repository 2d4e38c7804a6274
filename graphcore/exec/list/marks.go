package list

import (
	"math/bits"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// marks finds the places of an ID in one list, in constant time and in any order of the list. IDs are
// dense, so their low bits are hash enough, and the table stays in the cache however large the graph is.
type marks struct {
	list     adjacency.List   // that is marked
	in       *adjacency.Index // that the last batch came from
	valid    bool
	ids      []uint32
	heads    []uint32 // by the low bits of an ID: one more than a place
	next     []uint32 // by place: the same for the next ID with those bits
	parallel []uint32 // by place: how often its ID occurs up to there
	mask     uint32
	found    []uint32
}

// holds reports whether a list is the marked one. Patches are numbered anew for each batch.
func (m *marks) holds(list *adjacency.List) bool {
	return m.valid && m.list.Start == list.Start && m.list.End == list.End && m.list.Patch == list.Patch
}

// newBatch forgets a list that the next batch could not recognise.
func (m *marks) newBatch(from *adjacency.Index) {
	m.valid = m.valid && m.list.Patch == 0 && m.in == from
	m.in = from
}

func (m *marks) mark(list *adjacency.List, ids []uint32) {
	for _, id := range m.ids {
		m.heads[id&m.mask] = 0
	}
	size := max(4096, 8<<bits.Len(uint(len(ids))))
	if size > len(m.heads) {
		m.heads = make([]uint32, size)
	}
	m.list, m.valid, m.mask = *list, true, uint32(size-1)
	m.ids, m.next, m.parallel = append(m.ids[:0], ids...), column.Resize(m.next, len(ids)),
		column.Resize(m.parallel, len(ids))
	for place, id := range ids {
		head := &m.heads[id&m.mask]
		m.parallel[place] = m.count(id) + 1
		m.next[place], *head = *head, uint32(place+1)
	}
}

// first returns one more than a place of id, or 0.
func (m *marks) first(id uint32) uint32 { return m.from(m.heads[id&m.mask], id) }

// count returns how often id occurs.
func (m *marks) count(id uint32) uint32 {
	if at := m.first(id); at != 0 {
		return m.parallel[at-1]
	}
	return 0
}

// candidates returns the places in ids of those that may occur, without a branch to mispredict.
func (m *marks) candidates(ids []uint32) []uint32 {
	m.found = column.Resize(m.found, len(ids))
	found := m.found
	heads := m.heads
	mask := m.mask
	k := 0
	for place, id := range ids {
		found[k] = uint32(place)
		k += column.Bit(heads[id&mask] != 0)
	}
	return found[:k]
}

// after returns the same for the place after one that first returned.
func (m *marks) after(at, id uint32) uint32 { return m.from(m.next[at-1], id) }

func (m *marks) from(at, id uint32) uint32 {
	for at != 0 && m.ids[at-1] != id {
		at = m.next[at-1]
	}
	return at
}

func (m *marks) Release() {
	m.valid, m.in = false, nil
	if len(m.heads)+cap(m.found) > 16*exec.BatchSize {
		*m = marks{}
	}
}
