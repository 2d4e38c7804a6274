package column

import (
	"slices"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
)

// largeRun is the size from which a segment of blocks is never written again to join it to others.
const largeRun = 4 << 20

// Save writes the column without its dictionary. It may be called beside the writer.
//
// The flat part is one segment. The other blocks lie in runs, a segment each. A last block that is not full has a run
// to itself, since it is the only one that appending replaces.
func (c *Column) Save(w *segment.Writer) {
	w.Bool(c.keyed)
	w.Bool(c.numbers)
	w.Uint32(c.n)
	w.Uint32(c.flatRows)
	if c.flatRows > 0 {
		c.flat.saveLayout(w)
		if c.flat.home != nil {
			w.Keep(c.flat.home)
		} else {
			w.Put(c.flat.numbers(int(c.flatRows)))
		}
	}
	first, full := c.flatBlocks(), int(c.n>>blockShift)
	for _, run := range c.runs(first, full) {
		c.saveRun(w, first, run)
		first += len(run)
	}
	if first == len(c.blocks) {
		return
	}
	last := c.blocks[first]
	if last.home == nil && last.width == 8 && last.present == nil && last.scale == 0 { // it may still be open
		words := make([]int64, c.blockLen(first))
		copy(segment.AsBytes(words), last.numbers(len(words)))
		last = packBlock(nil, last.encoding, words)
	}
	c.saveRun(w, first, []block{last})
}

// flatBlocks returns how many blocks lie in the flat part. Appending takes the last one out of it, unless that is full.
func (c *Column) flatBlocks() int {
	if c.n == c.flatRows {
		return len(c.blocks)
	}
	return int(c.flatRows >> blockShift)
}

// runs splits some full blocks by their segments, and joins the last few runs to the new blocks where that is due.
func (c *Column) runs(from, to int) (runs [][]block) {
	var sizes []int64
	for start, end := from, from; start < to; start = end {
		for end < to && c.blocks[end].home == c.blocks[start].home {
			end++
		}
		runs = append(runs, c.blocks[start:end])
		sizes = append(sizes, int64(c.blocks[start].home.Len()))
	}
	last := len(runs) - 1
	if last < 0 || runs[last][0].home != nil {
		return runs
	}
	fresh := int64(len(runs[last])) * BlockSize * int64(runs[last][0].width)
	kept := segment.Runs(sizes[:last], fresh, largeRun)
	return append(runs[:kept], slices.Concat(runs[kept:]...))
}

// saveRun writes the blocks from one on.
func (c *Column) saveRun(w *segment.Writer, first int, run []block) {
	w.Count(len(run))
	home := run[0].home
	elsewhere := func(b block) bool { return b.home != home }
	if home != nil && !slices.ContainsFunc(run, elsewhere) {
		w.Keep(home)
		for i := range run {
			run[i].saveLayout(w)
			w.Count(run[i].offset())
		}
		return
	}
	offsets := make([]int, len(run)+1)
	for i := range run {
		b, n := &run[i], c.blockLen(first+i)
		b.check(0, uint32(n))
		offsets[i+1] = (offsets[i] + int(b.present.Bytes()) + len(b.numbers(n)) + 7) &^ 7
	}
	w.Stream(int64(offsets[len(run)]), func(put func([]byte)) {
		for i, b := range run {
			if b.present != nil {
				b.present.put(put)
			}
			numbers := b.numbers(c.blockLen(first + i))
			put(numbers)
			put(noData[:offsets[i+1]-offsets[i]-int(b.present.Bytes())-len(numbers)])
		}
	})
	for i := range run {
		run[i].saveLayout(w)
		w.Count(offsets[i])
	}
}

// offset returns where a block that was loaded begins in its segment.
func (b *block) offset() int {
	start := b.data
	if b.present != nil {
		start = unsafe.Pointer(&b.present.words[0])
	}
	return int(uintptr(start) - uintptr(unsafe.Pointer(&b.home.Unchecked()[0])))
}

// How a stored block marks its NULLs.
const (
	nullsAsWords = iota // not at all, or as NullWord at width 8
	nullsAsMask
	nullsLeftOut
)

func (b *block) saveLayout(w *segment.Writer) {
	nulls := nullsAsWords
	if b.present != nil {
		nulls = nullsLeftOut
	} else if b.nullable {
		nulls = nullsAsMask
	}
	w.Byte(byte(b.encoding))
	w.Byte(b.scale)
	w.Count(nulls)
	w.Uint32(b.width)
	w.Int(b.base)
}

func loadLayout(r *segment.Reader) (b block, sparse bool) {
	b.encoding = Encoding(r.Count(int(Numbers)))
	b.scale = uint8(r.Count(len(divisors) - 1))
	nulls := r.Count(nullsLeftOut)
	b.width = uint32(r.Count(itemSize))
	b.base = r.Int()
	b.mask, b.nullable = widthMask(min(b.width, 8)), nulls == nullsAsMask
	r.Require((b.encoding == Mixed) == (b.width == itemSize), "a block's width does not suit its encoding")
	return b, nulls == nullsLeftOut
}

// place points a block of n values at an offset of a segment.
func (b *block) place(r *segment.Reader, home *segment.Segment, offset, n int, sparse bool) {
	data, size := home.Unchecked(), n*int(b.width)
	if sparse {
		size = (n/64 + 1) * bitmapWordSize
	}
	b.data, b.home = unsafe.Pointer(&noData), home
	if !r.Require(offset+size <= len(data) && (!sparse || offset%8 == 0), "a block lies outside its segment") {
		return
	}
	if sparse {
		b.present = bitmapAt(data[offset:][:size])
		offset += size
	}
	if home != nil {
		b.data = unsafe.Add(unsafe.Pointer(&data[0]), offset)
	}
}

// Load reads what Save wrote.
func Load(r *segment.Reader, dict *Dictionary) Column {
	c := Column{dict: dict, keyed: r.Bool(), numbers: r.Bool(), n: r.Uint32()}
	c.flatRows = uint32(r.Count(int(c.n)))
	c.blocks = make([]block, (int(c.n)+BlockSize-1)/BlockSize)
	var homes []*segment.Segment
	if c.flatRows > 0 {
		c.flat, _ = loadLayout(r)
		c.flat.place(r, r.Segment(), 0, int(c.flatRows), false)
		homes = append(homes, c.flat.home)
	}
	next := 0
	for ; next < c.flatBlocks() && r.Err() == nil; next++ {
		c.blocks[next] = c.flat
		c.blocks[next].data = unsafe.Add(c.flat.data, next*BlockSize*int(c.flat.width))
	}
	for next < len(c.blocks) && r.Err() == nil {
		end := next + r.Count(len(c.blocks)-next)
		r.Require(end > next, "a run has no blocks")
		home := r.Segment()
		for ; next < end; next++ {
			b, sparse := loadLayout(r)
			b.place(r, home, r.Count(home.Len()), c.blockLen(next), sparse)
			c.blocks[next] = b
		}
		homes = append(homes, home)
	}
	for i := range c.blocks {
		c.note(&c.blocks[i])
	}
	c.homes = segment.NewGroup(homes...)
	return c
}
