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
}

var tables = byName(func(f *Table) string { return f.Name },
	jsonTable("json_each", json.Each), jsonTable("json_tree", json.Tree),
	jsonTable("jsonb_each", json.BinaryEach), jsonTable("jsonb_tree", json.BinaryTree))

func jsonTable(name string, rows func([]value.Value) ([][]value.Value, error)) *Table {
	visible, hidden := json.Columns()
	return &Table{Name: name, Columns: visible, Hidden: hidden, Rows: rows}
}

// LookupTable returns the table function with the name, in any case.
func LookupTable(name string) (*Table, bool) {
	f, ok := tables[value.LowerASCII(name)]
	return f, ok
}
