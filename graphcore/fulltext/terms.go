package fulltext

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
)

// Occurrence is one place of a term in a document.
type Occurrence struct {
	Rowid          int64
	Column, Offset int
}

// Term returns the first term that is not before from, and its occurrences in order, in room if they fit. There are
// none if there is no such term.
func (r *Reader) Term(from string, room []Occurrence) (term string, occurrences []Occurrence, err error) {
	defer fault.Catch(fault.Trap(), &err)
	occurrences = room[:0]
	for key := termKind + from; len(occurrences) == 0; key += "\x00" { // all documents of a key may be deleted
		key = r.keyFrom(key)
		if !strings.HasPrefix(key, termKind) {
			return "", nil, nil
		}
		term, occurrences = key[len(termKind):], r.appendOccurrences(occurrences, key)
	}
	slices.SortStableFunc(occurrences, func(a, b Occurrence) int { return cmp.Compare(a.Rowid, b.Rowid) })
	return term, occurrences, nil
}

// keyFrom returns the first key of any segment that is not before from, or "".
func (r *Reader) keyFrom(from string) (first string) {
	for i := range r.parts {
		if key, ok := r.parts[i].KeyFrom(r.source, from); ok && (first == "" || key < first) {
			first = key
		}
	}
	return first
}

func (r *Reader) appendOccurrences(dst []Occurrence, key string) []Occurrence {
	var positions []position
	for i := range r.parts {
		list, deleted := r.parts[i].List(r.source, key), r.markersOf(&r.parts[i])
		for ok := list.SeekRow(math.MinInt64); ok; ok = list.Next() {
			if deleted.has(list.Rowid) {
				continue
			}
			positions = appendPositions(positions[:0], list.Bytes, len(r.config.Columns), nil)
			for _, at := range positions {
				dst = append(dst, Occurrence{list.Rowid, at.column(), at.offset()})
			}
		}
	}
	return dst
}
