package parquetfile

import (
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/textfile"
)

const (
	clockLayout = "15:04:05.999999999"
	stampLayout = time.DateOnly + " " + clockLayout
	// realDigits is how many decimal digits a REAL always keeps.
	realDigits = 15
	// unixJulianDay is the Julian day number of 1 January 1970.
	unixJulianDay = 2440588
)

// converter converts a value that is not NULL.
type converter func(parquet.Value) (value.Value, error)

func total(convert func(parquet.Value) value.Value) converter {
	return func(v parquet.Value) (value.Value, error) { return convert(v), nil }
}

func (f *File) converterOf(c *Column, t parquet.Type) (declared string, convert converter) {
	var logical format.LogicalTypeValue
	if annotated := t.LogicalType(); annotated != nil {
		logical = annotated.Value
	}
	switch logical := logical.(type) {
	case *format.StringType, *format.EnumType, *format.JsonType:
		return "TEXT", total(func(v parquet.Value) value.Value { return value.NewText(f.arena.keep(v.ByteArray())) })
	case *format.UUIDType:
		return "TEXT", total(func(v parquet.Value) value.Value {
			b := v.ByteArray()
			return value.NewText(fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:]))
		})
	case *format.DateType:
		return "DATE", moment(time.DateOnly, 24*time.Hour)
	case *format.TimestampType:
		return "DATETIME", moment(stampLayout, logical.Unit.Value.Duration())
	case *format.TimeType:
		return "TEXT", moment(clockLayout, logical.Unit.Value.Duration())
	case *format.DecimalType:
		return map[bool]string{true: "INTEGER", false: "REAL"}[logical.Scale == 0], c.decimal(int(logical.Scale))
	case *format.Float16Type:
		return "REAL", func(parquet.Value) (value.Value, error) { return value.Value{}, c.unreadable("16-bit floats") }
	case *format.IntType:
		if !logical.IsSigned {
			return "INTEGER", c.unsigned
		}
	}
	return f.physical(t.Kind())
}

func (f *File) physical(kind parquet.Kind) (declared string, convert converter) {
	switch kind {
	case parquet.Boolean:
		return "BOOLEAN", total(func(v parquet.Value) value.Value { return value.NewBool(v.Boolean()) })
	case parquet.Int32, parquet.Int64:
		return "INTEGER", total(func(v parquet.Value) value.Value { return value.NewInt(signed(v)) })
	case parquet.Float:
		return "REAL", total(func(v parquet.Value) value.Value { return value.NewFloat(float64(v.Float())) })
	case parquet.Double:
		return "REAL", total(func(v parquet.Value) value.Value { return value.NewFloat(v.Double()) })
	case parquet.Int96: // the timestamp of Spark and Impala
		return "DATETIME", total(func(v parquet.Value) value.Value {
			parts := v.Int96()
			t := time.Unix((int64(parts[2])-unixJulianDay)*86400, int64(parts[1])<<32|int64(parts[0]))
			return value.NewText(t.UTC().Format(stampLayout))
		})
	}
	return "BLOB", total(func(v parquet.Value) value.Value { return value.NewBlob(f.arena.keep(v.ByteArray())) })
}

func signed(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

// moment formats a number of units since 1970, in UTC.
func moment(layout string, unit time.Duration) converter {
	return total(func(v parquet.Value) value.Value {
		n := signed(v)
		t := time.Unix(n*int64(unit/time.Second), 0)
		if perSecond := int64(time.Second / unit); perSecond > 0 {
			t = time.Unix(n/perSecond, n%perSecond*int64(unit))
		}
		return value.NewText(t.UTC().Format(layout))
	})
}

func (c *Column) unsigned(v parquet.Value) (value.Value, error) {
	switch {
	case v.Kind() == parquet.Int32:
		return value.NewInt(int64(v.Uint32())), nil
	case v.Uint64() <= math.MaxInt64:
		return value.NewInt(v.Int64()), nil
	}
	return c.inexact(strconv.FormatUint(v.Uint64(), 10))
}

func (c *Column) decimal(scale int) converter {
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(min(scale, 1000))), nil)
	return func(v parquet.Value) (value.Value, error) {
		n := new(big.Int)
		if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
			n.SetInt64(signed(v))
		} else if data := v.ByteArray(); n.SetBytes(data).BitLen() == 8*len(data) && len(data) > 0 { // two's complement
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
		}
		if scale == 0 && n.IsInt64() {
			return value.NewInt(n.Int64()), nil
		}
		exact := new(big.Rat).SetFrac(n, unit)
		if c.AsText || scale == 0 || len(strings.Trim(n.String(), "-0")) > realDigits {
			return c.inexact(exact.FloatString(min(scale, 1000)))
		}
		f, _ := exact.Float64()
		return value.NewFloat(f), nil
	}
}

// inexact returns a number that only text can hold.
func (c *Column) inexact(digits string) (value.Value, error) {
	if c.AsText {
		return value.NewText(digits), nil
	}
	return value.Value{}, fmt.Errorf("%s would not stay exact as a number; use --type %s to keep it as it is",
		digits, textfile.ShellWord(c.Name+"=TEXT"))
}

func (c *Column) unreadable(what string) error {
	return fmt.Errorf("%s cannot be read; leave the column out with --ignore %s", what, textfile.ShellWord(c.Name))
}

// value converts what one row has for the column.
func (c *Column) value(values []parquet.Value) (value.Value, error) {
	switch level := values[0].DefinitionLevel(); {
	case c.lists > 1:
		return value.Value{}, c.unreadable("lists within lists")
	case c.lists == 0 && values[0].IsNull(), c.lists == 1 && level < c.listed-1:
		return value.Value{}, nil
	case c.lists == 0:
		return c.convert(values[0])
	case level < c.listed:
		return value.NewText("[]"), nil
	}
	elements := make([]string, len(values))
	for i, raw := range values {
		elements[i] = "null"
		if raw.IsNull() {
			continue
		}
		v, err := c.convert(raw)
		if err != nil {
			return v, err
		}
		elements[i] = element(v)
	}
	return value.NewText("[" + strings.Join(elements, ",") + "]"), nil
}

func element(v value.Value) string {
	switch v.Kind() {
	case value.Null:
		return "null"
	case value.Blob:
		return fmt.Sprintf(`"\\x%x"`, v.Str())
	case value.Text:
		quoted, _ := json.Marshal(v.Str()) // a string cannot fail
		return string(quoted)
	}
	return v.Literal()
}
