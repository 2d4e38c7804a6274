package exec

import (
	"context"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Host gives the rows of the tables that describe the database itself, such as sqlite_master.
type Host interface {
	// VirtualRows returns the rows of a table for the arguments. Parallel workers may call it at once.
	VirtualRows(name string, args []value.Value) ([][]value.Value, error)
}

// Context is the state of an execution. It is reused from one execution to the next.
type Context struct {
	Env     expr.Env
	Tables  *store.Snapshot
	Indexes *adjacency.Set

	Memory  *Budget
	Off     Switches
	Analyze bool
	// Execution differs for each execution.
	Execution uint64
	// Cancel ends the execution early. It may be nil.
	Cancel context.Context
	Host   Host
	// Working holds the rows that each recursion under way steps from.
	Working []*Table

	subqueries []Subquery
	shared     []sharedResult // of uncorrelated subqueries; forks use their parent's
	runs       []subqueryRun
	forked     bool
}

// NewContext returns a context for plans that have the given subqueries and that many parameters.
func NewContext(subqueries []Subquery, params int) *Context {
	c := &Context{subqueries: subqueries, shared: make([]sharedResult, len(subqueries))}
	c.Env = expr.Env{Params: make([]value.Value, params), Queries: c}
	return c
}

// Arena returns the arena for what may be read until the execution ends.
func (c *Context) Arena() *spill.Arena { return c.Memory.Arena() }

// Err returns the reason why the execution must stop, or nil. It is cheap, and safe from any goroutine.
func (c *Context) Err() error {
	if c.Cancel == nil {
		return nil
	}
	return c.Cancel.Err()
}

// Fork returns a context for a parallel worker, good until c's parameters change. It shares c's memory
// and the results of uncorrelated subqueries. Call its Release when the worker is done.
func (c *Context) Fork() *Context {
	fork := *c
	fork.Env = c.Env.Fork()
	fork.Env.Queries = &fork
	fork.Working = slices.Clone(c.Working)
	fork.runs, fork.forked = nil, true
	return &fork
}

// Restart begins another execution for the subqueries. If asked, the uncorrelated ones keep the results that they have.
func (c *Context) Restart(keep bool) {
	c.Execution++
	if !keep {
		c.Release()
	}
	for i := range c.runs {
		c.runs[i].release()
	}
}

// Release ends the execution of the context's subqueries. Unless c is a fork, it drops their results.
func (c *Context) Release() {
	for i := range c.runs {
		c.runs[i].release()
	}
	if c.forked {
		return
	}
	for i := range c.shared {
		c.shared[i].reset()
	}
}
