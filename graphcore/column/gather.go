package column

import "github.com/aplusdb/aplus/graphcore/value"

// Gather reads the given rows. The vector is Mixed only if the blocks that they lie in differ.
func (c *Column) Gather(rows []uint32, out *Vector) {
	encoding := c.encoding
	if encoding == Mixed {
		encoding = Unset
		for _, row := range rows {
			encoding = combine(encoding, c.blocks[row>>blockShift].encoding)
		}
	}
	out.Reset(max(encoding, Ints), len(rows))
	if encoding == Mixed {
		for i, row := range rows {
			out.Values[i] = c.Value(row)
		}
		return
	}
	c.GatherWords(rows, out.Words)
	if encoding == Codes {
		out.Dict = c.dict
	}
}

// GatherWords reads the words of rows that lie in no Mixed block.
func (c *Column) GatherWords(rows []uint32, out []int64) {
	for turns := c.beginGather(rows); len(rows) > 0; turns-- {
		from := c.gatherFlat(rows, out)
		to := c.backToFlat(rows, from, turns)
		c.gatherBlocks(rows[from:to], out[from:])
		rows, out = rows[to:], out[to:]
	}
}

func (c *Column) gatherBlocks(rows []uint32, out []int64) {
	blocks, out := c.blocks, out[:len(rows)]
	switch {
	case c.rare:
		for i, row := range rows {
			out[i] = blocks[row>>blockShift].word(row % BlockSize)
		}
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
	blocks, out := c.blocks, out[:len(rows)]
	if c.rare {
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
		out.Reset(Mixed, len(rows))
		for i, row := range rows {
			if out.Values[i] = (value.Value{}); row != None {
				out.Values[i] = c.Value(row)
			}
		}
		return
	}
	if out.Reset(c.Encoding(), len(rows)); c.encoding == Codes {
		out.Dict = c.dict
	}
	for i, row := range rows {
		if out.Words[i] = NullWord; row != None {
			out.Words[i] = c.Word(row)
		}
	}
}
