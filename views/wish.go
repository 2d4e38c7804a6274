package views

import (
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// StoredColumn is a column of a table.
type StoredColumn struct {
	Table store.TableID
	Index int
}

// Wish is something that a query would like the design to have, though the schema does not declare it.
type Wish struct {
	Kind WishKind
	// A and B are the same column where the kind needs only one.
	A, B StoredColumn
}

// WishKind says what a Wish asks for.
type WishKind uint8

// The kinds of wish.
const (
	// SharedKeys asks for two columns in one key space, as if one referenced the other.
	SharedKeys WishKind = iota
	// Lookups asks for lists of the rows with each value of a column.
	Lookups
	// Endpoints asks for two columns of one table to be the ends of its edges.
	Endpoints
	// Partitions asks for the lists of an edge table to be partitioned by a column.
	Partitions
)

// Mentions reports whether the wish concerns a table.
func (w Wish) Mentions(id store.TableID) bool { return w.A.Table == id || w.B.Table == id }

// Linkable reports whether two columns may share a key space without changing what the IDs of either stand for.
// SQL must compare them as each compares with itself.
func Linkable(a, b store.Column) bool {
	integral := func(c store.Column) bool {
		return c.Affinity == value.AffinityInteger || c.Affinity == value.AffinityNumeric
	}
	return a.Collation == b.Collation && !a.Collation.IsForeign() &&
		(a.Affinity == b.Affinity || (integral(a) && integral(b)))
}
