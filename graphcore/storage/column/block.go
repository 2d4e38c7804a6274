package column

import (
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/value"
)

// block holds up to BlockSize values. A stored number n stands for the word base+n; in a
// nullable block, mask stands for NULL. A block of width 8 holds its words as they are. A Mixed one holds items.
type block struct {
	data     unsafe.Pointer
	base     int64
	mask     uint64
	width    uint32
	encoding Encoding
	nullable bool
	scale    uint8 // if not 0, base+n is a decimal's integer, and the word is that of its float
	// present is set in a sparse block, which stores only the few words that are not NULL.
	present *Bitmap
	home    *segment.Segment // that holds the data, if the block was loaded
}

// noData is the data of a block of width 0.
var noData [padding]byte

func rawBlock(encoding Encoding, words []int64) block {
	return block{data: unsafe.Pointer(&words[0]), mask: math.MaxUint64, width: 8, encoding: encoding}
}

// itemSize is the width of a Mixed block. An item is a value's kind, and then a number's bits or a string's code.
const itemSize = 9

func mixedBlock(items []byte) block {
	return block{data: unsafe.Pointer(&items[0]), width: itemSize, encoding: Mixed}
}

// putItem stores the i-th item, and enters a string in the dictionary.
func putItem(items []byte, i uint32, v value.Value, dict *Dictionary) {
	word := v.Int()
	if v.Kind() >= value.Text {
		word = int64(dict.Intern(v))
	}
	items[i*itemSize] = byte(v.Kind())
	binary.LittleEndian.PutUint64(items[i*itemSize+1:], uint64(word))
}

// item returns the kind and the word of the i-th value of a Mixed block.
func (b *block) item(i uint32) (value.Kind, int64) {
	return *(*value.Kind)(unsafe.Add(b.data, i*itemSize)), int64(load64(b.data, i*itemSize+1))
}

// value returns the i-th value.
func (b *block) value(i uint32, dict *Dictionary) value.Value {
	if b.encoding != Mixed {
		return Decode(b.encoding, b.word(i), dict)
	}
	switch kind, word := b.item(i); kind {
	case value.Null:
		return value.Value{}
	case value.Int:
		return value.NewInt(word)
	case value.Float:
		return value.NewFloat(floatOf(word))
	default:
		return dict.Value(uint32(word))
	}
}

// packBlock compresses words.
func packBlock(mem *spill.Arena, encoding Encoding, words []int64) block {
	if encoding == Floats || encoding == Numbers {
		if integers, scale := asDecimals(words); scale != 0 {
			b := packIntegers(mem, encoding, integers)
			b.scale = scale
			return b
		}
	}
	return packIntegers(mem, encoding, words)
}

func packIntegers(mem *spill.Arena, encoding Encoding, words []int64) block {
	least, most, present := int64(math.MaxInt64), int64(math.MinInt64), 0
	for _, w := range words {
		if w != NullWord {
			least = min(least, w)
			most = max(most, w)
			present++
		}
	}
	if present == 0 {
		return block{data: unsafe.Pointer(&noData), nullable: true, encoding: encoding}
	}
	b := block{encoding: encoding, base: least, nullable: present < len(words)}
	span := uint64(most - least)
	// The rank lookup costs time, so it must save most of the block.
	if present < len(words)/4 && len(words) >= 256 {
		b.present = NewBitmap(len(words), func(i int) bool { return words[i] != NullWord })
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
	data := spill.Lasting[byte](mem, present*int(b.width)+padding)
	b.data = unsafe.Pointer(&data[0])
	if b.present == nil && !b.nullable {
		base, width := b.base, int(b.width)
		for i, w := range words {
			binary.LittleEndian.PutUint64(data[i*width:], uint64(w-base))
		}
		return b
	}
	for _, w := range words {
		if w != NullWord || b.present == nil {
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
	if b.present != nil {
		if !b.present.Has(i) {
			return NullWord
		}
		i = b.present.Rank(i)
	}
	n := load64(b.data, i*b.width) & b.mask
	if b.nullable && n == b.mask {
		return NullWord
	}
	return b.base + int64(n)
}

// numbers returns the stored numbers or items of a block of n values.
func (b *block) numbers(n int) []byte {
	if b.present != nil {
		n = int(b.present.Rank(uint32(n)))
	}
	return unsafe.Slice((*byte)(b.data), n*int(b.width))
}

// check verifies what reading n values from the i-th on would touch.
func (b *block) check(i, n uint32) {
	if b.present == nil {
		b.home.Check(unsafe.Add(b.data, uintptr(i)*uintptr(b.width)), int(n)*int(b.width))
		return
	}
	// A stored bitmap stands before the numbers.
	b.home.Check(unsafe.Pointer(&b.present.words[0]), int(b.present.Bytes()))
	b.home.Check(b.data, len(b.numbers(int(i+n))))
}
