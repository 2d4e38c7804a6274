package function

import (
	"errors"
	"slices"
	"time"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Context is what a scalar function may know of its statement. Functions only read it.
type Context struct {
	// Now is the time of the statement. While it is zero, each call reads the clock.
	Now time.Time
	// Collation is that of the leftmost argument that has one. Only a Scalar that NeedsCollation reads it.
	Collation value.Collation
	// CaseSensitiveLike is PRAGMA case_sensitive_like.
	CaseSensitiveLike bool

	LastInsertRowID, Changes, TotalChanges int64
}

// Variadic as MaxArgs allows as many arguments as any call may have.
const Variadic = 1000

// Scalar is a function of one row.
type Scalar struct {
	Name             string
	MinArgs, MaxArgs int
	// Deterministic says that the result depends on the arguments alone, unless ReadsClock is set too.
	Deterministic bool
	// ReadsClock marks the date functions, which read Context.Now for 'now' or a missing time value.
	ReadsClock bool
	// NeedsCollation says that Call reads Context.Collation.
	NeedsCollation bool
	// Infallible says that Call fails on no argument, unless the result is too long. Such a function may run on rows
	// that the query as written would not give it.
	Infallible bool
	// Foreign says that the program has defined it, and Unsafe that an untrusted schema must not call it.
	Foreign, Unsafe bool
	Call            Func
	// Needles holds texts that the second argument must all have, in any case, or the result is 0.
	Needles []string

	specialize specializer // optional
	general    *Scalar     // what Specialize made this one from
}

// Func computes a scalar function.
type Func func(ctx *Context, args []value.Value) (value.Value, error)

var scalars = byName(func(f *Scalar) string { return f.Name },
	slices.Concat(coreFunctions(), textFunctions(), mathFunctions(), dateFunctions(), jsonFunctions())...)

func byName[F Scalar | Aggregate | Table](name func(*F) string, functions ...*F) map[string]*F {
	index := make(map[string]*F, len(functions))
	for _, f := range functions {
		index[name(f)] = f
	}
	return index
}

// LookupScalar returns the function with the name, in any case, that takes that many arguments. The operators
// -> and ->> go by those names; x LIKE y ESCAPE z is like(y, x, z), and x GLOB y is glob(y, x).
// Try LookupAggregate first: min and max are both.
func LookupScalar(name string, args int) (*Scalar, error) {
	key := value.LowerASCII(name)
	f := scalars[key]
	switch {
	case f != nil && args >= f.MinArgs && args <= f.MaxArgs:
		return f, nil
	case args > Variadic:
		return nil, fault.Errorf("too many arguments on function %s", name)
	case f != nil || aggregates[key] != nil:
		return nil, fault.Errorf("wrong number of arguments to function %s()", name)
	}
	return nil, Unknown("function", name)
}

// ErrUnknown is the cause of the errors of Unknown.
var ErrUnknown = errors.New("it is neither built in nor registered")

// Unknown returns the error that there is no "function" or "collation sequence" with a name.
func Unknown(what, name string) error {
	return &fault.Error{Code: fault.Generic, Message: "no such " + what + ": " + name, Cause: ErrUnknown}
}
