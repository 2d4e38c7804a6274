package adjacency

import (
	"slices"
	"sort"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Entries are edges in lists: Rows[i] is in the list of Bounds[i].
type Entries struct{ Bounds, Rows []uint32 }

// ByVertex returns the entries of some rows in the lists of a link.
func ByVertex(mem *spill.Arena, t *store.Table, link int, rows []uint32) Entries {
	bounds := spill.Make[uint32](mem, len(rows))
	t.IDs(link).GatherIDs(rows, bounds)
	return Entries{bounds, rows}
}

// Arrangement is entries in the order of an index.
type Arrangement struct {
	// Rows holds the lists one after the other, and then the rows that have no bound ID.
	Rows []uint32

	def        *Def
	depth      int
	partitions partitions
	starts     []uint32
	neighbours []uint32 // of Rows, if sorting has found them
	// scratch holds the arrangement, and mem the index that is made of it.
	scratch, mem *spill.Arena
}

// Arrange sorts entries into lists. It overwrites their Bounds. indexes must hold the key index that def reads.
func Arrange(scratch *spill.Arena, def *Def, tables *store.Snapshot, indexes *Set, e Entries) *Arrangement {
	p := newProperties(def, tables, indexes)
	bounds := 0
	for _, bound := range e.Bounds {
		bounds = max(bounds, int(bound+1)) // None wraps to 0
	}
	keys, limit := def.levelKeys(len(e.Rows), bounds)
	a := &Arrangement{def: def, scratch: scratch, mem: tables.Memory()}
	var numbers []uint8
	a.partitions, numbers, a.depth = partition(scratch, &p, keys, e.Rows, limit)
	count := max(1, len(a.partitions))
	for i, bound := range e.Bounds {
		if bound != column.None {
			e.Bounds[i] = bound*uint32(count) + uint32(numbers[i])
		}
	}
	if slices.Equal(def.order(a.depth), []Key{{Owner: NeighbourID}}) {
		a.distributeByNeighbour(p.far, e, bounds*count)
		return a
	}
	a.Rows, a.starts = groupBy(scratch, e.Bounds, e.Rows, bounds*count)
	a.sortLists(&p, slices.IsSorted(e.Rows))
	return a
}

// sortLists sorts each list, a cache-sized batch of lists at a time.
func (a *Arrangement) sortLists(p *properties, byRow bool) {
	const batch = 1 << 15
	order := a.def.order(a.depth)
	total := int(a.starts[len(a.starts)-1])
	listAt := func(entry int) int {
		return sort.Search(len(a.starts)-1, func(i int) bool { return int(a.starts[i]) >= entry })
	}
	parallel.For((total+batch-1)/batch, func(task int) {
		starts := a.starts[listAt(task*batch) : listAt((task+1)*batch)+1]
		first := starts[0]
		rows := a.Rows[first:starts[len(starts)-1]]
		for i := 1; i < len(starts) && !byRow; i++ {
			slices.Sort(a.Rows[starts[i-1]:starts[i]])
		}
		var v column.Vector
		for _, key := range slices.Backward(order) {
			p.ofRows(key, rows, &v)
			ordinals := v.Ordinals(value.Binary)
			for i := 1; i < len(starts); i++ {
				from, to := starts[i-1]-first, starts[i]-first
				column.SortBy(a.scratch, rows[from:to], ordinals[from:to], column.Order{NullsLast: true})
			}
		}
	})
}

// Stored tells the arrangement that the table was merged in the order of Rows.
func (a *Arrangement) Stored() {
	for i := range a.Rows {
		a.Rows[i] = uint32(i)
	}
}

func (a *Arrangement) index() (*Index, []uint32) {
	rows := a.Rows[:a.starts[len(a.starts)-1]]
	b := &base{Def: *a.def, Depth: a.depth, Order: a.def.order(a.depth), stored: uint32(len(rows))}
	return &Index{base: b, partitions: a.partitions, entries: len(rows)}, rows
}

// Primary returns the arrangement of all rows of a table as ID lists.
func (a *Arrangement) Primary(t *store.Table) *Index {
	ix, rows := a.index()
	ix.levels = newLevels(a.mem, a.starts, max(1, len(a.partitions)), false)
	ix.clustered = len(rows) == 0 || (int(rows[len(rows)-1]) == len(rows)-1 && slices.IsSorted(rows))
	a.fillIDLists(ix.base, t, rows)
	return ix
}

// neighbourWaste is how many bytes an entry it may cost to give all pages of neighbours one width.
const neighbourWaste = 0.5

func (a *Arrangement) fillIDLists(b *base, t *store.Table, rows []uint32) {
	if !b.clustered {
		b.rows = column.Pack(a.mem, rows)
	}
	if b.Far == NoLink {
		return
	}
	if a.neighbours == nil {
		a.neighbours = ByVertex(a.scratch, t, b.Far, rows).Bounds
	}
	b.neighbours = column.PackWithin(a.mem, a.neighbours[:len(rows)], neighbourWaste)
}

// Secondary returns the arrangement as offset lists into a primary index that
// has no patches, or as ID lists if it is sparse. It overwrites Rows.
func (a *Arrangement) Secondary(t *store.Table, primary *Index) *Index {
	ix, rows := a.index()
	if ix.Sparse(ix.entries, primary.entries) {
		ix.levels = newLevels(a.mem, a.starts, max(1, len(a.partitions)), true)
		a.fillIDLists(ix.base, t, rows)
		return ix
	}
	ix.primary = primary.base
	sameLists := !ix.ByEdge && ix.entries == primary.entries &&
		slices.Equal(ix.Partition[:ix.Depth], primary.Partition[:primary.Depth]) &&
		// Rows that are in no list have partitions too, and a view may leave those rows out.
		slices.EqualFunc(ix.partitions, primary.partitions, samePartition)
	ix.levels = primary.levels
	if !sameLists {
		ix.levels = newLevels(a.mem, a.starts, max(1, len(a.partitions)), false)
	}
	offsets := spill.Make[uint32](a.scratch, int(t.Len()))
	defer spill.Free(a.scratch, offsets)
	primary.levels.filled.Check()
	var list []uint32
	for bound := range primary.levels.bounds {
		start, end := primary.levels.span(bound, AllPartitions)
		list = primary.rowsFrom(start, column.Resize(list, int(end-start)))
		for offset, row := range list {
			offsets[row] = uint32(offset)
		}
	}
	kernel.Best().Gather(offsets, rows, rows)
	ix.offsets = column.Pack(a.mem, rows)
	return ix
}

// row returns the row of an entry of an ID list.
func (b *base) row(entry uint32) uint32 {
	if b.clustered {
		return entry
	}
	return b.rows.At(entry)
}

// rowsFrom fills out with the rows of the entries of an ID list from one on. out has kernel.Slack more capacity.
func (b *base) rowsFrom(entry uint32, out []uint32) []uint32 {
	if b.clustered {
		return column.Ascend(out, entry)
	}
	b.rows.Unpack(entry, out)
	return out
}
