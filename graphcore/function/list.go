package function

import (
	"maps"
	"slices"
)

// Scalars returns the built-in scalar functions, by name.
func Scalars() []*Scalar { return inOrder(scalars) }

// Aggregates returns the built-in aggregates, by name.
func Aggregates() []*Aggregate { return inOrder(aggregates) }

// Tables returns the built-in table functions, by name.
func Tables() []*Table { return inOrder(tables) }

func inOrder[F Scalar | Aggregate | Table](index map[string]*F) (list []*F) {
	for _, name := range slices.Sorted(maps.Keys(index)) {
		list = append(list, index[name])
	}
	return list
}
