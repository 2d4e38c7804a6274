package adjacency

import (
	"math"
	"math/bits"

	"github.com/aplusdb/aplus/graphcore/column"
)

// fences hold, for each list of a view that is sorted by an integer column of its edges, about its least and its
// greatest key. They spare most searches for a narrow range the cache misses of reading an offset and then a key.
type fences struct {
	base  int64
	shift int
	lists []fence // by bound ID, then by partition
}

// fence is two keys less base, shifted to fit a byte. An empty list's least is above its most.
type fence struct{ least, most uint8 }

// buildFences returns the fences of some lists, or nil if their keys are not integers or the lists are too short to pay for them.
func buildFences(keys *column.Column, rows, starts []uint32) *fences {
	lists := len(starts) - 1
	if keys.Encoding() != column.Ints || 5*lists > len(rows) {
		return nil
	}
	ends := make([][2]int64, lists)
	least, most := int64(math.MaxInt64), int64(math.MinInt64)
	for i := range ends {
		list := rows[starts[i]:starts[i+1]]
		for len(list) > 0 && keys.Word(list[len(list)-1]) == column.NullWord {
			list = list[:len(list)-1]
		}
		if ends[i] = [2]int64{1, 0}; len(list) > 0 {
			ends[i] = [2]int64{keys.Word(list[0]), keys.Word(list[len(list)-1])}
			least, most = min(least, ends[i][0]), max(most, ends[i][1])
		}
	}
	f := &fences{base: least, shift: max(0, bits.Len64(uint64(most-least))-8), lists: make([]fence, lists)}
	for i, end := range ends {
		if f.lists[i] = (fence{1, 0}); end[0] <= end[1] {
			f.lists[i] = fence{f.step(end[0]), f.step(end[1])}
		}
	}
	return f
}

// step rounds a key to a byte, keeping the order of keys.
func (f *fences) step(key int64) uint8 {
	return uint8(min(uint64(max(key, f.base)-f.base)>>f.shift, math.MaxUint8))
}

// Fenced reports whether the index was built with fences.
func (ix *Index) Fenced() bool { return ix.fences != nil }

// SiftRange is Sift for the bound IDs that may have, in some runs of one partition each, an entry whose first
// sort key lies from low[i] to high[i]. A bound of length 1 holds for all, and one of length 0 is none.
func (r *Reader) SiftRange(bounds []uint32, runs []Run, low, high []int64, selected []uint32) ([]uint32, bool) {
	f, l := r.index.fences, r.index.levels
	if f == nil || l.bounds == 0 {
		return nil, false
	}
	r.scratch = column.Resize(r.scratch, 3*len(bounds))
	from, to, misses := r.scratch[:len(bounds)], r.scratch[len(bounds):][:len(bounds)], r.scratch[2*len(bounds):][:len(bounds)]
	f.steps(low, 0, from)
	f.steps(high, math.MaxUint8, to)
	column.Repeat(misses, math.MaxUint32)
	for _, run := range runs {
		lists, partitions, last := f.lists[min(run.From, l.partitions-1):], l.partitions, l.bounds-1
		for i, bound := range bounds {
			// A difference wraps around if the ranges do not overlap.
			list := lists[min(bound, last)*partitions]
			least, most := uint32(list.least), uint32(list.most)
			misses[i] &= (to[i] - least) | (most - from[i]) | (most - least)
		}
	}
	if !r.index.patches.Empty() {
		for _, place := range r.index.touched.among(bounds, selected) {
			misses[place] = 0
		}
	}
	k := 0
	for i, miss := range misses {
		selected[k] = uint32(i)
		k += int(^miss >> 31)
	}
	return selected[:k], true
}

func (f *fences) steps(keys []int64, otherwise uint8, out []uint32) {
	if len(keys) == 1 {
		otherwise = f.step(keys[0])
	}
	if len(keys) <= 1 {
		column.Repeat(out, uint32(otherwise))
		return
	}
	for i, key := range keys {
		out[i] = uint32(f.step(key))
	}
}
