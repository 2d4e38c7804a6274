package column

import (
	"encoding/binary"
	"slices"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/value"
)

// How a stored block marks its NULLs.
const (
	nullsAsWords = iota // not at all, or as NullWord at width 8
	nullsAsMask
	nullsLeftOut
)

// What an item of a stored Mixed block is.
const (
	plainItem = iota
	codedItem
)

// scaleShift is where a block's scale stands in the byte of its encoding.
const scaleShift = 4

// The flags of a stored column.
const (
	timedFlag = 1 << iota
	numbersFlag
)

// appendStyle appends how a column without a key space encodes texts and numbers.
func (c *Column) appendStyle(data []byte) []byte {
	data = append(data, byte(timedFlag*Bit(c.dict.timed)|numbersFlag*Bit(c.numbers)))
	if f := c.dict.format; c.dict.timed {
		data = append(data, f.Separator, f.Digits, f.Zone, f.Hours, f.Minutes)
	}
	return data
}

// Excerpt is the part of a dictionary that some columns use. It is what a file stores of the
// dictionary, so the values of deleted rows and of undone writes stay out of files.
type Excerpt struct {
	dict *Dictionary
	// Codes from skip to skip+dense stay a range of integers; then come the kept ones.
	skip, dense uint32
	kept        []uint32
	codes       []uint32 // new codes by old, or nil if none changes
}

// NewExcerpt returns the excerpt for columns that share a dictionary. The codes keep their order.
func NewExcerpt(columns ...*Column) *Excerpt {
	e := &Excerpt{dict: columns[0].dict}
	used := make([]bool, e.dict.Len())
	for _, c := range columns {
		c.markCodes(used)
	}
	e.keepRange(used[:min(len(used), int(e.dict.dense.Load()))])
	for code, isUsed := range used {
		if isUsed && uint32(code) >= e.skip+e.dense {
			e.kept = append(e.kept, uint32(code))
		}
	}
	if e.skip == 0 && (len(e.kept) == 0 || int(e.kept[len(e.kept)-1]) == int(e.dense)+len(e.kept)-1) {
		return e
	}
	e.codes = make([]uint32, len(used))
	for i := range e.dense {
		e.codes[e.skip+i] = i
	}
	for i, code := range e.kept {
		e.codes[code] = e.dense + uint32(i)
	}
	return e
}

// keepRange keeps the dense codes from the first used one to the last, if at least half of those are used.
func (e *Excerpt) keepRange(used []bool) {
	first, last, count := slices.Index(used, true), 0, 0
	for code, isUsed := range used {
		if isUsed {
			last, count = code, count+1
		}
	}
	if count > 0 && last+1-first <= 2*count {
		e.skip, e.dense = uint32(first), uint32(last+1-first)
	}
}

func (c *Column) markCodes(used []bool) {
	for i := range c.blocks {
		switch b, n := &c.blocks[i], c.blockLen(i); b.encoding {
		case Codes:
			for row := range uint32(n) {
				if word := b.word(row); word != NullWord {
					used[word] = true
				}
			}
		case Times:
			for row := uint32(0); len(used) > 0 && int(row) < n; row++ {
				if word := b.word(row); IsOdd(word) {
					used[word-firstOdd] = true
				}
			}
		case Mixed:
			for _, v := range b.rare.values[:n] {
				if v.Kind() >= value.Text {
					used[c.dict.Lookup(v)] = true
				}
			}
		}
	}
}

func (c *Column) blockLen(i int) int { return min(BlockSize, int(c.n)-i*BlockSize) }

func (e *Excerpt) code(old uint32) uint32 {
	if e.codes == nil {
		return old
	}
	return e.codes[old]
}

// Append appends the stored form of the dictionary, which DecodeDictionary reads.
func (e *Excerpt) Append(data []byte) []byte {
	data = wire.AppendCount(data, e.dense)
	if e.dense > 0 {
		data = wire.AppendInt(data, e.dict.Value(e.skip).Int())
	}
	data = wire.AppendCount(data, len(e.kept))
	for _, code := range e.kept {
		data = wire.AppendValue(data, e.dict.Value(code))
	}
	return data
}

// AppendColumn appends the stored form of one of the excerpt's columns, which DecodeBlocks reads.
func (e *Excerpt) AppendColumn(data []byte, c *Column) []byte {
	if !c.keyed {
		data = c.appendStyle(data)
	}
	for i, b := range c.blocks {
		n := c.blockLen(i)
		switch {
		case b.encoding == Mixed:
			data = e.appendMixed(data, b.rare.values[:n])
		case n < BlockSize || ((b.encoding == Codes || b.encoding == Times) && e.codes != nil):
			data = e.repack(&b, n).appendTo(data, n)
		default:
			data = b.appendTo(data, n)
		}
	}
	return data
}

// repack compresses a block that may still be open, with the excerpt's codes.
func (e *Excerpt) repack(b *block, n int) block {
	words := make([]int64, n)
	for i := range words {
		word := b.word(uint32(i))
		if b.encoding == Codes && word != NullWord {
			word = int64(e.code(uint32(word)))
		} else if b.encoding == Times && IsOdd(word) {
			word = firstOdd + int64(e.code(uint32(word-firstOdd)))
		}
		words[i] = word
	}
	return packBlock(b.encoding, words)
}

func (e *Excerpt) appendMixed(data []byte, values []value.Value) []byte {
	data = append(data, byte(Mixed))
	for _, v := range values {
		if v.Kind() >= value.Text {
			data = wire.AppendCount(append(data, codedItem), e.code(e.dict.Lookup(v)))
		} else {
			data = wire.AppendValue(append(data, plainItem), v)
		}
	}
	return data
}

// appendTo appends a packed block of n words.
func (b block) appendTo(data []byte, n int) []byte {
	nulls := byte(nullsAsWords)
	if b.rare != nil {
		nulls = nullsLeftOut
	} else if b.nullable {
		nulls = nullsAsMask
	}
	data = append(data, byte(b.encoding)|b.scale<<scaleShift, nulls, byte(b.width))
	data = wire.AppendInt(data, b.base)
	if b.rare != nil {
		for _, word := range b.rare.present.words[:(n+63)/64] {
			data = binary.LittleEndian.AppendUint64(data, word)
		}
		n = int(b.rare.present.Rank(uint32(n)))
	}
	return append(data, unsafe.Slice((*byte)(b.data), n*int(b.width))...)
}
