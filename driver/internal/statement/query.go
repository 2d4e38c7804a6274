package statement

import (
	"cmp"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Query is a compiled query. It keeps the operators of its last run for the next.
type Query struct {
	*translate.Query
	// reads marks the columns that it reads of each table that a FROM names.
	reads map[*catalog.Table][]bool

	home        *Env
	guests      []storedTable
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

// ReadsTables reports whether the query reads any stored table.
func (q *Query) ReadsTables() bool { return len(q.Tables)+len(q.guests) > 0 }

// Run is a query under way. It implements Rows.
type Run struct {
	*translate.Run
	query  *Query
	input  translate.Input
	memory *exec.Budget
}

// Start begins a run on what the transaction sees now. The caller must close it.
func (q *Query) Start(args []value.Value, analyze bool) (*Run, error) {
	env := q.home
	if q.ReadsTables() || q.readsSystem {
		if err := cmp.Or(q.flushTexts(), env.Index()); err != nil {
			return nil, err
		}
		env.Use()
	}
	for _, guest := range q.guests {
		guest.db.Use()
	}
	r := q.idle
	q.idle = nil
	if r == nil || analyze {
		r = &Run{Run: q.NewRun(), query: q, memory: env.Budget()}
	}
	r.input = translate.Input{
		Cancel: env.Ctx, Store: q.store(), Args: args, Functions: env.Functions(), Memory: r.memory, Analyze: analyze,
	}
	if q.readsSystem {
		r.input.Host = env.System.Host(env.Connection)
	}
	if err := r.Start(&r.input); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// CatchUp lets the subqueries of its expressions see the writes so far, as Pause does. Those that have run and do not
// read the row keep their results, if asked.
func (r *Run) CatchUp(keep bool) error {
	env := r.query.home
	if err := cmp.Or(r.query.flushTexts(), env.Pause(env.Index)); err != nil {
		return err
	}
	r.MoveTo(r.query.store(), keep)
	return nil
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
	r, err := q.Start(env.Args, analyze)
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

// ReadsAny reports whether the query reads a table or, if columns is not nil, one of the marked columns of it.
func (q *Query) ReadsAny(t *catalog.Table, columns []bool) bool {
	read, ok := q.reads[t]
	for i := range read {
		if columns != nil && columns[i] && read[i] {
			return true
		}
	}
	return ok && columns == nil
}
