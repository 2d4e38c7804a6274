package adjacency

import (
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// levels is the CSR offsets of all partitioning levels in one array: the list of the
// k-th bound ID in a partition starts at entry starts[k*partitions + partition].
type levels struct {
	bounds, partitions uint32
	starts             column.Packed
	// filled is the bound IDs that have an entry, if those are few. Then k is an ID's rank among them, and else the ID
	// itself. Whoever opens the index checks it.
	filled *column.Bitmap
	kept   uint32 // bound IDs that have starts
}

// newLevels compresses starts, which ends with the number of entries. It overwrites them.
// flat asks for the form that is faster to read, whatever it wastes.
func newLevels(mem *spill.Arena, starts []uint32, partitions int, flat bool) *levels {
	bounds := (len(starts) - 1) / partitions
	l := &levels{bounds: uint32(bounds), partitions: uint32(partitions), kept: uint32(bounds)}
	filled := column.NewBitmap(bounds, func(i int) bool { return starts[i*partitions] < starts[(i+1)*partitions] })
	if kept := filled.Rank(l.bounds); kept < l.bounds/5*2 {
		l.filled, l.kept = filled, kept
		dense := starts[:0]
		for bound := range bounds {
			if filled.Has(uint32(bound)) {
				dense = append(dense, starts[bound*partitions:][:partitions]...)
			}
		}
		starts = append(dense, starts[len(starts)-1])
	}
	// Where lists are not too short, a byte more for each buys faster access.
	waste := min(2, float64(starts[len(starts)-1])/float64(len(starts))/2)
	if flat {
		waste = 4
	}
	l.starts = column.PackWithin(mem, starts, waste)
	return l
}

// span returns the entries of a bound ID in a run of partitions.
func (l *levels) span(bound uint32, run Run) (start, end uint32) {
	if bound >= l.bounds || (l.filled != nil && !l.filled.Has(bound)) {
		return 0, 0
	}
	if l.filled != nil {
		bound = l.filled.Rank(bound)
	}
	first := bound * l.partitions
	return l.starts.At(first + min(run.From, l.partitions)), l.starts.At(first + min(run.To, l.partitions))
}

// places returns the k of each bound ID, or none, in scratch if they differ.
func (l *levels) places(bounds []uint32, scratch *[]uint32) []uint32 {
	if l.filled == nil {
		return bounds
	}
	*scratch = column.Resize(*scratch, len(bounds))
	l.filled.RanksOfMembers(bounds, l.bounds, *scratch)
	return *scratch
}

// spans is span for many places. It fills every stride-th item of out.
func (l *levels) spans(places []uint32, run Run, out []List, stride int) {
	l.starts.Ranges(places, l.kept, l.partitions, min(run.From, l.partitions), min(run.To, l.partitions), out, stride)
}

// firsts replaces each bound ID by where its whole list starts, or by anything if it has none.
func (l *levels) firsts(bounds []uint32) {
	if l.filled != nil {
		l.filled.RanksOfMembers(bounds, l.bounds, bounds)
	}
	for i, place := range bounds {
		bounds[i] = min(place, l.kept) * l.partitions
	}
	l.starts.Gather(bounds, bounds)
}

func (l *levels) bytes() int64 { return l.starts.Bytes() + l.filled.Bytes() }

// groupBy is a counting sort. It returns the items by their lists, and where each of the n lists starts.
// Items whose list is column.None come last, behind the last start.
func groupBy(mem *spill.Arena, lists, items []uint32, n int) (grouped, starts []uint32) {
	// Counting one place to the right leaves the starts in place once the items are distributed.
	starts = spill.Make[uint32](mem, n+2)
	for _, list := range lists {
		starts[min(int(list), n)+1]++
	}
	column.PrefixSums(starts[1:])
	grouped = spill.Make[uint32](mem, len(items))
	for i, list := range lists {
		next := &starts[min(int(list), n)+1]
		grouped[*next] = items[i]
		*next++
	}
	return grouped, starts[:n+1]
}
