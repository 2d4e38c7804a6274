package column

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/kernel"
)

// build returns a sealed column of n rows like c, whose words of an encoding come from fill, a block at a time.
func (c *Column) build(encoding Encoding, n int, fill func(first int, words []int64)) Column {
	out := Column{dict: c.dict, keyed: c.keyed, numbers: c.numbers, n: uint32(n)}
	words := make([]int64, min(n, BlockSize))
	for first := 0; first < n; first += BlockSize {
		words = words[:min(n-first, BlockSize)]
		fill(first, words)
		b := packBlock(encoding, words)
		out.blocks = append(out.blocks, b)
		out.note(&b)
	}
	out.consolidate()
	return out
}

// FromVector returns a sealed column of the values of a vector. It shares the vector's dictionary, and takes no rows.
func FromVector(v *Vector) Column {
	out := New()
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
	return out.build(v.Encoding, v.Len(), func(first int, words []int64) { copy(words, v.Words[first:]) })
}

// Permute returns a sealed column of the given rows.
func (c *Column) Permute(rows []uint32) Column {
	// A dictionary that is mostly the values of deleted rows is left behind.
	if c.encoding == Mixed || (!c.keyed && c.dict.Len() > len(rows)+len(rows)/2) {
		return c.Recode(rows)
	}
	pages := make([]kernel.Packed, len(c.blocks))
	for i, b := range c.blocks {
		pages[i] = kernel.Packed{Data: b.data, Width: b.width}
	}
	out := c.build(c.encoding, len(rows), func(first int, words []int64) {
		const ahead = 512
		for from := 0; from < len(words); from += ahead {
			part := rows[first+from : first+min(from+ahead, len(words))]
			kernel.PrefetchPages(pages, part, 1)
			c.GatherWords(part, words[from:])
		}
	})
	switch {
	case c.keyed:
	case out.wastesText():
		return c.Recode(rows)
	case c.encoding == Codes && out.scattersText():
		return out.renumbered()
	}
	return out
}

// scattersText reports whether a scan would often jump about in a large dictionary, and so miss the cache.
func (c *Column) scattersText() bool {
	const cachedBytes, rowsPerValue, near = 4 << 20, 4, 64
	if c.dict.text.Load() < cachedBytes || c.Len() > rowsPerValue*c.dict.Len() {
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
func (c *Column) renumbered() Column {
	order := make([]uint32, 0, c.dict.Len()) // the old codes by the new
	renamed := make([]uint32, cap(order))    // by old code: one more than the new
	rename := func(code int64) int64 {
		if renamed[code] == 0 {
			order = append(order, uint32(code))
			renamed[code] = uint32(len(order))
		}
		return int64(renamed[code] - 1)
	}
	rows := make([]uint32, min(c.Len(), BlockSize))
	out := c.build(Codes, c.Len(), func(first int, words []int64) {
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
	for code := range renamed {
		rename(int64(code))
	}
	out.dict = c.dict.reordered(order, renamed)
	return out
}

// reordered returns a dictionary of the first strings of d in another order, and hashes none of them. order holds the
// old codes by the new, and renamed one more than the new codes by the old. It may be called beside d's writer.
func (d *Dictionary) reordered(order, renamed []uint32) *Dictionary {
	old, out := d.table.Load(), new(Dictionary)
	t := newDictionaryTable(len(old.slots))
	mask := uint32(len(old.slots) - 1)
	for i := range old.slots {
		// The search for a value passes older ones only, so those that the writer has added since can be left out.
		entry := old.slots[i].Load()
		if code := entry&mask - 1; entry != 0 && int(code) < len(order) {
			t.slots[i].Store(entry&^mask | renamed[code])
		}
	}
	var codes, values Vector
	for first := 0; first < len(order); first += BlockSize {
		codes.SetIDs(order[first:min(first+BlockSize, len(order))], d)
		values.Reset(Mixed, codes.Len())
		d.decode(codes.Words, values.Values)
		for i, v := range values.Values {
			var place int64
			t, place = out.keep(t, v.Str())
			t.words[first+i], t.kinds[first+i] = place, v.Kind()
		}
	}
	out.table.Store(t)
	out.stored.Store(uint32(len(order)))
	out.notInts.Store(true)
	return out
}

// wastesText reports whether most of a large dictionary's bytes belong to no row, as when a few long values change
// often.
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

// Recode returns a sealed column of the given rows, with a dictionary of its own.
func (c *Column) Recode(rows []uint32) Column {
	out := New()
	for _, row := range rows {
		out.Append(c.Value(row))
	}
	out.Seal()
	out.consolidate()
	return out
}

// InSpace returns the column as IDs of a key space, which it adds the missing keys to.
func (c *Column) InSpace(space *Dictionary) Column {
	var v Vector
	var ids []uint32 // by code of the column's own dictionary
	rows := make([]uint32, min(c.n, BlockSize))
	keyed := NewKeyed(space)
	return keyed.build(Codes, c.Len(), func(first int, words []int64) {
		for i := range words {
			rows[i] = uint32(first + i)
		}
		c.Gather(rows[:len(words)], &v)
		if v.Encoding == Codes && ids == nil {
			ids = slices.Repeat([]uint32{None}, c.dict.Len())
		}
		for i := range words {
			switch {
			case v.IsNull(i):
				words[i] = NullWord
			case v.Encoding != Codes:
				words[i] = int64(space.Intern(v.Value(i)))
			default:
				id := &ids[v.Words[i]]
				if *id == None {
					*id = space.Intern(v.Value(i))
				}
				words[i] = int64(*id)
			}
		}
	})
}

// AsKeyed makes the dictionary of a column of Codes a key space, and its codes IDs.
func (c *Column) AsKeyed() { c.keyed = true }

// Rebind points a keyed column at a clone of its dictionary.
func (c *Column) Rebind(clone *Dictionary) { c.dict = clone }
