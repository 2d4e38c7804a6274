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

func (c *changes) changedBytes() int64 {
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

// Wear says how much an index has to gain from a new base.
type Wear uint8

// The degrees of wear.
const (
	Fresh Wear = iota
	// Used has so many changed lists that a query over all of them would feel it.
	Used
	// Worn is Used, and queries have felt it. Or else saving its pages costs a good part of what a base would.
	Worn
)

// The shares of an index's entries at which it is Used or Worn.
const (
	editShare   = 512
	detourShare = 32 // for the changed lists that queries have met
	pageShare   = 4
	leastEdits  = 1024
)

func (c *changes) wear(size int, detours int64) Wear {
	switch {
	case c.edits <= max(leastEdits, size/editShare):
		return Fresh
	case detours > int64(size/detourShare) || c.pages.bytes()/4 > int64(size/pageShare):
		return Worn
	}
	return Used
}

// Wear returns that of the index.
func (ix *Index) Wear() Wear {
	return ix.wear(max(ix.entries, int(ix.levels.bounds)), ix.detours.Load())
}

// Wear returns that of the index.
func (ix *PathIndex) Wear() Wear { return ix.wear(max(ix.entries, int(ix.levels.bounds)), 0) }
