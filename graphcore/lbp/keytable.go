package lbp

import (
	"math"
	"math/bits"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/value"
)

// wordRange is size-1 words from least on, and NULL.
type wordRange struct {
	least int64
	size  uint64
}

// extend appends a digit to each place: 0 for NULL, or else its word's number in the range. It reports whether any word lies outside.
func (r wordRange) extend(places []uint32, words []int64) (outside bool) {
	var most uint64
	for i, word := range words[:len(places)] {
		offset, present := uint64(word-r.least), -uint64(count(word != null))
		places[i], most = places[i]*uint32(r.size)+uint32((offset+1)&present), max(most, offset&present)
	}
	return most >= r.size-1
}

// keyTable numbers the distinct tuples of some keys, in the order of their arrival.
type keyTable struct {
	coders []keyCoder
	n      int
	words  []int64         // by number, then by key
	shown  [][]value.Value // by key, then by number: the first value, where its word does not tell it

	slots  []uint64 // open addressing: the high half of the hash, then one more than a number
	hashed int      // tuples in the slots
	// forgotten is how many tuples the slots no longer hold.
	forgotten int
	// direct holds one more than the number of each tuple whose words all lie in small ranges, instead of the slots.
	direct []uint32
	ranges []wordRange
	at     []uint32
	seen   int

	batch   [][]int64
	hashes  []uint64
	numbers []uint32
}

func newKeyTable(coders []keyCoder) *keyTable {
	return &keyTable{coders: coders, shown: make([][]value.Value, len(coders)), batch: make([][]int64, len(coders))}
}

func (t *keyTable) reset() {
	if len(t.slots) > 4*batch {
		t.slots = nil
	}
	t.words = shrink(t.words)
	t.empty()
	for i := range t.coders {
		t.coders[i].adopted = nil
	}
}

// empty removes all tuples.
func (t *keyTable) empty() {
	if t.hashed > 0 {
		clear(t.slots)
	}
	clear(t.shown)
	t.n, t.hashed, t.forgotten, t.seen, t.words, t.direct = 0, 0, 0, 0, t.words[:0], nil
	for i := range t.coders {
		t.coders[i].own = nil
	}
}

// bytes returns about the memory in use.
func (t *keyTable) bytes() int {
	size := 8*cap(t.words) + 8*len(t.slots) + 4*len(t.direct)
	for i := range t.coders {
		if size += 16 * cap(t.shown[i]); t.coders[i].own != nil {
			size += int(t.coders[i].own.Bytes())
		}
	}
	return size
}

func (t *keyTable) value(number, key int) value.Value {
	if shown := t.shown[key]; number < len(shown) && !shown[number].IsNull() {
		return shown[number]
	}
	return t.coders[key].value(t.words[number*len(t.coders)+key])
}

// column reads one key of a range of numbers.
func (t *keyTable) column(key, from, to int, out *column.Vector) {
	c, width := &t.coders[key], len(t.coders)
	if c.own != nil || t.shown[key] != nil {
		out.Reset(column.Mixed, to-from)
		for i := range out.Values {
			out.Values[i] = t.value(from+i, key)
		}
		return
	}
	if out.Reset(column.Ints, to-from); c.adopted != nil {
		out.Encoding, out.Dict = column.Codes, c.adopted
	}
	for i := range out.Words {
		out.Words[i] = t.words[(from+i)*width+key]
	}
}

// number returns the numbers of a batch of tuples, given as a vector for each key.
func (t *keyTable) number(vectors []*column.Vector) []uint32 {
	n, before := vectors[0].Len(), t.seen
	t.numbers, t.seen = column.Resize(t.numbers, n), t.seen+n
	for k, v := range vectors {
		t.batch[k] = t.coders[k].encode(v)
	}
	// Each time that the input has doubled: the first tuples may have shown only a part of the ranges.
	if 8*t.hashed > t.n && before >= batch && t.forgotten == 0 && bits.Len(uint(before)) < bits.Len(uint(t.seen)) {
		t.goDirect()
	}
	if t.direct == nil {
		t.numberByHash()
		return t.numbers
	}
	// Nearly all tuples are known, so they are all looked up first.
	places, numbers := t.places(t.batch), t.numbers
	kernel.Best().Gather(t.direct, places, numbers)
	for i, number := range numbers {
		if numbers[i] = number - 1; number == 0 {
			numbers[i] = t.numberAt(i, places[i])
		}
	}
	return t.numbers
}

// numberAt returns the number of the batch's i-th tuple, which direct did not hold when the batch began.
func (t *keyTable) numberAt(i int, place uint32) uint32 {
	if int(place) == len(t.direct)-1 {
		var hash uint64
		for _, words := range t.batch {
			hash = mix(hash, words[i])
		}
		t.reserve(1)
		return t.find(i, hash)
	}
	if t.direct[place] == 0 {
		t.direct[place] = t.add(i) + 1
	}
	return t.direct[place] - 1
}

// goDirect addresses tuples by their words from now on, if the ranges of those so far, or of their dictionaries, are small.
func (t *keyTable) goDirect() {
	width, size := len(t.coders), 1.0
	columns := make([][]int64, width)
	ranges := make([]wordRange, width)
	for k, c := range t.coders {
		least, most := int64(math.MaxInt64), int64(null)
		for i := k; c.adopted == nil && i < len(t.words); i += width {
			if word := t.words[i]; word != null {
				least, most = min(least, word), max(most, word)
			}
		}
		if c.adopted != nil {
			least, most = 0, int64(c.adopted.Len())
		}
		ranges[k] = wordRange{least, uint64(max(least, most)-least) + 2}
		if size *= float64(uint64(max(least, most)-least)) + 2; size > min(float64(32*t.seen), 1<<24) || size > float64(64*t.n+1<<16) {
			return
		}
	}
	for i, word := range t.words {
		columns[i%width] = append(columns[i%width], word)
	}
	t.direct, t.ranges = make([]uint32, int(size)+1), ranges
	for number, place := range t.places(columns) {
		t.direct[place] = uint32(number + 1)
	}
	if t.direct[int(size)] == 0 { // no tuple is left to the slots
		t.slots, t.hashed = nil, 0
	}
	t.direct[int(size)] = 0
}

// places returns where direct holds each tuple. Its last place, which stays empty, stands for a word out of range.
func (t *keyTable) places(columns [][]int64) []uint32 {
	t.at = zeros(t.at, len(columns[0]))
	places, outside := t.at, false
	for k, words := range columns {
		outside = t.ranges[k].extend(places, words) || outside
	}
	for k := 0; outside && k < len(columns); k++ {
		for i, word := range columns[k][:len(places)] {
			if word != null && uint64(word-t.ranges[k].least) >= t.ranges[k].size-1 {
				places[i] = uint32(len(t.direct) - 1)
			}
		}
	}
	return places
}

// forget empties the slots, for a caller who knows that no tuple so far will come again. They keep their numbers.
func (t *keyTable) forget() {
	clear(t.slots)
	t.forgotten, t.hashed = t.n, 0
}

func mix(hash uint64, word int64) uint64 {
	hash = (hash ^ uint64(word)) * 0x9e3779b97f4a7c15
	return (hash ^ hash>>29) * 0xbf58476d1ce4e5b9
}

func (t *keyTable) numberByHash() {
	t.reserve(len(t.numbers))
	t.hashes = column.Resize(t.hashes, len(t.numbers))
	clear(t.hashes)
	for _, words := range t.batch {
		for i, word := range words {
			t.hashes[i] = mix(t.hashes[i], word)
		}
	}
	if len(t.slots) > 32*batch {
		// Touching all slots first lets their cache misses overlap.
		for i, hash := range t.hashes {
			t.numbers[i] = uint32(t.slots[t.home(hash)])
		}
	}
	for i, hash := range t.hashes {
		t.numbers[i] = t.find(i, hash)
	}
}

func (t *keyTable) home(hash uint64) uint64 { return hash >> 32 * uint64(len(t.slots)) >> 32 }

// reserve makes room for more tuples.
func (t *keyTable) reserve(more int) {
	size := max(len(t.slots), 64)
	for size < (t.hashed+more)*3/2 {
		size *= 2
	}
	if size == len(t.slots) {
		return
	}
	old := t.slots
	t.slots = make([]uint64, size)
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		at := t.home(slot)
		for t.slots[at] != 0 {
			at = (at + 1) & uint64(size-1)
		}
		t.slots[at] = slot
	}
}

// find returns the number of the batch's i-th tuple, and adds it if it is new.
func (t *keyTable) find(i int, hash uint64) uint32 {
probe:
	for at := t.home(hash); ; at = (at + 1) & uint64(len(t.slots)-1) {
		slot := t.slots[at]
		if slot == 0 {
			number := t.add(i)
			t.slots[at] = hash>>32<<32 | uint64(number+1)
			t.hashed++
			return number
		}
		if slot>>32 != hash>>32 {
			continue
		}
		words := t.words[int(uint32(slot)-1)*len(t.batch):]
		for k, batch := range t.batch {
			if words[k] != batch[i] {
				continue probe
			}
		}
		return uint32(slot) - 1
	}
}

func (t *keyTable) add(i int) uint32 {
	t.words = column.RoomFor(t.words, len(t.batch))
	for k, words := range t.batch {
		if t.words = append(t.words, words[i]); t.coders[k].inexact != nil {
			t.shown[k] = append(grow(t.shown[k], t.n), t.coders[k].inexact.Value(i))
		}
	}
	t.n++
	return uint32(t.n - 1)
}

// grow extends s with zeros to at least n items.
func grow[T any](s []T, n int) []T {
	if n <= len(s) {
		return s
	}
	s = column.RoomFor(s, n-len(s))
	clear(s[len(s):n])
	return s[:n]
}
