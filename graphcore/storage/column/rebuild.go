package column

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/value"
)

// build returns a sealed column of n rows like c, whose words of an encoding come from fill, a block at a time.
func (c *Column) build(mem *spill.Arena, encoding Encoding, n int, fill func(first int, words []int64)) Column {
	out := Column{dict: c.dict, keyed: c.keyed, numbers: c.numbers, n: uint32(n)}
	scratch := mem.Scratch()
	defer scratch.Release()
	words := make([]int64, min(n, BlockSize))
	for first := 0; first < n; first += BlockSize {
		words = words[:min(n-first, BlockSize)]
		fill(first, words)
		b := packBlock(scratch, encoding, words)
		out.blocks = append(out.blocks, b)
		out.note(&b)
	}
	out.consolidate(mem)
	return out
}

// FromVector returns a sealed column of the values of a vector. It shares the vector's dictionary, and takes no rows.
func FromVector(mem *spill.Arena, v *Vector) Column {
	out := New(mem)
	if v.Encoding == Mixed {
		for _, item := range v.Values {
			out.Append(item)
		}
		out.Seal()
		return out
	}
	if v.Dict != nil {
		out.dict = v.Dict
	}
	// Only a key space may hold numbers.
	out.keyed = v.Encoding == Codes && !v.Dict.OnlyStrings()
	return out.build(mem, v.Encoding, v.Len(), func(first int, words []int64) { copy(words, v.Words[first:]) })
}

// Permute returns a sealed column of the given rows.
func (c *Column) Permute(mem *spill.Arena, rows []uint32) Column {
	// A dictionary that is mostly the values of deleted rows is left behind.
	if c.encoding == Mixed || (!c.keyed && c.dict.Len() > len(rows)+len(rows)/2) {
		return c.Recode(mem, rows)
	}
	pages := make([]kernel.Packed, len(c.blocks))
	for i, b := range c.blocks {
		pages[i] = kernel.Packed{Data: b.data, Width: b.width}
	}
	out := c.build(mem, c.encoding, len(rows), func(first int, words []int64) {
		const ahead = 512
		for from := 0; from < len(words); from += ahead {
			part := rows[first+from : first+min(from+ahead, len(words))]
			kernel.PrefetchPages(pages, part, 1)
			c.GatherWords(part, words[from:])
		}
	})
	switch {
	case c.keyed:
	case out.wastesText(mem):
		return c.Recode(mem, rows)
	case c.encoding == Codes && out.scattersText():
		return out.renumbered(mem)
	}
	return out
}

// scattersText reports whether a scan would often jump about in a large dictionary, and so miss the cache.
func (c *Column) scattersText() bool {
	const cachedBytes, rowsPerValue, near = 4 << 20, 4, 64
	if c.dict.textBytes() < cachedBytes || c.Len() > rowsPerValue*c.dict.Len() {
		return false
	}
	sample := Iota(min(c.Len(), BlockSize))
	for i := range sample {
		sample[i] += uint32(c.Len()-len(sample)) / 2
	}
	codes, jumps := make([]int64, len(sample)), 0
	c.GatherWords(sample, codes)
	for i := 1; i < len(codes); i++ {
		jumps += Bit(uint64(codes[i]-codes[i-1]+near) > 2*near)
	}
	return near*jumps > len(codes)
}

// renumbered returns a column of Codes with a new dictionary, whose values lie in the order of their first rows.
func (c *Column) renumbered(mem *spill.Arena) Column {
	scratch := mem.Scratch()
	defer scratch.Release()
	order := spill.Make[uint32](scratch, c.dict.Len())[:0] // the old codes by the new
	renamed := spill.Make[uint32](scratch, cap(order))     // by old code: one more than the new
	rename := func(code int64) int64 {
		if renamed[code] == 0 {
			order = append(order, uint32(code))
			renamed[code] = uint32(len(order))
		}
		return int64(renamed[code] - 1)
	}
	rows := make([]uint32, min(c.Len(), BlockSize))
	out := c.build(mem, Codes, c.Len(), func(first int, words []int64) {
		for i := range words {
			rows[i] = uint32(first + i)
		}
		c.GatherWords(rows[:len(words)], words)
		for i, code := range words {
			if code != NullWord {
				words[i] = rename(code)
			}
		}
	})
	out.dict = c.dict.excerpt(mem, order)
	return out
}

// excerpt returns a dictionary of the strings with some codes, in that order. It may be called beside d's writer.
func (d *Dictionary) excerpt(mem *spill.Arena, order []uint32) *Dictionary {
	out := NewDictionary(mem)
	out.reserve(len(order))
	var codes, values Vector
	for part := range slices.Chunk(order, BlockSize) {
		codes.SetIDs(part, d)
		values.Reset(Mixed, codes.Len())
		d.decode(codes.Words, values.Values)
		for _, v := range values.Values {
			out.add(v)
			out.stored.Add(1)
		}
	}
	if t := out.table.Load(); t != nil {
		t.linkAll(len(order), func(i uint32) uint64 { return out.hash(t.value(i)) })
	}
	out.notInts.Store(true)
	return out
}

// wastesText reports whether most of a large dictionary's bytes belong to no row, as when a few long values change
// often.
func (c *Column) wastesText(mem *spill.Arena) bool {
	const slack = 2 << 20 // a dictionary's unfilled chunk is up to half of this
	held := c.dict.textBytes()
	if held < slack {
		return false
	}
	scratch := mem.Scratch()
	defer scratch.Release()
	needed := int64(0)
	for code, isUsed := range c.usedCodes(scratch) {
		if isUsed {
			needed += int64(len(c.dict.Value(uint32(code)).Str())) + 1
		}
	}
	return held > 2*needed+slack
}

// HasUnusedValues reports whether the column's own dictionary holds a value that no row has.
func (c *Column) HasUnusedValues(mem *spill.Arena) bool {
	scratch := mem.Scratch()
	defer scratch.Release()
	return !c.keyed && c.dict.Len() > 0 && slices.Contains(c.usedCodes(scratch), false)
}

// usedCodes returns for each code whether a row holds it.
func (c *Column) usedCodes(mem *spill.Arena) []bool {
	c.homes.CheckAll()
	used := spill.Make[bool](mem, c.dict.Len())
	for i := range c.blocks {
		b := &c.blocks[i]
		for row := range uint32(c.blockLen(i)) {
			if code := b.code(row); code != None {
				used[code] = true
			}
		}
	}
	return used
}

// code returns the code that the i-th value has in the column's dictionary, or None.
func (b *block) code(i uint32) uint32 {
	switch b.encoding {
	case Codes:
		if word := b.word(i); word != NullWord {
			return uint32(word)
		}
	case Times:
		if word := b.word(i); IsOdd(word) {
			return uint32(word - firstOdd)
		}
	case Mixed:
		if kind, word := b.item(i); kind >= value.Text {
			return uint32(word)
		}
	}
	return None
}

// Recode returns a sealed column of the given rows, with a dictionary of its own.
func (c *Column) Recode(mem *spill.Arena, rows []uint32) Column {
	out := New(mem)
	for _, row := range rows {
		out.Append(c.Value(row))
	}
	out.Seal()
	out.consolidate(mem)
	return out
}

// InSpace returns the column as IDs of a key space, which it adds the missing keys to.
func (c *Column) InSpace(mem *spill.Arena, space *Dictionary) Column {
	scratch := mem.Scratch()
	defer scratch.Release()
	var v Vector
	recoder := Recoder{Into: space}
	rows := make([]uint32, min(c.n, BlockSize))
	keyed := NewKeyed(space)
	return keyed.build(mem, Codes, c.Len(), func(first int, words []int64) {
		c.Gather(Ascend(rows[:len(words)], uint32(first)), &v)
		recoder.Recode(scratch, &v, words)
	})
}

// AsKeyed makes the dictionary of a column of Codes a key space, and its codes IDs.
func (c *Column) AsKeyed() { c.keyed = true }

// Rebind points a keyed column at a clone of its dictionary.
func (c *Column) Rebind(clone *Dictionary) { c.dict = clone }
