package list

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// search narrows sorted lists to a range of one key. It first counts on the key's sketch, if there is one. What is left
// it finds by binary search. All lists of a batch take their steps together, so that the cache misses overlap.
type search struct {
	key     adjacency.Key
	bounds  []openBound // the lower one first
	counted sketchRanges

	goal  goal
	found []uint32 // by list
	// By list that is still searched: which it is, the range that the answer is in, and the limit of its tuple.
	active, from, to, entries []uint32
	limits                    []int64
	keys                      column.Vector
}

// goal is what a binary search looks for: the first entry whose key is NULL, or lies beyond the limit of a bound.
type goal struct {
	values *column.Vector // of the bound, by tuple; nil to look for NULL only
	side   column.Side
	scale  column.Scale
	scaled bool          // the limits are known as ordinals
	copied column.Vector // holds those
}

func newSearch(w *pipeline.Worker, s Search, g *pipeline.Group) search {
	return search{key: s.Key, bounds: openBounds(w, g, lowBound(s.Low), highBound(s.High))}
}

// count narrows lists without a search: the place of a bound in a sorted list is the number of keys below it, and those
// are counted sixteen at a time. It reports whether that has settled all lists.
func (s *search) count(r *listReader) (settled bool) {
	c := &s.counted
	if s.key.Owner != adjacency.Edge || r.w.Context.Off.Has(exec.Vectorize) || !c.find(r, r.Sketch(s.key, r.lists), s.bounds) {
		return false
	}
	settled = c.sketch.Exact
	for from, to := 0, 0; from < len(r.lists); from = to + 1 {
		to = r.NextPatched(r.lists, from)
		long := r.w.Kernels.Narrow(c.sketch.Data, adjacency.SketchWidth, r.lists[from:to], c.byList[from:])
		settled = settled && long == 0 && to == len(r.lists)
	}
	c.sketch = nil
	if settled {
		c.byList = c.byList[:0]
	}
	return settled
}

func (s *search) narrow(r *listReader) {
	// After counting, the ends of a list are mostly right already.
	lowStep, highStep := bisect, fromStart
	if len(s.counted.byList) > 0 {
		lowStep, highStep = fromStart, fromEnd
	}
	if low := s.bounds[0]; low.Side.IsLower() {
		s.aim(r, low)
		s.find(r, lowStep)
		for i := range r.lists {
			r.lists[i].Start = s.found[i]
		}
	}
	// A range is mostly short or empty, and NULLs are mostly absent.
	if high := s.bounds[len(s.bounds)-1]; high.Side.IsLower() {
		s.goal.values, s.goal.scaled = nil, false
		s.find(r, fromEnd)
	} else {
		s.aim(r, high)
		s.find(r, highStep)
	}
	for i := range r.lists {
		r.lists[i].End = s.found[i]
	}
	s.goal.values = nil
	s.goal.scale = column.Scale{}
	s.counted.byList = s.counted.byList[:0]
}

// aim makes a bound the goal.
func (s *search) aim(r *listReader, b openBound) {
	const stepsPerList = 8
	g := &s.goal
	g.values = b.values.Eval()
	g.side = b.Side
	g.scale, g.scaled = r.KeyColumn(s.key).ScaleFor(stepsPerList * len(r.lists))
	if g.scaled {
		g.copied.Reset(column.Ints, 0)
		g.copied.Append(g.values)
		g.scale.Limits(&g.copied, g.side)
	}
}

// passedBy reports whether a key lies beyond a tuple's limit.
func (g *goal) passedBy(key value.Value, tuple int) bool {
	if key.IsNull() || g.values == nil {
		return key.IsNull()
	}
	bound := g.values.Value(tuple)
	if bound.IsNull() {
		return !g.side.IsLower()
	}
	return column.Bound{Value: bound, Side: g.side}.PassedBy(key)
}

// firstStep says where a search looks first.
type firstStep uint8

const (
	bisect firstStep = iota
	fromStart
	fromEnd
)

// find leaves in s.found the first entry of each list that passes the goal.
func (s *search) find(r *listReader, step firstStep) {
	const gallops = 16
	s.begin(r.lists, len(r.runs))
	for round := 0; len(s.active) > 0; round++ {
		s.entries = column.Resize(s.entries, len(s.active))
		from := s.from[:len(s.entries)]
		to := s.to[:len(s.entries)]
		entries := s.entries
		switch {
		case step == fromStart && round == 0:
			copy(entries, from)
		case step == fromEnd && round == 0:
			for j, end := range to {
				entries[j] = end - 1
			}
		default:
			most := uint32(column.None)
			if step == fromStart && round < gallops {
				most = 1 << round / 4
			}
			for j, start := range from {
				entries[j] = start + min((to[j]-start)/2, most)
			}
		}
		r.Keys(s.key, r.lists, s.active, entries, &s.keys)
		s.step(uint32(len(r.runs)))
	}
}

func (s *search) begin(lists []adjacency.List, runs int) {
	n := len(lists)
	s.found = column.Resize(s.found, n)
	s.active = column.Resize(s.active, n)
	s.limits = column.Resize(s.limits, n)
	s.from = column.Resize(s.from, n)
	s.to = column.Resize(s.to, n)
	k := 0
	for i, list := range lists {
		s.found[i] = list.Start
		s.active[k], s.from[k], s.to[k] = uint32(i), list.Start, list.End
		k += column.Bit(list.Start < list.End)
	}
	s.active = s.active[:k]
	for j, list := range s.active {
		s.limits[j] = math.MaxInt64
		if s.goal.scaled {
			s.limits[j] = s.goal.copied.Words[list/uint32(runs)]
		}
	}
}

// step halves the ranges of the active lists, and drops those that are then settled.
func (s *search) step(runs uint32) {
	keys, floor := s.ordinals(runs)
	n := len(s.active)
	entries := s.entries[:n]
	active := s.active
	from := s.from[:n]
	to := s.to[:n]
	limits := s.limits[:n]
	k := 0
	for j, list := range active {
		// Less one, NULL is the greatest key, as it sorts.
		passed := -uint32(column.Bit(keys[j]-1 >= max(limits[j], floor)))
		start := from[j]&passed | (entries[j]+1)&^passed
		end := entries[j]&passed | to[j]&^passed
		s.found[list] = start
		active[k], from[k], to[k], limits[k] = list, start, end, limits[j]
		k += column.Bit(start < end)
	}
	s.active = active[:k]
}

// ordinals returns the keys that were read as ordinals. If they have none, it returns NULL for those that pass the
// goal, and a floor for the limits that only NULL passes.
func (s *search) ordinals(runs uint32) (keys []int64, floor int64) {
	switch {
	case s.goal.values == nil && s.keys.Encoding != column.Mixed:
		return s.keys.Words, math.MaxInt64
	case s.goal.scaled && s.goal.scale.Measures(&s.keys):
		return s.goal.scale.Ordinals(&s.keys), column.NullWord
	}
	words := column.Resize(s.keys.Words, len(s.active))
	for j, list := range s.active {
		if s.goal.passedBy(s.keys.Value(j), int(list/runs)) {
			words[j] = column.NullWord
		} else {
			words[j] = 0
		}
	}
	s.keys.Words = words
	return words, math.MaxInt64
}
