package driver

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/aplusdb/aplus/driver/internal/convert"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/bulk"
)

// Execer is a *sql.DB, *sql.Conn or *sql.Tx of this driver.
type Execer interface {
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
}

// Append inserts the rows that fill gives its Appender into a table, and returns their number.
// A row has a value for each of the columns or, if that is empty, for each that is not generated.
//
// It is one statement, with the types, defaults and constraints of INSERT: if a row fails, fill
// returns an error or ctx ends, no row is inserted. Rows are stored on another goroutine while fill
// makes more, so fill must not use the same sql.Tx or sql.Conn, which would wait for itself.
func Append(ctx context.Context, db Execer, table string, columns []string, fill func(*Appender) error) (int64, error) {
	a := &Appender{pipe: bulk.NewPipe(func(row int) string {
		if row == 0 {
			return "appending to " + table
		}
		return fmt.Sprintf("row %d", row)
	})}
	probe := timesProbe{db, make(chan *convert.Times, 1)}
	a.times = sync.OnceValue(func() *convert.Times { return <-probe.answer })
	rows, err := bulk.Load(ctx, probe, table, columns, a.pipe, func() error {
		defer func() { a.err = errAppended }()
		if err := fill(a); err != nil {
			return err
		}
		return a.err
	})
	if e, ok := err.(Error); ok { //nolint:errorlint // an error that fill has wrapped is returned whole
		e.Line, e.Column = 0, 0 // the caller wrote no SQL
		return 0, e
	}
	return rows, err
}

var errAppended = export(fault.New(fault.Misuse, "the Appender is used after its Append has returned"), "")

// Appender takes the rows of one call of [Append]. It is not safe for concurrent use.
type Appender struct {
	pipe *bulk.Pipe
	// times waits for the connection that runs the load, and tells how it stores times.
	times func() *convert.Times
	row   []value.Value
	rows  int
	err   error
}

// Row adds a row. It takes the types that a statement's arguments may have, and copies them.
// An error means that the load has failed, perhaps at an earlier row: Append returns the cause.
func (a *Appender) Row(values ...any) error {
	if a.err == nil {
		a.err = a.add(values)
	}
	return a.err
}

func (a *Appender) add(values []any) error {
	a.rows++
	if a.rows > 1 && len(values) != len(a.row) || len(values) == 0 {
		return export(fault.Errorf("row %d: %d values, but the rows before it have %d", a.rows, len(values), len(a.row)), "")
	}
	a.row = a.row[:0]
	for i, given := range values {
		v, err := a.valueOf(given)
		if err != nil {
			return export(fault.New(fault.Misuse, "row %d, value %d: %v", a.rows, i+1, err), "")
		}
		a.row = append(a.row, v)
	}
	return a.pipe.Send(a.row, a.rows)
}

func (a *Appender) valueOf(given any) (value.Value, error) {
	err := convert.Check(given)
	if errors.Is(err, driver.ErrSkip) {
		given, err = driver.DefaultParameterConverter.ConvertValue(given)
	}
	if err != nil {
		return value.Value{}, err
	}
	if _, isTime := given.(time.Time); isTime {
		given = a.times().Encode(given)
	}
	return convert.FromGo(given)
}

// timesProbe asks the connection that runs a statement how it stores times. The question travels in the context,
// since an Execer does not show its connection.
type timesProbe struct {
	db     Execer
	answer chan *convert.Times
}

type timesProbeKey struct{}

func (p timesProbe) ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error) {
	defer p.tell(new(convert.Times)) // nobody may wait for a connection that never came
	return p.db.ExecContext(context.WithValue(ctx, timesProbeKey{}, p), query, args...)
}

// tell gives the answer, unless there is one already.
func (p timesProbe) tell(times *convert.Times) {
	select {
	case p.answer <- times:
	default:
	}
}
