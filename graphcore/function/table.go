package function

import (
	"github.com/aplusdb/aplus/graphcore/function/json"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Table is a function that stands in FROM.
type Table struct {
	Name string
	// Columns are what * selects. They have no affinity.
	Columns []string
	// Hidden are the columns that hold the arguments, in order. Later arguments may be left out.
	Hidden []string
	// Rows returns the rows for at most len(Hidden) arguments. Each row holds Columns, then Hidden.
	Rows func(args []value.Value) ([][]value.Value, error)
	// Stream, if set, takes the place of Rows for a function whose rows may be too many to hold.
	Stream func(args []value.Value) Stream
}

// Stream gives the rows of a table function one at a time.
type Stream interface {
	// Next returns a row, which is valid until the next call, or nil after the last.
	Next() []value.Value
	// Len returns the number of rows that are left.
	Len() float64
}

var tables = byName(func(f *Table) string { return f.Name },
	jsonTable("json_each", json.Each), jsonTable("json_tree", json.Tree),
	jsonTable("jsonb_each", json.BinaryEach), jsonTable("jsonb_tree", json.BinaryTree), Series(nil))

func jsonTable(name string, rows func([]value.Value) ([][]value.Value, error)) *Table {
	visible, hidden := json.Columns()
	return &Table{Name: name, Columns: visible, Hidden: hidden, Rows: rows}
}

// LookupTable returns the table function with the name, in any case.
func LookupTable(name string) (*Table, bool) {
	f, ok := tables[value.LowerASCII(name)]
	return f, ok
}
