package column

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"
	"sync/atomic"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column/isotime"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Dictionary numbers distinct values from 0 up. Shared among columns, it is a key space and its codes are IDs.
//
// It stands outside transactions: a code, once given, keeps its value, and no row of a snapshot holds a
// code younger than the snapshot. So readers may see the writer's newest codes, and never need a lock.
type Dictionary struct {
	// The first codes stand for the integers from first on, and take no memory.
	first int64
	dense atomic.Uint32

	stored  atomic.Uint32 // codes after the dense ones
	notInts atomic.Bool
	numbers atomic.Bool // some value is one
	// The stored values lie in the parts that were loaded, which hold frozen of them, and then in the open table.
	parts  []*dictionaryTable
	frozen uint32
	table  atomic.Pointer[dictionaryTable]
	seed   uint64 // of the hash, less processSeed
	mem    *spill.Arena
	ranked atomic.Pointer[ranking]

	// A timed dictionary belongs to a column of Times, and holds only what is not in their format.
	format isotime.Format
	timed  bool

	free   []byte // the writer's rest of the last chunk
	chunks int
	text   atomic.Int64                  // bytes in all chunks
	recent [1 << recentBits]recentString // the writer's
}

const recentBits = 4

// recentString spares Intern the search for a short string that it has just seen.
type recentString struct {
	word uint64
	code uint32
}

// NewDictionary returns an empty dictionary that grows in an arena. The zero Dictionary grows on the heap.
func NewDictionary(mem *spill.Arena) *Dictionary { return &Dictionary{mem: mem} }

// Len returns the number of codes given so far.
func (d *Dictionary) Len() int {
	stored := d.stored.Load() // before dense, which is final once anything is stored
	return int(d.dense.Load() + stored)
}

// Value returns the value of a code.
func (d *Dictionary) Value(code uint32) value.Value {
	dense := d.dense.Load()
	if code < dense {
		return value.NewInt(d.first + int64(code))
	}
	t, i := d.locate(code - dense)
	return t.value(i)
}

// locate returns the table that holds the i-th stored value, and its place there. The value may then be read.
func (d *Dictionary) locate(i uint32) (*dictionaryTable, uint32) {
	if i >= d.frozen {
		return d.table.Load(), i - d.frozen
	}
	t := d.parts[0]
	for part := 1; int(i) >= len(t.words); part++ {
		i -= uint32(len(t.words))
		t = d.parts[part]
	}
	if !t.homes.Sound() {
		t.check(i)
	}
	return t, i
}

// whole returns the table that holds all stored values so far, if there is one and it may be read without checks.
func (d *Dictionary) whole() *dictionaryTable {
	open := d.table.Load()
	switch {
	case d.frozen == 0:
		return open
	case open == nil && len(d.parts) == 1 && d.parts[0].homes.Sound():
		return d.parts[0]
	}
	return nil
}

// CompareText replaces each code by -1, 0 or 1, as its value compares with some text in binary order. It leaves NULLs.
func (d *Dictionary) CompareText(words []int64, text string) {
	t, dense := d.whole(), int64(d.dense.Load())
	for i, code := range words {
		if t != nil && code >= dense && t.kinds[code-dense] == value.Text {
			words[i] = int64(strings.Compare(t.text(t.words[code-dense]), text))
		} else if code != NullWord {
			words[i] = int64(value.Compare(d.Value(uint32(code)), value.NewText(text), value.Binary))
		}
	}
}

// Lookup returns the code of the value that equals v, or None.
func (d *Dictionary) Lookup(v value.Value) uint32 {
	code, _ := d.lookup(v)
	return code
}

// lookup is Lookup, and also returns the hash of a value that it had to search for.
func (d *Dictionary) lookup(v value.Value) (code uint32, hash uint64) {
	v = wholeAsInt(v)
	open, first := d.table.Load(), d.dense.Load()
	if v.IsInt() && first > 0 && uint64(v.Int()-d.first) < uint64(first) {
		return uint32(v.Int() - d.first), 0
	}
	if v.IsNull() {
		return None, 0
	}
	hash = d.hash(v)
	for _, part := range d.parts {
		if i := d.find(part, first, v, hash); i != None {
			return i, hash
		}
		first += uint32(len(part.words))
	}
	if open == nil {
		return None, hash
	}
	return d.find(open, first, v, hash), hash
}

// find returns the code of v in a table whose codes begin at first, or None.
func (d *Dictionary) find(t *dictionaryTable, first uint32, v value.Value, hash uint64) uint32 {
	mask := uint32(t.slots.Len() - 1)
	for slot := uint32(hash); ; slot++ {
		entry := t.entry(slot & mask)
		if entry == 0 {
			return None
		}
		if entry&^mask != t.tag(hash) {
			continue
		}
		// The entry may be younger than t's list of chunks, so the value is read through the dictionary.
		code := first + entry&mask - 1
		if other := d.Value(code); (v.IsInt() && other.IsInt() && v.Int() == other.Int()) ||
			value.Compare(other, v, value.Binary) == 0 {
			return code
		}
	}
}

// lookahead is how many cache misses are set going together.
const lookahead = 64

// expect starts to load the slots of at most lookahead values that are about to be looked up.
func (d *Dictionary) expect(values []value.Value) {
	const cachedSlots = 64 << 10
	t := d.table.Load()
	if t == nil || t.slots.Len() <= cachedSlots {
		return
	}
	var slots [lookahead]unsafe.Pointer
	for i, v := range values {
		slots[i] = unsafe.Pointer(&t.slots.Items[d.hash(v)&uint64(t.slots.Len()-1)])
	}
	kernel.PrefetchAll(slots[:len(values)])
}

// Intern returns the code of v, which is not NULL, and gives it one if needed. Only the writer calls it.
func (d *Dictionary) Intern(v value.Value) uint32 {
	if v.IsInt() && uint64(v.Int()-d.first) < uint64(d.dense.Load()) {
		return uint32(v.Int() - d.first)
	}
	s := v.Str()
	if len(s) == 0 || len(s) > 7 {
		return d.intern(v)
	}
	// A short string is one word with its length and kind, and most repeat: labels, currencies, states.
	word := uint64(len(s))<<4 | uint64(v.Kind())
	for i := range len(s) {
		word = word<<8 | uint64(s[i])
	}
	slot := &d.recent[word*0x9e3779b97f4a7c15>>(64-recentBits)]
	if slot.word != word {
		*slot = recentString{word, d.intern(v)}
	}
	return slot.code
}

func (d *Dictionary) intern(v value.Value) uint32 {
	code, hash := d.lookup(v)
	if code != None {
		return code
	}
	dense, i := d.dense.Load(), d.stored.Load()
	if v.Kind() < value.Text {
		d.numbers.Store(true)
	}
	encoding, _ := EncodeNumber(v)
	if encoding != Ints {
		d.notInts.Store(true)
	} else if i == 0 && (dense == 0 || v.Int() == d.first+int64(dense)) {
		if dense == 0 {
			d.first = v.Int()
		}
		d.dense.Store(dense + 1)
		return dense
	}
	d.add(v).link(i-d.frozen, hash)
	d.stored.Store(i + 1)
	return dense + i
}

// add puts a value at the next place of the open table, which it returns. The caller links and counts it.
func (d *Dictionary) add(v value.Value) *dictionaryTable {
	t, i := d.table.Load(), d.stored.Load()-d.frozen
	if t == nil || int(i) == len(t.words) {
		t = d.grow(int(i) + 1)
	}
	word := v.Int()
	if v.Kind() >= value.Text {
		t, word = d.keep(t, v.Str())
	}
	t.words[i], t.kinds[i] = word, v.Kind()
	return t
}

// grow replaces the open table, which is full or missing, by one with room for at least n values.
func (d *Dictionary) grow(n int) *dictionaryTable {
	slots := max(16, 1<<bits.Len(uint(n*8/5)))
	size := slots / 8 * 5
	t := &dictionaryTable{words: spill.Make[int64](d.mem, size), kinds: spill.Make[value.Kind](d.mem, size)}
	t.slots.Items = spill.Make[uint32](d.mem, slots)
	if old := d.table.Load(); old != nil {
		t.chunks = old.chunks
		copy(t.words, old.words)
		copy(t.kinds, old.kinds)
		t.linkAll(len(old.words), func(i uint32) uint64 { return d.hash(t.value(i)) })
	}
	d.table.Store(t)
	return t
}

// reserve makes room for n values in a dictionary that has no open table yet.
func (d *Dictionary) reserve(n int) {
	if n > 0 {
		d.grow(n + 1)
	}
}

// keep copies s into a chunk, and returns its place and the table that holds that chunk.
func (d *Dictionary) keep(t *dictionaryTable, s string) (*dictionaryTable, int64) {
	if need := len(s) + binary.MaxVarintLen32 + 1; need > len(d.free) {
		if d.chunks == len(t.chunks) {
			t = new(*t)
			t.chunks = append(slices.Clip(t.chunks), make([][]byte, d.chunks+4)...)
			d.table.Store(t)
		}
		d.free = spill.Lasting[byte](d.mem, max(need, 256<<min(d.chunks, 12)))
		t.chunks[d.chunks] = d.free
		d.chunks++
		d.text.Add(int64(len(d.free)))
	}
	place := int64(d.chunks-1)<<chunkShift | int64(len(t.chunks[d.chunks-1])-len(d.free))
	n := binary.PutUvarint(d.free, uint64(len(s)))
	d.free = d.free[n+copy(d.free[n:], s):]
	return t, place
}

// OnlyInts reports whether all values so far are integers.
func (d *Dictionary) OnlyInts() bool { return !d.notInts.Load() }

// OnlyStrings reports whether all values so far are texts or blobs.
func (d *Dictionary) OnlyStrings() bool { return !d.numbers.Load() && d.dense.Load() == 0 }

// decode sets out to the values of some codes. It takes each step for all before the next, so the cache misses overlap.
func (d *Dictionary) decode(codes []int64, out []value.Value) {
	const step = 64
	t := d.whole()
	if t == nil || !d.OnlyStrings() || len(codes) < step {
		for i, code := range codes {
			out[i] = Decode(Codes, code, d)
		}
		return
	}
	for part := range slices.Chunk(codes, step) {
		var starts [step]unsafe.Pointer
		for i, code := range part {
			if code != NullWord {
				starts[i] = unsafe.Pointer(&t.from(t.words[code])[0])
			}
		}
		kernel.PrefetchAll(starts[:len(part)])
		for i, code := range part {
			out[i] = value.Value{}
			if code != NullWord {
				out[i] = t.value(uint32(code))
			}
		}
		out = out[len(part):]
	}
}

// decodeInts replaces codes by their values if the dictionary holds only integers.
func (d *Dictionary) decodeInts(words []int64) bool {
	if d.notInts.Load() {
		return false
	}
	t, dense := d.whole(), int64(d.dense.Load())
	for i, code := range words {
		switch {
		case code == NullWord:
		case code < dense:
			words[i] = d.first + code
		case t != nil:
			words[i] = t.words[code-dense]
		default:
			words[i] = d.Value(uint32(code)).Int()
		}
	}
	return true
}

// Clone returns a dictionary with the same codes, for a writer of its own. It may be called beside d's writer.
func (d *Dictionary) Clone(mem *spill.Arena) *Dictionary {
	n := uint32(d.Len())
	clone := &Dictionary{parts: d.parts, frozen: d.frozen, seed: d.seed, mem: mem}
	dense := min(d.dense.Load(), n)
	if dense > 0 {
		clone.first = d.first
		clone.dense.Store(dense)
	}
	clone.stored.Store(d.frozen)
	clone.notInts.Store(d.notInts.Load())
	clone.numbers.Store(d.numbers.Load())
	clone.reserve(int(n - dense - d.frozen))
	for code := dense + d.frozen; code < n; code++ {
		clone.intern(d.Value(code))
	}
	return clone
}

// textBytes returns the size of all chunks.
func (d *Dictionary) textBytes() int64 {
	size := d.text.Load()
	for _, part := range d.parts {
		size += int64(part.stored.text.Len())
	}
	return size
}

// Bytes returns the memory in use.
func (d *Dictionary) Bytes() int64 {
	size := d.textBytes()
	for _, t := range append(slices.Clip(d.parts), d.table.Load()) {
		if t != nil {
			size += 9*int64(len(t.words)) + 4*int64(t.slots.Len())
		}
	}
	return size
}
