package adjacency

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/cow"
)

// Paths is a table of paths: Paths[k][i] is the row of the k-th edge of the i-th path.
type Paths [][]uint32

// Len returns the number of paths.
func (p Paths) Len() int { return len(p[0]) }

// Sort orders the paths by their edges, and drops repeated ones.
func (p Paths) Sort() {
	if p.Len() < 2 {
		return
	}
	order := column.Iota(p.Len())
	keys := make([]int64, p.Len())
	for _, edges := range slices.Backward(p) {
		for i, path := range order {
			keys[i] = int64(edges[path])
		}
		column.SortBy(order, keys, column.Order{})
	}
	order = slices.CompactFunc(order, func(a, b uint32) bool {
		return !slices.ContainsFunc(p, func(edges []uint32) bool { return edges[a] != edges[b] })
	})
	for k, edges := range p {
		p[k] = make([]uint32, len(order))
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

	patches cow.Trie[*patch]
	entries int
	edits   int
}

// BuildPathIndex indexes paths. It overwrites them.
func BuildPathIndex(view string, paths Paths) *PathIndex {
	paths.Sort()
	ix := &PathIndex{View: view, entries: paths.Len()}
	bounds := 0
	if paths.Len() > 0 {
		bounds = int(paths[0][paths.Len()-1]) + 1
	}
	_, starts := groupBy(paths[0], paths[0], bounds)
	ix.levels = newLevels(starts, 1, false)
	for _, edges := range paths[1:] {
		ix.rest = append(ix.rest, column.Pack(edges))
	}
	ix.firsts = column.Pack(slices.Compact(paths[0]))
	return ix
}

// Entries returns the number of paths.
func (ix *PathIndex) Entries() int { return ix.entries }

// Edits returns how many paths were added or removed since the last bulk build.
func (ix *PathIndex) Edits() int { return ix.edits }

// Prefixes returns about how many first edges have a path.
func (ix *PathIndex) Prefixes() int { return min(ix.entries, ix.firsts.Len()+ix.edits) }

// Firsts returns, each once, all first edges that have a path, and perhaps some that had one.
func (ix *PathIndex) Firsts(out []uint32) []uint32 {
	out = out[:0]
	for i := range uint32(ix.firsts.Len()) {
		if first := ix.firsts.At(i); ix.patches.Get(first) == nil {
			out = append(out, first)
		}
	}
	return slices.AppendSeq(out, patched(&ix.patches))
}

// Bytes returns the memory in use.
func (ix *PathIndex) Bytes() int64 {
	size := ix.firsts.Bytes() + ix.levels.bytes() + patchBytes(&ix.patches)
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
			chain(&next.patches, epoch, first, &patch{path: &rest, add: k == 1})
		}
	}
	next.entries += added.Len() - removed.Len()
	next.edits += added.Len() + removed.Len()
	return &next
}

// apply returns a patched list: the rows of one rest after the other.
func (ix *PathIndex) apply(first uint32, p *patch) []uint32 {
	edits, known := p.pending(nil)
	if len(edits) == 0 {
		return known.unpack().rows
	}
	var old, next content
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
	p.result.Store(next.pack())
	return next.rows
}

// PathReader reads the lists of a path index in batches, for one goroutine.
type PathReader struct {
	Index    *PathIndex
	contents [][]uint32
	scratch  []uint32
}

// Resolve finds the list of each first edge. It invalidates the lists of the last call.
func (r *PathReader) Resolve(firsts []uint32, lists []List) []List {
	ix := r.Index
	lists = column.Resize(lists, len(firsts))
	r.contents = r.contents[:0]
	ix.levels.spans(ix.levels.places(firsts, &r.scratch), AllPartitions, lists, 1)
	for i := 0; i < len(firsts) && !ix.patches.Empty(); i++ {
		if p := ix.patches.Get(firsts[i]); p != nil {
			rows := ix.apply(firsts[i], p)
			r.contents = append(r.contents, rows)
			lists[i] = List{End: uint32(len(rows) / len(ix.rest)), Patch: uint32(len(r.contents))}
		}
	}
	return lists
}

// Rows sets out[i] to the row of the edge at a hop, from 1 on, of entries[i], which is in lists[owners[i]].
func (r *PathReader) Rows(hop int, lists []List, owners, entries, out []uint32) {
	rest := r.Index.rest
	for i, entry := range entries {
		if patch := lists[owners[i]].Patch; patch != 0 {
			out[i] = r.contents[patch-1][int(entry)*len(rest)+hop-1]
		} else {
			out[i] = rest[hop-1].At(entry)
		}
	}
}
