package column

import (
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
)

// BlockScale returns the scale of the block that holds a row, if all its values have ordinals that need no sorting.
func (c *Column) BlockScale(row uint32) (Scale, bool) {
	b := &c.blocks[row>>blockShift]
	if b.encoding == Times && c.dict.Len() > 0 && (b.width == 8 || IsOdd(b.base)) {
		return Scale{}, false
	}
	return scaleOf(b.encoding, c.dict)
}

// BlockEncoding returns the encoding of the block that holds a row.
func (c *Column) BlockEncoding(row uint32) Encoding { return c.blocks[row>>blockShift].encoding }

// KeepRange clears bit i of bits unless row first+i lies in a range of its block's scale, or of its codes. It does not
// decode the block. first is a multiple of 32, and the n rows lie in one block that is not Mixed.
func (c *Column) KeepRange(kernels kernel.Set, first uint32, n int, r Range, bits []uint32) {
	b := &c.blocks[first>>blockShift]
	first %= BlockSize
	if !b.home.Sound() {
		b.check(first, uint32(n))
	}
	floats := b.encoding == Floats || b.encoding == Numbers
	if b.scale != 0 {
		r = Range{decimalFloor(r.After, b.scale), decimalFloor(r.UpTo, b.scale)}
		floats = false
	}
	switch {
	case r.After >= r.UpTo:
		clear(bits)
	case b.present != nil || b.width == 8 || floats:
		b.keepIntegers(first, n, r, floats, bits)
	default:
		b.keepStored(kernels, first, n, r, bits)
	}
}

// keepIntegers is KeepRange for any block.
func (b *block) keepIntegers(first uint32, n int, r Range, floats bool, bits []uint32) {
	low, span := r.After+1, uint64(r.UpTo-r.After-1)
	for w := range bits {
		var inside uint32
		for i := range min(32, n-32*w) {
			ordinal := b.integer(first + uint32(32*w+i))
			if floats {
				ordinal = floatOrdinal(ordinal)
			}
			inside |= uint32(Bit(uint64(ordinal-low) <= span)) << i
		}
		bits[w] &= inside
	}
}

// keepStored is KeepRange for a block whose stored numbers ascend with their ordinals.
func (b *block) keepStored(kernels kernel.Set, first uint32, n int, r Range, bits []uint32) {
	least, most, ok := b.stored(r.After+1, r.UpTo)
	data := unsafe.Add(b.data, first*b.width)
	switch {
	case !ok:
		clear(bits)
	case b.width == 0:
	case b.width == 3 || b.width > 4:
		width, mask, span := b.width, b.mask, most-least
		for w := range bits {
			var inside uint32
			for i := min(32, n-32*w) - 1; i >= 0; i-- {
				inside = inside<<1 | uint32(Bit(load64(data, uint32(32*w+i)*width)&mask-least <= span))
			}
			bits[w] &= inside
		}
	default:
		numbers := unsafe.Slice((*byte)(data), len(bits)*32*int(b.width))
		kernels.InRange(numbers, int(b.width), uint32(least), uint32(most-least), bits)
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
	least = uint64(max(low, b.base) - b.base)
	most = min(most, uint64(high-b.base))
	return least, most, least <= most
}
