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
	at     int // where the statement names it
	change *change
	text   *textWriter // if the target is a full-text table
	// within is the trigger that the statement belongs to, or nil.
	within *trigger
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

// Plan plans an INSERT, UPDATE or DELETE.
func Plan(c *statement.Compiler, stmt ast.Stmt) (*statement.Plan, error) {
	j, err := planJob(c, stmt, nil)
	if err != nil {
		return nil, err
	}
	plan := &statement.Plan{Run: j.run, Explain: j.explain}
	if j.returning != nil {
		plan.Columns = j.returning.Describe()
	}
	return plan, nil
}

// planJob plans a statement of a trigger or, if that is nil, of the user.
func planJob(c *statement.Compiler, stmt ast.Stmt, within *trigger) (*job, error) {
	j, err := newJob(c, *ast.Target(stmt), within)
	if err != nil {
		return nil, err
	}
	switch stmt := stmt.(type) {
	case *ast.Insert:
		j.begin("Insert", stmt.With, stmt.Alias)
		if j.text != nil && stmt.Upserts != nil {
			return nil, fault.At(stmt.Upserts[0].Pos(), `UPSERT not implemented for virtual table "%s"`, j.target.Name)
		}
		err = j.planInsert(stmt)
	case *ast.Update:
		j.begin("Update", stmt.With, stmt.Alias)
		if j.text != nil {
			return j, j.text.planUpdate(stmt)
		}
		err = j.planUpdate(stmt)
	case *ast.Delete:
		j.begin("Delete", stmt.With, stmt.Alias)
		if j.text != nil {
			return j, j.text.planDelete(stmt)
		}
		err = j.planDelete(stmt)
	}
	return j, err
}

func newJob(c *statement.Compiler, name ast.ObjectName, within *trigger) (*job, error) {
	schema, at := c.Schema(), name.Name.Span.Start
	db, object := schema.FindTable(name)
	j, shared := &job{within: within}, new(sharedState)
	if within != nil {
		shared = within.shared
	}
	switch object := object.(type) {
	case *catalog.Table:
		j.target = object
	case *catalog.View:
		shape, err := bind.RowOf(schema, db.Name, object)
		if err != nil {
			return nil, err
		}
		j.target = shape
	case *catalog.FullText:
		text, err := newTextWriter(j, db.Catalog, object)
		if err != nil {
			return nil, err
		}
		j.target, j.text = object.Row, text
	default:
		if object != nil || c.Env.System.Describe(name.Name.Name) != nil {
			return nil, fault.At(at, "table %s may not be modified", name.Name.Name)
		}
		return nil, fault.At(at, "no such table: %s", schema.Spell(name))
	}
	j.writer, j.at = newWriter(c.Writing(c.Env.Database(db.Name)), shared), at
	return j, nil
}

func (j *job) begin(verb string, with *ast.With, alias ast.Ident) {
	j.verb, j.alias = verb, cmp.Or(alias.Name, j.target.Name)
	j.compiler.With = with
}

// ownChange returns a change of the target whose rows count as the statement's.
func (j *job) ownChange(v verb, or ast.ConflictAction, columns []int) (*change, error) {
	c, err := j.newChange(j.target, v, or, columns)
	if err != nil {
		return nil, err
	}
	if j.target.IsRowOfView() && c.before == nil && j.text == nil {
		return nil, fault.At(j.at, "cannot modify %s because it is a view", j.target.Name)
	}
	c.written = j.wrote
	return c, nil
}

// policy returns the conflict policy of a statement that asks for one, or for the default.
func (j *job) policy(asked ast.ConflictAction) ast.ConflictAction {
	if j.within == nil {
		return asked
	}
	return cmp.Or(j.within.or, asked)
}

// rowNamed returns a row of the target, for expressions that read it under a name.
func (j *job) rowNamed(name string) bind.Row {
	return bind.Row{Name: name, Table: j.target, Database: j.env.Name}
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

// runNested runs a statement of a trigger.
func (j *job) runNested() error {
	defer j.finish()
	if err := j.start(false); err != nil {
		return err
	}
	if err := j.env.Protect(); err != nil {
		return err
	}
	return j.write()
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
		q.run, err = q.Start(env.Args, analyze && q == j.source)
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
	err := j.recording(j.write)
	if env.Violations > 0 && (err == nil || env.OnError == ast.ConflictFail) {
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
			r.recent, r.seen = nil, nil
		}
	}
	j.results, j.memory = nil, nil
}

// found returns the rowids that the source finds. They are sorted, so that the outcome does not depend on the index
// that found them.
func (j *job) found() ([]int64, error) {
	rowids := j.few[:0]
	err := statement.Each(j.source.run, func(found []value.Value) error {
		rowids = append(rowids, found[0].Int())
		return nil
	})
	slices.Sort(rowids)
	return rowids, err
}

// seesWrites reports whether the subqueries of some expressions could tell if they missed the writes to earlier rows.
// Those change the marked columns of the target, or any for nil.
func (j *job) seesWrites(exprs *query, changed []bool) bool {
	return exprs.Correlated() && (len(j.shared.triggers) > 0 || exprs.ReadsAny(j.target, changed))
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

// isImplied reports whether an INSERT without a list of columns has a value for a column.
func (j *job) isImplied(column int) bool {
	return column < len(j.target.Columns)-j.target.Hidden && !j.isGenerated(column)
}
