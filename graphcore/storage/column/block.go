package column

import (
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/value"
)

// block holds up to BlockSize values. A stored number n stands for the word base+n; in a
// nullable block, mask stands for NULL. A block of width 8 holds its words as they are.
type block struct {
	data     unsafe.Pointer
	base     int64
	mask     uint64
	width    uint32
	encoding Encoding
	nullable bool
	scale    uint8 // if not 0, base+n is a decimal's integer, and the word is that of its float
	rare     *rareBlock
}

// rareBlock holds what few blocks need.
type rareBlock struct {
	values  []value.Value // of a Mixed block
	present *Bitmap       // of a block that stores only the few words that are not NULL
}

func rawBlock(encoding Encoding, words []int64) block {
	return block{data: unsafe.Pointer(&words[0]), mask: math.MaxUint64, width: 8, encoding: encoding}
}

func mixedBlock(values []value.Value) block {
	return block{encoding: Mixed, rare: &rareBlock{values: values}}
}

// packBlock compresses words.
func packBlock(encoding Encoding, words []int64) block {
	if encoding == Floats || encoding == Numbers {
		if integers, scale := asDecimals(words); scale != 0 {
			b := packIntegers(encoding, integers)
			b.scale = scale
			return b
		}
	}
	return packIntegers(encoding, words)
}

func packIntegers(encoding Encoding, words []int64) block {
	least, most, present := int64(math.MaxInt64), int64(math.MinInt64), 0
	for _, w := range words {
		if w != NullWord {
			least = min(least, w)
			most = max(most, w)
			present++
		}
	}
	if present == 0 {
		return block{data: unsafe.Pointer(new([padding]byte)), nullable: true, encoding: encoding}
	}
	b := block{encoding: encoding, base: least, nullable: present < len(words)}
	span := uint64(most - least)
	// The rank lookup costs time, so it must save most of the block.
	if present < len(words)/4 && len(words) >= 256 {
		b.rare = &rareBlock{present: NewBitmap(len(words), func(i int) bool { return words[i] != NullWord })}
		b.nullable = false
	} else {
		present = len(words)
	}
	if b.nullable {
		span++
	}
	b.width = byteWidth(span)
	b.mask = widthMask(b.width)
	if b.width == 8 {
		b.base, b.nullable = 0, false
	}
	data := make([]byte, present*int(b.width)+padding)
	b.data = unsafe.Pointer(&data[0])
	if b.rare == nil && !b.nullable {
		base, width := b.base, int(b.width)
		for i, w := range words {
			binary.LittleEndian.PutUint64(data[i*width:], uint64(w-base))
		}
		return b
	}
	for _, w := range words {
		if w != NullWord || b.rare == nil {
			binary.LittleEndian.PutUint64(data, b.number(w))
			data = data[b.width:]
		}
	}
	return b
}

// word returns the i-th word of a block that is not Mixed.
func (b *block) word(i uint32) int64 {
	if b.scale != 0 {
		return scaled(b.integer(i), b.scale)
	}
	return b.integer(i)
}

// integer is word, except that it does not turn a decimal into its float.
func (b *block) integer(i uint32) int64 {
	if b.rare != nil {
		if !b.rare.present.Has(i) {
			return NullWord
		}
		i = b.rare.present.Rank(i)
	}
	n := load64(b.data, i*b.width) & b.mask
	if b.nullable && n == b.mask {
		return NullWord
	}
	return b.base + int64(n)
}

// bytes returns the memory that a block of n values uses.
func (b *block) bytes(n int) int64 {
	size := int64(unsafe.Sizeof(*b))
	switch {
	case b.encoding == Mixed:
		for _, v := range b.rare.values[:n] {
			size += int64(unsafe.Sizeof(v)) + int64(len(v.Str()))
		}
		return size
	case b.rare != nil:
		size, n = size+b.rare.present.Bytes(), int(b.rare.present.Rank(uint32(n)))
	}
	return size + int64(n)*int64(b.width)
}
