package adjacency

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// SummaryDef describes a list-level index: what each list of an index holds in one column of its edges.
type SummaryDef struct {
	Name   string
	Member        // the lists
	View   string // that defines them, or empty for the primary index
	Column int
	Bitmap bool // which values, rather than the least and the greatest
}

// Summary lets a query skip whole lists. It describes the base of its index,
// so it needs no upkeep of its own: a list that has a patch is never skipped.
type Summary struct {
	SummaryDef
	of *base

	// MINMAX: the bound IDs by their lists' least and by their greatest value, and the rows that hold those.
	byLeast, byMost extremes

	// BITMAP: for each value, the lists that hold it. Values beyond maxBitmaps share bitmaps.
	values  *column.Dictionary
	bitmaps []segment.Array[uint64]
}

type extremes struct{ bounds, rows column.Packed }

const maxBitmaps = 256

// BuildSummary summarises the base of an index.
func BuildSummary(def SummaryDef, ix *Index, tables *store.Snapshot, indexes *Set) *Summary {
	s := &Summary{SummaryDef: def, of: ix.base, values: column.NewDictionary(tables.Memory())}
	mem := tables.Memory()
	var r Reader
	r.Open(ix, tables, indexes)
	values := r.properties.edges.Column(def.Column)
	var leastRows, mostRows []uint32
	for bound := range ix.levels.bounds {
		rows := slices.DeleteFunc(r.baseContent(bound).rows, func(row uint32) bool { return values.Value(row).IsNull() })
		if def.Bitmap {
			for _, row := range rows {
				s.mark(values.Value(row), bound)
			}
		} else if len(rows) > 0 {
			compare := func(a, b uint32) int { return value.Compare(values.Value(a), values.Value(b), value.Binary) }
			leastRows, mostRows = append(leastRows, slices.MinFunc(rows, compare)),
				append(mostRows, slices.MaxFunc(rows, compare))
		}
	}
	sorted := func(rows []uint32) extremes {
		values.SortRows(mem, rows, value.Binary, column.Order{})
		return extremes{column.Pack(mem, ByVertex(nil, r.properties.edges, def.Link, rows).Bounds), column.Pack(mem, rows)}
	}
	s.byLeast, s.byMost = sorted(leastRows), sorted(mostRows)
	return s
}

func (s *Summary) mark(v value.Value, bound uint32) {
	i := int(s.values.Intern(v) % maxBitmaps)
	if i == len(s.bitmaps) {
		s.bitmaps = append(s.bitmaps, segment.Array[uint64]{Items: make([]uint64, s.of.levels.bounds/64+1)})
	}
	s.bitmaps[i].Items[bound/64] |= 1 << (bound % 64)
}

// Describes reports whether the summary was built from the base that an index has.
func (s *Summary) Describes(ix *Index) bool { return s.of == ix.base }

// Entries returns the number of lists with a summary, or of bitmaps.
func (s *Summary) Entries() int { return s.byLeast.bounds.Len() + len(s.bitmaps) }

// Bytes returns the memory in use.
func (s *Summary) Bytes() int64 {
	size := s.values.Bytes() + int64(len(s.bitmaps))*8*int64(s.of.levels.bounds/64+1)
	for _, e := range []*extremes{&s.byLeast, &s.byMost} {
		size += e.bounds.Bytes() + e.rows.Bytes()
	}
	return size
}

// Candidates returns the set, 64 a word, of the bound IDs whose lists in ix may hold a value from low to high.
// NULL leaves an end open. For a bitmap, low and high are the same value.
func (s *Summary) Candidates(ix *Index, edges *store.Table, low, high column.Bound) []uint64 {
	set := make([]uint64, edges.IDs(s.Link).Dictionary().Len()/64+1)
	if !s.Bitmap {
		s.markRange(edges.Column(s.Column), low, high, set)
	} else if code := s.values.Lookup(low.Value); code != column.None {
		copy(set, s.bitmaps[code%maxBitmaps].All())
	}
	for bound := range ix.Changed() {
		set[bound/64] |= 1 << (bound % 64)
	}
	return set
}

// markRange marks the lists whose greatest value reaches low, and whose least does not pass high.
func (s *Summary) markRange(values *column.Column, low, high column.Bound, set []uint64) {
	n := s.byMost.rows.Len()
	tooLow, fitting := 0, n
	if !low.Value.IsNull() {
		tooLow = values.Search(n, s.byMost.row, low)
	}
	if !high.Value.IsNull() {
		fitting = values.Search(n, s.byLeast.row, high)
	}
	// Of the two ways to the same set, take the one that touches fewer lists.
	if n-tooLow < fitting {
		s.byMost.mark(set, tooLow, n, true)
		s.byLeast.mark(set, fitting, n, false)
	} else {
		s.byLeast.mark(set, 0, fitting, true)
		s.byMost.mark(set, 0, tooLow, false)
	}
}

func (e *extremes) row(i int) uint32 { return e.rows.At(uint32(i)) }

func (e *extremes) mark(set []uint64, from, to int, member bool) {
	for i := from; i < to; i++ {
		if bound := e.bounds.At(uint32(i)); member {
			set[bound/64] |= 1 << (bound % 64)
		} else {
			set[bound/64] &^= 1 << (bound % 64)
		}
	}
}
