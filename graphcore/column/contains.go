package column

import (
	"encoding/binary"
	"slices"
	"unsafe"
)

// SelectContaining returns, in room if they fit, the places of at least those codes whose strings contain a needle of
// some length. index finds the needle in a text, or returns -1. The dictionary holds only strings.
//
// A scan mostly meets strings that lie one behind the other, so one search can clear many of them.
func (d *Dictionary) SelectContaining(codes []int64, index func(text string) int, length int, room []uint32) []uint32 {
	// A search runs at most this far ahead, and only from a string that is at most this far behind the last search.
	const reach, gap = 4 << 10, 256
	t, selected := d.table.Load(), room[:0]
	written := t.end(slices.Max(codes)) // the writer may be adding strings behind this place
	var clearFrom, clearTo int64        // the needle lies nowhere between these places
	for i, code := range codes {
		if code == NullWord {
			continue
		}
		start, end := t.words[code], t.end(code)
		if start >= clearFrom && end <= clearTo {
			continue
		}
		chunk, limit := t.chunks[start>>32], end
		if i == 0 || (start >= clearFrom && start <= clearTo+gap) {
			chunkEnd := start>>32<<32 + int64(len(chunk))
			limit = max(end, min(start+reach, written, chunkEnd))
		}
		searched := chunk[uint32(start):uint32(limit)]
		at := index(unsafe.String(unsafe.SliceData(searched), len(searched)))
		if at >= 0 {
			limit = start + int64(at+length) - 1
		}
		if limit < end {
			selected = append(selected, uint32(i))
		}
		// A string that was seen before does not interrupt the others.
		if start >= clearFrom {
			clearFrom, clearTo = start, limit
		}
	}
	return selected
}

// end returns the place behind the string of a code, or 0 for NULL.
func (t *dictionaryTable) end(code int64) int64 {
	if code == NullWord {
		return 0
	}
	place := t.words[code]
	data := t.chunks[place>>32][uint32(place):]
	if data[0] < 0x80 {
		return place + 1 + int64(data[0])
	}
	length, n := binary.Uvarint(data)
	return place + int64(n) + int64(length)
}
