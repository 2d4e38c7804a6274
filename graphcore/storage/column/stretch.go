package column

import (
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
)

// stretch is consecutive rows whose numbers lie in one array and have at most four bytes, so that a kernel can read them.
// It is a column's flat part, or one block.
type stretch struct {
	layout      *block
	first, rows uint32
}

// leastInBlock is how many rows in a row must seem to share a block, for a kernel to pay.
const leastInBlock = 16

// blockStretch returns the block that some rows begin with, if they stay in it for a while, as those of a scan do.
func (c *Column) blockStretch(rows []uint32) (stretch, bool) {
	if len(rows) < leastInBlock || rows[0]>>blockShift != rows[leastInBlock-1]>>blockShift {
		return stretch{}, false
	}
	i := int(rows[0] >> blockShift)
	b := &c.blocks[i]
	return stretch{b, uint32(i) << blockShift, uint32(c.blockLen(i))}, b.width <= 4 && b.present == nil
}

func (s stretch) unpack(rows, numbers []uint32) (done int) {
	b := s.layout
	packed := kernel.Packed{Data: b.data, First: s.first, N: s.rows, Width: b.width, Mask: uint32(b.mask)}
	return kernel.Best().UnpackFetched(packed, rows, numbers)
}

// integers reads the integers of at least one row, up to the first row that lies outside. It returns how many.
func (s stretch) integers(rows []uint32, out []int64) (done int) {
	// The numbers wait in the second half of the words' own memory, ahead of the words that replace them.
	numbers := unsafe.Slice((*uint32)(unsafe.Pointer(&out[:len(rows)][0])), 2*len(rows))[len(rows):]
	done = s.unpack(rows, numbers)
	null := int64(-1)
	if s.layout.nullable {
		null = int64(s.layout.mask)
	}
	kernel.Best().Widen(numbers[:done], s.layout.base, null, out)
	return done
}

// ids is integers for the IDs of a keyed column.
func (s stretch) ids(rows, out []uint32) (done int) {
	done = s.unpack(rows, out)
	base, null := uint32(s.layout.base), uint32(None)
	if s.layout.nullable {
		null = uint32(s.layout.mask)
	} else if base == 0 {
		return done
	}
	for i, n := range out[:done] {
		id := base + n
		if n == null {
			id = None
		}
		out[i] = id
	}
	return done
}
