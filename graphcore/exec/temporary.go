package exec

import "slices"

// OnTemporary is a cursor that reads temporary tables, which its owner has built from the rows of other plans.
// The zero OnTemporary has none yet.
type OnTemporary struct {
	Fork    *Context // has the temporary tables
	Cursor  Cursor   // runs in Fork
	Account Account  // is charged for the tables
}

// Release ends the cursor, if there is one, and gives the memory of the tables back.
func (t *OnTemporary) Release() {
	if t.Cursor != nil {
		t.Cursor.Release()
		t.Fork.Release()
	}
	t.Cursor, t.Fork = nil, nil
	t.Account.Close()
}

// Explain describes the cursor, if there is one, and the inputs that the tables are built from.
func (t *OnTemporary) Explain(rows float64, inputs []Cursor) *Node {
	n := Label{Rows: rows}.Node("BuildLists", inputs...)
	if t.Cursor != nil {
		inner := t.Cursor.Explain()
		n.Actual, n.Children = inner.Actual, slices.Insert(n.Children, 0, inner)
	}
	return n
}
