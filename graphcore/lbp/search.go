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

func (s *search) narrow(r *listReader) {
	if s.low != nil {
		s.find(r, limit{comparands(s.low, s.Low.Affinity), s.Low.Exclusive}, bisect)
		for i := range r.lists {
			r.lists[i].Start = s.from[i]
		}
	}
	// A range is mostly short or empty, and NULLs are mostly absent.
	if s.high != nil {
		s.find(r, limit{comparands(s.high, s.High.Affinity), !s.High.Exclusive}, fromStart)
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
	n, runs := len(r.lists), uint32(len(r.runs))
	s.from, s.to, s.active = column.Resize(s.from, n), column.Resize(s.to, n), column.Resize(s.active, n)
	k := 0
	for i := range uint32(n) {
		list := &r.lists[i]
		if l.values != nil && l.values.IsNull(int(i/runs)) {
			list.End = list.Start
		}
		s.from[i], s.to[i], s.active[k] = list.Start, list.End, i
		k += count(list.Start < list.End)
	}
	for round, active := uint32(0), s.active[:k]; len(active) > 0; round++ {
		s.entries = column.Resize(s.entries, len(active))
		for j, i := range active {
			offset := (s.to[i] - s.from[i]) / 2
			if step == fromStart && round < 16 {
				offset = min(offset, 1<<round/2)
			} else if step == fromEnd && round == 0 {
				offset = s.to[i] - s.from[i] - 1
			}
			s.entries[j] = s.from[i] + offset
		}
		r.Keys(s.Key, r.lists, active, s.entries, &s.keys)
		active = s.step(active, runs, l)
	}
}

// step halves the ranges of the active lists, and returns those that are not yet settled.
func (s *search) step(active []uint32, runs uint32, l limit) []uint32 {
	s.keys.DecodeInts()
	ints, k := s.keys.Encoding == column.Ints && l.values != nil && l.values.Encoding == column.Ints, 0
	for j, i := range active {
		var reached int
		if ints {
			key, bound := s.keys.Words[j], l.values.Words[i/runs]
			reached = count(key == null) | count(key > bound) | count(key == bound)&^count(l.beyond)
		} else if key := s.keys.Value(j); key.IsNull() {
			reached = 1
		} else if l.values != nil {
			reached = count(value.Compare(key, l.values.Value(int(i/runs)), value.Binary) >= count(l.beyond))
		}
		from, to := s.entries[j]+1, s.to[i]
		if reached != 0 {
			from, to = s.from[i], s.entries[j]
		}
		s.from[i], s.to[i], active[k] = from, to, i
		k += count(from < to)
	}
	return active[:k]
}
