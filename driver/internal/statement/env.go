package statement

import (
	"context"
	"time"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
)

// System provides the tables that describe the database itself.
type System interface {
	// Describe returns the table with the name, or nil.
	Describe(name string) *bind.Virtual
	// Host returns their rows as of now.
	Host(*Env) exec.Host
}

// Env is a session as its running statement sees it.
type Env struct {
	Tx     *engine.Tx
	Config *dsn.Config
	System System
	// Epoch grows when the session's plans must be made again.
	Epoch int

	LastInsertID          int64
	changes, totalChanges int64

	Ctx  context.Context
	Args []value.Value
	// InTransaction says that the transaction outlasts the statement.
	InTransaction bool
	// Counts says that the statement is an INSERT, UPDATE or DELETE. It has Changed so many rows
	// itself, and Cascaded to so many through foreign keys.
	Counts            bool
	Changed, Cascaded int64
	// OnError is ConflictFail or ConflictRollback if the statement's error asks for that.
	OnError ast.ConflictAction

	protected bool
	mark      engine.Mark
	now       time.Time
}

// Begin readies the Env for a statement.
func (e *Env) Begin(ctx context.Context, inTransaction bool) {
	e.Ctx, e.InTransaction, e.Args = ctx, inTransaction, e.Args[:0]
	e.Counts, e.Changed, e.Cascaded, e.OnError = false, 0, 0, ast.ConflictDefault
	e.protected, e.now = false, time.Time{}
}

// End counts the statement's changes and drops what it held.
func (e *Env) End() {
	if e.Counts {
		e.changes, e.totalChanges = e.Changed, e.totalChanges+e.Changed+e.Cascaded
	}
	clear(e.Args)
	if e.protected {
		e.mark = engine.Mark{}
	}
	e.Ctx, e.Counts = nil, false
}

// Protect makes the statement's writes undoable. Only a statement that cannot fail after its
// first write may leave it out, which spares it a snapshot.
func (e *Env) Protect() (err error) {
	if !e.protected && e.InTransaction {
		e.mark, err = e.Tx.Mark()
	}
	e.protected = err == nil
	return err
}

// Protected reports whether Protect was called.
func (e *Env) Protected() bool { return e.protected }

// Undo takes back the writes of a statement that failed within a longer transaction.
func (e *Env) Undo() {
	if e.protected {
		e.Tx.Restore(e.mark)
	}
}

// Index brings the transaction's Store up to date, unless the statement has begun to write.
func (e *Env) Index() error {
	if e.protected {
		return nil
	}
	return e.Tx.Indexed(e.Ctx)
}

// Functions returns what SQL functions may know. All of a statement sees the same time.
func (e *Env) Functions() function.Context {
	if e.now.IsZero() {
		e.now = time.Now()
	}
	return function.Context{
		Now: e.now, CaseSensitiveLike: e.Config.CaseSensitiveLike,
		LastInsertRowID: e.LastInsertID, Changes: e.changes, TotalChanges: e.totalChanges,
	}
}

// Budget returns a fresh budget of _memory_limit.
func (e *Env) Budget() *exec.Budget {
	if e.Config.MemoryLimit == 0 {
		return nil
	}
	return exec.NewBudget(e.Config.MemoryLimit, e.Config.TemporaryBytes())
}
