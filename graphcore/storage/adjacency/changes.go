package adjacency

import (
	"iter"
	"math/bits"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/storage/cow"
)

// changes is the lists of an index that differ from its base. Those that had changed when the index was last saved lie
// in pages, and later edits in patches on top of either.
type changes struct {
	patches cow.Trie[*patch]
	pages   *pages  // optional
	touched touched // if there are any
	edits   int     // since the base was built
}

// Edits returns how many entries were added or removed since the base was built.
func (c *changes) Edits() int { return c.edits }

// pristine reports whether all lists are those of the base.
func (c *changes) pristine() bool { return c.touched.words == nil }

// edit chains an edit to a list. l is the levels of the base.
func (c *changes) edit(epoch cow.Epoch, l *levels, bound uint32, edit *patch) {
	if c.pristine() {
		c.touched = newTouched(l.bounds)
	}
	c.touched.add(bound)
	if last := c.patches.Get(bound); last != nil {
		edit.before = last.result.Load()
		if edit.before == nil {
			edit.earlier = last
		}
	}
	c.patches.Set(epoch, bound, edit)
	c.edits++
}

// Changed yields, each once, the bound IDs whose lists differ from the base's.
func (c *changes) Changed() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for bound, p := range c.patches.All() {
			if p != nil && !c.pages.has(bound) && !yield(bound) {
				return
			}
		}
		for bound := range Members(c.pages.words(), 0) {
			if !yield(bound) {
				return
			}
		}
	}
}

// Members yields the places of the set bits of some words, counted from first.
func Members(words []uint64, first uint32) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for w, word := range words {
			for ; word != 0; word &= word - 1 {
				if !yield(first + uint32(64*w+bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

func (c *changes) bytes() int64 {
	size := 4*int64(len(c.touched.words)) + c.pages.bytes()
	for _, p := range c.patches.All() {
		size += int64(unsafe.Sizeof(p))
		if p == nil {
			continue
		}
		edits, known := p.pending(nil)
		size += int64(max(1, len(edits))) * int64(unsafe.Sizeof(*p))
		if known != nil {
			size += 4 * int64(known.words())
		}
	}
	return size
}

// An index is worth a new base when its edits reach one share of its entries, or its pages another. Readers then meet
// enough changed lists to feel it, and saving the pages costs a good part of what the base would.
const (
	editShare  = 256
	pageShare  = 4
	leastEdits = 1024
)

func (c *changes) worn(entries int) bool {
	return c.edits > leastEdits && (c.edits > entries/editShare || c.pages.bytes()/4 > int64(entries/pageShare))
}

// Worn reports whether the index should be rearranged.
func (ix *Index) Worn() bool { return ix.worn(max(ix.entries, int(ix.levels.bounds))) }

// Worn reports whether the index should be built anew.
func (ix *PathIndex) Worn() bool { return ix.worn(max(ix.entries, int(ix.levels.bounds))) }
