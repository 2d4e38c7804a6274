package parquetfile

import (
	"encoding/binary"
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

// realDigits is how many decimal digits a REAL always keeps.
const realDigits = 15

// converter converts a value that is not NULL.
type converter func(parquet.Value) (value.Value, error)

func total(convert func(parquet.Value) value.Value) converter {
	return func(v parquet.Value) (value.Value, error) { return convert(v), nil }
}

// converterOf goes by the library's type, which knows old annotations too, and else by the file's own annotation.
func (f *File) converterOf(c *Column, t parquet.Type, logical format.LogicalTypeValue) (string, converter) {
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
		return "DATE", c.moment(time.DateOnly, day)
	case *format.TimestampType:
		return "DATETIME", c.moment(stampLayout, logical.Unit.Value.Duration())
	case *format.TimeType:
		return "TEXT", clock(logical.Unit.Value.Duration())
	case *format.DecimalType:
		return map[bool]string{true: "INTEGER", false: "REAL"}[logical.Scale == 0], c.decimal(int(logical.Scale))
	case *format.Float16Type:
		return "REAL", total(halfFloat)
	case *format.NullType:
		return "", total(func(parquet.Value) value.Value { return value.Value{} })
	case *format.IntType:
		if !logical.IsSigned {
			return "INTEGER", c.unsigned
		}
	}
	return f.physical(c, t.Kind())
}

func (f *File) physical(c *Column, kind parquet.Kind) (declared string, convert converter) {
	switch kind {
	case parquet.Boolean:
		return "BOOLEAN", total(func(v parquet.Value) value.Value { return value.NewBool(v.Boolean()) })
	case parquet.Int32, parquet.Int64:
		return "INTEGER", total(func(v parquet.Value) value.Value { return value.NewInt(signed(v)) })
	case parquet.Float:
		return "REAL", total(func(v parquet.Value) value.Value { return value.NewFloat(float64(v.Float())) })
	case parquet.Double:
		return "REAL", total(func(v parquet.Value) value.Value { return value.NewFloat(v.Double()) })
	case parquet.Int96:
		return "DATETIME", c.int96
	}
	return "BLOB", total(func(v parquet.Value) value.Value { return value.NewBlob(f.arena.keep(v.ByteArray())) })
}

func signed(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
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

// halfFloat converts a 16-bit float: a sign, 5 bits of exponent and 10 of fraction.
func halfFloat(v parquet.Value) value.Value {
	bits := binary.LittleEndian.Uint16(v.ByteArray())
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	x := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		x = math.Ldexp(fraction, -24)
	case exponent == 0x1f && fraction != 0:
		return value.Value{} // NaN
	case exponent == 0x1f:
		x = math.Inf(1)
	}
	if bits>>15 == 1 {
		x = -x
	}
	return value.NewFloat(x)
}
