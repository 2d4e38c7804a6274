package column

import (
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
)

// consolidate moves the blocks of a sealed column that nobody else has seen into one allocation. If one
// base and width suit them all at little cost, it gives them those, so that reading a row needs no look at its block.
func (c *Column) consolidate() {
	if c.rare || c.encoding == Mixed || c.n == 0 {
		return
	}
	common, uniform := c.commonLayout()
	size := padding
	for i, b := range c.blocks {
		if uniform {
			b.width = common.width
		}
		size += c.blockLen(i) * int(b.width)
	}
	data := make([]byte, size)
	defer kernel.PreferHugePages(data)
	if uniform {
		common.data = unsafe.Pointer(&data[0])
		c.flat, c.flatRows, c.nullable = common, c.n, common.nullable
	}
	for i, b := range c.blocks {
		to, n := b, c.blockLen(i)
		if uniform {
			to = common
		}
		if to.data = unsafe.Pointer(&data[0]); to.sameLayout(&b) {
			copy(data, unsafe.Slice((*byte)(b.data), n*int(b.width)))
		} else {
			for row := range uint32(n) {
				binary.LittleEndian.PutUint64(data[row*to.width:], to.number(b.word(row)))
			}
		}
		c.blocks[i], data = to, data[n*int(to.width):]
	}
}

func (b *block) sameLayout(other *block) bool {
	return b.base == other.base && b.width == other.width && b.nullable == other.nullable
}

// number returns what a block stores for a word.
func (b *block) number(word int64) uint64 {
	if word == NullWord && b.nullable {
		return b.mask
	}
	return uint64(word - b.base)
}

// commonLayout returns the widest block's width and the least base, if all words fit those and they waste at most half a byte a row.
func (c *Column) commonLayout() (common block, ok bool) {
	common = block{encoding: c.encoding, base: math.MaxInt64, nullable: c.nullable}
	bytes := 0
	for i, b := range c.blocks {
		if common.width, bytes = max(common.width, b.width), bytes+c.blockLen(i)*int(b.width); b.width > 0 || !b.nullable {
			common.base = min(common.base, b.base)
		}
	}
	if common.mask = widthMask(common.width); common.width == 8 || c.encoding == Unset {
		common.base, common.nullable = 0, common.width == 0
	}
	if 2*int(c.n)*int(common.width) > 2*bytes+int(c.n) {
		return common, false
	}
	for i, b := range c.blocks {
		for row := uint32(0); !common.sameLayout(&b) && int(row) < c.blockLen(i); row++ {
			word := b.word(row)
			if n := uint64(word - common.base); word != NullWord && (n > common.mask || (n == common.mask && common.nullable)) {
				return common, false
			}
		}
	}
	return common, true
}

// NarrowInts returns the flat part of a column of integers that are stored in one or two bytes each, as their distance from base.
// The greatest stored number may stand for NULL. The data has room for 16 more.
func (c *Column) NarrowInts() (data []byte, width int, base int64, ok bool) {
	if width = int(c.flat.width); c.flat.encoding != Ints || width < 1 || width > 2 {
		return nil, 0, 0, false
	}
	size := int(c.flatRows) * width
	return unsafe.Slice((*byte)(c.flat.data), size+padding)[:size], width, c.flat.base, true
}

// gatherFlat reads the words of rows up to the first that lies behind the flat part, and returns how many.
func (c *Column) gatherFlat(rows []uint32, out []int64) int {
	data, base, mask, width, limit, out := c.flat.data, c.flat.base, c.flat.mask, uintptr(c.flat.width), c.flatRows, out[:len(rows)]
	kernel.Prefetch(data, width, limit, rows)
	if !c.flat.nullable {
		for i, row := range rows {
			if row >= limit {
				return i
			}
			out[i] = base + int64(load64(unsafe.Add(data, uintptr(row)*width), 0)&mask)
		}
		return len(rows)
	}
	for i, row := range rows {
		if row >= limit {
			return i
		}
		n := load64(unsafe.Add(data, uintptr(row)*width), 0) & mask
		word := base + int64(n)
		if n == mask {
			word = NullWord
		}
		out[i] = word
	}
	return len(rows)
}

// gatherFlatIDs is gatherFlat for IDs.
func (c *Column) gatherFlatIDs(rows, out []uint32) int {
	data, base, mask, width, limit, out := c.flat.data, uint32(c.flat.base), uint32(c.flat.mask), uintptr(c.flat.width), c.flatRows, out[:len(rows)]
	kernel.Prefetch(data, width, limit, rows)
	null := uint32(None)
	if c.flat.nullable {
		null = mask
	}
	for i, row := range rows {
		if row >= limit {
			return i
		}
		n := load32(unsafe.Add(data, uintptr(row)*width), 0) & mask
		id := base + n
		if n == null {
			id = None
		}
		out[i] = id
	}
	return len(rows)
}
