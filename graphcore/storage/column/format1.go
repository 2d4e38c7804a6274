package column

import (
	"math"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/value"
)

// What an item of a Mixed block of format 1 is.
const (
	plainItem = iota
	codedItem
)

// DecodeDictionary reads a dictionary of format 1 whose codes stand in at most so many places.
// Like all decoding here it trusts nothing, and leaves what it finds wrong in the reader's Err.
func DecodeDictionary(r *wire.Reader, uses int) *Dictionary {
	d := new(Dictionary)
	// The range costs no bytes, but indexes are as large as it is.
	dense := r.Count(min(2*uses, None))
	if dense > 0 {
		d.first = r.Int()
		if d.first == NullWord || d.first > math.MaxInt64-int64(dense-1) {
			r.Fail("a dictionary's range of integers overflows")
		}
		d.dense.Store(uint32(dense))
	}
	stored := r.Count(min(r.Len(), None-dense))
	d.reserve(stored)
	for i := 0; i < stored && r.Err() == nil; i++ {
		if v := r.Value(); v.IsNull() || int(d.Intern(v)) != dense+i {
			r.Fail("a dictionary holds NULL, or a value twice")
		}
	}
	return d
}

// DecodeColumn reads a column of so many rows, with the dictionary that stands before it.
func DecodeColumn(r *wire.Reader, rows int) Column {
	c := Column{dict: DecodeDictionary(r, 0)}
	for code := range uint32(c.dict.Len()) {
		if c.dict.Value(code).Kind() < value.Text {
			r.Fail("a column's own dictionary holds a number")
		}
	}
	c.DecodeBlocks(r, rows)
	if r.Err() == nil && rows >= firstReview {
		c.review()
		c.Seal()
	}
	return c
}

// DecodeBlocks reads so many rows into an empty column. The column keeps none of the reader's memory.
func (c *Column) DecodeBlocks(r *wire.Reader, rows int) {
	for left := rows; left > 0 && r.Err() == nil; left -= BlockSize {
		b := c.decodeBlock(r, min(left, BlockSize))
		c.blocks = append(c.blocks, b)
		c.note(&b)
	}
	c.n = uint32(rows)
	if r.Err() == nil {
		c.consolidate(nil)
	}
}

func (c *Column) decodeBlock(r *wire.Reader, n int) block {
	encoding := Encoding(r.Byte())
	if encoding > Mixed || (c.keyed && encoding != Unset && encoding != Codes) {
		r.Fail("a block has the wrong encoding %d", encoding)
		return block{}
	}
	if encoding == Mixed {
		return c.decodeMixed(r, n)
	}
	nulls, width := r.Byte(), uint32(r.Byte())
	b := block{encoding: encoding, width: width, mask: widthMask(width), nullable: nulls == nullsAsMask}
	b.base = r.Int()
	if nulls > nullsLeftOut || width > 8 || (width == 8 && (b.nullable || b.base != 0)) || b.base == NullWord {
		r.Fail("a block has a malformed head")
	}
	if nulls == nullsLeftOut {
		b.present = decodeBitmap(r, n)
		n = int(b.present.Rank(uint32(n)))
	}
	numbers := r.Bytes(n * int(width))
	if r.Err() != nil {
		return block{}
	}
	data := make([]byte, len(numbers)+padding)
	copy(data, numbers)
	b.data = unsafe.Pointer(&data[0])
	if !b.valid(uint32(n), c.dict) {
		r.Fail("a block holds a word that its encoding does not allow")
	}
	return b
}

func decodeBitmap(r *wire.Reader, n int) *Bitmap {
	data := r.Bytes((n + 63) / 64 * 8)
	return NewBitmap(n, func(i int) bool { return data != nil && data[i/8]>>(i%8)&1 != 0 })
}

func (c *Column) decodeMixed(r *wire.Reader, n int) block {
	n = min(n, r.Len()+1)
	items := make([]byte, n*itemSize)
	for i := range uint32(n) {
		var v value.Value
		switch item := r.Byte(); item {
		case plainItem:
			v = r.Value()
			if v.Kind() >= value.Text {
				r.Fail("a string is not in its dictionary")
			}
		case codedItem:
			if code := r.Count(c.dict.Len() - 1); r.Err() == nil {
				v = c.dict.Value(uint32(code))
			}
		default:
			r.Fail("unknown kind of item %d", item)
		}
		putItem(items, i, v, c.dict)
	}
	return mixedBlock(items)
}

// valid reports whether the n stored numbers of a block all stand for values.
func (b *block) valid(n uint32, dict *Dictionary) bool {
	codes := int64(dict.Len())
	switch {
	case b.width == 0 && b.nullable:
		return true
	case b.encoding == Unset:
		return false
	case b.encoding == Codes:
		return b.width <= 4 && b.base >= 0 && b.base < codes && b.within(n, uint64(codes-1-b.base))
	case b.width < 8 && !b.within(n, uint64(math.MaxInt64-b.base)):
		return false
	case b.encoding == Ints:
		return true
	}
	stored := *b
	stored.present = nil
	for i := range n {
		if word := stored.integer(i); word != NullWord && math.IsNaN(floatOf(word)) {
			return false
		}
	}
	return true
}

// within reports whether no stored number but that for NULL is above most. The width is less than 8.
func (b *block) within(n uint32, most uint64) bool {
	if b.mask <= most {
		return true
	}
	var shift, greatest uint64
	if b.nullable {
		shift = 1 // wraps NULL to 0
	}
	data, width, mask := b.data, b.width, b.mask
	for i := range n {
		greatest = max(greatest, (load64(data, i*width)+shift)&mask)
	}
	return greatest <= most+shift
}
