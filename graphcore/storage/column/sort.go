package column

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/value"
)

// Ordinals returns words that compare as the vector's values do, NULL being NullWord. They can be
// compared within this vector only. It may overwrite the vector.
func (v *Vector) Ordinals(collation value.Collation) []int64 {
	v.DecodeInts()
	if s, ok := v.Scale(); ok && s.Measures(v) {
		return s.Ordinals(v)
	}
	if v.Encoding == Codes && collation == value.Binary && v.Dict.WorthRanking(len(v.Words)) {
		Rank(v.Words, v.Dict.Ranks())
		return v.Words
	}
	values := make([]value.Value, v.Len())
	for i := range values {
		values[i] = v.Value(i)
	}
	v.Words = Resize(v.Words, len(values))
	order, rank := sortValues(values, collation), int64(0)
	for i, at := range order {
		if i > 0 && value.Compare(values[order[i-1]], values[at], collation) != 0 {
			rank++
		}
		v.Words[at] = rank
		if values[at].IsNull() {
			v.Words[at] = NullWord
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

// sortValues returns the places of some values in the order of those.
func sortValues(values []value.Value, collation value.Collation) []uint32 {
	order := Iota(len(values))
	notText := func(v value.Value) bool { return v.Kind() != value.Text }
	if collation == value.Binary && !slices.ContainsFunc(values, notText) {
		sortTexts(values, order, make([]int64, len(order)), 0)
	} else {
		slices.SortFunc(order, func(a, b uint32) int { return value.Compare(values[a], values[b], collation) })
	}
	return order
}

// prefixBytes is how much of a text fits a word beside its length.
const prefixBytes = 7

// prefix returns a word that sorts as the start of a text does. Its low bits are above prefixBytes if the text goes on.
func prefix(s string) int64 {
	var head [8]byte
	copy(head[:prefixBytes], s)
	return int64(binary.BigEndian.Uint64(head[:])>>4) | int64(min(len(s), prefixBytes+1))
}

// sortTexts sorts the places of texts that agree on their first bytes: by the next few, and each run of ties by the
// rest. keys is room for a word for each place.
func sortTexts(texts []value.Value, order []uint32, keys []int64, agreed int) {
	// Comparing is faster for a few texts, and its depth does not grow with their length.
	const few, deep = 8, 256
	if len(order) <= few || agreed > deep {
		slices.SortFunc(order, func(a, b uint32) int {
			return strings.Compare(texts[a].Str()[agreed:], texts[b].Str()[agreed:])
		})
		return
	}
	for i, at := range order {
		keys[i] = prefix(texts[at].Str()[agreed:])
	}
	SortBy(order, keys, Order{})
	for from, to := 0, 0; from < len(order); from = to {
		for to < len(order) && keys[to] == keys[from] {
			to++
		}
		if to-from > 1 && len(texts[order[from]].Str()) > agreed+prefixBytes {
			sortTexts(texts, order[from:to], keys[from:to], agreed+prefixBytes)
		}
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

// SortBy sorts items by their keys, stably. It replaces the keys by numbers that ascend with the sorted items, and are
// equal just where their keys were.
func SortBy(items []uint32, keys []int64, order Order) {
	if len(items) < 2 {
		return
	}
	normalize(keys, order)
	r := radixRun{items: items, keys: unsafe.Slice((*uint64)(unsafe.Pointer(&keys[0])), len(items))}
	if len(items) <= shortRun {
		r.insertionSort()
	} else if !slices.IsSorted(r.keys) {
		spare := radixRun{SpareNumbers.Get(len(items)), SpareKeys.Get(len(items))}
		r.sort(spare)
		SpareNumbers.Put(spare.items)
		SpareKeys.Put(spare.keys)
	}
}

// normalize maps keys to unsigned numbers that ascend in the wanted order.
func normalize(keys []int64, order Order) {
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
