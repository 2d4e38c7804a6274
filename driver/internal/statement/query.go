package statement

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate"
)

// Query is a compiled query. It keeps the operators of its last run for the next.
type Query struct {
	*translate.Query
	readsSystem bool
	idle        *Run
}

// Describe returns the columns of the result.
func (q *Query) Describe() (c Columns) {
	for _, column := range q.Columns {
		c.Add(column.Name, column.Type)
	}
	return c
}

// Run is a query under way. It implements Rows.
type Run struct {
	*translate.Run
	query  *Query
	input  translate.Input
	memory *exec.Budget
}

// Start begins a run on what the transaction sees now. The caller must close it.
func (q *Query) Start(env *Env, args []value.Value, analyze bool) (*Run, error) {
	if len(q.Tables) > 0 || q.readsSystem {
		if err := env.Index(); err != nil {
			return nil, err
		}
	}
	r := q.idle
	q.idle = nil
	if r == nil || analyze {
		r = &Run{Run: q.NewRun(), query: q, memory: env.Budget()}
	}
	r.input = translate.Input{
		Cancel: env.Ctx, Store: env.Tx.Store, Args: args, Functions: env.Functions(), Memory: r.memory, Analyze: analyze,
	}
	if q.readsSystem {
		r.input.Host = env.System.Host(env)
	}
	if err := r.Start(&r.input); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// Close ends the run.
func (r *Run) Close() {
	r.Release()
	if !r.input.Analyze && r.memory.Used() == 0 {
		r.query.idle = r
	}
	r.input = translate.Input{}
}

// Explain describes the query. With analyze it runs it, and drops the rows.
func (q *Query) Explain(env *Env, analyze bool) ([]string, error) {
	r, err := q.Start(env, env.Args, analyze)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	if analyze {
		if err := Each(r, func([]value.Value) error { return nil }); err != nil {
			return nil, err
		}
	}
	return r.Explain(), nil
}
