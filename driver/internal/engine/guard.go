package engine

import (
	"context"
	"errors"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
)

// Guard stands between the transactions of a replicated database and its file.
type Guard interface {
	// Admit is called before a transaction becomes the writer. It may wait, and it may refuse.
	Admit(ctx context.Context) error
	// Commit is called by the writer for each commit that changes something. Nobody, in any process, sees the commit
	// before it calls store. It returns nil only if that has succeeded.
	Commit(ctx context.Context, c Commit, store func(context.Context) error) error
	// Closed reports whether another Guard may take the place of this one.
	Closed() bool
}

// Commit is what a Guard is told of one. It is good until the call ends.
type Commit struct {
	// Record has no body if the commit cannot be told as changes, as a VACUUM cannot.
	Record dbfile.Record
	// State is the database with the commit.
	State *State
}

// SetGuard puts all further commits under a guard, or under none if it is nil. The database is in a file.
func (e *Engine) SetGuard(g Guard) error {
	if g == nil {
		e.guard.Store(nil)
		return nil
	}
	old := e.guard.Load()
	vacant := old == nil || (*old).Closed()
	installed := vacant && e.guard.CompareAndSwap(old, &g)
	if !installed {
		return fault.New(fault.Busy, "%s is being replicated already", e.Path())
	}
	return nil
}

// ErrReplica is the failure of any write to a replica.
var ErrReplica = fault.New(fault.ReadOnly,
	"attempt to write a readonly database: it is a replica; write to the primary, or promote this one")

// admit fails if the database takes no writes.
func (e *Engine) admit(ctx context.Context) error {
	if e.Origin().Replica {
		return ErrReplica
	}
	if guard := e.guard.Load(); guard != nil {
		return (*guard).Admit(ctx)
	}
	return nil
}

// final marks the failure of a commit under a guard. Trying the commit again could repeat one that has taken effect.
type final struct{ error }

func (f final) Unwrap() error { return f.error }

// Final reports whether an error of Tx.Commit forbids the transaction to go on.
func Final(err error) bool {
	_, is := errors.AsType[final](err)
	return is
}

// storeGuarded is store under a guard. It takes the commit by value, so that those of other databases stay on the stack.
func (e *Engine) storeGuarded(ctx context.Context, guard Guard, c commit) error {
	err := guard.Commit(ctx, Commit{c.record, c.next}, func(ctx context.Context) error { return e.store(ctx, &c) })
	if err != nil {
		return final{err}
	}
	return nil
}

// keepsLog reports whether a stream waits for the records of the commits. The caller has the turn.
func (e *Engine) keepsLog() bool { return e.storage != nil && e.storage.file.Bookmarked() }
