package session

import (
	"context"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/driver/internal/engine"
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
	managed  bool
	readOnly bool
	aborted  bool // it was rolled back, and its later statements must not commit one by one
}

type savepoint struct {
	name string
	mark engine.Mark
}

var errAborted = fault.Errorf("the transaction was rolled back by an earlier error")

// Begin starts a transaction for database/sql.
func (s *Session) Begin(ctx context.Context, readOnly bool) error {
	if err := s.begin(ctx, s.config.Immediate && !readOnly); err != nil {
		return err
	}
	s.managed, s.readOnly = true, readOnly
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
	s.transaction = transaction{}
}

func (s *Session) begin(ctx context.Context, immediate bool) error {
	if s.open {
		return fault.Errorf("cannot start a transaction within a transaction")
	}
	if immediate && s.config.Mode != dsn.ReadOnly && !s.config.QueryOnly {
		if err := s.tx.Write(ctx); err != nil {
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

// commit leaves the transaction open if it fails.
func (s *Session) commit(ctx context.Context) error {
	if err := s.tx.Commit(ctx); err != nil {
		return err
	}
	s.rollback()
	return nil
}

func (s *Session) rollback() {
	if s.open || s.env.Counts {
		s.config.DeferForeignKeys = false
	}
	s.tx.Rollback()
	s.open, s.bySavepoint, s.savepoints = false, false, nil
}

// abort rolls back a transaction that its owner did not ask to end.
func (s *Session) abort() {
	s.rollback()
	s.aborted = s.managed
}

// control runs a statement that begins or ends a transaction or a savepoint.
func (s *Session) control(stmt ast.Stmt) error {
	switch stmt := stmt.(type) {
	case *ast.Begin:
		return s.begin(s.env.Ctx, stmt.Mode != ast.Deferred)
	case *ast.Commit:
		return s.commitOpen(s.env.Ctx)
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
	mark, err := s.tx.Mark()
	if err != nil {
		return err
	}
	if !s.open {
		s.open, s.bySavepoint = true, true
	}
	s.savepoints = append(s.savepoints, savepoint{name, mark})
	return nil
}

func (s *Session) release(name string) error {
	i, err := s.findSavepoint(name)
	if err != nil {
		return err
	}
	if i == 0 && s.bySavepoint {
		return s.commit(s.env.Ctx)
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
	s.tx.Restore(s.savepoints[i].mark)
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
