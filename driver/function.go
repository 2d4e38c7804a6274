package driver

import (
	"database/sql/driver"
	"strings"
	"sync"

	"github.com/aplusdb/aplus/driver/internal/foreign"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Function is an SQL function written in Go. It has either Call or NewAggregate. It may replace a built-in one.
//
// Arguments are nil, int64, float64, string or []byte, and the function may keep them. A result is any of the types
// that a statement takes as an argument. An error or a panic fails the statement.
//
// A function may be called on any goroutine, and must not use the database.
type Function struct {
	Name string
	// Args is the number of arguments, or -1 for any. Functions of one name may differ in it.
	Args int
	// Deterministic promises that the result depends on the arguments alone, for ever. Only then may the function stand in
	// an index, a generated column or a materialized view, and be called more or less often than the query says.
	Deterministic bool
	// Concurrent allows calls on several goroutines at once. Without it, each call waits for the one before, also across
	// connections and across the groups of an aggregate.
	Concurrent bool
	// Innocuous promises that no call can do harm or tell a secret. Under PRAGMA trusted_schema = OFF, the views, triggers
	// and constraints of a file may call only such functions.
	Innocuous bool

	// Call computes a scalar function.
	Call func(args []driver.Value) (driver.Value, error)
	// NewAggregate returns the state of a group without rows.
	NewAggregate func() Aggregate
}

// Aggregate is the state of an aggregate function for one group. Any aggregate may be used with OVER.
type Aggregate interface {
	// Step adds a row.
	Step(args []driver.Value) error
	// Value returns the result for the rows so far. With OVER, more rows may follow.
	Value() (driver.Value, error)
}

// Window is an Aggregate that can follow a sliding frame, which otherwise is summed up anew for each row.
type Window interface {
	Aggregate
	// Inverse removes the oldest row, whose arguments are given again.
	Inverse(args []driver.Value) error
}

// Collation is an order of texts written in Go. It may be called on any goroutine, and a panic fails the statement
// and rolls back its transaction.
type Collation struct {
	Name string
	// Compare returns less than 0, 0 or more than 0. It must be a total order, and never change once an index uses it.
	Compare func(a, b string) int
	// Concurrent is as in a Function.
	Concurrent bool
}

// registered is what RegisterFunction and RegisterCollation have been given.
var registered registry

// RegisterFunction defines a function for all connections that are made from now on.
func RegisterFunction(f Function) error { return registered.add(f.library()) }

// RegisterCollation defines a collation for all connections that are made from now on.
func RegisterCollation(c Collation) error { return registered.add(c.library()) }

// RegisterFunction defines a function for the connections that the connector makes from now on.
func (c *Connector) RegisterFunction(f Function) error { return c.own.add(f.library()) }

// RegisterCollation defines a collation for the connections that the connector makes from now on.
func (c *Connector) RegisterCollation(collation Collation) error {
	return c.own.add(collation.library())
}

// registry is a library that grows.
type registry struct {
	mu      sync.Mutex
	library *function.Library
	// both is the last result of over, for base. Connections share their plans only if they get the same.
	base, both *function.Library
}

func (r *registry) add(more *function.Library, err error) error {
	if err != nil {
		return export(err, "")
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.library, r.both = r.library.With(more), nil
	return nil
}

// over returns the registry's library together with one that it takes precedence over.
func (r *registry) over(base *function.Library) *function.Library {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.both == nil || r.base != base {
		r.base, r.both = base, base.With(r.library)
	}
	return r.both
}

func (f Function) library() (*function.Library, error) {
	switch {
	case f.Name == "":
		return nil, fault.New(fault.Misuse, "a function needs a name")
	case (f.Call == nil) == (f.NewAggregate == nil):
		return nil, fault.New(fault.Misuse, "function %s needs either Call or NewAggregate", f.Name)
	case f.Args < -1 || f.Args > function.Variadic:
		return nil, fault.New(fault.Misuse, "function %s cannot take %d arguments", f.Name, f.Args)
	}
	least, most := f.Args, f.Args
	if f.Args < 0 {
		least, most = 0, function.Variadic
	}
	guard := foreign.NewGuard("function "+f.Name, f.Concurrent)
	if f.Call != nil {
		return function.ScalarLibrary(function.Scalar{
			Name: f.Name, MinArgs: least, MaxArgs: most, Deterministic: f.Deterministic, Unsafe: !f.Innocuous,
			Call: guard.Scalar(f.Call),
		}), nil
	}
	newState := guard.Aggregate(func() foreign.Aggregate { return f.NewAggregate() })
	return function.AggregateLibrary(function.Aggregate{
		Name: f.Name, MinArgs: least, MaxArgs: most, Unsafe: !f.Innocuous, New: newState,
	}), nil
}

func (c Collation) library() (*function.Library, error) {
	switch {
	case c.Name == "" || c.Compare == nil:
		return nil, fault.New(fault.Misuse, "a collation needs a name and Compare")
	case strings.EqualFold(c.Name, value.Binary.String()):
		return nil, fault.New(fault.Misuse, "the collation BINARY cannot be replaced")
	}
	compare := foreign.NewGuard("collation "+c.Name, c.Concurrent).Collation(c.Compare)
	return function.CollationLibrary(value.NewCollation(c.Name, compare)), nil
}
