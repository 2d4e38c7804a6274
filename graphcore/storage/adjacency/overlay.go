package adjacency

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// overlay is the patched lists among those that a Reader has resolved. They are handled
// after the base's, one by one, so that a few writes cost all other lists nothing.
type overlay struct {
	contents []content
	places   []uint32
	patches  []*patch         // by place
	packed   []*packedContent // by place, where it is known without applying a patch
	clamped  []uint32
}

// eachPatched calls use with the place of each bound ID whose list is not in the base, and the number of its content.
// Equal IDs in a row get the same number, by which operators know that they have the same list.
func (r *Reader) eachPatched(bounds []uint32, use func(place int, number uint32)) {
	r.contents = r.contents[:0]
	if !r.index.pristine() {
		r.eachChanged(bounds, use)
	}
	if r.index.Partial() {
		r.eachComputed(bounds, use)
	}
}

// largeBatch leaves the lookups out of the count of detours. They would fight over its cache line.
const largeBatch = 64

func (r *Reader) eachChanged(bounds []uint32, use func(place int, number uint32)) {
	r.findPatches(bounds)
	if len(bounds) >= largeBatch {
		r.index.noteDetours(len(r.places))
	}
	var last *packedContent
	for i, list := range r.packed {
		if list == nil && r.patches[i] != nil {
			list = r.apply(bounds[r.places[i]], r.patches[i])
		}
		if list == nil {
			continue
		}
		if list != last {
			r.contents = append(r.contents, list.unpack())
			last = list
		}
		use(int(r.places[i]), uint32(len(r.contents)))
	}
	clear(r.patches)
	clear(r.packed)
}

// findPatches takes each step to the contents for all IDs before the next, so that the cache misses overlap.
func (r *Reader) findPatches(bounds []uint32) {
	r.places = r.index.touched.among(bounds, column.Resize(r.places, len(bounds)))
	r.patches = column.Resize(r.patches, len(r.places))
	for i, place := range r.places {
		r.patches[i] = r.index.patches.Get(bounds[place])
	}
	for _, p := range r.patches {
		kernel.PrefetchItem(p)
	}
	r.packed = column.Resize(r.packed, len(r.places))
	for i, p := range r.patches {
		if p != nil {
			r.packed[i] = p.result.Load()
		} else {
			r.packed[i] = r.index.pages.list(bounds[r.places[i]])
		}
		kernel.PrefetchItem(r.packed[i])
	}
}

// baseEntries returns entries in which those of patched lists are replaced by one of the base, and leaves their
// places in r.places. It returns nil if all are of patched lists.
func (r *Reader) baseEntries(entries []uint32) []uint32 {
	stored := r.index.stored
	r.places = r.places[:0]
	if len(r.contents) == 0 || kernel.Best().Max(entries) < stored {
		return entries
	}
	r.places = column.Resize(r.places, len(entries))
	r.clamped = column.Resize(r.clamped, len(entries))
	r.places = kernel.Best().Clamp(entries, stored, r.clamped, r.places)
	if len(r.places) == len(entries) {
		return nil
	}
	return r.clamped
}

// PatchedRows returns the rows of a list that has a Patch.
func (r *Reader) PatchedRows(list *List) []uint32 {
	return r.contents[list.Patch-1].rows[list.Start-r.index.stored : list.End-r.index.stored]
}

// NextPatched returns the first of some lists of the last Resolve, from one on, that has a Patch; or their number.
func (r *Reader) NextPatched(lists []List, from int) int {
	if len(r.contents) > 0 {
		if i := slices.IndexFunc(lists[from:], func(l List) bool { return l.Patch != 0 }); i >= 0 {
			return from + i
		}
	}
	return len(lists)
}

// AnyPatched reports whether a list of the last Resolve has a Patch.
func (r *Reader) AnyPatched() bool { return len(r.contents) > 0 }
