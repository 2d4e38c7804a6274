package driver

import (
	"github.com/aplusdb/aplus/driver/internal/session"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// Change is the write of one row.
type Change struct {
	Op              Op
	Database, Table string
	// RowID is the row's after the write. It is 0 in a table WITHOUT ROWID.
	RowID int64
}

// Op is a kind of write.
type Op uint8

// The kinds of write. A row that REPLACE removes is deleted.
const (
	Insert = Op(ast.OnInsert)
	Update = Op(ast.OnUpdate)
	Delete = Op(ast.OnDelete)
)

// String returns "INSERT", "UPDATE" or "DELETE".
func (op Op) String() string { return [...]string{"INSERT", "UPDATE", "DELETE"}[op] }

// OnCommit has hook called after each commit that wrote rows, by the connections that the connector makes from now on.
// It gets the writes in their order, with those of triggers and foreign keys and without those that were rolled back.
// Writes to a full-text table are not reported, nor are the rows of CREATE TABLE AS and ALTER TABLE. DROP TABLE reports
// its rows only where it deletes them one by one, for the sake of foreign keys.
//
// The hook runs on the committing goroutine after the locks are released, so calls for several connections may overlap
// and come in any order. It may keep the slice, and use the database through another connection.
func (c *Connector) OnCommit(hook func([]Change)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.onCommit = hook
}

func watch(s *session.Session, hook func([]Change)) {
	s.Watch(func(noted []statement.Change) (err error) {
		defer func() {
			if cause := recover(); cause != nil {
				err = fault.Errorf("the transaction was committed, but its hook panicked: %v", cause)
			}
		}()
		changes := make([]Change, len(noted))
		for i, c := range noted {
			changes[i] = Change{Op(c.Event), c.Database, c.Table, c.RowID}
		}
		hook(changes)
		return nil
	})
}
