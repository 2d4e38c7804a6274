package function

import (
	"math"
	"math/rand/v2"

	"github.com/aplusdb/aplus/graphcore/function/datetime"
	"github.com/aplusdb/aplus/graphcore/function/json"
	"github.com/aplusdb/aplus/graphcore/function/numeric"
	"github.com/aplusdb/aplus/graphcore/function/text"
	"github.com/aplusdb/aplus/graphcore/value"
)

// SQLiteVersion is the version of SQLite whose results the engine gives.
const SQLiteVersion = "3.54.1"

func coreFunctions() []*Scalar {
	return []*Scalar{
		pure("coalesce", 2, Variadic, coalesce),
		pure("ifnull", 2, 2, coalesce),
		pure("iif", 2, Variadic, iif),
		pure("if", 2, Variadic, iif),
		pure("likely", 1, 1, first),
		pure("unlikely", 1, 1, first),
		pure("likelihood", 2, 2, likelihood),
		infallible(pure("typeof", 1, 1, typeOf)),
		pure("subtype", 1, 1, subtype),
		comparing("nullif", 2, 2, nullIf),
		comparing("min", 1, Variadic, least),
		comparing("max", 1, Variadic, greatest),
		constant("sqlite_version", value.NewText(SQLiteVersion)),
		unary("sqlite_compileoption_used", optionUsed),
		unary("sqlite_compileoption_get", optionAt),
		counter("last_insert_rowid", func(ctx *Context) int64 { return ctx.LastInsertRowID }),
		counter("changes", func(ctx *Context) int64 { return ctx.Changes }),
		counter("total_changes", func(ctx *Context) int64 { return ctx.TotalChanges }),
		counter("random", random),
		volatile(pure("randomblob", 1, 1, text.RandomBlob)),
	}
}

func textFunctions() []*Scalar {
	return []*Scalar{
		unary("length", text.Length),
		unary("octet_length", text.OctetLength),
		unary("lower", text.Lower),
		unary("upper", text.Upper),
		unary("unicode", text.Unicode),
		infallible(strict("instr", 2, 2, text.Instr)),
		infallible(strict("substr", 2, 3, text.Substr)),
		infallible(strict("substring", 2, 3, text.Substr)),
		infallible(strict("trim", 1, 2, text.Trim)),
		infallible(strict("ltrim", 1, 2, text.TrimLeft)),
		infallible(strict("rtrim", 1, 2, text.TrimRight)),
		strict("unhex", 1, 2, text.Unhex),
		strict("unistr", 1, 1, text.Unistr),
		pure("replace", 3, 3, text.Replace),
		pure("concat", 1, Variadic, text.Concat),
		pure("concat_ws", 2, Variadic, text.ConcatWithSeparator),
		pure("char", 0, Variadic, text.Char),
		pure("hex", 1, 1, text.Hex),
		pure("quote", 1, 1, text.Quote),
		pure("unistr_quote", 1, 1, text.UnistrQuote),
		pure("zeroblob", 1, 1, text.ZeroBlob),
		pure("printf", 0, Variadic, format),
		pure("format", 0, Variadic, format),
		specialized(pure("glob", 2, 2, glob), specializeGlob),
		{Name: "like", MinArgs: 2, MaxArgs: 3, Deterministic: true, Call: like, specialize: specializeLike},
	}
}

func mathFunctions() []*Scalar {
	return []*Scalar{
		strict("abs", 1, 1, numeric.Abs),
		infallible(strict("round", 1, 2, numeric.Round)),
		unary("sign", numeric.Sign),
		unary("ceil", numeric.Whole(math.Ceil)),
		unary("ceiling", numeric.Whole(math.Ceil)),
		unary("floor", numeric.Whole(math.Floor)),
		unary("trunc", numeric.Whole(math.Trunc)),
		constant("pi", value.NewFloat(math.Pi)),
		pure("log", 1, 2, logarithm),
		ofReal("ln", numeric.Ln),
		ofReal("log2", numeric.Log2),
		ofReal("log10", numeric.Log10),
		ofReal("exp", numeric.Exp),
		ofReal("sqrt", math.Sqrt),
		ofReal("degrees", func(x float64) float64 { return x * (180 / math.Pi) }),
		ofReal("radians", func(x float64) float64 { return x * (math.Pi / 180) }),
		ofReal("sin", math.Sin), ofReal("asin", math.Asin), ofReal("sinh", math.Sinh), ofReal("asinh", math.Asinh),
		ofReal("cos", math.Cos), ofReal("acos", math.Acos), ofReal("cosh", math.Cosh), ofReal("acosh", math.Acosh),
		ofReal("tan", math.Tan), ofReal("atan", math.Atan), ofReal("tanh", math.Tanh), ofReal("atanh", math.Atanh),
		ofReals("atan2", math.Atan2),
		ofReals("mod", math.Mod),
		ofReals("pow", numeric.Pow),
		ofReals("power", numeric.Pow),
	}
}

func dateFunctions() []*Scalar {
	return []*Scalar{
		ofTime("date", Variadic, datetime.Date),
		ofTime("time", Variadic, datetime.Time),
		ofTime("datetime", Variadic, datetime.DateTime),
		ofTime("julianday", Variadic, datetime.JulianDay),
		ofTime("unixepoch", Variadic, datetime.UnixEpoch),
		withClock("timediff", 2, 2, timeDiff),
		specialized(withClock("strftime", 0, Variadic, strftime), specializeStrftime),
		volatile(ofTime("current_date", 0, datetime.Date)),
		volatile(ofTime("current_time", 0, datetime.Time)),
		volatile(ofTime("current_timestamp", 0, datetime.DateTime)),
	}
}

func jsonFunctions() []*Scalar {
	return []*Scalar{
		pure("json", 1, 1, json.Minify),
		pure("json_pretty", 1, 2, json.Pretty),
		pure("json_type", 1, 2, json.Type),
		pure("json_array_length", 1, 2, json.ArrayLength),
		pure("json_valid", 1, 2, json.Valid),
		unary("json_error_position", json.ErrorPosition),
		specialized(pure("->", 2, 2, json.Arrow), jsonSpecializer(json.CompileArrow)),
		specialized(pure("->>", 2, 2, json.DoubleArrow), jsonSpecializer(json.CompileDoubleArrow)),
		specialized(pure("json_extract", 0, Variadic, json.Extract), jsonSpecializer(json.CompileExtract)),
		pure("json_quote", 1, 1, json.Quote),
		pure("json_array", 0, Variadic, json.Array),
		pure("json_object", 0, Variadic, json.Object),
		pure("json_set", 0, Variadic, json.Set),
		pure("json_insert", 0, Variadic, json.Insert),
		pure("json_replace", 0, Variadic, json.Replace),
		pure("json_array_insert", 0, Variadic, json.ArrayInsert),
		pure("json_remove", 0, Variadic, json.Remove),
		pure("json_patch", 2, 2, json.Patch),
		pure("jsonb", 1, 1, json.Binary),
		pure("jsonb_extract", 0, Variadic, json.BinaryExtract),
		pure("jsonb_array", 0, Variadic, json.BinaryArray),
		pure("jsonb_object", 0, Variadic, json.BinaryObject),
		pure("jsonb_set", 0, Variadic, json.BinarySet),
		pure("jsonb_insert", 0, Variadic, json.BinaryInsert),
		pure("jsonb_replace", 0, Variadic, json.BinaryReplace),
		pure("jsonb_array_insert", 0, Variadic, json.BinaryArrayInsert),
		pure("jsonb_remove", 0, Variadic, json.BinaryRemove),
		pure("jsonb_patch", 2, 2, json.BinaryPatch),
	}
}

// body is a function that needs no Context.
type body func(args []value.Value) (value.Value, error)

func deterministic(name string, minArgs, maxArgs int, call Func) *Scalar {
	return &Scalar{Name: name, MinArgs: minArgs, MaxArgs: maxArgs, Deterministic: true, Call: call}
}

func pure(name string, minArgs, maxArgs int, f body) *Scalar {
	call := func(_ *Context, args []value.Value) (value.Value, error) { return f(args) }
	return deterministic(name, minArgs, maxArgs, call)
}

// strict is pure, and gives NULL if any argument is NULL.
func strict(name string, minArgs, maxArgs int, f body) *Scalar {
	return deterministic(name, minArgs, maxArgs, func(_ *Context, args []value.Value) (value.Value, error) {
		if anyNull(args) {
			return value.Value{}, nil
		}
		return f(args)
	})
}

// unary is strict for a function of one value that cannot fail.
func unary(name string, f func(value.Value) value.Value) *Scalar {
	return infallible(deterministic(name, 1, 1, func(_ *Context, args []value.Value) (value.Value, error) {
		if args[0].IsNull() {
			return value.Value{}, nil
		}
		return f(args[0]), nil
	}))
}

// comparing is a function that compares its arguments under a collation.
func comparing(name string, minArgs, maxArgs int, call Func) *Scalar {
	f := infallible(deterministic(name, minArgs, maxArgs, call))
	f.NeedsCollation = true
	return f
}

func infallible(f *Scalar) *Scalar {
	f.Infallible = true
	return f
}

func constant(name string, v value.Value) *Scalar {
	return pure(name, 0, 0, func([]value.Value) (value.Value, error) { return v, nil })
}

func counter(name string, f func(*Context) int64) *Scalar {
	call := func(ctx *Context, _ []value.Value) (value.Value, error) { return value.NewInt(f(ctx)), nil }
	return &Scalar{Name: name, Call: call}
}

// random never gives the least integer, so that abs cannot fail on it.
func random(*Context) int64 { return max(int64(rand.Uint64()), -math.MaxInt64) }

func volatile(f *Scalar) *Scalar {
	f.Deterministic = false
	return f
}

func ofReal(name string, f func(float64) float64) *Scalar {
	return unary(name, func(v value.Value) value.Value { return value.NewFloat(f(numeric.Operand(v))) })
}

func ofReals(name string, f func(x, y float64) float64) *Scalar {
	return pure(name, 2, 2, func(args []value.Value) (value.Value, error) {
		x, y := numeric.Operand(args[0]), numeric.Operand(args[1])
		if math.IsNaN(x) || math.IsNaN(y) {
			return value.Value{}, nil
		}
		return value.NewFloat(f(x, y)), nil
	})
}

func withClock(name string, minArgs, maxArgs int, call Func) *Scalar {
	f := infallible(deterministic(name, minArgs, maxArgs, call))
	f.ReadsClock = true
	return f
}

// ofTime is a function of an optional time value and its modifiers.
func ofTime(name string, maxArgs int, form datetime.Form) *Scalar {
	call := func(ctx *Context, args []value.Value) (value.Value, error) { return form.Evaluate(ctx.Now, args), nil }
	return specialized(withClock(name, 0, maxArgs, call), dateSpecializer(form))
}

func timeDiff(ctx *Context, args []value.Value) (value.Value, error) {
	return datetime.TimeDiff(ctx.Now, args), nil
}

func strftime(ctx *Context, args []value.Value) (value.Value, error) {
	return datetime.Strftime(ctx.Now, args)
}
