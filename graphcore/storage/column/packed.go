package column

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
)

const (
	blockShift = kernel.PageShift
	// BlockSize is the number of values that share an encoding and a width.
	BlockSize = 1 << blockShift
	// padding follows packed data, so that a word, or 32 values, can be loaded at any value.
	padding = 128
)

// Packed is an immutable array of 32-bit numbers. Each page keeps the differences
// from its least number, without their leading zero bytes.
type Packed struct {
	pages []kernel.Packed
	n     int
	flat  kernel.Packed // all numbers, if every page has base 0 and the same width
}

// Pack compresses numbers.
func Pack(numbers []uint32) Packed { return PackWithin(numbers, 0.25) }

// PackWithin is Pack, and makes the result flat, which is faster to read, if that wastes at most so many bytes a
// number.
func PackWithin(numbers []uint32, waste float64) Packed {
	p := Packed{n: len(numbers), pages: make([]kernel.Packed, 0, (len(numbers)+BlockSize-1)/BlockSize)}
	size, widest := 0, uint32(0)
	for chunk := range slices.Chunk(numbers, BlockSize) {
		least := slices.Min(chunk)
		most := kernel.Best().Max(chunk)
		width := byteWidth(uint64(most - least))
		p.pages = append(p.pages, kernel.Packed{
			N: uint32(len(chunk)), First: uint32(len(p.pages)) * BlockSize, Base: least, Width: width,
		})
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
		page := &p.pages[i]
		if flat {
			page.Base, page.Width = 0, widest
		}
		page.Data, page.Mask = unsafe.Pointer(&data[0]), uint32(widthMask(page.Width))
		for _, n := range numbers[page.First:][:page.N] {
			binary.LittleEndian.PutUint32(data, n-page.Base)
			data = data[page.Width:]
		}
	}
	return p
}

func byteWidth(span uint64) uint32 { return uint32(bits.Len64(span)+7) / 8 }

func widthMask(width uint32) uint64 { return 1<<(8*width) - 1 }

// Len returns the number of numbers.
func (p *Packed) Len() int { return p.n }

// At returns the i-th number.
func (p *Packed) At(i uint32) uint32 { return onPage(&p.pages[i>>blockShift], i) }

func onPage(page *kernel.Packed, i uint32) uint32 {
	return page.Base + load32(page.Data, i%BlockSize*page.Width)&page.Mask
}

// Gather sets out[i] to the number at indexes[i]. The two may be the same slice.
func (p *Packed) Gather(indexes, out []uint32) {
	done := kernel.Best().Unpack(p.flat, indexes, out)
	pages, indexes, out := p.pages, indexes[done:], out[done:len(indexes)]
	// Indexes that ascend stay on one page for long.
	for len(indexes) >= 16 && indexes[0]^indexes[15] < BlockSize {
		done = kernel.Best().Unpack(pages[indexes[0]>>blockShift], indexes, out)
		indexes, out = indexes[done:], out[done:]
		if done < 16 {
			break
		}
	}
	kernel.PrefetchPages(pages, indexes, 1)
	for i, at := range indexes {
		out[i] = onPage(&pages[at>>blockShift], at)
	}
}

// Ranges sets, for each ID, the start and end of a span to the numbers at id*stride+from and id*stride+to; or to 0
// from limit on. It fills every step-th span.
func (p *Packed) Ranges(ids []uint32, limit, stride, from, to uint32, out []kernel.Span, step int) {
	if p.flat.Data != nil {
		flatRanges(p.flat, ids, limit, stride, from, to, out, step)
		return
	}
	pages := p.pages
	kernel.PrefetchPages(pages, ids, stride)
	for i, id := range ids {
		var start, end uint32
		if first, last := id*stride+from, id*stride+to; id < limit {
			page := &pages[first>>blockShift]
			start = onPage(page, first)
			if first^last >= BlockSize {
				page = &pages[last>>blockShift]
			}
			end = onPage(page, last)
		}
		span := &out[i*step]
		span.Start, span.End, span.Patch = start, end, 0
	}
}

func flatRanges(f kernel.Packed, ids []uint32, limit, stride, from, to uint32, out []kernel.Span, step int) {
	if limit > 0 && (limit-1)*stride+max(from, to) >= f.N {
		panic("ranges beyond a packed array")
	}
	starts := unsafe.Add(f.Data, min(from, f.N)*f.Width)
	width := uintptr(stride * f.Width)
	length := (to - from) * f.Width
	kernel.Prefetch(starts, width, limit, ids)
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

// Bytes returns the memory in use.
func (p *Packed) Bytes() int64 {
	size := int64(len(p.pages)) * int64(unsafe.Sizeof(p.flat))
	for _, page := range p.pages {
		size += int64(page.Width) * int64(page.N)
	}
	return size
}

func load32(data unsafe.Pointer, offset uint32) uint32 {
	return binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(data, offset))[:])
}

func load64(data unsafe.Pointer, offset uint32) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(data, offset))[:])
}
