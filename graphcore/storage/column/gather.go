package column

import "github.com/aplusdb/aplus/graphcore/value"

// Gather reads the given rows. The vector is Mixed only if no one encoding suits them all.
func (c *Column) Gather(rows []uint32, out *Vector) {
	if c.encoding == Mixed {
		c.gatherMixed(rows, out)
		return
	}
	c.begin(out, c.encoding, len(rows))
	c.GatherWords(rows, out.Words)
}

// begin makes room in a vector for n words of the column.
func (c *Column) begin(out *Vector, encoding Encoding, n int) {
	out.Reset(max(encoding, Ints), n)
	if encoding == Codes || encoding == Times {
		out.Dict = c.dict
	}
}

// gatherMixed reads rows of blocks that differ, or None for NULL. An odd value slows only the batches that hold it.
func (c *Column) gatherMixed(rows []uint32, out *Vector) {
	words, common := Resize(out.Words, len(rows)), Unset
	for i := 0; i < len(rows) && common != Mixed; i++ {
		var encoding Encoding
		encoding, words[i] = c.wordOf(rows[i])
		if words[i] != NullWord {
			common = combine(common, encoding)
		}
	}
	out.Words = words
	c.begin(out, common, len(rows))
	for i := 0; common == Mixed && i < len(rows); i++ {
		out.Values[i] = value.Value{}
		if rows[i] != None {
			out.Values[i] = c.Value(rows[i])
		}
	}
}

// wordOf returns the word that a row has, or would have if its block were not Mixed.
func (c *Column) wordOf(row uint32) (Encoding, int64) {
	if row == None {
		return Unset, NullWord
	}
	b := c.blockOf(row)
	if b.encoding != Mixed {
		return b.encoding, b.word(row % BlockSize)
	}
	if kind, _ := b.item(row % BlockSize); kind >= value.Text {
		return Mixed, 0
	}
	return c.encode(b.value(row%BlockSize, c.dict))
}

// GatherWords reads the words of rows that lie in no Mixed block.
func (c *Column) GatherWords(rows []uint32, out []int64) {
	for turns := c.beginGather(rows); len(rows) > 0; turns-- {
		from := c.gatherFlat(rows, out)
		if c.flat.scale != 0 {
			scaleAll(out[:from], c.flat.scale)
		}
		to := c.backToFlat(rows, from, turns)
		c.gatherBlocks(rows[from:to], out[from:])
		rows, out = rows[to:], out[to:]
	}
}

func (c *Column) gatherBlocks(rows []uint32, out []int64) {
	for s, ok := c.blockStretch(rows); ok; s, ok = c.blockStretch(rows) {
		done := s.integers(rows, out)
		if s.layout.scale != 0 {
			scaleAll(out[:done], s.layout.scale)
		}
		rows, out = rows[done:], out[done:]
	}
	blocks, out := c.blocks, out[:len(rows)]
	switch {
	case c.sparse:
		for i, row := range rows {
			out[i] = blocks[row>>blockShift].word(row % BlockSize)
		}
		return
	case c.nullable:
		for i, row := range rows {
			b := &blocks[row>>blockShift]
			n := load64(b.data, row%BlockSize*b.width) & b.mask
			word, null := b.base+int64(n), b.base+int64(n)
			if b.nullable {
				null = NullWord
			}
			if n == b.mask {
				word = null
			}
			out[i] = word
		}
	default:
		for i, row := range rows {
			b := &blocks[row>>blockShift]
			out[i] = b.base + int64(load64(b.data, row%BlockSize*b.width)&b.mask)
		}
	}
	for i := 0; c.scaled && i < len(rows); i++ {
		if scale := blocks[rows[i]>>blockShift].scale; scale != 0 {
			out[i] = scaled(out[i], scale)
		}
	}
}

// GatherIDs reads the IDs of rows of a keyed column; NULL gives None. The slices may be the same.
func (c *Column) GatherIDs(rows, out []uint32) {
	for turns := c.beginGather(rows); len(rows) > 0; turns-- {
		from := c.gatherFlatIDs(rows, out)
		to := c.backToFlat(rows, from, turns)
		c.gatherBlockIDs(rows[from:to], out[from:])
		rows, out = rows[to:], out[to:]
	}
}

func (c *Column) gatherBlockIDs(rows, out []uint32) {
	for s, ok := c.blockStretch(rows); ok; s, ok = c.blockStretch(rows) {
		done := s.ids(rows, out)
		rows, out = rows[done:], out[done:]
	}
	blocks, out := c.blocks, out[:len(rows)]
	if c.sparse {
		for i, row := range rows {
			out[i] = c.ID(row)
		}
		return
	}
	for i, row := range rows {
		b := &blocks[row>>blockShift]
		n := load64(b.data, row%BlockSize*b.width) & b.mask
		null := uint64(1) << 63 // NullWord in a raw block
		if b.nullable {
			null = b.mask
		}
		id := uint32(b.base) + uint32(n)
		if n == null {
			id = None
		}
		out[i] = id
	}
}

// GatherOptional is Gather for rows of which some may be None, and give NULL.
func (c *Column) GatherOptional(rows []uint32, out *Vector) {
	if c.encoding == Mixed {
		c.gatherMixed(rows, out)
		return
	}
	c.begin(out, c.encoding, len(rows))
	for i, row := range rows {
		out.Words[i] = NullWord
		if row != None {
			out.Words[i] = c.Word(row)
		}
	}
}
