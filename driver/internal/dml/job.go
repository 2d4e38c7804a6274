package dml

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/explain"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// maxBehind is how many rows a statement would rather hash than index, to find children among them.
const maxBehind = 256

// job is what the three statements share: a target, queries that run while it is written, and RETURNING.
type job struct {
	*writer
	verb   string
	target *catalog.Table
	alias  string
	change *change
	// write does the statement's work, once its queries have started.
	write func() error
	// single says that the statement inserts one row at most, and can fail only before it has.
	single bool
	// removes says that the statement may update or delete rows.
	removes bool

	queries   []*query
	source    *query // of the rows to write, if a query finds them
	returning *query

	results *statement.Buffered
	result  []value.Value
	memory  *exec.Budget
	row     expr.Flat
	few     [8]int64 // room for the rowids of a small statement
}

// query is a query of a job, with its run while the job runs.
type query struct {
	*statement.Query
	run *statement.Run
}

func newJob(c *statement.Compiler, verb string, with *ast.With, name ast.ObjectName, alias ast.Ident) (*job, error) {
	c.With = with
	schema, at := c.Env.Tx.Catalog, name.Name.Span.Start
	target := schema.Table(name.Name.Name)
	switch {
	case !name.Schema.IsZero() && !catalog.SameName(name.Schema.Name, "main"):
		return nil, fault.At(at, "no such table: %s.%s", name.Schema.Name, name.Name.Name)
	case target != nil:
		return &job{writer: newWriter(c), verb: verb, target: target, alias: cmp.Or(alias.Name, target.Name)}, nil
	case schema.View(name.Name.Name) != nil:
		return nil, fault.At(at, "cannot modify %s because it is a view", name.Name.Name)
	case c.Env.System.Describe(name.Name.Name) != nil:
		return nil, fault.At(at, "table %s may not be modified", name.Name.Name)
	}
	return nil, fault.At(at, "no such table: %s", name.Name.Name)
}

// add makes a query one that runs with the job.
func (j *job) add(compiled *statement.Query, err error) (*query, error) {
	if err != nil {
		return nil, err
	}
	q := &query{Query: compiled}
	j.queries = append(j.queries, q)
	return q, nil
}

// plan completes the job with its RETURNING clause.
func (j *job) plan(returning []ast.ResultColumn) (plan *statement.Plan, err error) {
	plan = &statement.Plan{Run: j.run, Explain: j.explain}
	if returning == nil {
		return plan, nil
	}
	rows := []bind.Row{{Name: j.target.Name, Table: j.target}}
	j.returning, err = j.add(j.compiler.Exprs(bind.RowExprs{Rows: rows, Columns: returning}))
	if err != nil {
		return nil, err
	}
	plan.Columns, j.result = j.returning.Describe(), make([]value.Value, len(j.returning.Columns))
	return plan, nil
}

func (j *job) run(*statement.Env) (statement.Rows, error) {
	err := j.start(false)
	if err == nil {
		err = j.execute()
	}
	results := j.results
	j.finish()
	if results == nil || err != nil {
		return nil, err
	}
	return results, nil
}

func (j *job) explain(env *statement.Env, analyze bool) (lines []string, err error) {
	defer j.finish()
	head := j.verb + " " + j.target.Name
	if err = j.start(analyze); err == nil && analyze {
		err = j.execute()
		head += fmt.Sprintf(" (actual rows %d)", env.Changed)
	}
	if err == nil && j.source != nil {
		lines = j.source.run.Explain()
	}
	return explain.Under(head, lines), err
}

// start starts the queries. They all see the tables as they are before the first write.
func (j *job) start(analyze bool) (err error) {
	env := j.env
	if j.change.children != nil && env.Tx.Writer != nil && j.seeksChildren() && env.Tx.Behind() > maxBehind {
		if err := env.Index(); err != nil {
			return err
		}
	}
	for _, q := range j.queries {
		q.run, err = q.Start(env, env.Args, analyze && q == j.source)
		if err != nil {
			return err
		}
	}
	if j.change.calls {
		j.eval.Functions = env.Functions()
	}
	if j.returning != nil {
		j.results, j.memory = new(statement.Buffered), env.Budget()
	}
	return nil
}

func (j *job) seeksChildren() bool {
	for _, r := range j.change.parents {
		if r.Child == r.Target && !j.single {
			return true
		}
	}
	return j.removes || j.env.Tx.Violations > 0
}

func (j *job) execute() error {
	env := j.env
	env.Counts = true
	if !j.single || j.change.children != nil && env.Tx.Violations > 0 {
		if err := env.Protect(); err != nil {
			return err
		}
	}
	err := j.write()
	if j.violations > 0 && (err == nil || env.OnError == ast.ConflictFail) {
		return j.fail(ast.ConflictAbort, engine.ErrForeignKey)
	}
	return err
}

func (j *job) finish() {
	for _, q := range j.queries {
		if q.run != nil {
			q.run.Close()
			q.run = nil
		}
	}
	if len(j.references) > 0 {
		for _, r := range j.references {
			r.recent = nil
		}
	}
	j.violations, j.results, j.memory = 0, nil, nil
}

// eachFound visits the rows that the source finds and that are still there when their turn comes.
// They go by rowid, so that the outcome does not depend on the index that found them.
func (j *job) eachFound(visit func(at uint32) error) error {
	rowids := j.few[:0]
	err := statement.Each(j.source.run, func(found []value.Value) error {
		rowids = append(rowids, found[0].Int())
		return nil
	})
	if err != nil {
		return err
	}
	slices.Sort(rowids)
	return j.eachRow(j.change, rowids, visit)
}

// wrote counts a row of the target, and computes its RETURNING clause.
func (j *job) wrote(row []value.Value) (err error) {
	j.env.Changed++
	if j.returning == nil {
		return nil
	}
	j.row = row
	for i := range j.result {
		j.result[i], err = j.returning.run.Eval(i, &j.row)
		if err != nil {
			return err
		}
		j.result[i] = j.result[i].Clone() // it may lie in a temporary file of a query that ends sooner
	}
	return j.results.Append(j.memory, j.result)
}

// assigned returns the columns that SET names, in order.
func (j *job) assigned(set []ast.Assignment) (columns []int, err error) {
	for _, assignment := range set {
		for _, name := range assignment.Columns {
			i := j.target.ColumnOrRowID(name.Name)
			switch {
			case i < 0:
				return nil, fault.At(name.Span.Start, "no such column: %s", name.Name)
			case j.isGenerated(i):
				return nil, fault.At(name.Span.Start, `cannot UPDATE generated column "%s"`, j.target.Columns[i].Name)
			}
			columns = append(columns, i)
		}
	}
	return columns, nil
}

func (j *job) isGenerated(column int) bool {
	return column < len(j.target.Columns) && j.target.Columns[column].Generated != nil
}
