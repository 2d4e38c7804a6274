package column

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/storage/column/isotime"
	"github.com/aplusdb/aplus/graphcore/value"
)

// DecodeDictionary reads a dictionary whose codes stand in at most so many places. Like all
// decoding here it trusts nothing, and leaves what it finds wrong in the reader's Err.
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

// reserve makes room for n values in a dictionary that stores none yet.
func (d *Dictionary) reserve(n int) {
	if n < 16 {
		return
	}
	d.table.Store(newDictionaryTable(1 << bits.Len(uint(n*8/5))))
}

// DecodeColumn reads a column of so many rows, with the dictionary that stands before it.
// styled says that its style stands between the two, as it does from version 2 of the file format on.
func DecodeColumn(r *wire.Reader, rows int, styled bool) Column {
	c := Column{dict: DecodeDictionary(r, 0)}
	for code := range uint32(c.dict.Len()) {
		if c.dict.Value(code).Kind() < value.Text {
			r.Fail("a column's own dictionary holds a number")
		}
	}
	if styled {
		c.decodeStyle(r)
	}
	c.DecodeBlocks(r, rows)
	if !styled && r.Err() == nil && rows >= firstReview {
		c.review()
		c.Seal()
	}
	return c
}

func (c *Column) decodeStyle(r *wire.Reader) {
	flags := r.Byte()
	c.dict.timed, c.numbers = flags&timedFlag != 0, flags&numbersFlag != 0
	if c.dict.timed {
		c.dict.format = isotime.Format{
			Separator: r.Byte(), Digits: r.Byte(), Zone: r.Byte(), Hours: r.Byte(), Minutes: r.Byte(),
		}
	}
	if flags > timedFlag|numbersFlag || !c.dict.format.Valid() {
		r.Fail("a column has a malformed style")
	}
}

// allows reports whether the column may have a block of an encoding and a scale.
func (c *Column) allows(encoding Encoding, scale uint8) bool {
	switch encoding {
	case Floats, Numbers:
		return !c.keyed && int(scale) < len(divisors)
	case Ints, Mixed:
		return !c.keyed && scale == 0
	case Codes, Times:
		return c.dict.timed == (encoding == Times) && scale == 0
	}
	return encoding == Unset && scale == 0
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
		c.consolidate()
	}
}

func (c *Column) decodeBlock(r *wire.Reader, n int) block {
	head := r.Byte()
	encoding := Encoding(head % (1 << scaleShift))
	scale := head >> scaleShift
	if !c.allows(encoding, scale) {
		r.Fail("a block has the wrong encoding %d", head)
		return block{}
	}
	if encoding == Mixed {
		return c.decodeMixed(r, n)
	}
	nulls, width := r.Byte(), uint32(r.Byte())
	b := block{encoding: encoding, width: width, mask: widthMask(width), nullable: nulls == nullsAsMask, scale: scale}
	b.base = r.Int()
	if nulls > nullsLeftOut || width > 8 || (width == 8 && (b.nullable || b.base != 0)) || b.base == NullWord {
		r.Fail("a block has a malformed head")
	}
	if nulls == nullsLeftOut {
		b.rare = &rareBlock{present: decodeBitmap(r, n)}
		n = int(b.rare.present.Rank(uint32(n)))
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
	values := make([]value.Value, min(n, r.Len()+1))
	for i := range values {
		switch item := r.Byte(); item {
		case plainItem:
			values[i] = r.Value()
			if values[i].Kind() >= value.Text {
				r.Fail("a string is not in its dictionary")
			}
		case codedItem:
			if code := r.Count(c.dict.Len() - 1); r.Err() == nil {
				values[i] = c.dict.Value(uint32(code))
			}
		default:
			r.Fail("unknown kind of item %d", item)
		}
	}
	return mixedBlock(values)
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
	case b.scale != 0:
		return b.all(n, func(integer int64) bool { return integer > -largestDecimal && integer < largestDecimal })
	case b.encoding != Times:
		return b.all(n, func(word int64) bool { return !math.IsNaN(floatOf(word)) })
	}
	least, most := dict.format.Words()
	return b.all(n, func(word int64) bool {
		if !IsOdd(word) {
			return word >= least && word <= most
		}
		if word-firstOdd >= codes {
			return false
		}
		canonical, _ := dict.LookupTime(dict.timeValue(word))
		return canonical == word
	})
}

// all reports whether the integers of the n stored numbers are all NULL or good.
func (b *block) all(n uint32, good func(integer int64) bool) bool {
	stored := *b
	stored.rare = nil
	for i := range n {
		if integer := stored.integer(i); integer != NullWord && !good(integer) {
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
