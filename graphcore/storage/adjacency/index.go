package adjacency

import (
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Index is one version of an A+ index.
type Index struct {
	*base
	partitions partitions
	changes
	Coverage
	flat    *flattening // of a primary index with changes
	entries int
}

// base is the nested CSR that the last bulk build made.
type base struct {
	Def
	// Depth is how many of the partition keys are levels. The others lead Order.
	Depth int
	// Order is the keys that each partition is sorted by.
	Order []Key

	levels *levels
	stored uint32 // entries

	// A primary index has ID lists, and so has a sparse view. Where the table is stored in the order of the lists, an
	// entry is its own row.
	neighbours column.Packed
	rows       column.Packed
	clustered  bool

	// Any other index has offset lists, each into a list of the primary.
	primary *base
	offsets column.Packed

	sketches sketches
	detours  atomic.Int64 // the changed lists that readers of large batches have met
}

// Entries returns the number of edges in all lists.
func (ix *Index) Entries() int { return ix.entries }

// Partitions returns the values of the first Depth partition keys, for each partition.
func (ix *Index) Partitions() [][]value.Value { return ix.partitions }

// Clustered reports whether the table's rows are stored in the order of this index.
func (ix *Index) Clustered() bool { return ix.clustered }

// HasOffsets reports whether the lists are offset lists.
func (ix *Index) HasOffsets() bool { return ix.primary != nil }

// ByNeighbour reports whether each partition is sorted by the IDs of the neighbours.
func (ix *Index) ByNeighbour() bool { return len(ix.Order) > 0 && ix.Order[0].Owner == NeighbourID }

// Bytes returns the memory that the index uses and does not share with its primary.
func (ix *Index) Bytes() int64 {
	size := ix.neighbours.Bytes() + ix.rows.Bytes() + ix.offsets.Bytes()
	if ix.primary == nil || ix.levels != ix.primary.levels {
		size += ix.levels.bytes()
	}
	size += ix.sketches.bytes()
	return size + ix.changedBytes()
}
