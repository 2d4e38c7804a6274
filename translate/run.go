package translate

import (
	"context"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// Input is what one execution of a query works on.
type Input struct {
	Cancel    context.Context // optional
	Store     *views.Store    // may be nil if the query reads no table
	Args      []value.Value   // missing ones are NULL
	Functions function.Context
	Memory    *exec.Budget
	Host      exec.Host
	Analyze   bool // count rows and time for Explain
}

// Run executes a query, any number of times. Reusing it saves the allocation of its cursors.
type Run struct {
	query   *Query
	context *exec.Context
	rows    exec.RowReader // has no Cursor until the first start
	active  bool
}

// runs numbers the Runs, so that no two executions in the process have the same number.
var runs atomic.Uint64

// NewRun returns a run that has not started.
func (q *Query) NewRun() *Run { return &Run{query: q} }

// Start begins an execution, and ends any earlier one. Call Release afterwards, even if Start fails.
func (r *Run) Start(in *Input) error {
	r.Release()
	if r.context == nil || in.Analyze || r.context.Analyze {
		r.context, r.rows.Cursor = exec.NewContext(r.query.subqueries, r.query.params), nil
		r.context.Execution = runs.Add(1) << 32
	}
	c := r.context
	c.Execution++
	c.Cancel, c.Memory, c.Host, c.Off, c.Analyze = in.Cancel, in.Memory, in.Host, r.query.off, in.Analyze
	c.Env.Functions = in.Functions
	copy(c.Env.Params[:r.query.arguments], in.Args)
	if in.Store != nil {
		c.Tables, c.Indexes = in.Store.Tables, in.Store.Indexes
	}
	r.active = true
	if r.query.plan == nil {
		return nil
	}
	if r.rows.Cursor == nil {
		r.rows.Cursor = r.query.plan.Open(c)
	}
	return r.rows.Start()
}

// Next returns the next row, which is valid until the next call, or nil after the last.
func (r *Run) Next() ([]value.Value, error) { return r.rows.NextRow() }

// Eval returns the value for row of expression i of bind.RowExprs. A subquery that does not
// read the row runs once in an execution.
func (r *Run) Eval(i int, row expr.Row) (value.Value, error) {
	r.context.Env.Row = row
	return r.context.Env.Eval(r.query.exprs[i])
}

// MoveTo makes the subqueries of Eval read a later snapshot. Those that have run and do not read the row keep their
// results, if asked.
func (r *Run) MoveTo(s *views.Store, keep bool) {
	c := r.context
	c.Restart(keep)
	c.Tables, c.Indexes = s.Tables, s.Indexes
}

// SetLastInsertID changes what last_insert_rowid() gives from now on.
func (r *Run) SetLastInsertID(rowid int64) { r.context.Env.Functions.LastInsertRowID = rowid }

// Explain describes the plan of the execution under way, an operator a line.
func (r *Run) Explain() []string {
	var lines []string
	if r.rows.Cursor != nil {
		lines = r.rows.Explain().Lines(r.context.Analyze)
	}
	for _, node := range r.context.ExplainSubqueries() {
		lines = append(lines, node.Lines(r.context.Analyze)...)
	}
	return lines
}

// Release ends the execution, and lets go of its snapshot, arguments and memory.
func (r *Run) Release() {
	if !r.active {
		return
	}
	r.active = false
	if r.rows.Cursor != nil {
		r.rows.Release()
	}
	c := r.context
	c.Release()
	c.Arena().Release()
	clear(c.Env.Params)
	c.Tables, c.Indexes, c.Cancel, c.Host, c.Env.Row = nil, nil, nil, nil, nil
}
