package statement

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Change is the write of one row.
type Change struct {
	Database, Table string
	Event           ast.TriggerEvent
	RowID           int64
}

// Note adds a write to the transaction's Changes, if anybody wants them.
func (e *Env) Note(t *catalog.Table, event ast.TriggerEvent, rowid int64) {
	if !e.Watched || catalog.IsReserved(t.Name) {
		return
	}
	if t.WithoutRowID {
		rowid = 0
	}
	e.Changes = append(e.Changes, Change{e.Name, t.Name, event, rowid})
}
