package pgq

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// The functions of a path.
const (
	Length   = "path_length"
	Cost     = "path_cost"
	Vertices = "vertices"
	Edges    = "edges"
)

// The functions of elements.
const (
	ElementID     = "element_id"
	ElementNumber = "element_number"
	Same          = "same"
	AllDifferent  = "all_different"
	Previous      = "previous"
)

// IsElementFunction reports whether a function, in any case, takes vertices or edges.
func IsElementFunction(name string) bool {
	return slices.Contains([]string{ElementID, ElementNumber, Same, AllDifferent, Previous}, value.LowerASCII(name))
}

// IsPathFunction reports whether a function, in any case, takes a path.
func IsPathFunction(name string) bool {
	return slices.Contains([]string{Length, Cost, Vertices, Edges}, value.LowerASCII(name))
}

// PathOf returns the name that a call of a path function has as its argument, or nil for any other call.
func PathOf(call *ast.Call) *ast.ColumnRef {
	if len(call.Args) != 1 || !IsPathFunction(call.Name.Name) || call.Distinct || call.Over != nil ||
		call.Filter != nil || call.OrderBy != nil {
		return nil
	}
	if ref, ok := call.Args[0].(*ast.ColumnRef); ok && ref.Table.IsZero() {
		return ref
	}
	return nil
}
