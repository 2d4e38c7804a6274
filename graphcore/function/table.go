package function

import "github.com/aplusdb/aplus/graphcore/value"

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

var tables = map[string]*Table{}

// LookupTable returns the table function with the name, in any case.
func LookupTable(name string) (*Table, bool) {
	f, ok := tables[value.LowerASCII(name)]
	return f, ok
}
