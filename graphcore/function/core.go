package function

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/function/numeric"
	"github.com/aplusdb/aplus/graphcore/function/pattern"
	"github.com/aplusdb/aplus/graphcore/function/printf"
	"github.com/aplusdb/aplus/graphcore/value"
)

func anyNull(args []value.Value) bool {
	for _, v := range args {
		if v.IsNull() {
			return true
		}
	}
	return false
}

// coalesce and iif take arguments that are evaluated already; a caller that can skip some does so itself.
func coalesce(args []value.Value) (value.Value, error) {
	for _, v := range args {
		if !v.IsNull() {
			return v, nil
		}
	}
	return value.Value{}, nil
}

func iif(args []value.Value) (value.Value, error) {
	for ; len(args) >= 2; args = args[2:] {
		if args[0].IsTrue() {
			return args[1], nil
		}
	}
	return coalesce(args)
}

func first(args []value.Value) (value.Value, error) { return args[0], nil }

func likelihood(args []value.Value) (value.Value, error) {
	if p := args[1]; p.Kind() != value.Float || p.Float() < 0 || p.Float() > 1 {
		return value.Value{}, fault.Errorf("second argument to likelihood() must be a constant between 0.0 and 1.0")
	}
	return args[0], nil
}

func typeOf(args []value.Value) (value.Value, error) {
	return value.NewText(args[0].Kind().String()), nil
}

func subtype(args []value.Value) (value.Value, error) {
	if args[0].IsJSON() {
		return value.NewInt('J'), nil
	}
	return value.NewInt(0), nil
}

func nullIf(ctx *Context, args []value.Value) (value.Value, error) {
	if value.Compare(args[0], args[1], ctx.Collation) == 0 {
		return value.Value{}, nil
	}
	return args[0], nil
}

// least returns the last of equal values, and greatest the first, as SQLite does.
func least(ctx *Context, args []value.Value) (value.Value, error) {
	best := args[0]
	for _, v := range args[1:] {
		if value.Compare(v, best, ctx.Collation) <= 0 {
			best = v
		}
	}
	return best, nil
}

func greatest(ctx *Context, args []value.Value) (value.Value, error) {
	if anyNull(args) {
		return value.Value{}, nil
	}
	return slices.MaxFunc(args, func(a, b value.Value) int { return value.Compare(a, b, ctx.Collation) }), nil
}

func format(args []value.Value) (value.Value, error) {
	if len(args) == 0 || args[0].IsNull() {
		return value.Value{}, nil
	}
	return printf.Format(chars.Of(args[0]), args[1:])
}

func logarithm(args []value.Value) (value.Value, error) {
	if len(args) == 1 {
		return value.NewFloat(numeric.Log10(numeric.Operand(args[0]))), nil
	}
	return value.NewFloat(numeric.Log(numeric.Operand(args[0]), args[1].AsFloat())), nil
}

func like(ctx *Context, args []value.Value) (value.Value, error) {
	escape, err := escapeCharacter(args[2:])
	if err != nil {
		return value.Value{}, err
	}
	return match(pattern.Like(escape, ctx.CaseSensitiveLike), args)
}

// escapeCharacter reads the optional last argument of like. It gives 0 for none.
func escapeCharacter(optional []value.Value) (rune, error) {
	if len(optional) == 0 || optional[0].IsNull() {
		return 0, nil
	}
	s := chars.Of(optional[0])
	escape, size := chars.Next(s)
	if size == 0 || size < len(s) {
		return 0, fault.Errorf("ESCAPE expression must be a single character")
	}
	return escape, nil
}

func glob(args []value.Value) (value.Value, error) { return match(pattern.Glob(), args) }

func match(syntax pattern.Syntax, args []value.Value) (value.Value, error) {
	switch {
	case len(args[0].Str()) > pattern.MaxLength:
		return value.Value{}, fault.Errorf("LIKE or GLOB pattern too complex")
	case anyNull(args):
		return value.Value{}, nil
	}
	compiled := syntax.Compile(chars.Of(args[0]))
	return matchValue(&compiled, args[1]), nil
}

func matchValue(p *pattern.Pattern, v value.Value) value.Value {
	if v.IsNull() {
		return v
	}
	return value.NewBool(p.Match(chars.Of(v)))
}
