package convert

import (
	"database/sql"
	"database/sql/driver"
	"reflect"
	"strings"
	"time"

	"github.com/aplusdb/aplus/graphcore/value"
)

// Reading is how a column's declared type changes the Go values that it gives.
type Reading uint8

// The readings. Clock and Untyped are Plain unless the connection's Times say otherwise.
const (
	Plain Reading = iota
	Time
	Boolean
	Clock   // declared TIME
	Untyped // an expression, or a column without a type
)

// ReadingOf returns the reading of a declared type.
func ReadingOf(declared string) Reading {
	switch value.LowerASCII(declared) {
	case "date", "datetime", "timestamp":
		return Time
	case "boolean":
		return Boolean
	case "time":
		return Clock
	case "":
		return Untyped
	}
	return Plain
}

func (r Reading) holdsTimes(times *Times) bool { return r == Time || (r == Clock && times.TimeColumns) }

// ToGo returns the Go value of v.
func (r Reading) ToGo(v value.Value, times *Times) driver.Value {
	if r.holdsTimes(times) || (r == Untyped && times.Untyped != NoLayout) {
		if t, ok := r.toTime(v, times); ok {
			return t
		}
	}
	switch v.Kind() {
	case value.Int:
		if r == Boolean {
			return v.Int() > 0
		}
		return v.Int()
	case value.Float:
		return v.Float()
	case value.Text:
		return strings.Clone(v.Str())
	case value.Blob:
		return append([]byte{}, v.Str()...)
	}
	return nil
}

func (r Reading) toTime(v value.Value, times *Times) (t time.Time, ok bool) {
	if r == Untyped {
		t, ok = times.recognize(v)
	} else {
		t, ok = times.decode(v)
	}
	if ok && times.Results != nil {
		t = t.In(times.Results)
	}
	return t, ok
}

// AnyType is the scan type that takes every value. It is go-sqlite3's for a column without a type.
var AnyType = reflect.TypeFor[*any]()

// ScanType returns the type for the values that a column of the declared type is meant to hold.
func ScanType(declared string, times *Times) reflect.Type {
	name := value.LowerASCII(declared)
	switch {
	case strings.Contains(name, "int"):
		return reflect.TypeFor[sql.NullInt64]()
	case name == "text" || name == "clob" || strings.Contains(name, "char"):
		return reflect.TypeFor[sql.NullString]()
	case name == "blob":
		return reflect.TypeFor[sql.RawBytes]()
	case name == "real" || name == "float" || name == "numeric" || strings.Contains(name, "double") ||
		strings.Contains(name, "decimal"):
		return reflect.TypeFor[sql.NullFloat64]()
	case ReadingOf(name).holdsTimes(times):
		return reflect.TypeFor[sql.NullTime]()
	case ReadingOf(name) == Boolean:
		return reflect.TypeFor[sql.NullBool]()
	}
	return AnyType
}
