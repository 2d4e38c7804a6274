package function

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/function/datetime"
	"github.com/aplusdb/aplus/graphcore/function/json"
	"github.com/aplusdb/aplus/graphcore/function/pattern"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Argument is what is known of an argument before a query runs.
type Argument struct {
	Constant bool
	Value    value.Value // if Constant
}

// specializer does the work that depends only on the constant arguments of a call, such as reading a pattern.
// It returns nil if there is none. It also returns nil for a constant that is at fault, so that the general
// function reports the error if and when a row reaches it.
type specializer func(args []Argument) Func

// Specializes reports whether Specialize can ever return another function.
func (f *Scalar) Specializes() bool { return f.specialize != nil }

// Specialize returns a function that gives the results of f, only faster, for calls that have the given constants.
// It takes all the arguments, constants included, and may be Infallible where f is not. It may be specialized
// again, which starts afresh.
func (f *Scalar) Specialize(args []Argument) *Scalar {
	if f.general != nil {
		f = f.general
	}
	if f.specialize == nil {
		return f
	}
	call := f.specialize(args)
	if call == nil {
		return f
	}
	special := *f
	special.Call, special.general = call, f
	// LIKE and GLOB fail only on a pattern or an escape, which they have now accepted.
	if f.MatchesPattern() {
		special.Infallible = true
		special.Needles = needlesOf(f.Name, args)
	}
	return &special
}

// needlesOf returns the Needles of a call of like or glob, whose pattern and escape are valid constants.
func needlesOf(name string, args []Argument) []string {
	syntax := pattern.Glob()
	if name == "like" {
		known, _ := constants(args[2:])
		escape, _ := escapeCharacter(known)
		syntax = pattern.Like(escape, false)
	}
	compiled := syntax.Compile(chars.Of(args[0].Value))
	return compiled.Pieces()
}

// Same reports whether f and other are one function, however they are specialized. Either may be nil.
func (f *Scalar) Same(other *Scalar) bool {
	return f == other || f != nil && other != nil && f.Name == other.Name && !f.Foreign
}

func specialized(f *Scalar, s specializer) *Scalar {
	f.specialize = s
	return f
}

// constants returns the values of the arguments, if all of them are constants other than NULL.
func constants(args []Argument) ([]value.Value, bool) {
	if slices.ContainsFunc(args, func(arg Argument) bool { return !arg.Constant || arg.Value.IsNull() }) {
		return nil, false
	}
	values := make([]value.Value, len(args))
	for i, arg := range args {
		values[i] = arg.Value
	}
	return values, true
}

func specializeLike(args []Argument) Func {
	known, ok := constants(slices.Concat(args[:1], args[2:]))
	if !ok || len(known[0].Str()) > pattern.MaxLength {
		return nil
	}
	escape, err := escapeCharacter(known[1:])
	if err != nil {
		return nil
	}
	// PRAGMA case_sensitive_like may change while a plan is cached.
	text := chars.Of(known[0])
	folded, exact := pattern.Like(escape, false).Compile(text), pattern.Like(escape, true).Compile(text)
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		if ctx.CaseSensitiveLike {
			return matchValue(&exact, args[1]), nil
		}
		return matchValue(&folded, args[1]), nil
	}
}

func specializeGlob(args []Argument) Func {
	known, ok := constants(args[:1])
	if !ok || len(known[0].Str()) > pattern.MaxLength {
		return nil
	}
	compiled := pattern.Glob().Compile(chars.Of(known[0]))
	return func(_ *Context, args []value.Value) (value.Value, error) { return matchValue(&compiled, args[1]), nil }
}

// jsonSpecializer serves a function of a document and one path.
func jsonSpecializer(compile func(path value.Value) *json.Extractor) specializer {
	return func(args []Argument) Func {
		if len(args) != 2 || !args[1].Constant {
			return nil
		}
		extractor := compile(args[1].Value)
		if extractor == nil {
			return nil
		}
		return func(_ *Context, args []value.Value) (value.Value, error) { return extractor.Call(args) }
	}
}

// dateSpecializer serves a function of a time value and modifiers.
func dateSpecializer(form datetime.Form) specializer {
	return func(args []Argument) Func {
		if len(args) == 0 {
			return nil
		}
		modifiers, ok := constants(args[1:])
		if !ok {
			return nil
		}
		call := datetime.Compile(form, modifiers)
		return func(ctx *Context, args []value.Value) (value.Value, error) { return call.Apply(ctx.Now, args[0]) }
	}
}

func specializeStrftime(args []Argument) Func {
	if len(args) < 2 {
		return nil
	}
	known, ok := constants(slices.Concat(args[:1], args[2:]))
	if !ok {
		return nil
	}
	call := datetime.CompileStrftime(chars.Of(known[0]), known[1:])
	return func(ctx *Context, args []value.Value) (value.Value, error) { return call.Apply(ctx.Now, args[1]) }
}
