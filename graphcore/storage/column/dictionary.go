package column

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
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
	table   atomic.Pointer[dictionaryTable]
	ranked  atomic.Pointer[ranking]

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

// dictionaryTable is replaced when it is full; until then the writer fills its unused places.
type dictionaryTable struct {
	words []int64 // a number's bits, or a string's chunk and offset
	kinds []value.Kind
	// slots has open addressing. An entry is one more than an index in words, and above that as many bits of the hash as
	// fit. Those spare a search nearly all looks at other values, each of which would miss the cache.
	slots  []atomic.Uint32
	chunks [][]byte // strings, each behind its length
}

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
	return d.table.Load().value(code - dense)
}

func (t *dictionaryTable) value(i uint32) value.Value {
	word, kind := t.words[i], t.kinds[i]
	switch kind {
	case value.Int:
		return value.NewInt(word)
	case value.Float:
		return value.NewFloat(math.Float64frombits(uint64(word)))
	case value.Blob:
		return value.NewBlob(t.text(word))
	}
	return value.NewText(t.text(word))
}

func (t *dictionaryTable) text(place int64) string {
	data := t.chunks[place>>32][uint32(place):]
	length, n := uint64(data[0]), 1
	if length >= 0x80 {
		length, n = binary.Uvarint(data)
	}
	return unsafe.String(unsafe.SliceData(data[n:]), length)
}

// CompareText replaces each code by -1, 0 or 1, as its value compares with some text in binary order. It leaves NULLs.
func (d *Dictionary) CompareText(words []int64, text string) {
	t, dense := d.table.Load(), int64(d.dense.Load())
	for i, code := range words {
		if code >= dense && t.kinds[code-dense] == value.Text {
			words[i] = int64(strings.Compare(t.text(t.words[code-dense]), text))
		} else if code != NullWord {
			words[i] = int64(value.Compare(d.Value(uint32(code)), value.NewText(text), value.Binary))
		}
	}
}

// Lookup returns the code of the value that equals v, or None.
func (d *Dictionary) Lookup(v value.Value) uint32 {
	if v.Kind() == value.Float {
		if whole := value.NewInt(v.AsInt()); value.Compare(v, whole, value.Binary) == 0 {
			v = whole
		}
	}
	t, dense := d.table.Load(), d.dense.Load()
	if v.IsInt() && dense > 0 && uint64(v.Int()-d.first) < uint64(dense) {
		return uint32(v.Int() - d.first)
	}
	if t == nil || v.IsNull() {
		return None
	}
	hash := value.Hash(v, value.Binary)
	mask := uint32(len(t.slots) - 1)
	for slot := uint32(hash); ; slot++ {
		entry := t.slots[slot&mask].Load()
		if entry == 0 {
			return None
		}
		if entry&^mask != t.tag(hash) {
			continue
		}
		i := entry&mask - 1
		if v.IsInt() && t.kinds[i] == value.Int {
			if t.words[i] == v.Int() {
				return dense + i
			}
			continue
		}
		// The entry may be younger than t's list of chunks.
		if value.Compare(d.table.Load().value(i), v, value.Binary) == 0 {
			return dense + i
		}
	}
}

// lookahead is how many cache misses are set going together.
const lookahead = 64

// expect starts to load the slots of at most lookahead values that are about to be looked up.
func (d *Dictionary) expect(values []value.Value) {
	const cachedSlots = 64 << 10
	t := d.table.Load()
	if t == nil || len(t.slots) <= cachedSlots {
		return
	}
	var slots [lookahead]unsafe.Pointer
	for i, v := range values {
		slots[i] = unsafe.Pointer(&t.slots[value.Hash(v, value.Binary)&uint64(len(t.slots)-1)])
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
	if code := d.Lookup(v); code != None {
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
	t := d.table.Load()
	if t == nil || int(i) == len(t.words) {
		t = d.grow(t)
	}
	word := v.Int()
	if v.Kind() >= value.Text {
		t, word = d.keep(t, v.Str())
	}
	t.words[i], t.kinds[i] = word, v.Kind()
	t.link(i, value.Hash(v, value.Binary))
	d.stored.Store(i + 1)
	return dense + i
}

// tag returns the bits of a hash that an entry keeps.
func (t *dictionaryTable) tag(hash uint64) uint32 { return uint32(hash>>32) &^ uint32(len(t.slots)-1) }

// link enters the i-th value in the slots.
func (t *dictionaryTable) link(i uint32, hash uint64) {
	slot, mask := uint32(hash), uint32(len(t.slots)-1)
	for t.slots[slot&mask].Load() != 0 {
		slot++
	}
	t.slots[slot&mask].Store(t.tag(hash) | (i + 1))
}

// linkAll enters the first n values in the slots.
func (t *dictionaryTable) linkAll(n int) {
	var hashes [lookahead]uint64
	var slots [lookahead]unsafe.Pointer
	for first := 0; first < n; first += lookahead {
		count := min(lookahead, n-first)
		for i := range count {
			hashes[i] = value.Hash(t.value(uint32(first+i)), value.Binary)
			slots[i] = unsafe.Pointer(&t.slots[hashes[i]&uint64(len(t.slots)-1)])
		}
		kernel.PrefetchAll(slots[:count])
		for i, hash := range hashes[:count] {
			t.link(uint32(first+i), hash)
		}
	}
}

// newDictionaryTable returns an empty table with a power of two of slots.
func newDictionaryTable(slots int) *dictionaryTable {
	size := slots / 8 * 5
	return &dictionaryTable{
		words: Allocate[int64](size, size),
		kinds: make([]value.Kind, size),
		slots: Allocate[atomic.Uint32](slots, slots),
	}
}

func (d *Dictionary) grow(old *dictionaryTable) *dictionaryTable {
	if old == nil {
		old = new(dictionaryTable)
	}
	t := newDictionaryTable(max(16, 2*len(old.slots)))
	t.chunks = old.chunks
	copy(t.words, old.words)
	copy(t.kinds, old.kinds)
	t.linkAll(len(old.words))
	d.table.Store(t)
	return t
}

// keep copies s into a chunk, and returns its place and the table that holds that chunk.
func (d *Dictionary) keep(t *dictionaryTable, s string) (*dictionaryTable, int64) {
	if need := len(s) + binary.MaxVarintLen32 + 1; need > len(d.free) {
		if d.chunks == len(t.chunks) {
			t = &dictionaryTable{t.words, t.kinds, t.slots, append(slices.Clip(t.chunks), make([][]byte, d.chunks+4)...)}
			d.table.Store(t)
		}
		d.free = make([]byte, max(need, 256<<min(d.chunks, 12)))
		t.chunks[d.chunks] = d.free
		d.chunks++
		d.text.Add(int64(len(d.free)))
	}
	place := int64(d.chunks-1)<<32 | int64(len(t.chunks[d.chunks-1])-len(d.free))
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
	if !d.OnlyStrings() || len(codes) < step {
		for i, code := range codes {
			out[i] = Decode(Codes, code, d)
		}
		return
	}
	t := d.table.Load()
	for part := range slices.Chunk(codes, step) {
		var starts [step]unsafe.Pointer
		for i, code := range part {
			if code != NullWord {
				place := t.words[code]
				starts[i] = unsafe.Pointer(&t.chunks[place>>32][uint32(place)])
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
	t, dense := d.table.Load(), int64(d.dense.Load())
	for i, code := range words {
		if code >= dense {
			words[i] = t.words[code-dense]
		} else if code != NullWord {
			words[i] = d.first + code
		}
	}
	return true
}

// Clone returns a dictionary with the same codes, for a writer of its own. It may be called beside d's writer.
func (d *Dictionary) Clone() *Dictionary {
	n, clone := d.Len(), new(Dictionary)
	dense := min(d.dense.Load(), uint32(n))
	if dense > 0 {
		clone.first = d.first
		clone.dense.Store(dense)
	}
	clone.reserve(n - int(dense))
	for code := dense; int(code) < n; code++ {
		clone.intern(d.Value(code))
	}
	return clone
}

// ranking is the binary order of a dictionary's first codes.
type ranking struct {
	ranks []uint32 // by code
	order []uint32 // the codes by rank
}

// WorthRanking reports whether Ranks is cheaper than sorting n values.
func (d *Dictionary) WorthRanking(n int) bool {
	known := d.ranked.Load()
	return d.Len() <= 4*n || (known != nil && len(known.ranks) >= d.Len())
}

// Ranks returns, for at least the codes given so far, the place of each value in binary order.
func (d *Dictionary) Ranks() []uint32 { return d.ranking().ranks }

func (d *Dictionary) ranking() *ranking {
	n := d.Len()
	if known := d.ranked.Load(); known != nil && len(known.ranks) >= n {
		return known
	}
	values := make([]value.Value, n)
	for code := range values {
		values[code] = d.Value(uint32(code))
	}
	r := &ranking{ranks: make([]uint32, n), order: sortValues(values, value.Binary)}
	for rank, code := range r.order {
		r.ranks[code] = uint32(rank)
	}
	d.ranked.Store(r)
	return r
}

// Bytes returns the memory in use.
func (d *Dictionary) Bytes() int64 {
	size := d.text.Load()
	if t := d.table.Load(); t != nil {
		size += 9*int64(len(t.words)) + 4*int64(len(t.slots))
	}
	return size
}
