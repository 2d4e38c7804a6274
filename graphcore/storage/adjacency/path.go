package adjacency

import (
	"cmp"
	"slices"
	"sort"

	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/cow"
)

// Paths is a table of paths: Paths[k][i] is the row of the k-th edge of the i-th path.
type Paths [][]uint32

// Len returns the number of paths.
func (p Paths) Len() int { return len(p[0]) }

// Sort orders the paths by their edges, and drops repeated ones.
func (p Paths) Sort(mem *spill.Arena) {
	if p.Len() < 2 {
		return
	}
	order := column.Ascend(spill.Make[uint32](mem, p.Len()), 0)
	keys := spill.Make[int64](mem, p.Len())
	for _, edges := range slices.Backward(p) {
		for i, path := range order {
			keys[i] = int64(edges[path])
		}
		column.SortBy(mem, order, keys, column.Order{})
	}
	order = slices.CompactFunc(order, func(a, b uint32) bool {
		return !slices.ContainsFunc(p, func(edges []uint32) bool { return edges[a] != edges[b] })
	})
	for k, edges := range p {
		p[k] = spill.Make[uint32](mem, len(order))
		for i, path := range order {
			p[k][i] = edges[path]
		}
	}
}

// PathIndex is one version of a path index: for each first edge, the sorted list of the rests of its paths.
type PathIndex struct {
	View string

	firsts column.Packed // the first edges that have a list in the base, ascending
	levels *levels
	rest   []column.Packed // by hop

	changes
	Coverage
	entries int
}

// BuildPathIndex indexes paths. It overwrites them.
func BuildPathIndex(mem *spill.Arena, view string, paths Paths) *PathIndex {
	scratch := mem.Scratch()
	defer scratch.Release()
	paths.Sort(scratch)
	ix := &PathIndex{View: view, entries: paths.Len()}
	bounds := 0
	if paths.Len() > 0 {
		bounds = int(paths[0][paths.Len()-1]) + 1
	}
	_, starts := groupBy(scratch, paths[0], paths[0], bounds)
	ix.levels = newLevels(mem, starts, 1, false)
	for _, edges := range paths[1:] {
		ix.rest = append(ix.rest, column.Pack(mem, edges))
	}
	ix.firsts = column.Pack(mem, slices.Compact(paths[0]))
	return ix
}

// Entries returns the number of paths.
func (ix *PathIndex) Entries() int { return ix.entries }

// Prefixes returns about how many first edges have a path.
func (ix *PathIndex) Prefixes() int {
	return min(ix.entries, ix.firsts.Len()+ix.edits) + int(ix.Share*float64(ix.Kept.Len()))
}

// Firsts returns, each once, all first edges that have a path, and perhaps some that had one.
func (ix *PathIndex) Firsts(out []uint32) []uint32 {
	out = out[:0]
	for i := range uint32(ix.firsts.Len()) {
		if first := ix.firsts.At(i); ix.patches.Get(first) == nil && !ix.pages.has(first) {
			out = append(out, first)
		}
	}
	return slices.AppendSeq(out, ix.Changed())
}

// Bytes returns the memory in use.
func (ix *PathIndex) Bytes() int64 {
	size := ix.firsts.Bytes() + ix.levels.bytes() + ix.changedBytes()
	for i := range ix.rest {
		size += ix.rest[i].Bytes()
	}
	return size
}

// Update returns the index after removing some of its paths and adding others.
func (ix *PathIndex) Update(removed, added Paths) *PathIndex {
	if removed.Len()+added.Len() == 0 {
		return ix
	}
	next, epoch := *ix, cow.NewEpoch()
	for k, paths := range []Paths{removed, added} {
		for i, first := range paths[0] {
			rest := make([]uint32, len(ix.rest))
			for hop := range rest {
				rest[hop] = paths[hop+1][i]
			}
			next.edit(epoch, ix.levels, first, &patch{path: &rest, add: k == 1})
		}
	}
	next.entries += added.Len() - removed.Len()
	return &next
}

// apply returns a patched list: the rows of one rest after the other.
func (ix *PathIndex) apply(first uint32, p *patch) *packedContent {
	edits, known := p.pending(nil)
	if len(edits) == 0 {
		return known
	}
	var old, next content
	known = cmp.Or(known, ix.pages.list(first))
	if known != nil {
		old = known.unpack()
	} else {
		for entry, end := ix.levels.span(first, AllPartitions); entry < end; entry++ {
			for hop := range ix.rest {
				old.rows = append(old.rows, ix.rest[hop].At(entry))
			}
		}
	}
	// The old paths count as the earliest edits; only the latest edit of a path counts.
	for rest := range slices.Chunk(old.rows, len(ix.rest)) {
		edits = append(edits, &patch{path: &rest, add: true})
	}
	slices.SortStableFunc(edits, func(a, b *patch) int { return slices.Compare(*a.path, *b.path) })
	for _, edit := range slices.CompactFunc(edits, func(a, b *patch) bool { return slices.Equal(*a.path, *b.path) }) {
		if edit.add {
			next.rows = append(next.rows, *edit.path...)
		}
	}
	result := next.pack()
	p.result.Store(result)
	return result
}

// PathReader reads the lists of a path index in batches, for one goroutine.
type PathReader struct {
	Index    *PathIndex
	contents [][]uint32
	scratch  []uint32
	computing
	computed Paths
}

// Close lets go of the snapshot.
func (r *PathReader) Close() {
	r.stop()
	*r = PathReader{}
}

// Resolve finds the list of each first edge. It invalidates the lists of the last call.
func (r *PathReader) Resolve(firsts []uint32, lists []List) []List {
	ix := r.Index
	lists = column.Resize(lists, len(firsts))
	r.contents = r.contents[:0]
	ix.levels.filled.Check()
	ix.levels.spans(ix.levels.places(firsts, &r.scratch), AllPartitions, lists, 1)
	for i := 0; i < len(firsts) && !ix.pristine(); i++ {
		changed := ix.pages.list(firsts[i])
		if p := ix.patches.Get(firsts[i]); p != nil {
			changed = ix.apply(firsts[i], p)
		}
		if changed != nil {
			rows := changed.unpack().rows
			r.contents = append(r.contents, rows)
			lists[i] = List{End: uint32(len(rows) / len(ix.rest)), Patch: uint32(len(r.contents))}
		}
	}
	r.addComputed(firsts, lists)
	return lists
}

// Rows sets out[i] to the row of the edge at a hop, from 1 on, of entries[i], which is in lists[owners[i]].
func (r *PathReader) Rows(hop int, lists []List, owners, entries, out []uint32) {
	for i, entry := range entries {
		out[i] = r.row(hop, lists[owners[i]].Patch, entry)
	}
}

func (r *PathReader) row(hop int, patch, entry uint32) uint32 {
	switch patch {
	case 0:
		return r.Index.rest[hop-1].At(entry)
	case computedList:
		return r.computed[hop][entry]
	}
	return r.contents[patch-1][int(entry)*len(r.Index.rest)+hop-1]
}

// Narrow leaves in each list the paths that have its row at a hop. The paths of a list agree on all hops before.
func (r *PathReader) Narrow(hop int, rows []uint32, lists []List) {
	for i, list := range lists {
		search := func(row uint32) uint32 {
			reached := func(k int) bool { return r.row(hop, list.Patch, list.Start+uint32(k)) >= row }
			return list.Start + uint32(sort.Search(list.Len(), reached))
		}
		lists[i].Start = search(rows[i])
		lists[i].End = max(lists[i].Start, search(rows[i]+1))
	}
}

// Paths returns all paths of the index, in order.
func (ix *PathIndex) Paths(mem *spill.Arena) Paths {
	const batch = 1024
	paths, r := make(Paths, 1+len(ix.rest)), PathReader{Index: ix}
	firsts := ix.Firsts(nil)
	slices.Sort(firsts)
	var lists []List
	for part := range slices.Chunk(firsts, batch) {
		lists = r.Resolve(part, lists)
		eachEntry(lists, func(owners, entries []uint32) {
			for hop := range paths {
				n := len(paths[hop])
				paths[hop] = spill.Grow(mem, paths[hop], len(entries))[:n+len(entries)]
				if hop == 0 {
					column.GatherItems(part, owners, paths[0][n:])
				} else {
					r.Rows(hop, lists, owners, entries, paths[hop][n:])
				}
			}
		})
	}
	return paths
}
