package adjacency

import (
	"math"
	"slices"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// pageBounds is how many bound IDs share a page.
const pageBounds = 1 << 12

// pages holds the changed lists of an index as they were when it was saved. Saving merges the patches of a page into
// it, and leaves all other pages and the base where they are. The nil pages has no lists.
type pages struct {
	bounds *column.Bitmap // that have a list here
	// A page holds, for each of its lists, the place of its packedContent; and then those.
	pages []segment.Array[uint32]
	size  int64 // of all, in bytes
}

func (p *pages) has(bound uint32) bool {
	return p != nil && int(bound) < p.bounds.Len() && p.bounds.Has(bound)
}

// words returns the set of bound IDs.
func (p *pages) words() []uint64 {
	if p == nil {
		return nil
	}
	return p.bounds.Words()
}

// list returns the list of a bound ID, or nil.
func (p *pages) list(bound uint32) *packedContent {
	if !p.has(bound) {
		return nil
	}
	page := &p.pages[bound/pageBounds]
	place := page.At(p.bounds.Rank(bound) - p.bounds.Rank(bound&^(pageBounds-1)))
	list := (*packedContent)(unsafe.Pointer(&page.Items[place]))
	if !page.Sound() {
		page.Slice(int(place), int(place)+contentHead)
		page.Slice(int(place), int(place)+list.words())
	}
	return list
}

func (p *pages) bytes() int64 {
	if p == nil {
		return 0
	}
	return p.size
}

// save writes the changed lists. apply returns the list that a patch leads to.
func (c *changes) save(w *segment.Writer, apply func(bound uint32, p *patch) *packedContent) {
	w.Count(c.edits)
	bounds, dirty := c.nextPages()
	bounds.Save(w)
	if bounds == nil {
		return
	}
	var lists []*packedContent
	for number := range (bounds.Len() + pageBounds - 1) / pageBounds {
		if !dirty[number] && c.pages != nil && number < len(c.pages.pages) {
			c.pages.pages[number].Save(w)
			continue
		}
		lists = lists[:0]
		first := number * pageBounds
		for bound := range Members(bounds.Words()[first/64:min(first+pageBounds, bounds.Len())/64], uint32(first)) {
			if p := c.patches.Get(bound); p != nil {
				lists = append(lists, apply(bound, p))
			} else {
				lists = append(lists, c.pages.list(bound))
			}
		}
		savePage(w, lists)
	}
}

// nextPages returns the bound IDs of all changed lists, or nil, and the numbers of the pages that have patches.
func (c *changes) nextPages() (bounds *column.Bitmap, dirty map[int]bool) {
	if c.patches.Empty() && c.pages != nil {
		return c.pages.bounds, nil
	} else if c.patches.Empty() {
		return nil, nil
	}
	words, dirty := slices.Clone(c.pages.words()), map[int]bool{}
	for bound, p := range c.patches.All() {
		if p != nil {
			words = column.Extend(words, int(bound/64)+1)
			words[bound/64] |= 1 << (bound % 64)
			dirty[int(bound/pageBounds)] = true
		}
	}
	return column.BitmapOf(words), dirty
}

func savePage(w *segment.Writer, lists []*packedContent) {
	places, size := make([]uint32, len(lists)), len(lists)
	for i, list := range lists {
		places[i] = uint32(size)
		size += list.words()
	}
	w.Stream(4*int64(size), func(put func([]byte)) {
		put(segment.AsBytes(places))
		for _, list := range lists {
			put(segment.AsBytes(unsafe.Slice(&list.starts, list.words())))
		}
	})
}

// loadChanges reads what save wrote. l is the levels of the base.
func loadChanges(r *segment.Reader, l *levels) changes {
	c := changes{edits: r.Count(math.MaxInt)}
	bounds := column.LoadBitmap(r)
	if bounds == nil {
		return c
	}
	bounds.Check()
	c.pages = &pages{bounds, make([]segment.Array[uint32], (bounds.Len()+pageBounds-1)/pageBounds), bounds.Bytes()}
	for i := range c.pages.pages {
		c.pages.pages[i] = segment.LoadArray[uint32](r)
		c.pages.size += 4 * int64(c.pages.pages[i].Len())
	}
	c.touched = newTouched(max(l.bounds, uint32(bounds.Len())))
	c.touched.addAll(bounds.Words())
	return c
}
