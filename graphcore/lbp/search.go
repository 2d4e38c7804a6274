package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// search narrows sorted lists by binary search. All lists of a batch take their steps together, so that the cache misses overlap.
type search struct {
	Search
	low, high evaluator

	from, to        []uint32 // by list: the range that the answer is in
	least           []int64  // by list: one less than the least integer that reaches the limit
	active, entries []uint32
	keys            column.Vector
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

func (s *search) narrow(r *listReader) {
	if s.low != nil {
		s.find(r, s.limit(s.low, s.Low, s.Low.Exclusive), bisect)
		for i := range r.lists {
			r.lists[i].Start = s.from[i]
		}
	}
	// A range is mostly short or empty, and NULLs are mostly absent.
	if s.high != nil {
		s.find(r, s.limit(s.high, s.High, !s.High.Exclusive), fromStart)
	} else {
		s.find(r, limit{}, fromEnd)
	}
	for i := range r.lists {
		r.lists[i].End = s.from[i]
	}
}

// firstStep says where a search looks first.
type firstStep uint8

const (
	bisect firstStep = iota
	fromStart
	fromEnd
)

// find leaves in s.from the entry of each list that reaches the limit. A NULL limit empties the list.
func (s *search) find(r *listReader, l limit, step firstStep) {
	n, runs := len(r.lists), len(r.runs)
	s.from, s.to, s.active, s.least = column.Resize(s.from, n), column.Resize(s.to, n), column.Resize(s.active, n), column.Resize(s.least, n)
	from, to, active, k := s.from, s.to, s.active, 0
	for tuple := range n / runs {
		empty, least := l.values != nil && l.values.IsNull(tuple), int64(nullOrdinal)
		if l.values != nil && l.values.Encoding == column.Ints {
			least = l.values.Words[tuple] - int64(count(!l.beyond))
		} else if l.ranks != nil && !empty {
			least = int64(l.ranks[l.values.Words[tuple]]) - int64(count(!l.beyond))
		}
		for i := tuple * runs; i < (tuple+1)*runs; i++ {
			list := &r.lists[i]
			if empty {
				list.End = list.Start
			}
			from[i], to[i], s.least[i], active[k] = list.Start, list.End, least, uint32(i)
			k += count(list.Start < list.End)
		}
	}
	active = active[:k]
	for round := 0; len(active) > 0; round++ {
		s.entries = column.Resize(s.entries, len(active))
		entries, most := s.entries[:len(active)], uint32(none)
		if step == fromStart && round < 16 {
			most = 1 << round / 2
		}
		for j, i := range active {
			entries[j] = from[i] + min((to[i]-from[i])/2, most)
		}
		for j := 0; step == fromEnd && round == 0 && j < len(active); j++ {
			entries[j] = to[active[j]] - 1
		}
		r.Keys(s.Key, r.lists, active, entries, &s.keys)
		active = s.step(active, uint32(runs), l)
	}
}

// step halves the ranges of the active lists, and returns those that are not yet settled.
func (s *search) step(active []uint32, runs uint32, l limit) []uint32 {
	s.keys.DecodeInts()
	compared := s.keys.Encoding != column.Ints || (l.values != nil && l.values.Encoding != column.Ints)
	if l.ranks != nil && s.keys.Dict == l.values.Dict {
		compared = false
		for j, code := range s.keys.Words {
			if code != null {
				s.keys.Words[j] = int64(l.ranks[code])
			}
		}
	} else if compared {
		s.compareValues(active, runs, l)
	}
	keys, entries, k := s.keys.Words[:len(active)], s.entries[:len(active)], 0
	for j, i := range active {
		// Less one, NULL is the greatest key, as it sorts.
		from, to := entries[j]+1, s.to[i]
		least := s.least[i]
		if compared {
			least = nullOrdinal
		}
		if before := s.from[i]; keys[j]-1 >= least {
			from, to = before, entries[j]
		}
		s.from[i], s.to[i], active[k] = from, to, i
		k += count(from < to)
	}
	return active[:k]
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
