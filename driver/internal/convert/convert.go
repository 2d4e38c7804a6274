// Package convert turns the values of database/sql into SQL values and back, as go-sqlite3 does.
//
// It is the engine's inside. Its functions keep no state, and bytes are copied both ways.
package convert

import (
	"database/sql"
	"database/sql/driver"
	"math"
	"reflect"
	"strings"
	"time"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

const timeLayout = "2006-01-02 15:04:05.999999999-07:00"

// Check accepts the common types of argument as they are, which spares them reflection and a second
// boxing, and leaves the rest to database/sql by returning driver.ErrSkip.
func Check(arg driver.Value) error {
	switch arg := arg.(type) {
	case nil, int64, int, string, float64, bool, []byte, int32, time.Time:
		return nil
	case uint:
		if uint64(arg) > math.MaxInt64 {
			return fault.New(fault.Range, "uint values with high bit set are not supported")
		}
	}
	return driver.ErrSkip
}

// FromGo returns the SQL value of an argument.
func FromGo(arg driver.Value) (value.Value, error) {
	switch arg := arg.(type) {
	case int64:
		return value.NewInt(arg), nil
	case int:
		return value.NewInt(int64(arg)), nil
	case string:
		return value.NewText(arg), checkLength(len(arg))
	case nil:
		return value.Value{}, nil
	case float64:
		return value.NewFloat(arg), nil
	case int32:
		return value.NewInt(int64(arg)), nil
	case bool:
		return value.NewBool(arg), nil
	case time.Time:
		return value.NewText(arg.Format(timeLayout)), nil
	case []byte:
		if err := checkLength(len(arg)); arg == nil || err != nil {
			return value.Value{}, err
		}
		return value.NewBlob(string(arg)), nil
	}
	return value.Value{}, fault.New(fault.Misuse, "unsupported type of argument: %T", arg)
}

func checkLength(n int) error {
	if n > value.MaxLength {
		return fault.New(fault.TooBig, "string or blob too big")
	}
	return nil
}

// Reading is how a column's declared type changes the Go values that it gives.
type Reading uint8

// The readings.
const (
	Plain Reading = iota
	Time
	Boolean
)

// ReadingOf returns the reading of a declared type.
func ReadingOf(declared string) Reading {
	switch value.LowerASCII(declared) {
	case "date", "datetime", "timestamp":
		return Time
	case "boolean":
		return Boolean
	}
	return Plain
}

// ToGo returns the Go value of v. Times are moved to zone if it is set.
func (r Reading) ToGo(v value.Value, zone *time.Location) driver.Value {
	if r == Time {
		if t, ok := readTime(v); ok && zone != nil {
			return t.In(zone)
		} else if ok {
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

var timeLayouts = []string{
	timeLayout, "2006-01-02T15:04:05.999999999-07:00", "2006-01-02 15:04:05.999999999", "2006-01-02T15:04:05.999999999",
	"2006-01-02 15:04", "2006-01-02T15:04", "2006-01-02",
}

// readTime takes an integer for Unix seconds or, if it is too great for that, milliseconds.
func readTime(v value.Value) (time.Time, bool) {
	switch n := v.Int(); {
	case v.IsInt() && (n > 1e12 || n < -1e12):
		return time.UnixMilli(n).UTC(), true
	case v.IsInt():
		return time.Unix(n, 0).UTC(), true
	case v.Kind() != value.Text:
		return time.Time{}, false
	}
	text := strings.TrimSuffix(v.Str(), "Z")
	for _, layout := range timeLayouts {
		if t, err := time.ParseInLocation(layout, text, time.UTC); err == nil {
			return t, true
		}
	}
	return time.Time{}, false
}

// ScanType returns a type that a column of the declared type can be scanned into.
func ScanType(declared string) reflect.Type {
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
	case ReadingOf(name) == Time:
		return reflect.TypeFor[sql.NullTime]()
	case ReadingOf(name) == Boolean:
		return reflect.TypeFor[sql.NullBool]()
	}
	return reflect.TypeFor[*any]()
}
