package column

import (
	"encoding/binary"
	"slices"
	"sync/atomic"
	"unsafe"
)

// Screen rules out the codes whose strings lack some text. The strings of consecutive codes lie one behind the other,
// so one search clears many of them. It takes a stretch of codes at a time, once its readers have met that often enough.
//
// A Screen is safe for concurrent use, and its readers share their verdicts.
type Screen struct {
	// Index returns the first place of the text in s, or -1.
	Index func(s string) int
	// Confirm, if set, has the last word on each string that holds the text.
	Confirm func(s string) bool

	known atomic.Pointer[verdicts]
}

// verdicts is what is known of the first codes of a dictionary.
type verdicts struct {
	of    *Dictionary
	codes int64
	lacks []atomic.Uint32 // a bit for each code, set if it is ruled out
	met   []atomic.Uint32 // by stretch: how often, up to worthSearching
}

const (
	// stretchCodes is how many codes are searched together.
	stretchCodes = 256
	// worthSearching is for how many single strings a caller takes as long as the search of a stretch does.
	worthSearching = 16
)

// Reset forgets all verdicts.
func (s *Screen) Reset() { s.known.Store(nil) }

// Select returns the places of all codes that hold the text, and perhaps of others, in room if they fit. The dictionary
// has only strings.
func (s *Screen) Select(d *Dictionary, codes []int64, room []uint32) []uint32 {
	v := s.known.Load()
	if v == nil || v.of != d {
		n := int64(d.Len())
		stretches := n/stretchCodes + 1
		v = &verdicts{d, n, make([]atomic.Uint32, stretches*stretchCodes/32), make([]atomic.Uint32, stretches)}
		s.known.Store(v)
	}
	for _, code := range codes {
		if uint64(code) >= uint64(v.codes) {
			continue
		}
		if met := &v.met[code/stretchCodes]; met.Load() < worthSearching && met.Add(1) == worthSearching {
			s.searchStretch(v, code/stretchCodes*stretchCodes)
		}
	}
	selected, k := Resize(room, len(codes)), 0
	for i, code := range codes {
		at := min(uint64(code), uint64(v.codes)) // later codes are never ruled out
		selected[k] = uint32(i)
		k += int(^v.lacks[at/32].Load()>>(at%32)&1) & Bit(code != NullWord)
	}
	return selected[:k]
}

// searchStretch gives the verdicts on the stretch that begins with a code.
func (s *Screen) searchStretch(v *verdicts, start int64) {
	var found [stretchCodes]bool
	end, first := min(start+stretchCodes, v.codes), int64(0)
	for _, t := range append(slices.Clip(v.of.parts), v.of.table.Load()) {
		if t == nil {
			break
		}
		from, to := max(start, first), min(end, first+int64(len(t.words)))
		if from < to {
			s.search(t, from-first, to-first, found[from-start:])
		}
		first += int64(len(t.words))
	}
	for at := int64(0); start+at < end; at += 32 {
		var lacks uint32
		for i, holds := range found[at:min(at+32, end-start)] {
			lacks |= uint32(Bit(!holds)) << i
		}
		v.lacks[(start+at)/32].Store(lacks)
	}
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
			// Walking to the match costs less than the search has.
			match := places[first] + int64(at)
			for first < end && places[first] <= match {
				first++
			}
			found[first-1] = s.Confirm == nil || s.Confirm(t.text(places[first-1]))
		}
		first = end
	}
}

// end returns the place behind the string at a place.
func (t *dictionaryTable) end(place int64) int64 {
	length, n := binary.Uvarint(t.from(place))
	return place + int64(n) + int64(length)
}
