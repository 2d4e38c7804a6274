package adjacency

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

const (
	// bucketBits keeps the places that a pass writes to few enough to stay in the cache.
	bucketBits = 8
	// dealTask is the number of entries that one task deals.
	dealTask = 1 << 17
)

// distributeByNeighbour arranges entries into n lists that are sorted by neighbour alone, as most are. Each neighbour
// travels with its row, first to a bucket of adjacent lists and then to its list, so nothing is read at random.
func (a *Arrangement) distributeByNeighbour(far *column.Column, e Entries, n int) {
	shift := max(bits.Len(uint(n))-bucketBits, 10)
	buckets, places := placeBuckets(e.Bounds, uint32(n), shift)
	a.starts = spill.Make[uint32](a.scratch, n+1)
	a.Rows = spill.Make[uint32](a.scratch, len(e.Rows))
	a.neighbours = spill.Make[uint32](a.scratch, len(e.Rows))
	lists, sorted := e.Bounds, slices.IsSorted(e.Bounds)
	if !sorted {
		lists = spill.Make[uint32](a.scratch, len(e.Rows))
		defer spill.Free(a.scratch, lists)
	}
	parallel.For(len(places), func(task int) {
		from, to := task*dealTask, min((task+1)*dealTask, len(lists))
		if sorted {
			copy(a.Rows[from:], e.Rows[from:to])
			far.GatherIDs(e.Rows[from:to], a.neighbours[from:])
		} else {
			a.fillBuckets(far, Entries{e.Bounds[from:to], e.Rows[from:to]}, lists, places[task], shift)
		}
	})
	parallel.For(len(buckets)-1, func(b int) {
		from, to := buckets[b], buckets[b+1]
		starts := a.starts[b<<shift : min((b+1)<<shift, n+1)]
		a.sortBucket(lists[from:to], uint32(b<<shift), starts, a.Rows[from:to], a.neighbours[from:to])
		for i := range starts {
			starts[i] += from
		}
	})
}

// placeBuckets returns where each bucket starts, and for each task where its entries go in each bucket.
// It changes None in lists to n, which is behind the last list.
func placeBuckets(lists []uint32, n uint32, shift int) (buckets []uint32, places [][]uint32) {
	buckets = make([]uint32, n>>shift+2)
	places = make([][]uint32, (len(lists)+dealTask-1)/dealTask)
	parallel.For(len(places), func(task int) {
		counts := make([]uint32, len(buckets))
		part := lists[task*dealTask : min((task+1)*dealTask, len(lists))]
		for i, list := range part {
			part[i] = min(list, n)
			counts[part[i]>>shift]++
		}
		places[task] = counts
	})
	var total uint32
	for b := range buckets {
		buckets[b] = total
		for _, counts := range places {
			counts[b], total = total, total+counts[b]
		}
	}
	return buckets, places
}

// fillBuckets puts each entry's list, row and neighbour at the next place of its bucket.
func (a *Arrangement) fillBuckets(far *column.Column, e Entries, lists, next []uint32, shift int) {
	rows, neighbours := a.Rows, a.neighbours
	var ids [1024]uint32
	for first := 0; first < len(e.Rows); first += len(ids) {
		batch := e.Rows[first:min(first+len(ids), len(e.Rows))]
		far.GatherIDs(batch, ids[:])
		for i, row := range batch {
			list := e.Bounds[first+i]
			at := next[list>>shift]
			next[list>>shift]++
			lists[at], rows[at], neighbours[at] = list, row, ids[i]
		}
	}
}

// sortBucket sorts entries by list, neighbour and row, and sets where each list from first on starts among them.
func (a *Arrangement) sortBucket(lists []uint32, first uint32, starts, rows, neighbours []uint32) {
	sorted := true
	for i, list := range lists {
		starts[list-first]++
		if sorted && i > 0 && list <= lists[i-1] {
			sorted = list == lists[i-1] && pair(neighbours[i-1], rows[i-1]) <= pair(neighbours[i], rows[i])
		}
	}
	column.PrefixSums(starts)
	if sorted {
		return
	}
	pairs := spill.Make[uint64](a.scratch, len(lists))
	defer spill.Free(a.scratch, pairs)
	ends := slices.Clone(starts)
	for i, list := range lists {
		pairs[ends[list-first]] = pair(neighbours[i], rows[i])
		ends[list-first]++
	}
	for i, end := range ends {
		if list := pairs[starts[i]:end]; !slices.IsSorted(list) {
			slices.Sort(list)
		}
	}
	for i, p := range pairs {
		neighbours[i], rows[i] = uint32(p>>32), uint32(p)
	}
}

func pair(neighbour, row uint32) uint64 { return uint64(neighbour)<<32 | uint64(row) }
