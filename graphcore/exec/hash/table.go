// Package hash holds the engine's one hash table. Grouping, DISTINCT, set operations, hash joins, IN and recursion all
// number their keys with it, and keep what they know of a key in arrays by that number.
//
// It is part of the engine's inside. One goroutine adds to a Table, and takes on others for a large batch. Once it has
// stopped, any number of Finders may search.
package hash

import (
	"math/bits"
	"runtime"
	"slices"

	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Table numbers the distinct tuples of some keys, in the order of their arrival. NULLs equal each other.
//
// Each value becomes one word, so the table compares no text. While the words of all keys lie in small ranges, as IDs
// and codes do, it addresses a tuple by them and hashes nothing.
type Table struct {
	coders []coder
	n      int
	words  []int64        // by number, then by key
	shown  []column.Cells // by key, then by number: the first value, where its word does not tell it

	slots     []uint64 // open addressing: the high half of the hash, then one more than a number
	hashed    int      // tuples in the slots
	forgotten int      // tuples that the slots no longer hold
	direct    directory
	seen      int
	// Expected, if set, is about how many tuples will be given, duplicates included.
	Expected float64

	adder  Finder
	shares []share // of a large batch
	memory Memory
}

// Memory gives the arena of the execution under way, which a table that outgrows memory goes to.
type Memory interface{ Arena() *spill.Arena }

// Finder searches a Table, for one goroutine.
type Finder struct {
	table            *Table
	encoders         []encoder
	batch            [][]int64 // by key
	hashes           []uint64
	places           []uint32
	numbers          []uint32
	row              []column.Vector
	inexact          bool     // some encoder is
	pending, matched []uint32 // tuples of the batch that are still looked for, and those whose hash was found
	touched          uint64   // keeps the loads of hashAll from being optimized away
}

// New returns an empty table for keys that compare under some collations.
func New(memory Memory, collations []value.Collation) *Table {
	t := &Table{coders: make([]coder, len(collations)), shown: make([]column.Cells, len(collations)), memory: memory}
	for i, collation := range collations {
		t.coders[i] = coder{collation: collation, memory: memory}
	}
	t.adder.Open(t)
	return t
}

// Len returns the number of tuples.
func (t *Table) Len() int { return t.n }

// Reset removes all tuples, and lets go of large memory.
func (t *Table) Reset() {
	const keptSlots = 4 << 10
	if len(t.slots) > keptSlots {
		column.SpareKeys.Put(t.memory.Arena(), t.slots)
		t.slots, t.shares = nil, nil
		t.adder = Finder{}
	}
	t.words = column.SpareWords.Put(t.memory.Arena(), t.words)
	t.Clear()
}

// Clear removes all tuples, and keeps the room for as many again.
func (t *Table) Clear() {
	if t.hashed > 0 {
		clear(t.slots)
	}
	for i := range t.shown {
		t.shown[i].Reset(t.memory.Arena())
	}
	t.n = 0
	t.hashed = 0
	t.forgotten = 0
	t.seen = 0
	t.words, t.direct = t.words[:0], directory{}
	for i := range t.coders {
		t.coders[i] = coder{collation: t.coders[i].collation, memory: t.memory}
	}
	t.adder.Open(t)
}

// Forget empties the slots if they hold many tuples, for a caller who knows that none so far will come again. The
// tuples keep their numbers.
func (t *Table) Forget() {
	const many = 1 << 10
	if t.hashed > many {
		clear(t.slots)
		t.forgotten, t.hashed = t.n, 0
	}
}

// Bytes returns about the memory in use.
func (t *Table) Bytes() int {
	size := 8*cap(t.words) + 8*len(t.slots) + 4*len(t.direct.numbers)
	for i := range t.coders {
		size += t.shown[i].Bytes() + 8*cap(t.adder.encoders[i].translated)
		if own := t.coders[i].own; own != nil {
			size += int(own.Bytes())
		}
	}
	return size
}

// Value returns one key of a tuple, as it first came.
func (t *Table) Value(number, key int) value.Value {
	if shown := t.shown[key].At(number); !shown.IsNull() {
		return shown
	}
	return t.coders[key].value(t.words[number*len(t.coders)+key])
}

// Column reads one key of a range of numbers.
func (t *Table) Column(key, from, to int, out *column.Vector) {
	c, width := &t.coders[key], len(t.coders)
	out.Reset(c.encoding, to-from)
	out.Dict = c.dict
	var own int
	for i := range out.Words {
		word := t.words[(from+i)*width+key]
		out.Words[i] = word
		own += column.Bit(word != null && word < firstPlain)
	}
	switch {
	case t.shown[key].Len() == 0 && own == 0:
	case t.shown[key].Len() == 0 && !slices.ContainsFunc(out.Words, func(word int64) bool { return word >= firstPlain }):
		out.Encoding, out.Dict = column.Codes, c.own
		for i, word := range out.Words {
			if word != null {
				out.Words[i] = word - firstOwn
			}
		}
	default:
		out.Reset(column.Mixed, to-from)
		for i := range out.Values {
			out.Values[i] = t.Value(from+i, key)
		}
		out.Narrow()
	}
}

// Add returns the numbers of a batch of tuples, given as a vector for each key. They are valid until the next call.
func (t *Table) Add(keys []column.Vector) []uint32 {
	const leastForDirect = 1 << 10
	f, before := &t.adder, t.seen
	f.encode(keys, true)
	t.words = column.SpareWords.RoomFor(t.memory.Arena(), t.words, len(t.coders)*len(f.numbers))
	t.seen += len(f.numbers)
	// Each time that the input has doubled: the first tuples may have shown only a part of the ranges.
	if 8*t.hashed > t.n && before >= leastForDirect && bits.Len(uint(before)) < bits.Len(uint(t.seen)) {
		t.TryDirect()
	}
	if t.direct.numbers != nil {
		t.addDirect()
		return f.numbers
	}
	t.reserve(len(f.numbers))
	if len(f.numbers) >= leastShared && runtime.GOMAXPROCS(0) > 1 {
		t.addShared()
	} else {
		t.addHashed(f.hashAll())
	}
	return f.numbers
}

// addDirect numbers the batch by the directory, and by the slots those tuples that lie outside it.
func (t *Table) addDirect() {
	f := &t.adder
	// Nearly all tuples are known, so they are all looked up first.
	known := f.lookUp()
	if outside := f.findOutside(); len(outside) > 0 {
		t.reserve(len(outside))
		f.hashAll()
	}
	for i, number := range known {
		f.numbers[i] = number - 1
		if number == 0 {
			f.numbers[i] = t.addAt(i, f.places[i])
		}
	}
}

// Append numbers tuples that the caller knows to be new and never to come again. It hashes nothing.
func (t *Table) Append(keys []column.Vector) {
	t.adder.encode(keys, true)
	t.words = column.SpareWords.RoomFor(t.memory.Arena(), t.words, len(t.coders)*keys[0].Len())
	for i := range keys[0].Len() {
		t.add(i)
	}
	t.forgotten = t.n
}

// AddRow is Add for one tuple, which is the start of a row.
func (t *Table) AddRow(row []value.Value) (number int, added bool) {
	before := t.n
	return int(t.Add(t.adder.vectorsOf(row))[0]), t.n > before
}

// addAt returns the number of the batch's i-th tuple, which the directory did not hold when the batch began.
func (t *Table) addAt(i int, place uint32) uint32 {
	if place == t.direct.outside() {
		return t.findOrAdd(i, t.adder.hashes[i])
	}
	if t.direct.numbers[place] == 0 {
		t.direct.numbers[place] = t.add(i) + 1
	}
	return t.direct.numbers[place] - 1
}

// addHashed is findOrAdd for the whole batch. It spares most new tuples the call.
func (t *Table) addHashed(hashes []uint64) {
	numbers := t.adder.numbers[:len(hashes)]
	for i, hash := range hashes {
		slot := &t.slots[t.home(hash)]
		if *slot != 0 {
			numbers[i] = t.findOrAdd(i, hash)
			continue
		}
		numbers[i] = t.add(i)
		*slot = hash>>32<<32 | uint64(numbers[i]+1)
		t.hashed++
	}
}

// findOrAdd returns the number of the batch's i-th tuple in the slots.
func (t *Table) findOrAdd(i int, hash uint64) uint32 {
	slot := t.adder.probe(i, hash)
	if *slot == 0 {
		*slot = hash>>32<<32 | uint64(t.add(i)+1)
		t.hashed++
	}
	return uint32(*slot) - 1
}

func (t *Table) add(i int) uint32 {
	for _, words := range t.adder.batch {
		t.words = append(t.words, words[i])
	}
	if t.adder.inexact {
		t.show(i)
	}
	t.n++
	return uint32(t.n - 1)
}

// show keeps those values of the batch's i-th tuple that their words do not tell.
func (t *Table) show(i int) {
	for k := range t.shown {
		if values := t.adder.encoders[k].inexact; values != nil {
			t.shown[k].Set(t.memory.Arena(), t.n, values.Value(i))
		}
	}
}

func (t *Table) home(hash uint64) uint64 { return hash >> 32 * uint64(len(t.slots)) >> 32 }

// reserve makes room in the slots for more tuples.
func (t *Table) reserve(more int) {
	const firstSlots = 16
	size := max(len(t.slots), firstSlots)
	for size < (t.hashed+more)*3/2 {
		size *= 2
	}
	if size == len(t.slots) {
		return
	}
	// Each growth of a large table costs fresh pages. One that has met few duplicates leaps towards the expected size.
	const longestLeap = 32
	if size > cachedSlots && t.forgotten == 0 && 8*t.n > 7*(t.seen-more) {
		tuples := int(min(t.Expected, float64(longestLeap*size)))
		for size < tuples*3/2 {
			size *= 2
		}
		t.words = column.SpareWords.RoomFor(t.memory.Arena(), t.words, (max(tuples-t.n, 0)+more)*len(t.coders))
	}
	old := t.slots
	defer column.SpareKeys.Put(t.memory.Arena(), old)
	t.slots = column.SpareKeys.Zeros(t.memory.Arena(), size)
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
