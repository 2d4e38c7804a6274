package column

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
)

const (
	blockShift = 13
	// BlockSize is the number of values that share an encoding and a width.
	BlockSize = 1 << blockShift
	// padding follows packed data, so that a word, or 32 values, can be loaded at any value.
	padding = 128
)

// Packed is an immutable array of 32-bit numbers. Each page keeps the differences
// from its least number, without their leading zero bytes.
type Packed struct {
	pages []page
	n     int
	flat  kernel.Packed // set if all pages have base 0 and one width
}

type page struct {
	data              unsafe.Pointer
	base, mask, width uint32
}

// Pack compresses numbers.
func Pack(numbers []uint32) Packed { return PackWithin(numbers, 0.25) }

// PackWithin is Pack, and makes the result flat if that wastes at most so many bytes a number.
func PackWithin(numbers []uint32, waste float64) Packed {
	p := Packed{n: len(numbers), pages: make([]page, 0, (len(numbers)+BlockSize-1)/BlockSize)}
	size, widest := 0, uint32(0)
	for chunk := range slices.Chunk(numbers, BlockSize) {
		least, most := chunk[0], chunk[0]
		for _, n := range chunk {
			least, most = min(least, n), max(most, n)
		}
		width := byteWidth(uint64(most - least))
		p.pages = append(p.pages, page{base: least, mask: uint32(widthMask(width)), width: width})
		size, widest = size+len(chunk)*int(width), max(widest, byteWidth(uint64(most)))
	}
	flat := float64(p.n)*(float64(widest)-waste) <= float64(size)
	if flat {
		size = p.n * int(widest)
	}
	data := make([]byte, size+8)
	defer kernel.PreferHugePages(data)
	if flat {
		p.flat = kernel.Packed{Data: unsafe.Pointer(&data[0]), N: uint32(p.n), Width: widest, Mask: uint32(widthMask(widest))}
	}
	for i := range p.pages {
		g := &p.pages[i]
		if flat {
			*g = page{mask: p.flat.Mask, width: widest}
		}
		g.data = unsafe.Pointer(&data[0])
		for _, n := range numbers[i*BlockSize : min((i+1)*BlockSize, len(numbers))] {
			binary.LittleEndian.PutUint32(data, n-g.base)
			data = data[g.width:]
		}
	}
	return p
}

// Flat returns the faster way to read the numbers, if there is one.
func (p *Packed) Flat() (kernel.Packed, bool) { return p.flat, p.flat.Data != nil }

func byteWidth(span uint64) uint32 { return uint32(bits.Len64(span)+7) / 8 }

func widthMask(width uint32) uint64 { return 1<<(8*width) - 1 }

// Len returns the number of numbers.
func (p *Packed) Len() int { return p.n }

// At returns the i-th number.
func (p *Packed) At(i uint32) uint32 {
	g := &p.pages[i>>blockShift]
	return g.base + load32(g.data, i%BlockSize*g.width)&g.mask
}

// Ranges sets, for each ID, the start and end of a span to the numbers at id*stride+from and id*stride+to; or to 0 from limit on.
// It fills every step-th span.
func (p *Packed) Ranges(ids []uint32, limit, stride, from, to uint32, out []kernel.Span, step int) {
	if flat, ok := p.Flat(); ok {
		flatRanges(flat, ids, limit, stride, from, to, out, step)
		return
	}
	pages := p.pages
	for i, id := range ids {
		var start, end uint32
		if first, last := id*stride+from, id*stride+to; id < limit {
			g := &pages[first>>blockShift]
			start = g.base + load32(g.data, first%BlockSize*g.width)&g.mask
			if first^last >= BlockSize {
				g = &pages[last>>blockShift]
			}
			end = g.base + load32(g.data, last%BlockSize*g.width)&g.mask
		}
		span := &out[i*step]
		span.Start, span.End, span.Patch = start, end, 0
	}
}

func flatRanges(f kernel.Packed, ids []uint32, limit, stride, from, to uint32, out []kernel.Span, step int) {
	if limit > 0 && (limit-1)*stride+max(from, to) >= f.N {
		panic("ranges beyond a packed array")
	}
	starts, width, length := unsafe.Add(f.Data, min(from, f.N)*f.Width), uintptr(stride*f.Width), (to-from)*f.Width
	for i, id := range ids {
		var start, end uint32
		if id < limit {
			at := unsafe.Add(starts, uintptr(id)*width)
			start, end = load32(at, 0)&f.Mask, load32(at, length)&f.Mask
		}
		span := &out[i*step]
		span.Start, span.End, span.Patch = start, end, 0
	}
}

// Gather sets out[i] to the number at indexes[i]. The two may be the same slice.
func (p *Packed) Gather(indexes, out []uint32) {
	done := kernel.Best().Unpack(p.flat, indexes, out)
	pages, indexes, out := p.pages, indexes[done:], out[done:len(indexes)]
	// Indexes that ascend stay on one page for long.
	for len(indexes) >= 16 && indexes[0]^indexes[15] < BlockSize {
		first := indexes[0] &^ (BlockSize - 1)
		g := &pages[first>>blockShift]
		done = kernel.Best().Unpack(kernel.Packed{Data: g.data, N: min(BlockSize, uint32(p.n)-first), Width: g.width, Mask: g.mask, First: first, Base: g.base}, indexes, out)
		if indexes, out = indexes[done:], out[done:]; done < 16 {
			break
		}
	}
	for i, at := range indexes {
		g := &pages[at>>blockShift]
		out[i] = g.base + load32(g.data, at%BlockSize*g.width)&g.mask
	}
}

// Bytes returns the memory in use.
func (p *Packed) Bytes() int64 {
	size := int64(len(p.pages)) * int64(unsafe.Sizeof(page{}))
	for i, g := range p.pages {
		size += int64(g.width) * int64(min(BlockSize, p.n-i*BlockSize))
	}
	return size
}

func load32(data unsafe.Pointer, offset uint32) uint32 {
	return binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(data, offset))[:])
}

func load64(data unsafe.Pointer, offset uint32) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(data, offset))[:])
}
