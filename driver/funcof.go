package driver

import (
	"github.com/aplusdb/aplus/driver/internal/foreign"
	"github.com/aplusdb/aplus/graphcore/fault"
)

// FunctionOf makes a scalar Function of a Go function with typed parameters, as go-sqlite3's RegisterFunc does. It may be
// variadic, and returns a value or a value and an error.
//
// A parameter is a string, []byte, bool, integer, float or any. NULL fits only []byte and any, text and blobs fit
// each other, and an integer fits a float. An argument that does not fit fails the statement.
func FunctionOf(name string, impl any, deterministic bool) (Function, error) {
	call, args, err := foreign.Reflect(impl)
	if err != nil {
		return Function{}, export(fault.New(fault.Misuse, "function %s: %v", name, err), "")
	}
	return Function{Name: name, Args: args, Deterministic: deterministic, Call: call}, nil
}
