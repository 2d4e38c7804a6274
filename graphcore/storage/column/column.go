package column

import (
	"cmp"
	"slices"
	"strings"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column/isotime"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Column is an append-only array of values. Copying it leaves the original as a snapshot, which
// must append no more. One copy may go on appending; any other must call Detach first.
type Column struct {
	blocks []block // changed in place only by its owner, since snapshots share it
	owner  *Column // the copy that made blocks, openWords and spare
	spare  []int64 // the words of the block that was just sealed
	n      uint32
	dict   *Dictionary
	// keyed says that dict is a key space, and that every value is coded, numbers too.
	keyed bool
	// numbers says that integers and floats are both stored as Numbers.
	numbers bool

	encoding Encoding // of all blocks, or Mixed if they differ
	nullable bool     // some block is
	sparse   bool     // some block is
	scaled   bool     // some block is decimals

	// flat describes the first flatRows rows as one long block, if consolidate has made them one.
	flat     block
	flatRows uint32

	// One of these is the memory of the last block, while it is open for appending.
	openWords []int64
	openItems []byte

	homes *segment.Group // of the blocks that were loaded
}

// New returns an empty column with a dictionary of its own for texts and blobs.
func New(mem *spill.Arena) Column { return Column{dict: NewDictionary(mem)} }

// NewKeyed returns an empty column of IDs in a key space.
func NewKeyed(space *Dictionary) Column { return Column{dict: space, keyed: true} }

// Len returns the number of rows.
func (c *Column) Len() int { return int(c.n) }

// Dictionary returns the dictionary behind the column's codes.
func (c *Column) Dictionary() *Dictionary { return c.dict }

// Keyed reports whether the column holds the IDs of a key space.
func (c *Column) Keyed() bool { return c.keyed }

// Encoding returns the encoding that all blocks share, or Mixed.
func (c *Column) Encoding() Encoding { return max(c.encoding, Ints) }

// Value returns the value of a row.
func (c *Column) Value(row uint32) value.Value { return c.blockOf(row).value(row%BlockSize, c.dict) }

// blockOf returns the block of a row, which may then be read.
func (c *Column) blockOf(row uint32) *block {
	b := &c.blocks[row>>blockShift]
	if !b.home.Sound() {
		b.check(row%BlockSize, 1)
	}
	return b
}

// checkRows verifies what reading some rows would touch.
func (c *Column) checkRows(rows []uint32) {
	for i := 0; i < len(rows) && !c.homes.Sound(); i++ {
		c.blockOf(rows[i])
		if rows[i] < c.flatRows {
			c.flat.check(rows[i], 1)
		}
	}
}

func (c *Column) blockLen(i int) int { return min(BlockSize, int(c.n)-i*BlockSize) }

// Word returns the word of a row, in a column whose encoding is not Mixed.
func (c *Column) Word(row uint32) int64 { return c.blockOf(row).word(row % BlockSize) }

// ID returns the ID of a row of a keyed column, or None.
func (c *Column) ID(row uint32) uint32 {
	if word := c.Word(row); word != NullWord {
		return uint32(word)
	}
	return None
}

// Compare compares the value of a row with v.
func (c *Column) Compare(row uint32, v value.Value, collation value.Collation) int {
	b := c.blockOf(row)
	if b.encoding == Ints && v.IsInt() && v.Int() != NullWord {
		return cmp.Compare(b.integer(row%BlockSize), v.Int()) // NULL is the least word
	}
	if b.encoding == Times && v.Kind() == value.Text && collation == value.Binary {
		// Spelling the time on the stack spares the allocation of its text.
		if word := b.word(row % BlockSize); word != NullWord && !IsOdd(word) {
			var room [isotime.MaxLength]byte
			text := c.dict.format.Append(room[:0], word)
			return strings.Compare(unsafe.String(&text[0], len(text)), v.Str())
		}
	}
	return value.Compare(b.value(row%BlockSize, c.dict), v, collation)
}

// CompareRows compares the values of two rows.
func (c *Column) CompareRows(a, b uint32, collation value.Collation) int {
	if c.encoding != Mixed {
		x, y := c.Word(a), c.Word(b)
		if x == y || c.encoding == Ints || (c.encoding == Times && !IsOdd(x) && !IsOdd(y)) {
			return cmp.Compare(x, y)
		}
	}
	return value.Compare(c.Value(a), c.Value(b), collation)
}

// Lacks reports whether it is quickly known that no row holds a value that equals v in binary order.
func (c *Column) Lacks(v value.Value) bool {
	return c.encoding == Codes && c.dict.Lookup(v) == None
}

// Append adds a row.
func (c *Column) Append(v value.Value) {
	c.add(v)
	if c.n&(c.n-1) == 0 && c.n >= firstReview {
		c.review()
	}
}

func (c *Column) add(v value.Value) {
	encoding, word := Ints, v.Int()
	if !v.IsInt() || word == NullWord || c.keyed || c.numbers {
		encoding, word = c.encode(v)
	}
	i := int(c.n % BlockSize)
	if i >= len(c.openWords) || (encoding != Unset && encoding != c.blocks[len(c.blocks)-1].encoding) {
		c.open(encoding)
	}
	if c.openItems == nil {
		c.openWords[i] = word
	} else {
		putItem(c.openItems, uint32(i), v, c.dict)
	}
	c.n++
	if i < BlockSize-1 {
		return
	}
	words, private := c.openWords, c.owner == c
	c.Seal()
	if private {
		c.spare = words
	}
}

// encode returns the word of a value, and enters it in the dictionary if it needs a code.
func (c *Column) encode(v value.Value) (Encoding, int64) {
	switch kind := v.Kind(); {
	case kind == value.Null:
		return Unset, NullWord
	case kind >= value.Text && c.dict.timed:
		return Times, c.dict.internTime(v)
	case kind >= value.Text || c.keyed:
		return Codes, int64(c.dict.Intern(v))
	case c.numbers:
		if word, ok := numberWord(v); ok {
			return Numbers, word
		}
	}
	return EncodeNumber(v)
}

// open makes the last block ready for one more value of an encoding.
func (c *Column) open(encoding Encoding) {
	used := c.n % BlockSize
	if int(used)*itemSize < len(c.openItems) {
		return
	}
	size := BlockSize
	if c.n < BlockSize {
		size = min(BlockSize, max(8, 2*int(used)))
	}
	if used > 0 {
		encoding = combine(encoding, c.blocks[len(c.blocks)-1].encoding)
	}
	first := c.n - used
	if encoding == Mixed {
		items := spill.Lasting[byte](c.dict.mem, size*itemSize)
		for i := range used {
			putItem(items, i, c.Value(first+i), c.dict)
		}
		c.setLast(first, mixedBlock(items))
		c.openWords, c.openItems = nil, items
		return
	}
	words := c.spare
	if c.owner != c || len(words) != size {
		words = make([]int64, size)
	}
	for i := range used {
		words[i] = c.Word(first + i)
	}
	c.setLast(first, rawBlock(encoding, words))
	c.openWords, c.openItems = words, nil
}

func combine(a, b Encoding) Encoding {
	if a == Unset || b == Unset || a == b {
		return max(a, b)
	}
	return Mixed
}

// setLast replaces or adds the block that starts at a row.
func (c *Column) setLast(first uint32, b block) {
	before := c.blocks[:first>>blockShift]
	if c.owner != c {
		before = slices.Clip(before)
	}
	c.blocks, c.owner, c.spare = append(before, b), c, nil
	c.note(&b)
}

func (c *Column) note(b *block) {
	c.encoding = combine(c.encoding, b.encoding)
	c.nullable = c.nullable || b.nullable
	c.sparse = c.sparse || b.present != nil
	c.scaled = c.scaled || b.scale != 0
}

// Seal compresses the last block. A later Append opens it again.
func (c *Column) Seal() {
	if c.openWords != nil {
		first := (c.n - 1) &^ (BlockSize - 1)
		c.setLast(first, packBlock(c.dict.mem, c.blocks[len(c.blocks)-1].encoding, c.openWords[:c.n-first]))
	}
	c.Detach()
}

// Detach stops this copy from sharing the memory that it appends to.
func (c *Column) Detach() { c.openWords, c.openItems = nil, nil }

// Bytes returns the memory in use, without that of a key space.
func (c *Column) Bytes() int64 {
	var size int64
	if !c.keyed {
		size = c.dict.Bytes()
	}
	for i := range c.blocks {
		b, n := &c.blocks[i], int64(c.blockLen(i))
		if b.present != nil && b.home.Sound() {
			n = int64(b.present.Rank(uint32(n)))
		} else if b.present != nil {
			n /= 4 // at most; counting would read the file
		}
		size += int64(unsafe.Sizeof(*b)) + b.present.Bytes() + n*int64(b.width)
	}
	return size
}
