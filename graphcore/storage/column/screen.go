package column

import (
	"encoding/binary"
	"math"
	"slices"
	"unsafe"
)

// Screen finds the codes whose strings may hold some text. A scan mostly meets codes of a small range, whose strings
// lie one behind the other, so one search clears many of them. A Screen belongs to one goroutine.
type Screen struct {
	// Index returns the first place of the text in s, or -1.
	Index func(s string) int

	// found holds the verdicts for the codes of a dictionary from least on, and then true for all others.
	found    []bool
	of       *Dictionary
	least    int64
	whole    bool // those are all its codes
	missed   int  // codes that were too scattered
	selected []uint32
}

// Reset forgets all verdicts.
func (s *Screen) Reset() { *s = Screen{Index: s.Index, found: Emptied(s.found), selected: s.selected} }

// Select returns the places of all codes that hold the text, and perhaps of others. They are valid until the next call.
// It reports false if the codes are too scattered. The dictionary has only strings.
func (s *Screen) Select(d *Dictionary, codes []int64) ([]uint32, bool) {
	if (!s.whole || s.of != d) && !s.cover(d, codes) {
		return nil, false
	}
	outside := uint64(len(s.found) - 1)
	s.selected = Resize(s.selected, len(codes))
	k := 0
	for i, code := range codes {
		s.selected[k] = uint32(i)
		k += Bit(s.found[min(uint64(code-s.least), outside)]) & Bit(code != NullWord)
	}
	return s.selected[:k], true
}

// cover searches the range that most of some codes lie in. If there is none, it searches the whole dictionary, but only
// once the caller has spent about as much on scattered codes.
func (s *Screen) cover(d *Dictionary, codes []int64) bool {
	const searchedPerMissed = 16
	least, most, dense := denseRange(codes)
	if !dense {
		s.missed += len(codes)
		least, most = 0, int64(d.Len())-1
		if int64(searchedPerMissed*s.missed) <= most || most < 0 {
			return false
		}
	}
	s.of, s.least, s.whole = d, least, !dense
	s.found = Extend(s.found[:0], int(most-least)+2)
	s.found[len(s.found)-1] = true
	first := int64(0)
	for _, t := range append(slices.Clip(d.parts), d.table.Load()) {
		if t == nil {
			break
		}
		from, to := max(least, first), min(most+1, first+int64(len(t.words)))
		if from < to {
			s.search(t, from-first, to-first, s.found[from-least:])
		}
		first += int64(len(t.words))
	}
	return true
}

// denseRange returns a range that holds at least half of some codes, and not many times as many as there are.
func denseRange(codes []int64) (least, most int64, ok bool) {
	const spread = 4
	n := len(codes)
	samples := []int64{codes[n/4], codes[n/2], codes[3*n/4]}
	slices.Sort(samples)
	middle, reach := max(samples[1], 0), int64(spread*n)
	least, most = math.MaxInt64, 0
	inside := 0
	for _, code := range codes {
		if code >= middle-reach && code <= middle+reach {
			least, most = min(least, code), max(most, code)
			inside++
		}
	}
	return least, most, 2*inside > n
}

// search marks those of some values of a table in whose strings a match begins. It takes one chunk at a time.
func (s *Screen) search(t *dictionaryTable, from, to int64, found []bool) {
	places := t.words[from:to]
	t.stored.words.Check(unsafe.Pointer(&places[0]), 8*len(places))
	if t.homes != nil {
		t.check(uint32(to - 1))
		t.stored.text.Check(unsafe.Pointer(&t.from(places[0])[0]), int(places[len(places)-1]-places[0]))
	}
	for first := 0; first < len(places); {
		end, _ := slices.BinarySearch(places, (places[first]>>chunkShift+1)<<chunkShift)
		// The writer may be adding strings behind the last one.
		behind := t.end(places[end-1])
		for first < end {
			rest := t.from(places[first])[:behind-places[first]]
			at := s.Index(unsafe.String(&rest[0], len(rest)))
			if at < 0 {
				break
			}
			before, _ := slices.BinarySearch(places[first:end], places[first]+int64(at)+1)
			first += before
			found[first-1] = true
		}
		first = end
	}
}

// end returns the place behind the string at a place.
func (t *dictionaryTable) end(place int64) int64 {
	length, n := binary.Uvarint(t.from(place))
	return place + int64(n) + int64(length)
}
