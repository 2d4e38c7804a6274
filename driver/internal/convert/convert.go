// Package convert turns the values of database/sql into SQL values and back, as go-sqlite3 does.
//
// It is the engine's inside. Its functions keep no state, and bytes are copied both ways.
package convert

import (
	"database/sql/driver"
	"math"
	"time"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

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
		return value.NewText(arg.Format(DefaultLayout)), nil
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
