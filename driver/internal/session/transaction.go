package session

import (
	"context"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// transaction is what a session knows of a transaction that spans statements.
type transaction struct {
	open        bool
	bySavepoint bool // releasing the first savepoint commits
	savepoints  []savepoint

	// These concern a transaction of database/sql, and last until it calls Commit or Rollback.
	managed bool
	aborted bool // it was rolled back, and its later statements must not commit one by one
}

type savepoint struct {
	name    string
	marks   map[*statement.Env]engine.Mark
	changes int
}

var errAborted = fault.Errorf("the transaction was rolled back by an earlier error")

// Begin starts a transaction for database/sql.
func (s *Session) Begin(ctx context.Context, readOnly bool) error {
	if err := s.begin(ctx, s.config.Immediate && !readOnly); err != nil {
		return err
	}
	s.managed, s.conn.ReadOnly = true, readOnly
	return nil
}

// Commit ends the transaction of Begin, even if it fails.
func (s *Session) Commit() error {
	defer s.Rollback()
	if s.aborted {
		return errAborted
	}
	return s.commitOpen(context.Background())
}

// Rollback ends the transaction of Begin, or any other.
func (s *Session) Rollback() {
	s.rollback()
	s.transaction, s.conn.ReadOnly = transaction{}, false
}

func (s *Session) begin(ctx context.Context, immediate bool) error {
	if s.open {
		return fault.Errorf("cannot start a transaction within a transaction")
	}
	for _, db := range s.conn.Databases {
		if !immediate || !db.Writable() || db.Tx.Engine().Origin().Replica {
			continue
		}
		if err := db.Tx.Write(ctx); err != nil {
			s.rollback()
			return err
		}
	}
	s.open = true
	return nil
}

func (s *Session) commitOpen(ctx context.Context) error {
	if !s.open {
		return fault.Errorf("cannot commit - no transaction is active")
	}
	return s.commit(ctx)
}

// commit leaves the transaction open if it fails, unless replication has ended it. Each database commits by itself, so
// all that can be tested is tested before the first does.
func (s *Session) commit(ctx context.Context) error {
	databases := s.conn.Databases
	for i := 0; len(databases) > 1 && i < len(databases); i++ {
		if err := databases[i].Tx.Ready(ctx); err != nil {
			return err
		}
	}
	// The first is temp, if there is one, which cannot fail to write a file. So it comes last.
	first := slices.Index(databases, s.conn.Main)
	for i := range databases {
		err := databases[(first+i)%len(databases)].Tx.Commit(ctx)
		if engine.Final(err) {
			s.abort()
		}
		if err != nil {
			return err
		}
	}
	changes := s.conn.Changes
	s.rollback()
	if len(changes) == 0 {
		return nil
	}
	return s.committed(changes)
}

// Watch has a hook called with the changes of each commit, once all locks are released.
func (s *Session) Watch(hook func([]statement.Change) error) {
	s.conn.Watched, s.committed = true, hook
}

func (s *Session) rollback() {
	if s.open || s.conn.Counts {
		s.config.DeferForeignKeys = false
	}
	for _, db := range s.conn.Databases {
		db.Rollback()
	}
	s.open, s.bySavepoint, s.savepoints = false, false, nil
	s.conn.Changes = nil
}

// abort rolls back a transaction that its owner did not ask to end.
func (s *Session) abort() {
	s.rollback()
	s.aborted = s.managed
}

// control runs a statement of access Control, which has so many parameter slots.
func (s *Session) control(stmt ast.Stmt, params int) error {
	switch stmt := stmt.(type) {
	case *ast.Begin:
		return s.begin(s.conn.Ctx, stmt.Mode != ast.Deferred)
	case *ast.Commit:
		return s.commitOpen(s.conn.Ctx)
	case *ast.Attach:
		return s.attach(stmt, params)
	case *ast.Detach:
		return s.detach(stmt, params)
	case *ast.Savepoint:
		return s.save(stmt.Name.Name)
	case *ast.Release:
		return s.release(stmt.Name.Name)
	case *ast.Rollback:
		if !stmt.Savepoint.IsZero() {
			return s.rollbackTo(stmt.Savepoint.Name)
		}
		if !s.open {
			return fault.Errorf("cannot rollback - no transaction is active")
		}
		s.rollback()
	}
	return nil
}

func (s *Session) save(name string) error {
	marks := map[*statement.Env]engine.Mark{}
	for _, db := range s.conn.Databases {
		mark, err := db.Tx.Mark()
		if err != nil {
			return err
		}
		marks[db] = mark
	}
	if !s.open {
		s.open, s.bySavepoint = true, true
	}
	s.savepoints = append(s.savepoints, savepoint{name, marks, len(s.conn.Changes)})
	return nil
}

func (s *Session) release(name string) error {
	i, err := s.findSavepoint(name)
	if err != nil {
		return err
	}
	if i == 0 && s.bySavepoint {
		return s.commit(s.conn.Ctx)
	}
	s.savepoints = slices.Delete(s.savepoints, i, len(s.savepoints))
	return nil
}

func (s *Session) rollbackTo(name string) error {
	i, err := s.findSavepoint(name)
	if err != nil {
		return err
	}
	s.savepoints = slices.Delete(s.savepoints, i+1, len(s.savepoints))
	s.conn.Changes = s.conn.Changes[:s.savepoints[i].changes]
	for _, db := range s.conn.Databases {
		db.Tx.Restore(s.savepoints[i].marks[db])
	}
	return nil
}

func (s *Session) findSavepoint(name string) (int, error) {
	for i, saved := range slices.Backward(s.savepoints) {
		if catalog.SameName(saved.name, name) {
			return i, nil
		}
	}
	return 0, fault.Errorf("no such savepoint: %s", name)
}
