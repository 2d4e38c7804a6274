package column

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/kernel"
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

	encoding Encoding // of all blocks, or Mixed if they differ
	nullable bool     // some block is
	rare     bool     // some block is

	// flat describes the first flatRows rows as one long block, if consolidate has made them one.
	flat     block
	flatRows uint32

	// One of these is the memory of the last block, while it is open for appending.
	openWords  []int64
	openValues []value.Value
}

// New returns an empty column with a dictionary of its own for texts and blobs.
func New() Column { return Column{dict: new(Dictionary)} }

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
func (c *Column) Value(row uint32) value.Value {
	b := &c.blocks[row>>blockShift]
	if b.encoding == Mixed {
		return b.rare.values[row%BlockSize]
	}
	return Decode(b.encoding, b.word(row%BlockSize), c.dict)
}

// Word returns the word of a row, in a column whose encoding is not Mixed.
func (c *Column) Word(row uint32) int64 { return c.blocks[row>>blockShift].word(row % BlockSize) }

// ID returns the ID of a row of a keyed column, or None.
func (c *Column) ID(row uint32) uint32 {
	if word := c.Word(row); word != NullWord {
		return uint32(word)
	}
	return None
}

// Append adds a row.
func (c *Column) Append(v value.Value) {
	encoding, word := Ints, v.Int()
	if kind := v.Kind(); kind >= value.Text || (c.keyed && kind != value.Null) {
		encoding, word = Codes, int64(c.dict.Intern(v))
	} else if kind != value.Int || word == NullWord {
		encoding, word = EncodeNumber(v)
	}
	i := int(c.n % BlockSize)
	if i >= len(c.openWords) || (encoding != Unset && encoding != c.blocks[len(c.blocks)-1].encoding) {
		c.open(encoding)
	}
	if c.openValues == nil {
		c.openWords[i] = word
	} else if c.openValues[i] = v; encoding == Codes {
		c.openValues[i] = c.dict.Value(uint32(word)) // without the JSON mark
	}
	if c.n++; i == BlockSize-1 {
		words, private := c.openWords, c.owner == c
		if c.Seal(); private {
			c.spare = words
		}
	}
}

// open makes the last block ready for one more value of an encoding.
func (c *Column) open(encoding Encoding) {
	used := c.n % BlockSize
	if int(used) < len(c.openValues) {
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
		values := make([]value.Value, size)
		for i := range used {
			values[i] = c.Value(first + i)
		}
		c.setLast(first, mixedBlock(values))
		c.openWords, c.openValues = nil, values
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
	c.openWords, c.openValues = words, nil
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
	c.rare = c.rare || b.rare != nil
}

// Seal compresses the last block. A later Append opens it again.
func (c *Column) Seal() {
	if c.openWords != nil {
		first := (c.n - 1) &^ (BlockSize - 1)
		c.setLast(first, packBlock(c.blocks[len(c.blocks)-1].encoding, c.openWords[:c.n-first]))
	}
	c.Detach()
}

// Detach stops this copy from sharing the memory that it appends to.
func (c *Column) Detach() { c.openWords, c.openValues = nil, nil }

// Permute returns a sealed column of the given rows.
func (c *Column) Permute(rows []uint32) Column {
	// A dictionary that is mostly the values of deleted rows is left behind.
	if c.encoding == Mixed || (!c.keyed && c.dict.Len() > len(rows)+len(rows)/2) {
		return c.Recode(New(), rows)
	}
	out := Column{dict: c.dict, keyed: c.keyed, n: uint32(len(rows))}
	words := make([]int64, min(len(rows), BlockSize))
	pages := make([]kernel.Packed, len(c.blocks))
	for i, b := range c.blocks {
		pages[i] = kernel.Packed{Data: b.data, Width: b.width}
	}
	for chunk := range slices.Chunk(rows, BlockSize) {
		const ahead = 512
		for from := 0; from < len(chunk); from += ahead {
			part := chunk[from:min(from+ahead, len(chunk))]
			kernel.PrefetchPages(pages, part, 1)
			c.GatherWords(part, words[from:])
		}
		b := packBlock(c.encoding, words[:len(chunk)])
		out.blocks = append(out.blocks, b)
		out.note(&b)
	}
	if !c.keyed && out.wastesText() {
		return c.Recode(New(), rows)
	}
	out.consolidate()
	return out
}

// wastesText reports whether most of a large dictionary's bytes belong to no row, as when a few long values change often.
func (c *Column) wastesText() bool {
	const slack = 2 << 20 // a dictionary's unfilled chunk is up to half of this
	held := c.dict.text.Load()
	if held < slack {
		return false
	}
	used, needed := make([]bool, c.dict.Len()), int64(0)
	c.markCodes(used)
	for code, isUsed := range used {
		if isUsed {
			needed += int64(len(c.dict.Value(uint32(code)).Str())) + 1
		}
	}
	return held > 2*needed+slack
}

// Recode appends the given rows to a column, and returns it sealed.
func (c *Column) Recode(out Column, rows []uint32) Column {
	for _, row := range rows {
		out.Append(c.Value(row))
	}
	out.Seal()
	out.consolidate()
	return out
}

// Bytes returns the memory in use, without that of a key space.
func (c *Column) Bytes() int64 {
	var size int64
	if !c.keyed {
		size = c.dict.Bytes()
	}
	for i := range c.blocks {
		size += c.blocks[i].bytes(min(BlockSize, int(c.n)-i*BlockSize))
	}
	return size
}
