package column

import (
	"math/bits"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
)

// Bitmap is an immutable set of positions with constant-time rank: Jacobson's index over a bit vector.
type Bitmap struct {
	words []uint64
	ranks []uint32         // members before each word
	home  *segment.Segment // of both, if LoadBitmap made it
}

// NewBitmap returns the set of the positions below n that are members.
func NewBitmap(n int, member func(i int) bool) *Bitmap {
	words := make([]uint64, n/64+1)
	for i := range n {
		if member(i) {
			words[i/64] |= 1 << (i % 64)
		}
	}
	return BitmapOf(words)
}

// Has reports whether position i is a member.
func (b *Bitmap) Has(i uint32) bool { return b.Bit(i) != 0 }

// Bit is Has as 1 or 0.
func (b *Bitmap) Bit(i uint32) uint32 { return uint32(b.words[i/64] >> (i % 64) & 1) }

// Rank counts the members before position i, which may be n.
func (b *Bitmap) Rank(i uint32) uint32 {
	return b.ranks[i/64] + uint32(bits.OnesCount64(b.words[i/64]&(1<<(i%64)-1)))
}

// Select returns the places in positions of the members, in selected, which has room for all. Positions from n on are
// not members.
func (b *Bitmap) Select(positions []uint32, n uint32, selected []uint32) []uint32 {
	words, k := b.words, 0
	for place, i := range positions {
		i = min(i, n)
		selected[k] = uint32(place)
		k += int(words[i/64] >> (i % 64) & 1)
	}
	return selected[:k]
}

// RanksOfMembers sets out[i] to the rank of positions[i], or to None if that is no member. The slices may be the same.
func (b *Bitmap) RanksOfMembers(positions []uint32, n uint32, out []uint32) {
	words, ranks, out := b.words, b.ranks[:len(b.words)], out[:len(positions)]
	for place, i := range positions {
		i = min(i, n)
		word := words[i/64]
		out[place] = (ranks[i/64] + uint32(bits.OnesCount64(word&(1<<(i%64)-1)))) | (uint32(word>>(i%64)&1) - 1)
	}
}

// Bytes returns the memory in use.
func (b *Bitmap) Bytes() int64 {
	if b == nil {
		return 0
	}
	return bitmapWordSize * int64(len(b.words))
}

// Len returns a number above all members.
func (b *Bitmap) Len() int {
	if b == nil {
		return 0
	}
	return 64 * len(b.words)
}

// Words returns the set, 64 positions a word.
func (b *Bitmap) Words() []uint64 { return b.words }

// BitmapOf returns the set whose Words are given.
func BitmapOf(words []uint64) *Bitmap {
	b := &Bitmap{words: words, ranks: make([]uint32, len(words))}
	for w := 1; w < len(words); w++ {
		b.ranks[w] = b.ranks[w-1] + uint32(bits.OnesCount64(words[w-1]))
	}
	return b
}

// Check verifies a bitmap that was loaded. It comes before any other use.
func (b *Bitmap) Check() {
	if b != nil {
		b.home.CheckAll()
	}
}

// Save writes the bitmap, which may be nil.
func (b *Bitmap) Save(w *segment.Writer) {
	switch {
	case b == nil:
		w.Keep(nil)
	case b.home != nil:
		w.Keep(b.home)
	default:
		w.Stream(b.Bytes(), b.put)
	}
}

func (b *Bitmap) put(put func([]byte)) {
	put(segment.AsBytes(b.words))
	put(segment.AsBytes(b.ranks))
}

// LoadBitmap reads what Save wrote.
func LoadBitmap(r *segment.Reader) *Bitmap {
	home := r.Segment()
	if home == nil || !r.Require(home.Len()%bitmapWordSize == 0, "a bitmap does not fill its segment") {
		return nil
	}
	b := bitmapAt(home.Unchecked())
	b.home = home
	return b
}

// bitmapWordSize is the size of a word with its rank.
const bitmapWordSize = 12

// bitmapAt returns the bitmap that put has stored.
func bitmapAt(data []byte) *Bitmap {
	n := len(data) / bitmapWordSize
	return &Bitmap{
		words: unsafe.Slice((*uint64)(unsafe.Pointer(&data[0])), n),
		ranks: unsafe.Slice((*uint32)(unsafe.Pointer(&data[8*n])), n),
	}
}
