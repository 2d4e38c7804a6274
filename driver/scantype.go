package driver

import (
	"database/sql"
	"database/sql/driver"
	"reflect"

	"github.com/aplusdb/aplus/driver/internal/convert"
)

// A result may be endless, so only this much of it is read to find its scan types.
const (
	lookaheadRows  = 1024
	lookaheadBytes = 1 << 20
)

// lookahead holds the rows that were read before Next asked for them.
type lookahead struct {
	rows [][]driver.Value
	err  error // that followed them
}

// ColumnTypeScanType returns the type that goes with the column's declared type, as go-sqlite3 does. But any column may
// hold any value, such as 'soon' under DATETIME. If one of the coming rows does, it returns the type that takes all.
func (r *rows) ColumnTypeScanType(i int) reflect.Type {
	declared := convert.ScanType(r.out.Columns.Types[i], r.conn.times)
	probe, canRefuse := reflect.New(declared).Interface().(sql.Scanner)
	if !canRefuse || declared == reflect.TypeFor[sql.NullString]() {
		return declared
	}
	if r.ahead == nil {
		r.ahead = r.readAhead()
	}
	if r.current != nil && probe.Scan(r.current[i]) != nil {
		return convert.AnyType
	}
	for _, row := range r.ahead.rows {
		if probe.Scan(row[i]) != nil {
			return convert.AnyType
		}
	}
	return declared
}

func (r *rows) readAhead() *lookahead {
	ahead := new(lookahead)
	for bytes := 0; len(ahead.rows) < lookaheadRows && bytes < lookaheadBytes; {
		row := make([]driver.Value, len(r.out.Columns.Names))
		more, err := r.next(row)
		if !more || err != nil {
			ahead.err = err
			break
		}
		ahead.rows = append(ahead.rows, row)
		bytes += sizeOf(row)
	}
	return ahead
}

// sizeOf returns about how many bytes a row takes.
func sizeOf(row []driver.Value) int {
	const perValue = 24
	size := perValue * len(row)
	for _, v := range row {
		switch v := v.(type) {
		case string:
			size += len(v)
		case []byte:
			size += len(v)
		}
	}
	return size
}
