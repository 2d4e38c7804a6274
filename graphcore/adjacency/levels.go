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
		l.starts = column.Pack(starts)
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
	if l.filled != nil || run.From >= l.partitions {
		for i, bound := range bounds {
			start, end := l.span(bound, run)
			out[i*stride] = List{Start: start, End: end}
		}
		return
	}
	starts, limit, partitions, to := l.starts, l.bounds, l.partitions, min(run.To, l.partitions)
	for i, bound := range bounds {
		var start, end uint32
		if bound < limit {
			start, end = starts.At(bound*partitions+run.From), starts.At(bound*partitions+to)
		}
		list := &out[i*stride]
		list.Start, list.End, list.Patch = start, end, 0
	}
}

// addLengths adds the length of each span to out.
func (l *levels) addLengths(bounds []uint32, run Run, out []int64) {
	if l.filled != nil || run.From >= l.partitions {
		for i, bound := range bounds {
			start, end := l.span(bound, run)
			out[i] += int64(end - start)
		}
		return
	}
	starts, limit, partitions, to := l.starts, l.bounds, l.partitions, min(run.To, l.partitions)
	for i, bound := range bounds {
		if bound < limit {
			out[i] += int64(starts.At(bound*partitions+to) - starts.At(bound*partitions+run.From))
		}
	}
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
