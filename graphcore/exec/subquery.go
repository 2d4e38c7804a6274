package exec

import (
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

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
	rows    Buffer // the first row; for IN the rows with a NULL; for a shared table all rows
	members Set    // for IN, the rows without a NULL
}

func (r *result) reset() {
	r.rows.Reset()
	r.members.Reset()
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
	scratch []value.Value
}

func (r *subqueryRun) release() {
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
		return c.subqueries[e.Index].contains(r, args[:operands]), nil
	case e.Op == expr.Exists:
		return value.NewBool(r.rows.Len() > 0), nil
	case r.rows.Len() == 0:
		return value.Value{}, nil
	}
	return r.rows.Row(0)[e.Part], nil
}

// InValues returns the distinct values other than NULL, after affinity, of an uncorrelated InQuery with
// one column. The caller must not change them.
func (c *Context) InValues(e *expr.Expr) ([]value.Value, error) {
	if _, err := c.once(e.Index, expr.InQuery); err != nil {
		return nil, err
	}
	s := &c.shared[e.Index]
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.values == nil {
		s.values = slices.Concat(s.members.rows.chunks...)
	}
	return s.values, nil
}

// SharedRows returns all rows of an uncorrelated subquery. The caller must not change them.
func (c *Context) SharedRows(index int) (*Buffer, error) {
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
		node := &Node{Operator: "Subquery", Detail: strconv.Itoa(i + 1), Estimated: -1, Actual: child.Actual, Children: []*Node{child}}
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
	r.members.Collations = q.Collations
	run.started = true
	if err := run.cursor.Start(); err != nil {
		return err
	}
	for {
		row, err := run.cursor.Next()
		if row == nil || err != nil {
			return err
		}
		if op == expr.InQuery {
			run.scratch = append(run.scratch[:0], row[:len(q.Affinities)]...)
			err = q.addMember(c.Memory, r, run.scratch)
		} else {
			err = r.rows.Append(c.Memory, row)
		}
		if err != nil || op == expr.Exists || op == expr.Scalar {
			return err
		}
	}
}

// prepare applies the affinities to row, and reports whether it holds a NULL.
func (q *Subquery) prepare(row []value.Value) (hasNull bool) {
	for i, a := range q.Affinities {
		row[i] = a.Apply(row[i])
		hasNull = hasNull || row[i].IsNull()
	}
	return hasNull
}

func (q *Subquery) addMember(memory *Budget, r *result, row []value.Value) error {
	if !q.prepare(row) {
		_, _, err := r.members.Add(memory, row)
		return err
	}
	if len(row) == 1 && r.rows.Len() > 0 {
		return nil
	}
	return r.rows.Append(memory, row)
}

// contains returns the value of "row IN r".
func (q *Subquery) contains(r *result, row []value.Value) value.Value {
	hasNull := q.prepare(row)
	if !hasNull && r.members.Find(row) >= 0 {
		return value.NewBool(true)
	}
	if q.mayMatch(&r.rows, row) || hasNull && q.mayMatch(&r.members.rows, row) {
		return value.Value{}
	}
	return value.NewBool(false)
}

// mayMatch reports whether one of the rows differs from row only where either is NULL.
func (q *Subquery) mayMatch(rows *Buffer, row []value.Value) bool {
candidates:
	for i := range rows.Len() {
		for j, v := range rows.Row(i) {
			if !v.IsNull() && !row[j].IsNull() && value.Compare(v, row[j], q.Collations[j]) != 0 {
				continue candidates
			}
		}
		return true
	}
	return false
}
