package dml

import (
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
)

func (j *job) planReturning(columns []ast.ResultColumn) (err error) {
	if columns == nil {
		return nil
	}
	for _, column := range columns {
		if column.Star && !column.Table.IsZero() {
			return fault.At(column.Pos(), `RETURNING may not use "TABLE.*" wildcards`)
		}
	}
	j.returning, err = j.add(j.compiler.Exprs(bind.RowExprs{Rows: []bind.Row{j.rowNamed(j.target.Name)}, Columns: columns}))
	if err == nil {
		j.change.returns, j.result = true, make([]value.Value, len(j.returning.Columns))
	}
	return err
}

// observed reports whether a trigger or RETURNING runs between the rows of the statement.
func (j *job) observed() bool { return j.change.hasTriggers() || j.returning != nil }

// wrote counts a row of the target, and computes its RETURNING clause.
func (j *job) wrote(row []value.Value) (err error) {
	if !j.target.IsRowOfView() {
		j.env.Changed++
	}
	if j.returning == nil {
		return nil
	}
	run := j.returning.run
	if j.returning.ReadsTables() {
		// SQLite runs a subquery that reads the target anew for each row.
		if err := run.CatchUp(!j.returning.ReadsAny(j.target, nil)); err != nil {
			return err
		}
	}
	run.SetLastInsertID(j.env.LastInsertID)
	j.row = row
	for i := range j.result {
		j.result[i], err = run.Eval(i, &j.row)
		if err != nil {
			return err
		}
		j.result[i] = j.result[i].Clone() // it may lie in a temporary file of a query that ends sooner
	}
	return j.results.Append(j.memory, j.result)
}
