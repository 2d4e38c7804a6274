package lbp

import (
	"github.com/aplusdb/aplus/graphcore/adjacency"
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/value"
)

// search narrows sorted lists by binary search. All lists of a batch take their steps together, so that the cache misses overlap.
type search struct {
	Search
	low, high evaluator

	found []uint32 // by list
	// By list that is still searched: which it is, the range that the answer is in, and
	// one less than the least integer that reaches the limit.
	active, from, to, entries []uint32
	least, words              []int64
	keys                      column.Vector

	counted narrowRanges
}

func (w *worker) newSearch(s Search, g *group) search {
	op := search{Search: s}
	if s.Low.Expr != nil {
		op.low = w.compile(s.Low.Expr, g)
	}
	if s.High.Expr != nil {
		op.high = w.compile(s.High.Expr, g)
	}
	return op
}

// limit is what a search looks for: the first entry whose key is NULL, or at least (or beyond) a tuple's value.
type limit struct {
	values *column.Vector // nil to look for NULL only
	beyond bool
	ranks  []uint32 // if the values are codes, which then compare by rank
}

func comparands(e evaluator, affinity value.Affinity) *column.Vector {
	v := e.eval()
	if v.DecodeInts(); affinity > value.AffinityBlob && (v.Encoding > column.Floats || affinity == value.AffinityText) {
		v.Widen()
		for i, item := range v.Values {
			v.Values[i] = affinity.Apply(item)
		}
		v.Narrow()
	}
	return v
}

func (s *search) limit(e evaluator, c Comparand, beyond bool) limit {
	l := limit{values: comparands(e, c.Affinity), beyond: beyond}
	if l.values.Encoding == column.Codes && l.values.Dict.WorthRanking(8*l.values.Len()) {
		l.ranks = l.values.Dict.Ranks()
	}
	return l
}

// integerBounds returns each tuple's bounds, or only one for a constant, or nil for one that is absent or not all integers.
func (s *search) integerBounds() (low, high []int64) {
	words := func(e evaluator, c Comparand) []int64 {
		if e == nil {
			return nil
		}
		v := comparands(e, c.Affinity)
		if v.Encoding != column.Ints {
			return nil
		}
		if _, same := e.(*broadcast); same {
			return v.Words[:1]
		}
		return v.Words
	}
	return words(s.low, s.Low), words(s.high, s.High)
}

// count narrows whole partitions without a search: the place of a bound in a sorted list is the number of keys below it,
// and where the table stores a list's keys side by side, those are counted sixteen at a time. It reports whether no list is left.
func (s *search) count(r *listReader) bool {
	c := &s.counted
	ok := s.Key.Owner == adjacency.Edge && r.ListsAreRows() && !r.w.ctx.Off.Has(exec.Vectorize) && c.open(r, s.Key.Column) &&
		(s.low == nil || c.raise(comparands(s.low, s.Low.Affinity), int64(count(s.Low.Exclusive)))) &&
		(s.high == nil || c.lower(comparands(s.high, s.High.Affinity), -int64(count(s.High.Exclusive))))
	if ok {
		c.deal(r)
		for from, to := 0, 0; from < len(r.lists); from = to + 1 {
			to = r.NextPatched(r.lists, from)
			left := r.w.kernels.Narrow(c.Data, c.Width, r.lists[from:to], c.ranges[from:])
			ok = ok && left == 0 && to == len(r.lists)
		}
	}
	c.Data = nil
	return ok
}

func (s *search) narrow(r *listReader) {
	if s.low != nil {
		s.find(r, s.limit(s.low, s.Low, s.Low.Exclusive), bisect)
		for i := range r.lists {
			r.lists[i].Start = s.found[i]
		}
	}
	// A range is mostly short or empty, and NULLs are mostly absent.
	if s.high != nil {
		s.find(r, s.limit(s.high, s.High, !s.High.Exclusive), fromStart)
	} else {
		s.find(r, limit{beyond: true}, fromEnd)
	}
	for i := range r.lists {
		r.lists[i].End = s.found[i]
	}
}

// firstStep says where a search looks first.
type firstStep uint8

const (
	bisect firstStep = iota
	fromStart
	fromEnd
)

// find leaves in s.found the entry of each list that reaches the limit. A NULL limit empties the list.
func (s *search) find(r *listReader, l limit, step firstStep) {
	s.begin(r.lists, len(r.runs), l)
	for round := 0; len(s.active) > 0; round++ {
		s.entries = column.Resize(s.entries, len(s.active))
		from, to, entries := s.from[:len(s.entries)], s.to[:len(s.entries)], s.entries
		switch {
		case step == fromStart && round == 0:
			copy(entries, from)
		case step == fromEnd && round == 0:
			for j, end := range to {
				entries[j] = end - 1
			}
		default:
			most := uint32(none)
			if step == fromStart && round < 16 {
				most = 1 << round / 4
			}
			for j, start := range from {
				entries[j] = start + min((to[j]-start)/2, most)
			}
		}
		r.Keys(s.Key, r.lists, s.active, entries, &s.keys)
		s.step(uint32(len(r.runs)), l)
	}
}

func (s *search) begin(lists []adjacency.List, runs int, l limit) {
	n := len(lists)
	s.found, s.active, s.least = column.Resize(s.found, n), column.Resize(s.active, n), column.Resize(s.least, n)
	s.from, s.to = column.Resize(s.from, n), column.Resize(s.to, n)
	words, inclusive := s.limitWords(l, n/runs), int64(count(!l.beyond))
	found, active, from, to, least, k := s.found[:n], s.active[:n], s.from[:n], s.to[:n], s.least[:n], 0
	for i, tuple, run := 0, 0, 0; i < n; i++ {
		list, word := &lists[i], words[tuple]
		if word == null {
			list.End = list.Start
		}
		found[i], active[k], from[k], to[k], least[k] = list.Start, uint32(i), list.Start, list.End, word-inclusive
		k += count(list.Start < list.End)
		if run++; run == runs {
			tuple, run = tuple+1, 0
		}
	}
	s.active = active[:k]
}

// limitWords returns each tuple's limit as an integer or rank; for other values, only whether it is NULL.
func (s *search) limitWords(l limit, tuples int) []int64 {
	if l.values != nil && l.values.Encoding == column.Ints {
		return l.values.Words
	}
	s.words = column.Resize(s.words, tuples)
	column.Repeat(s.words, nullOrdinal)
	for i := 0; l.values != nil && i < tuples; i++ {
		if l.values.IsNull(i) {
			s.words[i] = null
		} else if l.ranks != nil {
			s.words[i] = int64(l.ranks[l.values.Words[i]])
		}
	}
	return s.words
}

// step halves the ranges of the active lists, and drops those that are then settled.
func (s *search) step(runs uint32, l limit) {
	s.keys.DecodeInts()
	var floor int64 = null
	if l.ranks != nil && s.keys.Dict == l.values.Dict {
		for j, code := range s.keys.Words {
			if code != null {
				s.keys.Words[j] = int64(l.ranks[code])
			}
		}
	} else if s.keys.Encoding != column.Ints || (l.values != nil && l.values.Encoding != column.Ints) {
		s.compareValues(s.active, runs, l)
		floor = nullOrdinal
	}
	n := len(s.active)
	keys, entries, active, from, to, least, k := s.keys.Words[:n], s.entries[:n], s.active, s.from[:n], s.to[:n], s.least[:n], 0
	for j, list := range active {
		// Less one, NULL is the greatest key, as it sorts.
		reached := -uint32(count(keys[j]-1 >= max(least[j], floor)))
		start, end := from[j]&reached|(entries[j]+1)&^reached, entries[j]&reached|to[j]&^reached
		s.found[list], active[k], from[k], to[k], least[k] = start, list, start, end, least[j]
		k += count(start < end)
	}
	s.active = active[:k]
}

// compareValues replaces keys that are not integers by NULL where they reach the limit.
func (s *search) compareValues(active []uint32, runs uint32, l limit) {
	words := column.Resize(s.keys.Words, len(active))
	for j, i := range active {
		key := s.keys.Value(j)
		if words[j] = null + 1; key.IsNull() ||
			(l.values != nil && value.Compare(key, l.values.Value(int(i/runs)), value.Binary) >= count(l.beyond)) {
			words[j] = null
		}
	}
	s.keys.Words = words
}
