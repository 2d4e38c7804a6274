package driver

import (
	"context"
	"database/sql/driver"

	"github.com/aplusdb/aplus/driver/internal/session"
	"github.com/aplusdb/aplus/graphcore/fault"
)

// stmt is a prepared statement, or several.
type stmt struct {
	conn   *conn
	script *session.Script
}

var _ interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
} = (*stmt)(nil)

func (s *stmt) NumInput() int { return s.script.Arguments() }

func (s *stmt) Close() error { return nil }

func (s *stmt) ExecContext(ctx context.Context, args []driver.NamedValue) (_ driver.Result, err error) {
	defer s.conn.border(fault.Trap(), &err, s.script.SQL)
	return s.conn.exec(ctx, s.script, args)
}

func (s *stmt) QueryContext(ctx context.Context, args []driver.NamedValue) (_ driver.Rows, err error) {
	defer s.conn.border(fault.Trap(), &err, s.script.SQL)
	return s.conn.query(ctx, s.script, args)
}

func (s *stmt) Exec(args []driver.Value) (driver.Result, error) {
	return s.ExecContext(context.Background(), positional(args))
}

func (s *stmt) Query(args []driver.Value) (driver.Rows, error) {
	return s.QueryContext(context.Background(), positional(args))
}

func positional(args []driver.Value) []driver.NamedValue {
	named := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		named[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
	}
	return named
}
