package adjacency

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// maxPartitions bounds the partitions that the levels address directly. Keys
// that would make more become leading sort keys, and are found by binary search.
const maxPartitions = 64

// partitions holds the key values of each partition. Those of the base are sorted; later ones follow.
type partitions [][]value.Value

func samePartition(a, b []value.Value) bool { return slices.EqualFunc(a, b, value.Identical) }

// number returns the partition with some key values, adding it to a copy of ps if it is new.
func (ps *partitions) number(values []value.Value) int {
	i := slices.IndexFunc(*ps, func(p []value.Value) bool { return samePartition(p, values) })
	if i < 0 {
		i, *ps = len(*ps), append(slices.Clip(*ps), slices.Clone(values))
	}
	return i
}

// partition splits rows by as many of keys as give at most limit partitions. It returns each row's partition.
func partition(
	mem *spill.Arena, p *properties, keys []Key, rows []uint32, limit int,
) (ps partitions, numbers []uint8, depth int) {
	ps, numbers = partitions{nil}, spill.Make[uint8](mem, len(rows))
	for _, key := range keys {
		finer, finerNumbers, ok := refine(mem, p, key, rows, ps, numbers, limit)
		if !ok {
			break
		}
		ps, numbers, depth = finer, finerNumbers, depth+1
	}
	sorted := slices.Clone(ps)
	slices.SortStableFunc(sorted, func(a, b []value.Value) int { return slices.CompareFunc(a, b, compareNullLast) })
	var renumbered [maxPartitions]uint8
	for i, values := range ps {
		renumbered[i] = uint8(sorted.number(values))
	}
	for i, n := range numbers {
		numbers[i] = renumbered[n]
	}
	return sorted, numbers, depth
}

// refine splits partitions by one more key.
func refine(
	mem *spill.Arena, p *properties, key Key, rows []uint32, coarse partitions, numbers []uint8, limit int,
) (fine partitions, out []uint8, ok bool) {
	type sighting struct {
		word int64
		kind uint16 // the encoding and the coarse partition; 0 matches nothing
		fine uint8
	}
	var seen [256]sighting // spares nearly all rows the search by value
	var v column.Vector
	out = spill.Make[uint8](mem, len(rows))
	for first := 0; first < len(rows); first += column.BlockSize {
		end := min(first+column.BlockSize, len(rows))
		p.ofRows(key, rows[first:end], &v)
		mixed := v.Encoding == column.Mixed
		encoding := uint16(v.Encoding) << 8
		words := v.Words
		batch := out[first:end]
		for i, number := range numbers[first:end] {
			var word int64
			if !mixed {
				word = words[i]
			}
			last := &seen[uint8(word)+number*37]
			if kind := encoding | uint16(number); mixed || last.word != word || last.kind != kind {
				*last = sighting{word, kind, uint8(fine.number(append(slices.Clip(coarse[number]), v.Value(i))))}
				if len(fine) > limit {
					return nil, nil, false
				}
			}
			batch[i] = last.fine
		}
	}
	return fine, out, true
}
