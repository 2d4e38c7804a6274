package driver

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"runtime/debug"

	"github.com/aplusdb/aplus/driver/internal/convert"
	"github.com/aplusdb/aplus/driver/internal/session"
	"github.com/aplusdb/aplus/graphcore/fault"
)

// conn adapts a session to database/sql, which never calls one connection from two goroutines at once.
type conn struct {
	session *session.Session
	times   *convert.Times
	closed  bool

	results slab[result]
	rows    slab[rows]
}

// slab hands out the small things that each call returns from larger allocations, so that a call seldom allocates.
// Nothing is handed out twice.
type slab[T any] []T

const slabSize = 32

// take returns a zero item.
func (s *slab[T]) take() *T {
	if len(*s) == 0 {
		*s = make([]T, slabSize)
	}
	item := &(*s)[0]
	*s = (*s)[1:]
	return item
}

var _ interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.NamedValueChecker
	driver.Pinger
	driver.SessionResetter
	driver.Validator
} = (*conn)(nil)

// border is deferred by every call into the engine, with the result of fault.Trap. It exports the error, and makes one
// of a panic.
func (c *conn) border(trapped bool, err *error, sql string) {
	if cause := recover(); cause != nil {
		*err = fault.FromPanic(cause)
		c.session.Recover()
	}
	debug.SetPanicOnFault(trapped)
	if *err != nil {
		*err = export(*err, sql)
	}
}

// configure runs the PRAGMAs of the data source name on a new connection.
func (c *conn) configure(ctx context.Context, pragmas []string) error {
	for _, pragma := range pragmas {
		if _, err := c.ExecContext(ctx, pragma, nil); err != nil {
			return err
		}
	}
	return nil
}

func (c *conn) Prepare(sql string) (driver.Stmt, error) {
	return c.PrepareContext(context.Background(), sql)
}

func (c *conn) PrepareContext(ctx context.Context, sql string) (_ driver.Stmt, err error) {
	defer c.border(fault.Trap(), &err, sql)
	script := c.session.Script(sql)
	if err := c.session.Prepare(ctx, script); err != nil {
		return nil, err
	}
	return &stmt{c, script}, nil
}

func (c *conn) ExecContext(ctx context.Context, sql string, args []driver.NamedValue) (_ driver.Result, err error) {
	defer c.border(fault.Trap(), &err, sql)
	return c.exec(ctx, c.session.Script(sql), args)
}

func (c *conn) QueryContext(ctx context.Context, sql string, args []driver.NamedValue) (_ driver.Rows, err error) {
	defer c.border(fault.Trap(), &err, sql)
	return c.query(ctx, c.session.Script(sql), args)
}

func (c *conn) exec(ctx context.Context, script *session.Script, args []driver.NamedValue) (driver.Result, error) {
	if probe, asked := ctx.Value(timesProbeKey{}).(timesProbe); asked {
		probe.tell(c.times)
	}
	out, err := c.session.Run(ctx, script, c.times.EncodeAll(args))
	if err != nil {
		return nil, err
	}
	out.Close()
	r := c.results.take()
	*r = result{out.LastInsertID, out.Changes}
	return r, nil
}

func (c *conn) query(ctx context.Context, script *session.Script, args []driver.NamedValue) (driver.Rows, error) {
	out, err := c.session.Run(ctx, script, c.times.EncodeAll(args))
	if err != nil {
		return nil, err
	}
	r := c.rows.take()
	*r = rows{conn: c, out: out}
	return r, nil
}

func (c *conn) CheckNamedValue(arg *driver.NamedValue) error {
	err := convert.Check(arg.Value)
	if err == nil || err == driver.ErrSkip {
		return err
	}
	return export(err, "")
}

func (c *conn) Begin() (driver.Tx, error) { return c.BeginTx(context.Background(), driver.TxOptions{}) }

// BeginTx honours every isolation level up to serializable by being serializable.
func (c *conn) BeginTx(ctx context.Context, options driver.TxOptions) (_ driver.Tx, err error) {
	defer c.border(fault.Trap(), &err, "")
	if level := sql.IsolationLevel(options.Isolation); level < sql.LevelDefault || level > sql.LevelSerializable {
		return nil, fault.New(fault.Misuse, "isolation level %s is not supported", level)
	}
	if err := c.session.Begin(ctx, options.ReadOnly); err != nil {
		return nil, err
	}
	return tx{c}, nil
}

func (c *conn) Ping(ctx context.Context) error {
	if c.closed {
		return driver.ErrBadConn
	}
	return ctx.Err()
}

// ResetSession keeps PRAGMAs and a textual BEGIN, as tools written for SQLite expect.
func (c *conn) ResetSession(context.Context) error { return nil }

func (c *conn) IsValid() bool { return !c.closed }

func (c *conn) Close() (err error) {
	if c.closed {
		return nil
	}
	defer c.border(fault.Trap(), &err, "")
	c.closed = true
	return c.session.Close()
}

type tx struct{ conn *conn }

func (t tx) Commit() (err error) {
	defer t.conn.border(fault.Trap(), &err, "")
	return t.conn.session.Commit()
}

func (t tx) Rollback() error {
	t.conn.session.Rollback()
	return nil
}

type result struct{ lastInsertID, rowsAffected int64 }

func (r *result) LastInsertId() (int64, error) { return r.lastInsertID, nil }
func (r *result) RowsAffected() (int64, error) { return r.rowsAffected, nil }
