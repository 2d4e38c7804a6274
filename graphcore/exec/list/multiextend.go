package list

import (
	"cmp"
	"math"
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// MultiExtend extends each tuple by one edge of each of several lists, where all have the same value
// of Key. Key is a column of one table, and the lists are sorted by it, so they are merged.
type MultiExtend struct {
	Lists []Lists
	Key   adjacency.Key
	Name  string // of the key
	// Collapse says of each list whether only the neighbours of its edges are read.
	Collapse []bool
}

// Describe implements pipeline.Step.
func (m *MultiExtend) Describe(p *pipeline.Pattern) (string, string) {
	var lists []string
	for i := range m.Lists {
		lists = append(lists, m.Lists[i].format(p))
	}
	return "MultiExtend", "on " + m.Name + ": " + strings.Join(lists, " with ")
}

// merge finds, for each tuple and each key that all its lists have, the part of each list with that key.
// Extends then give the product of those parts one list after the other, so it stays factorized.
type merge struct {
	key   adjacency.Key
	w     *pipeline.Worker
	in    *pipeline.Node
	out   *pipeline.Group
	sides []mergeSide
	match pipeline.Slot // which of the sides' parts are a tuple's

	tuple, loaded int // the next tuple to merge, and the end of those whose keys are loaded
	keys, part    column.Vector
	ordinals      []int64
	up            []uint32

	// The keys of each side: its sketch if sketched is set, and else the ordinals.
	sketched bool
	codes    [][]uint16
	words    [][]int64
}

// mergeSide is one of the lists.
type mergeSide struct {
	*listReader
	first  int      // the first loaded list
	starts []uint32 // where the keys of each loaded list start among the ordinals

	list            int // being merged
	origin, at, end int // where it starts and what is left of it, among the side's keys

	parts           []adjacency.List // by match
	owners, entries []uint32
}

// Open implements pipeline.Step.
func (m *MultiExtend) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &merge{
		key: m.Key, w: w, in: in, out: pipeline.NewGroup(in.Out), match: w.PrivateSlot(),
		sides: make([]mergeSide, len(m.Lists)),
	}
	op.out.Define(op.match, nil)
	last := w.Inner(op, op.out)
	for i := range m.Lists {
		side := &op.sides[i]
		side.listReader = newListReader(w, &m.Lists[i], in.Out)
		e := &partExtend{
			extend{
				listReader: &listReader{Lists: side.Lists, Reader: side.Reader, w: w, in: last.Out, runs: make([]adjacency.Run, 1)},
				input:      last, out: pipeline.NewGroup(last.Out),
			},
		}
		e.slots, e.find = e.define(e.out), func() {
			e.lists = column.Resize(e.lists, e.in.N)
			column.GatherItems(side.parts, e.in.Slot(op.match), e.lists)
		}
		last = w.Inner(e, e.out)
		if m.Collapse[i] {
			last = w.Inner((&Collapse{[]pipeline.Slot{w.Sources[side.Source].Links[side.Far].Slot}}).Open(w, last))
		}
	}
	return pipeline.Refine(last, func(*pipeline.Group) {}), last.Out
}

// partExtend is an Extend whose reader belongs to a merge.
type partExtend struct{ extend }

func (e *partExtend) Start()   { e.lists = e.lists[:0] }
func (e *partExtend) Release() {}

func (m *merge) Start() {
	for i := range m.sides {
		m.sides[i].Start()
	}
	m.tuple, m.loaded = 0, 0
}

func (m *merge) Release() {
	for i := range m.sides {
		m.sides[i].Release()
	}
	m.codes, m.words = nil, nil
	if cap(m.keys.Words)+cap(m.keys.Values) > 64*exec.BatchSize {
		m.keys, m.part, m.ordinals = column.Vector{}, column.Vector{}, nil
	}
}

func (m *merge) Next() bool {
	if m.tuple == m.loaded && !m.load() {
		return false
	}
	m.up = m.up[:0]
	for i := range m.sides {
		m.sides[i].parts = m.sides[i].parts[:0]
	}
	for ; m.tuple < m.loaded; m.tuple++ {
		m.combine(0)
	}
	m.out.Begin(m.up)
	column.Ascend(m.out.Fill(m.match), 0)
	return true
}

// load readies the keys of the next tuples' lists.
func (m *merge) load() bool {
	if len(m.sides[0].lists) == 0 || m.loaded == m.in.Out.N {
		m.sides[0].lists = m.sides[0].lists[:0]
		if !m.in.Pull() {
			return false
		}
		for i := range m.sides {
			m.sides[i].resolve()
		}
		m.tuple, m.loaded = 0, 0
		m.sketched = m.findSketches()
	}
	for total := 0; m.loaded < m.in.Out.N && total < 4*exec.BatchSize; m.loaded++ {
		for i := range m.sides {
			lists, _ := m.sides[i].of(m.loaded)
			for _, list := range lists {
				total += list.Len()
			}
		}
	}
	if !m.sketched {
		m.readKeys()
	}
	return true
}

// findSketches reports whether the sketches of all sides can stand for the keys of the current lists.
func (m *merge) findSketches() bool {
	if m.w.Context.Off.Has(exec.Vectorize) || m.key.Owner == adjacency.NeighbourID {
		return false
	}
	m.codes = m.codes[:0]
	var first *adjacency.Sketch
	for i := range m.sides {
		s := &m.sides[i]
		sketch := s.Sketch(m.key, s.lists)
		first = cmp.Or(first, sketch)
		if sketch != nil && sketch.Exact && sketch.Sketch == first.Sketch && s.NextPatched(s.lists, 0) == len(s.lists) {
			m.codes = append(m.codes, sketch.Entries())
		}
	}
	return len(m.codes) == len(m.sides)
}

// readKeys reads the keys of the loaded tuples' lists, as ordinals of one order.
func (m *merge) readKeys() {
	m.keys.Reset(column.Ints, 0)
	for i := range m.sides {
		s, total := &m.sides[i], 0
		s.first, s.starts = m.tuple*len(s.runs), s.starts[:0]
		lists := s.lists[:m.loaded*len(s.runs)]
		for _, list := range lists[s.first:] {
			s.starts, total = append(s.starts, uint32(m.keys.Len()+total)), total+list.Len()
		}
		s.starts = append(s.starts, uint32(m.keys.Len()+total))
		s.entries = column.Resize(s.entries, total)
		s.owners = column.Resize(s.owners, total)
		m.w.Kernels.Expand(lists, s.first, s.entries, s.owners)
		s.Keys(m.key, s.lists, s.owners, s.entries, &m.part)
		m.keys.Append(&m.part)
	}
	m.ordinals = m.keys.Ordinals(value.Binary)
	for i, key := range m.ordinals {
		m.ordinals[i] = key - 1 // NULL wraps to the greatest, as it sorts
	}
	m.words = column.Resize(m.words, len(m.sides))
	column.Repeat(m.words, m.ordinals)
}

// combine merges each combination of the tuple's lists, one a side, in which the sides before one are chosen.
func (m *merge) combine(side int) {
	s := &m.sides[side]
	for s.list = m.tuple * len(s.runs); s.list < (m.tuple+1)*len(s.runs); s.list++ {
		list := &s.lists[s.list]
		if list.Len() == 0 {
			continue
		}
		s.origin = int(list.Start)
		if !m.sketched {
			s.origin = int(s.starts[s.list-s.first])
		}
		s.end = s.origin + list.Len()
		switch {
		case side+1 < len(m.sides):
			m.combine(side + 1)
		case m.sketched:
			align(m, m.codes, math.MaxUint16)
		default:
			align(m, m.words, math.MaxInt64)
		}
	}
}

// align records the common keys of the chosen lists. The first two are merged, and the others follow.
func align[K uint16 | int64](m *merge, keys [][]K, null K) {
	for k := range m.sides {
		m.sides[k].at = m.sides[k].origin
	}
	a, b := &m.sides[0], &m.sides[1]
	keysA, keysB := keys[0][:a.end], keys[1][:b.end]
	for i, j := a.at, b.at; i < len(keysA) && j < len(keysB); {
		x, y := keysA[i], keysB[j]
		if x != y {
			i += column.Bit(x < y)
			j += column.Bit(y < x)
			continue
		}
		if x == null {
			return
		}
		a.at, b.at = i, j
		record(m, keys, x)
		i, j = a.at, b.at
	}
}

// record moves the sides past a key, and keeps their parts with it if none is empty.
func record[K uint16 | int64](m *merge, keysBySide [][]K, key K) {
	n := len(m.up)
	for k, keys := range keysBySide {
		s := &m.sides[k]
		for s.at < s.end && keys[s.at] < key {
			s.at++
		}
		from := s.at
		for s.at < s.end && keys[s.at] == key {
			s.at++
		}
		if s.at == from {
			return
		}
		part := s.lists[s.list]
		part.Start += uint32(from - s.origin)
		part.End = part.Start + uint32(s.at-from)
		s.parts = append(s.parts[:n], part)
	}
	m.up = append(m.up, uint32(m.tuple))
}
