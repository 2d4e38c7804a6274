package adjacency

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// NoLink stands for the link that a Def does not have.
const NoLink = -1

// Member names a link of a table.
type Member struct {
	Table store.TableID
	Link  int
}

// Owner says whose property a Key is.
type Owner uint8

// The owners of keys.
const (
	Edge        Owner = iota // a column of the listed edge
	Neighbour                // a column of its far vertex, NULL if there is no such row
	NeighbourID              // the far vertex's ID
)

// Key is a partitioning or sorting criterion. Keys sort in binary order, NULL last.
type Key struct {
	Owner  Owner
	Column int
}

// Def describes an index of lists.
type Def struct {
	View string // empty for a primary index
	// Member is the listed table, and its link to the vertex that all edges of a list share.
	Member
	// Far is the link to the neighbour, or NoLink for the lists of a plain foreign key.
	Far int
	// Vertices is the key of the table whose rows are the neighbours, if a Key reads it.
	Vertices Member
	// ByEdge says that each list belongs to a row of Bound's table, and not to the vertex at Bound's link.
	ByEdge bool
	Bound  Member

	Partition, Sort []Key
}

// Equal reports whether two definitions are the same.
func (d *Def) Equal(other *Def) bool {
	return d.View == other.View && d.Member == other.Member && d.Far == other.Far && d.Vertices == other.Vertices &&
		d.ByEdge == other.ByEdge && d.Bound == other.Bound && slices.Equal(d.Partition, other.Partition) &&
		slices.Equal(d.Sort, other.Sort)
}

// ReadsVertices reports whether the order of the lists depends on the neighbours' rows.
func (d *Def) ReadsVertices() bool {
	ofNeighbour := func(k Key) bool { return k.Owner == Neighbour }
	return slices.ContainsFunc(d.Partition, ofNeighbour) || slices.ContainsFunc(d.Sort, ofNeighbour)
}

// Sparse reports whether a view that lists so many of a table's edges keeps ID lists instead of offset lists. Its
// offsets would each lead to another cache line of the primary, and its ID lists take less than a byte for each edge
// of the table.
func (d *Def) Sparse(entries, edges int) bool { return !d.ByEdge && 8*entries < edges }

// order returns the keys that sort a partition, when the first depth keys are levels of the CSR.
func (d *Def) order(depth int) []Key {
	keys := slices.Concat(d.Partition[depth:], d.Sort)
	if d.Far != NoLink && !slices.Contains(keys, Key{Owner: NeighbourID}) {
		keys = append(keys, Key{Owner: NeighbourID})
	}
	return keys
}

// levelKeys returns the keys that may be levels of an index of this size, and how many partitions they may make.
// Levels may cost no more than a few words an entry. Edge-partitioned lists are too many and too short to have any.
func (d *Def) levelKeys(entries, bounds int) (keys []Key, limit int) {
	if !d.ByEdge {
		keys = d.Partition
	}
	return keys, min(maxPartitions, min(8*entries+1<<16, math.MaxUint32-1)/max(bounds, 1))
}
