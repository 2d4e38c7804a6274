package kernel

import "encoding/binary"

// Range is the numbers from Low to Low+Span.
type Range struct{ Low, Span uint16 }

func (r Range) holds(number uint16) bool { return number-r.Low <= r.Span }

func narrowAt(data []byte, width int, i uint32) uint16 {
	if width == 1 {
		return uint16(data[i])
	}
	return binary.LittleEndian.Uint16(data[2*int(i):])
}

// longestCounted is the length up to which counting a list's numbers beats a binary search.
const longestCounted = 512

// Narrow cuts each span down to the part that would hold the numbers in its range, if its numbers
// were sorted. data is as for ExpandInRange. It leaves long spans as they are, and returns how many.
func (s Set) Narrow(data []byte, width int, spans []Span, ranges []Range) (left int) {
	_, _ = data[:len(data)+16*width], ranges[:len(spans)]
	if s.simd {
		return narrowAVX2(data, width, spans, ranges)
	}
	for i, span := range spans {
		if span.Len() > longestCounted {
			left++
			continue
		}
		below, inside := 0, 0
		for entry := span.Start; entry < span.End; entry++ {
			number := narrowAt(data, width, entry)
			below, inside = below+bit(number < ranges[i].Low), inside+bit(ranges[i].holds(number))
		}
		spans[i].Start, spans[i].End = span.Start+uint32(below), span.Start+uint32(below+inside)
	}
	return left
}

// ExpandInRange is Expand for only those entries whose numbers in data lie in their span's range. The numbers are
// little-endian and of one or two bytes, and data has capacity for 16 more.
func (s Set) ExpandInRange(
	data []byte, width int, spans []Span, ranges []Range, next int, entries, owners []uint32,
) (stop, n int) {
	_, _, _, _ = entries[:len(entries)+Slack], owners[:len(entries)+Slack], data[:len(data)+16*width], ranges[:len(spans)]
	if s.simd {
		return expandInRangeAVX2(data, width, spans, ranges, next, entries, owners)
	}
	for ; next < len(spans) && n+spans[next].Len() <= len(entries); next++ {
		for entry := spans[next].Start; entry < spans[next].End; entry++ {
			entries[n], owners[n] = entry, uint32(next)
			n += bit(ranges[next].holds(narrowAt(data, width, entry)))
		}
	}
	return next, n
}

// RowsInRange is ExpandInRange for one list whose entries, from first on, stand for some rows. Rows beyond data pass.
func RowsInRange(data []byte, width int, rows []uint32, r Range, first uint32, entries []uint32) (n int) {
	known := uint32(len(data) / width)
	for i, row := range rows {
		entries[n] = first + uint32(i)
		n += bit(row >= known || r.holds(narrowAt(data, width, row)))
	}
	return n
}

// Expand flattens spans[next:] into entries, and sets owners[i] to the span that entries[i] came from.
// It stops before the first span that does not fit, and returns that span's number and the count of
// entries. Both outputs have the same length, and Slack more capacity.
func (s Set) Expand(spans []Span, next int, entries, owners []uint32) (stop, n int) {
	_, _ = entries[:len(entries)+Slack], owners[:len(entries)+Slack]
	if s.simd {
		return expandAVX2(spans, next, entries, owners)
	}
	for ; next < len(spans) && n+spans[next].Len() <= len(entries); next++ {
		for entry := spans[next].Start; entry < spans[next].End; entry++ {
			entries[n], owners[n] = entry, uint32(next)
			n++
		}
	}
	return next, n
}
