package driver

import (
	"database/sql/driver"
	"io"
	"reflect"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/convert"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/value"
)

// rows streams a result from the snapshot that its statement began with.
type rows struct {
	conn    *conn
	columns *statement.Columns
	first   []value.Value  // read by Query, until Next hands it out
	rest    statement.Rows // nil once there are no more
}

var _ interface {
	driver.RowsColumnTypeDatabaseTypeName
	driver.RowsColumnTypeNullable
	driver.RowsColumnTypeScanType
} = (*rows)(nil)

// Columns returns a copy, since database/sql passes the slice on to callers who may change it.
func (r *rows) Columns() []string { return slices.Clone(r.columns.Names) }

func (r *rows) ColumnTypeDatabaseTypeName(i int) string { return r.columns.Types[i] }

func (r *rows) ColumnTypeNullable(int) (nullable, ok bool) { return true, true }

func (r *rows) ColumnTypeScanType(i int) reflect.Type { return convert.ScanType(r.columns.Types[i]) }

func (r *rows) Next(dest []driver.Value) error {
	row, err := r.next()
	if err != nil {
		return err
	}
	if row == nil {
		return io.EOF
	}
	for i, reading := range r.columns.Readings {
		dest[i] = reading.ToGo(row[i], r.conn.zone)
	}
	return nil
}

func (r *rows) next() (row []value.Value, err error) {
	row, r.first = r.first, nil
	if row != nil || r.rest == nil {
		return row, nil
	}
	defer r.conn.border(&err, "")
	rest := r.rest
	r.rest = nil // for good, if it panics
	row, err = rest.Next()
	if row == nil || err != nil {
		rest.Close()
		return nil, err
	}
	r.rest = rest
	return row, nil
}

func (r *rows) Close() (err error) {
	defer r.conn.border(&err, "")
	rest := r.rest
	r.first, r.rest = nil, nil
	if rest != nil {
		rest.Close()
	}
	return nil
}
