package column

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sort"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/spill"
)

const (
	blockShift = kernel.PageShift
	// BlockSize is the number of values that share an encoding and a width.
	BlockSize = 1 << blockShift
	// padding follows packed data, so that a word, or 32 values, can be loaded at any value.
	padding = segment.Overread
)

// Packed is an immutable array of 32-bit numbers. Each page keeps the differences
// from its least number, without their leading zero bytes.
type Packed struct {
	pages []kernel.Packed
	n     int
	flat  kernel.Packed       // all numbers, if every page has base 0 and the same width
	data  segment.Array[byte] // of all pages, one behind the other
}

// Pack compresses numbers.
func Pack(mem *spill.Arena, numbers []uint32) Packed { return PackWithin(mem, numbers, 0.25) }

// PackWithin is Pack, and makes the result flat, which is faster to read, if that wastes at most so many bytes a
// number.
func PackWithin(mem *spill.Arena, numbers []uint32, waste float64) Packed {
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
	data := spill.Lasting[byte](mem, size+padding)
	defer kernel.PreferHugePages(data)
	p.data.Items = data[:size]
	for i := 0; flat && i < len(p.pages); i++ {
		p.pages[i].Base, p.pages[i].Width = 0, widest
	}
	p.placePages(flat)
	for _, page := range p.pages {
		for _, n := range numbers[page.First:][:page.N] {
			binary.LittleEndian.PutUint32(data, n-page.Base)
			data = data[page.Width:]
		}
	}
	return p
}

// placePages points the pages, whose widths are set, at their data.
func (p *Packed) placePages(flat bool) {
	at := unsafe.Pointer(&noData)
	offset := 0
	for i := range p.pages {
		page := &p.pages[i]
		if offset < p.data.Len() {
			at = unsafe.Pointer(&p.data.Items[offset])
		}
		page.Data, page.Mask = at, uint32(widthMask(page.Width))
		offset += int(page.N * page.Width)
	}
	if flat && p.n > 0 {
		p.flat = p.pages[0]
		p.flat.N = uint32(p.n)
	}
}

func byteWidth(span uint64) uint32 { return uint32(bits.Len64(span)+7) / 8 }

func widthMask(width uint32) uint64 { return 1<<(8*width) - 1 }

// Len returns the number of numbers.
func (p *Packed) Len() int { return p.n }

// At returns the i-th number.
func (p *Packed) At(i uint32) uint32 {
	if !p.data.Sound() {
		p.Check(i, i+1)
	}
	return onPage(&p.pages[i>>blockShift], i)
}

// Sound reports whether all numbers may be read without a Check.
func (p *Packed) Sound() bool { return p.data.Sound() }

// Check verifies the numbers from one index up to another. All methods but Flat do that themselves.
func (p *Packed) Check(from, to uint32) {
	for from < to && !p.data.Sound() {
		page := &p.pages[from>>blockShift]
		n := min(to-from, BlockSize-from%BlockSize)
		p.data.Check(unsafe.Add(page.Data, from%BlockSize*page.Width), int(n*page.Width))
		from += n
	}
}

// Flat returns all numbers as one page with base 0, if they are stored so.
func (p *Packed) Flat() (kernel.Packed, bool) { return p.flat, p.flat.Data != nil }

// Unpack fills out with the numbers from an index on. out has kernel.Slack more capacity.
func (p *Packed) Unpack(from uint32, out []uint32) {
	if !p.data.Sound() {
		p.Check(from, from+uint32(len(out)))
	}
	for len(out) > 0 {
		n := min(len(out), int(BlockSize-from%BlockSize))
		kernel.Best().UnpackRun(&p.pages[from>>blockShift], from, out[:n])
		from, out = from+uint32(n), out[n:]
	}
}

// Touch reads a byte of the number at an index, to bring it into the cache.
func (p *Packed) Touch(i uint32) byte {
	page := &p.pages[i>>blockShift]
	return *(*byte)(unsafe.Add(page.Data, i%BlockSize*page.Width))
}

// Search returns the first index from one up to another whose number is at least n, or the end. Those numbers ascend.
func (p *Packed) Search(from, to, n uint32) uint32 {
	if !p.data.Sound() || p.flat.Data == nil {
		return from + uint32(sort.Search(int(to-from), func(i int) bool { return p.At(from+uint32(i)) >= n }))
	}
	data, width, mask := p.flat.Data, uintptr(p.flat.Width), p.flat.Mask
	below := func(i uint32) uint32 { return uint32(Bit(load32(unsafe.Add(data, uintptr(i)*width), 0)&mask < n)) }
	// The search has no branch to mispredict.
	for left := to - from; left > 1; left -= left / 2 {
		from += left / 2 & -below(from+left/2-1)
	}
	if from < to {
		from += below(from)
	}
	return from
}

func onPage(page *kernel.Packed, i uint32) uint32 {
	return page.Base + load32(page.Data, i%BlockSize*page.Width)&page.Mask
}

// Gather sets out[i] to the number at indexes[i]. The two may be the same slice.
func (p *Packed) Gather(indexes, out []uint32) {
	for i := 0; !p.data.Sound() && i < len(indexes); i++ {
		p.Check(indexes[i], indexes[i]+1)
	}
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
	for i := 0; !p.data.Sound() && i < len(ids); i++ {
		if ids[i] < limit {
			p.Check(ids[i]*stride+min(from, to), ids[i]*stride+max(from, to)+1)
		}
	}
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
	return int64(len(p.pages))*int64(unsafe.Sizeof(p.flat)) + int64(p.data.Len())
}

// Save writes the array.
func (p *Packed) Save(w *segment.Writer) {
	w.Count(p.n)
	p.data.Save(w)
	described := p.pages
	if p.flat.Data != nil {
		described = p.pages[:1]
	}
	w.Bool(p.flat.Data != nil)
	for _, page := range described {
		w.Uint32(page.Width)
		w.Uint32(page.Base)
	}
}

// LoadPacked reads what Save wrote.
func LoadPacked(r *segment.Reader) Packed {
	p := Packed{n: int(r.Uint32()), data: segment.LoadArray[byte](r)}
	flat, size := r.Bool(), 0
	p.pages = make([]kernel.Packed, (p.n+BlockSize-1)/BlockSize)
	var page kernel.Packed
	for i := range p.pages {
		if i == 0 || !flat {
			page.Width, page.Base = uint32(r.Count(4)), r.Uint32()
		}
		page.First = uint32(i) * BlockSize
		page.N = min(BlockSize, uint32(p.n)-page.First)
		p.pages[i] = page
		size += int(page.N * page.Width)
	}
	if !r.Require(size == p.data.Len(), "a packed array does not fill its segment") {
		return Packed{}
	}
	p.placePages(flat)
	return p
}

func load32(data unsafe.Pointer, offset uint32) uint32 {
	return binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(data, offset))[:])
}

func load64(data unsafe.Pointer, offset uint32) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(data, offset))[:])
}
