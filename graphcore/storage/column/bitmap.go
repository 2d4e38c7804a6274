package column

import "math/bits"

// Bitmap is an immutable set of positions with constant-time rank: Jacobson's index over a bit vector.
type Bitmap struct {
	words []uint64
	ranks []uint32 // members before each word
}

// NewBitmap returns the set of the positions below n that are members.
func NewBitmap(n int, member func(i int) bool) *Bitmap {
	b := &Bitmap{words: make([]uint64, n/64+1), ranks: make([]uint32, n/64+1)}
	for i := range n {
		if member(i) {
			b.words[i/64] |= 1 << (i % 64)
		}
	}
	for w := 1; w < len(b.words); w++ {
		b.ranks[w] = b.ranks[w-1] + uint32(bits.OnesCount64(b.words[w-1]))
	}
	return b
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
	return 12 * int64(len(b.words))
}
