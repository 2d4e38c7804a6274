// Package foreign lets the engine call the functions and collations that a program has written in Go. It is the engine's
// inside, not an offered API.
//
// The program's code gets copies of all texts, since the engine's may lie in a mapped file, and its panics become
// errors. All here is safe for concurrent use, apart from the state of one group.
package foreign

import (
	"database/sql/driver"
	"fmt"
	"strings"
	"sync"

	"github.com/aplusdb/aplus/driver/internal/convert"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Guard stands between the engine and one function or collation.
type Guard struct {
	what string
	turn *sync.Mutex // nil if calls may overlap
}

// NewGuard returns a guard, which lets calls overlap if asked. what names the code in errors.
func NewGuard(what string, concurrent bool) *Guard {
	if concurrent {
		return &Guard{what: what}
	}
	return &Guard{what, new(sync.Mutex)}
}

// run calls the program's code.
func (g *Guard) run(code func() error) (err error) {
	if g.turn != nil {
		g.turn.Lock()
		defer g.turn.Unlock()
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fault.Errorf("panic in %s: %v", g.what, cause)
		}
	}()
	if err := code(); err != nil {
		return &fault.Error{Code: fault.Generic, Message: err.Error(), Cause: err}
	}
	return nil
}

// result is run for code that gives a value.
func (g *Guard) result(code func() (driver.Value, error)) (v value.Value, err error) {
	err = g.run(func() error {
		result, err := code()
		if err != nil {
			return err
		}
		if convert.Check(result) != nil {
			result, err = driver.DefaultParameterConverter.ConvertValue(result)
		}
		if err == nil {
			v, err = convert.FromGo(result)
		}
		if err != nil {
			return fmt.Errorf("the result of %s: %w", g.what, err)
		}
		return nil
	})
	return v, err
}

func toGo(args []value.Value) []driver.Value {
	values := make([]driver.Value, len(args))
	for i, v := range args {
		switch v.Kind() {
		case value.Int:
			values[i] = v.Int()
		case value.Float:
			values[i] = v.Float()
		case value.Text:
			values[i] = strings.Clone(v.Str())
		case value.Blob:
			values[i] = append([]byte{}, v.Str()...)
		}
	}
	return values
}

// Scalar adapts a scalar function.
func (g *Guard) Scalar(call func([]driver.Value) (driver.Value, error)) function.Func {
	return func(_ *function.Context, args []value.Value) (value.Value, error) {
		values := toGo(args)
		return g.result(func() (driver.Value, error) { return call(values) })
	}
}

// Collation adapts an order of texts. A comparison cannot return an error, so it raises one.
func (g *Guard) Collation(compare func(a, b string) int) func(a, b string) int {
	return func(a, b string) (order int) {
		a, b = strings.Clone(a), strings.Clone(b)
		err := g.run(func() error {
			order = compare(a, b)
			return nil
		})
		if err != nil {
			fault.Raise(err)
		}
		return order
	}
}
