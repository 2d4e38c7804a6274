package driver

import (
	"database/sql/driver"
	"io"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/session"
	"github.com/aplusdb/aplus/graphcore/fault"
)

// rows streams a result from the snapshot that its statement began with.
type rows struct {
	conn *conn
	out  session.Output // whose First is nil once Next has handed it out

	current []driver.Value // the row that Next gave last
	ahead   *lookahead     // nil unless ColumnTypeScanType has needed it
}

var _ interface {
	driver.RowsColumnTypeDatabaseTypeName
	driver.RowsColumnTypeNullable
	driver.RowsColumnTypeScanType
} = (*rows)(nil)

// Columns returns a copy, since database/sql passes the slice on to callers who may change it.
func (r *rows) Columns() []string { return slices.Clone(r.out.Columns.Names) }

func (r *rows) ColumnTypeDatabaseTypeName(i int) string { return r.out.Columns.Types[i] }

func (r *rows) ColumnTypeNullable(int) (nullable, ok bool) { return true, true }

func (r *rows) Next(dest []driver.Value) error {
	r.current = dest
	if r.ahead != nil && len(r.ahead.rows) > 0 {
		copy(dest, r.ahead.rows[0])
		r.ahead.rows = r.ahead.rows[1:]
		return nil
	}
	if r.ahead != nil && r.ahead.err != nil {
		return r.ahead.err
	}
	more, err := r.next(dest)
	if err == nil && !more {
		return io.EOF
	}
	return err
}

func (r *rows) next(dest []driver.Value) (more bool, err error) {
	defer r.conn.border(fault.Trap(), &err, "")
	row, rest := r.out.First, r.out.Rows
	if rest == nil {
		return false, nil
	}
	r.out.First, r.out.Rows = nil, nil // for good, if it panics
	if row == nil {
		row, err = rest.Next()
	}
	for i := 0; row != nil && i < len(r.out.Columns.Readings); i++ {
		dest[i] = r.out.Columns.Readings[i].ToGo(row[i], r.conn.times)
	}
	r.out.Pin.Check()
	r.out.Rows = rest
	if row == nil || err != nil {
		r.out.Close()
		return false, err
	}
	return true, nil
}

func (r *rows) Close() (err error) {
	defer r.conn.border(fault.Trap(), &err, "")
	r.current, r.ahead = nil, nil
	r.out.Close()
	return nil
}
