package column

import (
	"encoding/binary"
	"math"
	"slices"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/spill"
)

// consolidate moves the blocks of a sealed column that nobody else has seen into one allocation. If one
// base and width suit them all at little cost, it gives them those, so that reading a row needs no look at its block.
func (c *Column) consolidate(mem *spill.Arena) {
	if c.n == 0 {
		return
	}
	common, uniform := c.commonLayout()
	size := padding
	for i, b := range c.blocks {
		if uniform {
			b.width = common.width
		}
		size += len(b.numbers(c.blockLen(i)))
	}
	data := spill.Lasting[byte](mem, size)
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
		to.data = unsafe.Pointer(&data[0])
		if to.sameLayout(&b) {
			copy(data, b.numbers(n))
		} else {
			for row := range uint32(n) {
				binary.LittleEndian.PutUint64(data[row*to.width:], to.number(b.integer(row)))
			}
		}
		c.blocks[i], data = to, data[len(to.numbers(n)):]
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

// commonLayout returns the widest block's width and the least base, if all words fit those and they waste at most
// half a byte a row.
func (c *Column) commonLayout() (common block, ok bool) {
	common = block{encoding: c.encoding, base: math.MaxInt64, nullable: c.nullable, scale: c.blocks[0].scale}
	otherScale := func(b block) bool { return b.scale != common.scale }
	if c.sparse || c.encoding == Mixed || slices.ContainsFunc(c.blocks, otherScale) {
		return common, false
	}
	bytes := 0
	for i, b := range c.blocks {
		common.width, bytes = max(common.width, b.width), bytes+c.blockLen(i)*int(b.width)
		if b.width > 0 || !b.nullable {
			common.base = min(common.base, b.base)
		}
	}
	common.mask = widthMask(common.width)
	if common.width == 8 || c.encoding == Unset {
		common.base, common.nullable = 0, common.width == 0
	}
	if 2*int(c.n)*int(common.width) > 2*bytes+int(c.n) {
		return common, false
	}
	for i, b := range c.blocks {
		for row := uint32(0); !common.sameLayout(&b) && int(row) < c.blockLen(i); row++ {
			word := b.integer(row)
			if n := uint64(word - common.base); word != NullWord && (n > common.mask || (n == common.mask && common.nullable)) {
				return common, false
			}
		}
	}
	return common, true
}

// flatStretch returns the flat part, if its numbers have at most four bytes.
func (c *Column) flatStretch() (stretch, bool) {
	return stretch{&c.flat, 0, c.flatRows}, c.flatRows > 0 && c.flat.width <= 4
}

// beginGather prefetches rows of the flat part. It returns how often a gather may go back there after rows
// that were written since: where the two alternate more often, the blocks are faster for all.
func (c *Column) beginGather(rows []uint32) (turns int) {
	if !c.homes.Sound() {
		c.checkRows(rows)
	}
	kernel.Prefetch(c.flat.data, uintptr(c.flat.width), c.flatRows, rows)
	return len(rows) / 32
}

// backToFlat returns where a gather that the flat part has served up to a place goes on with it.
func (c *Column) backToFlat(rows []uint32, at, turns int) int {
	if at == len(rows) || turns == 0 || c.flatRows == 0 || rows[at] < c.flatRows {
		return len(rows)
	}
	for at < len(rows) && rows[at] >= c.flatRows {
		at++
	}
	return at
}

// gatherFlat reads the integers of rows up to the first that lies behind the flat part, and returns how many.
func (c *Column) gatherFlat(rows []uint32, out []int64) (done int) {
	if s, ok := c.flatStretch(); ok && len(rows) > 0 {
		return s.integers(rows, out)
	}
	data, width, out := c.flat.data, uintptr(c.flat.width), out[:len(rows)]
	for ; done < len(rows) && rows[done] < c.flatRows; done++ {
		n := load64(unsafe.Add(data, uintptr(rows[done])*width), 0) & c.flat.mask
		out[done] = c.flat.base + int64(n)
		if c.flat.nullable && n == c.flat.mask {
			out[done] = NullWord
		}
	}
	return done
}

// gatherFlatIDs is gatherFlat for IDs.
func (c *Column) gatherFlatIDs(rows, out []uint32) (done int) {
	if s, ok := c.flatStretch(); ok {
		return s.ids(rows, out)
	}
	return 0
}
