package column

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
)

// Ordinals returns words that compare as the vector's values do, NULL being NullWord. They can be
// compared within this vector only. It may overwrite the vector.
func (v *Vector) Ordinals(collation value.Collation) []int64 {
	v.DecodeInts()
	switch {
	case v.Encoding == Ints:
	case v.Encoding == Floats:
		for i, w := range v.Words {
			if w < 0 && w != NullWord {
				v.Words[i] = w ^ math.MaxInt64
			}
		}
	case v.Encoding == Codes && collation == value.Binary && v.Dict.WorthRanking(len(v.Words)):
		Rank(v.Words, v.Dict.Ranks())
	default:
		values := make([]value.Value, v.Len())
		for i := range values {
			values[i] = v.Value(i)
		}
		v.Words = Resize(v.Words, len(values))
		rankValues(values, collation, v.Words)
		for i, item := range values {
			if item.IsNull() {
				v.Words[i] = NullWord
			}
		}
	}
	return v.Words
}

// Rank replaces codes by their ranks, and leaves NULLs.
func Rank(words []int64, ranks []uint32) {
	for i, w := range words {
		if w != NullWord {
			words[i] = int64(ranks[w])
		}
	}
}

// rankValues sets ranks[i] to the number of distinct values that are less than values[i].
func rankValues[T uint32 | int64](values []value.Value, collation value.Collation, ranks []T) {
	order := Iota(len(values))
	slices.SortFunc(order, func(a, b uint32) int { return value.Compare(values[a], values[b], collation) })
	var rank T
	for i, at := range order {
		if i > 0 && value.Compare(values[order[i-1]], values[at], collation) != 0 {
			rank++
		}
		ranks[at] = rank
	}
}

// Iota returns the numbers below n.
func Iota(n int) []uint32 {
	numbers := make([]uint32, n)
	for i := range numbers {
		numbers[i] = uint32(i)
	}
	return numbers
}

// Order says how SortBy arranges keys.
type Order struct{ Descending, NullsLast bool }

// SortBy sorts items by their keys, stably, with a radix sort. It overwrites keys. To sort by several keys, begin with the last.
func SortBy(items []uint32, keys []int64, order Order) {
	if len(items) < 2 {
		return
	}
	span := normalize(keys, order)
	if slices.IsSortedFunc(keys, func(a, b int64) int { return cmp.Compare(uint64(a), uint64(b)) }) {
		return
	}
	if len(items) <= 32 {
		insertionSort(items, keys)
		return
	}
	total := bits.Len64(span)
	widest := min(11, bits.Len(uint(len(items))))
	passes := (total + widest - 1) / widest
	digit := (total + passes - 1) / passes
	mask := uint64(1)<<digit - 1
	from, to, toKeys := items, make([]uint32, len(items)), []int64(nil)
	starts := make([]uint32, mask+1)
	for shift := 0; shift < total; shift += digit {
		clear(starts)
		for _, key := range keys {
			starts[uint64(key)>>shift&mask]++
		}
		PrefixSums(starts)
		last := shift+digit >= total
		if !last && toKeys == nil {
			toKeys = make([]int64, len(keys))
		}
		for i, key := range keys {
			place := &starts[uint64(key)>>shift&mask]
			if to[*place] = from[i]; !last {
				toKeys[*place] = key
			}
			*place++
		}
		from, to, keys, toKeys = to, from, toKeys, keys
	}
	copy(items, from)
}

// normalize maps keys to unsigned numbers that ascend in the wanted order, and returns the greatest possible.
func normalize(keys []int64, order Order) uint64 {
	least, most := int64(math.MaxInt64), int64(math.MinInt64)
	for _, key := range keys {
		if key != NullWord {
			least, most = min(least, key), max(most, key)
		}
	}
	least = min(least, most)
	span := uint64(most-least) + 1
	null, shift := uint64(0), uint64(1)
	if order.NullsLast {
		null, shift = span, 0
	}
	for i, key := range keys {
		switch {
		case key == NullWord:
			keys[i] = int64(null)
		case order.Descending:
			keys[i] = int64(uint64(most-key) + shift)
		default:
			keys[i] = int64(uint64(key-least) + shift)
		}
	}
	return span
}

func insertionSort(items []uint32, keys []int64) {
	for i := 1; i < len(items); i++ {
		item, key, j := items[i], keys[i], i
		for ; j > 0 && uint64(keys[j-1]) > uint64(key); j-- {
			items[j], keys[j] = items[j-1], keys[j-1]
		}
		items[j], keys[j] = item, key
	}
}

// PrefixSums replaces each count by the sum of those before it, and returns the total.
func PrefixSums(counts []uint32) (total uint32) {
	for i, count := range counts {
		counts[i], total = total, total+count
	}
	return total
}

// SortRows sorts rows by their values in the column, stably.
func (c *Column) SortRows(rows []uint32, collation value.Collation, order Order) {
	var v Vector
	c.Gather(rows, &v)
	SortBy(rows, v.Ordinals(collation), order)
}
