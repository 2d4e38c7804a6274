package adjacency

import "github.com/aplusdb/aplus/graphcore/column"

// levels is the CSR offsets of all partitioning levels in one array: the list
// of a bound ID and a partition starts at entry start(bound*partitions + partition).
type levels struct {
	bounds, partitions uint32
	starts             column.Packed
	filled             *column.Bitmap // if most lists are empty, only the others have a start
}

// newLevels compresses starts, which ends with the number of entries.
func newLevels(starts []uint32, partitions int) *levels {
	lists := len(starts) - 1
	l := &levels{bounds: uint32(lists / partitions), partitions: uint32(partitions)}
	filled := 0
	for i := range lists {
		if starts[i] < starts[i+1] {
			filled++
		}
	}
	if filled >= lists/4 {
		// Where lists are not too short, a byte more for each buys faster access.
		l.starts = column.PackWithin(starts, min(2, float64(starts[lists])/float64(lists+1)))
		return l
	}
	l.filled = column.NewBitmap(lists, func(i int) bool { return starts[i] < starts[i+1] })
	kept := make([]uint32, 0, filled+1)
	for i, start := range starts {
		if i == lists || start < starts[i+1] {
			kept = append(kept, start)
		}
	}
	l.starts = column.Pack(kept)
	return l
}

func (l *levels) start(list uint32) uint32 {
	if l.filled != nil {
		list = l.filled.Rank(list)
	}
	return l.starts.At(list)
}

// span returns the entries of a bound ID in a run of partitions.
func (l *levels) span(bound uint32, run Run) (start, end uint32) {
	if bound >= l.bounds || run.From >= l.partitions {
		return 0, 0
	}
	first := bound * l.partitions
	return l.start(first + run.From), l.start(first + min(run.To, l.partitions))
}

// spans is span for many IDs. It fills every stride-th item of out.
func (l *levels) spans(bounds []uint32, run Run, out []List, stride int) {
	if l.filled == nil {
		l.starts.Ranges(bounds, l.bounds, l.partitions, min(run.From, l.partitions), min(run.To, l.partitions), out, stride)
		return
	}
	for i, bound := range bounds {
		start, end := l.span(bound, run)
		out[i*stride] = List{Start: start, End: end}
	}
}

// addLengths adds the length of each span to out.
func (l *levels) addLengths(bounds []uint32, run Run, out []int64) {
	flat, isFlat := l.starts.Flat()
	if l.filled != nil || !isFlat {
		for i, bound := range bounds {
			start, end := l.span(bound, run)
			out[i] += int64(end - start)
		}
		return
	}
	limit, partitions, from, to := l.bounds, l.partitions, min(run.From, l.partitions), min(run.To, l.partitions)
	for i, bound := range bounds {
		if bound < limit {
			out[i] += int64(flat.At(bound*partitions+to) - flat.At(bound*partitions+from))
		}
	}
}

// firsts replaces each bound ID by where its whole list starts, or by anything if it has none.
func (l *levels) firsts(bounds []uint32) {
	for i, bound := range bounds {
		bounds[i] = min(bound, l.bounds) * l.partitions
	}
	for i := 0; l.filled != nil && i < len(bounds); i++ {
		bounds[i] = l.filled.Rank(bounds[i])
	}
	l.starts.Gather(bounds, bounds)
}

func (l *levels) bytes() int64 { return l.starts.Bytes() + l.filled.Bytes() }

// groupBy is a counting sort. It returns the items by their lists, and where each of the n lists starts.
// Items whose list is column.None come last, behind the last start.
func groupBy(lists, items []uint32, n int) (grouped, starts []uint32) {
	// Counting one place to the right leaves the starts in place once the items are dealt.
	starts = make([]uint32, n+2)
	for _, list := range lists {
		starts[min(int(list), n)+1]++
	}
	column.PrefixSums(starts[1:])
	grouped = make([]uint32, len(items))
	for i, list := range lists {
		next := &starts[min(int(list), n)+1]
		grouped[*next] = items[i]
		*next++
	}
	return grouped, starts[:n+1]
}
