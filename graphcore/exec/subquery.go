package exec

import (
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/exec/hash"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Subquery is a query that an expression runs, or a table that is computed once for several readers.
type Subquery struct {
	Plan Plan   // nil if nothing runs it any more
	Name string // of a shared table
	// Affinities and Collations say how IN compares each column.
	Affinities []value.Affinity
	Collations []value.Collation
}

// result is what one run of a subquery gave.
type result struct {
	rows    Table // the first row; for IN the rows with a NULL; for a shared table all rows
	members *Set  // for IN, the rows without a NULL
}

func (r *result) reset() {
	r.rows.Reset()
	if r.members != nil {
		r.members.Reset()
	}
}

// sharedResult is the result of an uncorrelated subquery: whoever needs it first computes it.
type sharedResult struct {
	ready atomic.Bool
	mu    sync.Mutex // held while computing
	result
	values []value.Value // the members in one piece, once asked for
	err    error
}

func (s *sharedResult) reset() {
	if s.ready.Load() {
		s.result.reset()
		s.values, s.err = nil, nil
		s.ready.Store(false)
	}
}

// subqueryRun is one context's cursor of a subquery, with the latest result of a correlated one.
type subqueryRun struct {
	cursor  Cursor
	started bool
	outer   []value.Value // the outer values that result is for
	valid   bool
	result

	finder    hash.Finder // in the members of an IN
	converted Batch
	places    []uint32
}

func (r *subqueryRun) release() {
	r.finder.Open(nil)
	r.converted = nil
	if r.started {
		r.cursor.Release()
		r.reset()
		clear(r.outer)
		r.started, r.valid = false, false
	}
}

// wholeTable stands for a shared table where the others are named by their operator.
const wholeTable = expr.Const

// Subquery implements expr.Subqueries.
func (c *Context) Subquery(e *expr.Expr, args []value.Value) (value.Value, error) {
	operands := len(args) - len(e.Binds)
	r, err := c.resultFor(e, args[operands:])
	switch {
	case err != nil:
		return value.Value{}, err
	case e.Op == expr.InQuery:
		return c.contains(e.Index, r, args[:operands]), nil
	case e.Op == expr.Exists:
		return value.NewBool(r.rows.Len() > 0), nil
	case r.rows.Len() == 0:
		return value.Value{}, nil
	}
	return r.rows.Columns[e.Part].Value(0), nil
}

// SharedRows returns all rows of an uncorrelated subquery. The caller must not change them.
func (c *Context) SharedRows(index int) (*Table, error) {
	r, err := c.once(index, wholeTable)
	return &r.rows, err
}

// ExplainSubqueries describes the subqueries.
func (c *Context) ExplainSubqueries() []*Node {
	var nodes []*Node
	for i, q := range c.subqueries {
		if q.Plan == nil {
			continue
		}
		child := c.run(i).cursor.Explain()
		node := &Node{
			Operator: "Subquery", Detail: strconv.Itoa(i + 1), Estimated: -1, Actual: child.Actual, Children: []*Node{child},
		}
		if q.Name != "" {
			node.Operator, node.Detail = "Materialize", q.Name
		}
		nodes = append(nodes, node)
	}
	return nodes
}

func (c *Context) run(index int) *subqueryRun {
	if c.runs == nil {
		c.runs = make([]subqueryRun, len(c.subqueries))
	}
	run := &c.runs[index]
	if run.cursor == nil {
		run.cursor = c.subqueries[index].Plan.Open(c)
	}
	return run
}

func (c *Context) resultFor(e *expr.Expr, outer []value.Value) (*result, error) {
	if len(outer) == 0 {
		return c.once(e.Index, e.Op)
	}
	run := c.run(e.Index)
	if run.valid && !e.Unstable && slices.EqualFunc(run.outer, outer, value.Identical) {
		return &run.result, nil
	}
	run.outer = append(run.outer[:0], outer...)
	for i, slot := range e.Binds {
		c.Env.Params[slot] = outer[i]
	}
	err := c.compute(e.Index, e.Op, &run.result)
	run.valid = err == nil
	return &run.result, err
}

func (c *Context) once(index int, op expr.Op) (*result, error) {
	s := &c.shared[index]
	if !s.ready.Load() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if !s.ready.Load() {
			row := c.Env.Row
			s.err = c.compute(index, op, &s.result)
			c.Env.Row = row
			s.ready.Store(true)
		}
	}
	return &s.result, s.err
}

func (c *Context) compute(index int, op expr.Op, r *result) error {
	q, run := &c.subqueries[index], c.run(index)
	r.reset()
	run.started = true
	switch op {
	case wholeTable:
		return Drain(run.cursor, func(rows Batch) error { return r.rows.Append(c.Memory, rows) })
	case expr.InQuery:
		if r.members == nil {
			r.members = NewSet(c, q.Collations)
		}
		run.finder.Open(nil)
		defer r.members.TryDirect()
		return Drain(run.cursor, func(rows Batch) error { return run.addMembers(c.Memory, q, r, rows) })
	}
	if err := run.cursor.Start(); err != nil {
		return err
	}
	first, err := run.cursor.Next(1)
	if len(first) == 0 || err != nil {
		return err
	}
	return r.rows.Append(c.Memory, first)
}
