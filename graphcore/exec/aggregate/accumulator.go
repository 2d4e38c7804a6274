package aggregate

import (
	"math"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Func is an aggregate that does not depend on the order of its rows, so it can be computed in parts.
type Func uint8

// The aggregates.
const (
	Count Func = iota
	Sum
	Total
	Avg
	Min
	Max
)

// FuncNames holds the name of each Func.
var FuncNames = []string{"count", "sum", "total", "avg", "min", "max"}

// accumulator holds one aggregate for all groups. Small integers stay in plain arrays; any other value brings in the
// general state.
type accumulator struct {
	ctx       *exec.Context
	fn        Func
	collation value.Collation

	counts []int64 // of rows for Count; of the integers in words for sums
	// words holds sums, or the best integer: flipped for Min so that greater is better, less NULL so that zero is none.
	words []int64
	// If it adapts, Min and Max keep in words the ordinals of the first encoding that has some, and not just integers.
	adapts   bool
	encoding column.Encoding
	dict     *column.Dictionary

	sums []function.Sum
	best column.Cells

	theirWords, theirCounts []int64 // of the batch being merged

	borrowed  bool  // counts and words are another worker's too
	unchecked int   // words that addSmall has added
	overflow  int64 // negative if a count overflowed
}

var spareSums column.Pool[function.Sum]

func (a *accumulator) reset() {
	if a.borrowed {
		a.counts, a.words, a.borrowed = nil, nil, false
	}
	a.counts = column.SpareWords.Put(a.ctx.Arena(), a.counts)
	a.words = column.SpareWords.Put(a.ctx.Arena(), a.words)
	spareSums.Put(a.ctx.Arena(), a.sums)
	a.sums = nil
	a.best.Reset(a.ctx.Arena())
	a.unchecked = 0
	a.overflow = 0
	a.encoding, a.dict = column.Unset, nil
}

func (a *accumulator) grow(groups int) {
	if a.fn < Min {
		a.counts = column.SpareWords.Extend(a.ctx.Arena(), a.counts, groups)
	}
	if a.fn != Count {
		a.words = column.SpareWords.Extend(a.ctx.Arena(), a.words, groups)
	}
}

func (a *accumulator) bytes() int {
	return 8*(cap(a.counts)+cap(a.words)) + 64*cap(a.sums) + a.best.Bytes()
}

func (a *accumulator) sum(group uint32) *function.Sum {
	a.sums = spareSums.Extend(a.ctx.Arena(), a.sums, len(a.words))
	return &a.sums[group]
}

// add adds a batch of n values, or of rows if v is nil. Without groups all are of group 0; without weights each
// counts once.
func (a *accumulator) add(n int, groups []uint32, v *column.Vector, weights []int64) {
	if v != nil && a.fn != Count {
		v.DecodeInts()
	}
	switch {
	case a.fn == Count:
		a.count(n, groups, v, weights)
	case v.Encoding == column.Floats && a.fn < Min && weights == nil:
		a.sums = spareSums.Extend(a.ctx.Arena(), a.sums, len(a.words))
		function.AddFloats(a.sums, groups, v.Words)
	case v.Encoding == column.Floats && a.fn < Min:
		a.sums = spareSums.Extend(a.ctx.Arena(), a.sums, len(a.words))
		for i, word := range v.Words {
			if word != column.NullWord {
				a.sums[at(groups, i, 0)].AddFloat(math.Float64frombits(uint64(word)), at(weights, i, 1))
			}
		}
	case a.fn >= Min && a.takes(v):
		a.offerAll(groups, v.Ordinals(value.Binary))
	case v.Encoding != column.Ints || a.fn >= Min:
		v.Widen()
		for i := range n {
			a.addValue(at(groups, i, 0), v.Value(i), at(weights, i, 1))
		}
	case weights == nil && a.addSmall(groups, v.Words):
	default:
		for i, word := range v.Words {
			group, weight := at(groups, i, 0), at(weights, i, 1)
			if sum := a.words[group]; uint64(word+1<<31)|uint64(weight)<<2 < 1<<32 && weight < 1<<30 &&
				uint64(sum+1<<62) < 1<<63 {
				a.words[group] = sum + word*weight
				a.counts[group] += weight
			} else if word != column.NullWord {
				a.sum(group).AddInt(word, weight)
			}
		}
	}
}

// takes reports whether the ordinals of a vector can be kept in words.
func (a *accumulator) takes(v *column.Vector) bool {
	scale, ok := v.Scale()
	if !ok || !scale.Measures(v) || (!a.adapts && v.Encoding != column.Ints) {
		return false
	}
	if a.encoding == column.Unset {
		a.encoding, a.dict = v.Encoding, v.Dict
	}
	return a.encoding == v.Encoding && a.dict == v.Dict
}

// bestWord returns the value that words holds for a group of Min or Max.
func (a *accumulator) bestWord(group int) value.Value {
	return column.DecodeOrdinal(max(a.encoding, column.Ints), a.rank(a.words[group]), a.dict) // rank is its own inverse
}

func at[T any](s []T, i int, otherwise T) T {
	if s == nil {
		return otherwise
	}
	return s[i]
}

// addSmall adds words without a check of each sum, if none is NULL or large.
func (a *accumulator) addSmall(groups []uint32, words []int64) bool {
	var total int64
	var large uint64
	for _, word := range words {
		total, large = total+word, large|uint64(word+1<<31)
	}
	// A checked sum stays within 2^62+2^61. So many unchecked numbers of 31 bits add less than 2^61 to it.
	if large >= 1<<32 || a.unchecked+len(words) >= 1<<29 {
		return false
	}
	a.unchecked += len(words)
	if groups == nil {
		a.words[0] += total
		a.counts[0] += int64(len(words))
		return true
	}
	sums, counts := a.words, a.counts[:len(a.words)]
	for i, group := range groups[:len(words)] {
		sums[group] += words[i]
		counts[group]++
	}
	return true
}

func (a *accumulator) offerAll(groups []uint32, words []int64) {
	best, sign := a.words, 1-2*int64(column.Bit(a.fn == Min))
	if groups == nil {
		most := uint64(best[0])
		for _, word := range words {
			most = max(most, uint64(word*sign^column.NullWord))
		}
		best[0] = int64(most)
		return
	}
	for i, group := range groups[:len(words)] {
		if rank := words[i]*sign ^ column.NullWord; uint64(rank) > uint64(best[group]) {
			best[group] = rank
		}
	}
}

func (a *accumulator) count(n int, groups []uint32, v *column.Vector, weights []int64) {
	counts, overflow := a.counts, a.overflow
	switch {
	case v != nil:
		for i := range n {
			counts[at(groups, i, 0)] += at(weights, i, 1) * int64(column.Bit(!v.IsNull(i)))
			overflow |= counts[at(groups, i, 0)]
		}
	case groups == nil && weights == nil:
		counts[0] += int64(n)
	case groups == nil:
		total := counts[0]
		for _, weight := range weights {
			total += weight
			overflow |= total
		}
		counts[0] = total
	case weights == nil:
		for _, group := range groups {
			counts[group]++
		}
	default:
		for i, group := range groups {
			counts[group] += weights[i]
			overflow |= counts[group]
		}
	}
	a.overflow = overflow
}

// rank maps an integer to a number that is greater, as an unsigned one, the better the integer is. NULL gives 0.
func (a *accumulator) rank(word int64) int64 {
	if a.fn == Min {
		word = -word
	}
	return word ^ column.NullWord
}

func (a *accumulator) offer(group uint32, rank int64) {
	a.words[group] = int64(max(uint64(a.words[group]), uint64(rank)))
}

func (a *accumulator) addValue(group uint32, v value.Value, weight int64) {
	switch {
	case v.IsNull():
	case a.fn < Min:
		a.sum(group).Add(v, weight)
	default:
		known := a.best.At(int(group))
		if best := a.better(known, v); !value.Identical(best, known) {
			a.best.Set(a.ctx.Arena(), int(group), best)
		}
	}
}

func (a *accumulator) better(best, v value.Value) value.Value {
	order := value.Compare(v, best, a.collation)
	if best.IsNull() || (!v.IsNull() && order != 0 && (order < 0) == (a.fn == Min)) {
		return v
	}
	return best
}

// borrow makes the accumulator add to the arrays of another, whose worker has other groups.
func (a *accumulator) borrow(from *accumulator) {
	a.counts, a.words, a.borrowed = from.counts, from.words, true
}

// absorb adds each group of other to the same group.
func (a *accumulator) absorb(other *accumulator) {
	a.overflow |= other.overflow
	switch {
	case other.borrowed:
	case a.fn >= Min:
		for group, rank := range other.words {
			a.offer(uint32(group), rank)
		}
	case a.fn == Count:
		counts := a.counts[:len(other.counts)]
		for group, n := range other.counts {
			counts[group] += n
			a.overflow |= counts[group]
		}
	default:
		a.mergeSums(other.words, other.counts, column.Iota(len(other.words)), nil)
	}
	for group := range other.sums {
		if other.sums[group].Count() != 0 {
			a.sum(uint32(group)).Merge(&other.sums[group], 1)
		}
	}
	for group := range other.best.Len() {
		a.addValue(uint32(group), other.best.At(group), 1)
	}
}

// merge adds group from[i] of other to group into[i], times[i] times. Without into all go to group 0; without times,
// once.
func (a *accumulator) merge(other *accumulator, from, into []uint32, times []int64) {
	a.overflow |= other.overflow
	// Reading all of the other's first lets the cache misses overlap.
	read := func(into *[]int64, words []int64) []int64 {
		*into = column.Resize(*into, len(from))
		kernel.Best().GatherWords(words, from, *into)
		return *into
	}
	switch {
	case a.fn >= Min:
		if a.encoding == column.Unset {
			a.encoding, a.dict = other.encoding, other.dict
		}
		alike := !a.adapts || (a.encoding == other.encoding && a.dict == other.dict)
		for i, rank := range read(&a.theirWords, other.words) {
			if alike {
				a.offer(at(into, i, 0), rank)
			} else {
				a.addValue(at(into, i, 0), other.bestWord(int(from[i])), 1)
			}
			if int(from[i]) < other.best.Len() {
				a.addValue(at(into, i, 0), other.best.At(int(from[i])), 1)
			}
		}
	case a.fn == Count:
		counts := read(&a.theirCounts, other.counts)
		for i, n := range times {
			counts[i] *= n // no more than the tuple's weight
		}
		a.count(len(from), into, nil, counts)
	default:
		a.mergeSums(read(&a.theirWords, other.words), read(&a.theirCounts, other.counts), into, times)
		kernel.Prefetch(unsafe.Pointer(unsafe.SliceData(other.sums)), unsafe.Sizeof(function.Sum{}),
			uint32(len(other.sums)), from)
		for i := 0; other.sums != nil && i < len(from); i++ {
			if int(from[i]) < len(other.sums) {
				a.sum(at(into, i, 0)).Merge(&other.sums[from[i]], at(times, i, 1))
			}
		}
	}
}

func (a *accumulator) mergeSums(words, counts []int64, into []uint32, times []int64) {
	for i, word := range words {
		group, n := at(into, i, 0), at(times, i, 1)
		if sum := a.words[group]; math.Abs(float64(word)*float64(n)) < 1<<61 && uint64(sum+1<<62) < 1<<63 {
			a.words[group] = sum + word*n
			a.counts[group] += counts[i] * n
			continue
		}
		var part function.Sum
		part.AddInts(word, counts[i])
		a.sum(group).Merge(&part, n)
	}
}

// results sets out to an aggregate of a range of groups. A sum's accumulator serves Sum, Total and Avg.
func (a *accumulator) results(fn Func, from, to int, out *column.Vector) error {
	switch {
	case a.overflow < 0:
		return pipeline.ErrOverflow
	case fn == Count:
		out.Reset(column.Ints, to-from)
		copy(out.Words, a.counts[from:])
		return nil
	case fn == Sum && a.sums == nil:
		out.Reset(column.Ints, to-from)
		for i, count := range a.counts[from:to] {
			out.Words[i] = a.words[from+i]
			if count == 0 {
				out.Words[i] = column.NullWord
			}
		}
		return nil
	}
	out.Reset(column.Mixed, to-from)
	for i := range out.Values {
		var err error
		out.Values[i], err = a.result(fn, from+i)
		if err != nil {
			return err
		}
	}
	out.Narrow()
	return nil
}

func (a *accumulator) result(fn Func, group int) (value.Value, error) {
	if fn >= Min {
		best := a.bestWord(group)
		if group < a.best.Len() {
			best = a.better(best, a.best.At(group))
		}
		return best, nil
	}
	var sum function.Sum
	if group < len(a.sums) {
		sum = a.sums[group]
	}
	sum.AddInts(a.words[group], a.counts[group])
	switch fn {
	case Total:
		return sum.Total(), nil
	case Avg:
		return sum.Avg(), nil
	}
	return sum.Sum()
}
