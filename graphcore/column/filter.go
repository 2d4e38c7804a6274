package column

import (
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
)

// BlockEncoding returns the encoding of the block that holds a row.
func (c *Column) BlockEncoding(row uint32) Encoding { return c.blocks[row>>blockShift].encoding }

// KeepRange clears bit i of bits unless the word of row first+i lies between low and high, without
// decoding the block. first is a multiple of 32, the n rows lie in one block that is not Mixed, and low is not NullWord.
func (c *Column) KeepRange(kernels kernel.Set, first uint32, n int, low, high int64, bits []uint32) {
	b, first := &c.blocks[first>>blockShift], first%BlockSize
	if b.rare != nil || b.width > 4 || b.width == 3 {
		for w := range bits {
			var inside uint32
			for i := range min(32, n-32*w) {
				word, bit := b.word(first+uint32(32*w+i)), uint32(0)
				if low <= high && uint64(word-low) <= uint64(high-low) {
					bit = 1
				}
				inside |= bit << i
			}
			bits[w] &= inside
		}
		return
	}
	least, most, ok := b.stored(low, high)
	switch {
	case !ok:
		clear(bits)
	case b.width > 0:
		data := unsafe.Slice((*byte)(unsafe.Add(b.data, first*b.width)), len(bits)*32*int(b.width))
		kernels.InRange(data, int(b.width), uint32(least), uint32(most-least), bits)
	}
}

// stored returns the stored numbers that stand for the words from low to high, if there are any.
func (b *block) stored(low, high int64) (least, most uint64, ok bool) {
	if low > high || high < b.base || (b.nullable && b.mask == 0) {
		return 0, 0, false
	}
	most = b.mask
	if b.nullable {
		most--
	}
	least, most = uint64(max(low, b.base)-b.base), min(most, uint64(high-b.base))
	return least, most, least <= most
}
