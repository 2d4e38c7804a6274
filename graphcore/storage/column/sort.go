package column

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Ordinals returns words that compare as the vector's values do, NULL being NullWord. They can be
// compared within this vector only. It may overwrite the vector.
func (v *Vector) Ordinals(collation value.Collation) []int64 { return v.OrdinalsIn(nil, collation) }

// OrdinalsIn is Ordinals for a long vector. It takes the arrays that it needs from an arena.
func (v *Vector) OrdinalsIn(mem *spill.Arena, collation value.Collation) []int64 {
	v.DecodeInts()
	if s, ok := v.Scale(); ok && s.Measures(v) {
		return s.Ordinals(v)
	}
	if v.Encoding == Codes && collation == value.Binary && v.Dict.WorthRanking(len(v.Words)) {
		Rank(v.Words, v.Dict.Ranks())
		return v.Words
	}
	if v.Encoding != Codes {
		v.Widen()
	}
	at := func(i uint32) value.Value { return v.Value(int(i)) }
	order := Ascend(spill.Make[uint32](mem, v.Len()), 0)
	defer spill.Free(mem, order)
	sortValues(mem, order, at, collation)
	if cap(v.Words) < len(order) {
		v.Words = spill.Make[int64](mem, len(order))
	}
	words, rank := v.Words[:len(order)], int64(0)
	var previous value.Value
	for i, place := range order {
		item := at(place)
		if i > 0 && value.Compare(previous, item, collation) != 0 {
			rank++
		}
		words[place], previous = rank, item
		if item.IsNull() {
			words[place] = NullWord
		}
	}
	v.Words = words
	return words
}

// Rank replaces codes by their ranks, and leaves NULLs.
func Rank(words []int64, ranks []uint32) {
	for i, w := range words {
		if w != NullWord {
			words[i] = int64(ranks[w])
		}
	}
}

// sortValues sorts places by their values.
func sortValues(mem *spill.Arena, order []uint32, at func(place uint32) value.Value, collation value.Collation) {
	all := func(kind value.Kind) bool {
		return !slices.ContainsFunc(order, func(place uint32) bool { return at(place).Kind() != kind })
	}
	scratch := mem.Scratch()
	defer scratch.Release()
	switch {
	case all(value.Int):
		keys := spill.Make[int64](scratch, len(order))
		for i, place := range order {
			keys[i] = at(place).Int()
		}
		SortBy(scratch, order, keys, Order{})
	case collation == value.Binary && all(value.Text):
		sortTexts(scratch, at, order, spill.Make[int64](scratch, len(order)), 0)
	default:
		slices.SortFunc(order, func(a, b uint32) int { return value.Compare(at(a), at(b), collation) })
	}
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
func sortTexts(mem *spill.Arena, at func(place uint32) value.Value, order []uint32, keys []int64, agreed int) {
	// Comparing is faster for a few texts, and its depth does not grow with their length.
	const few, deep = 8, 256
	if len(order) <= few || agreed > deep {
		slices.SortFunc(order, func(a, b uint32) int {
			return strings.Compare(at(a).Str()[agreed:], at(b).Str()[agreed:])
		})
		return
	}
	for i, place := range order {
		keys[i] = prefix(at(place).Str()[agreed:])
	}
	SortBy(mem, order, keys, Order{})
	for from, to := 0, 0; from < len(order); from = to {
		for to < len(order) && keys[to] == keys[from] {
			to++
		}
		if to-from > 1 && len(at(order[from]).Str()) > agreed+prefixBytes {
			sortTexts(mem, at, order[from:to], keys[from:to], agreed+prefixBytes)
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
func SortBy(mem *spill.Arena, items []uint32, keys []int64, order Order) {
	if len(items) < 2 {
		return
	}
	normalize(keys, order)
	r := radixRun{items: items, keys: unsafe.Slice((*uint64)(unsafe.Pointer(&keys[0])), len(items))}
	switch {
	case len(items) <= shortRun:
		r.insertionSort()
	case slices.IsSorted(r.keys):
	default:
		if len(items) > keptItems {
			mem = mem.Scratch()
			defer mem.Release()
		}
		spare := radixRun{SpareNumbers.Get(mem, len(items)), SpareKeys.Get(mem, len(items))}
		if n := r.stretches(); len(items) > cachedRun && stretchLength*n <= len(items) {
			r.sortStretches(spare, n)
		} else {
			r.sort(spare)
		}
		SpareNumbers.Put(mem, spare.items)
		SpareKeys.Put(mem, spare.keys)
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
func (c *Column) SortRows(mem *spill.Arena, rows []uint32, collation value.Collation, order Order) {
	scratch := mem.Scratch()
	defer scratch.Release()
	v := Vector{Words: spill.Make[int64](scratch, len(rows)+kernel.Slack)}
	c.Gather(rows, &v)
	SortBy(scratch, rows, v.OrdinalsIn(scratch, collation), order)
}
