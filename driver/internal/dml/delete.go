package dml

import (
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Delete plans DELETE.
func Delete(c *statement.Compiler, stmt *ast.Delete) (*statement.Plan, error) {
	j, err := newJob(c, "Delete", stmt.With, stmt.Table.Name, stmt.Alias)
	if err != nil {
		return nil, err
	}
	j.change, err = j.deletion(j.target)
	if err != nil {
		return nil, err
	}
	j.source, err = j.add(c.Change(bind.Change{Table: stmt.Table, Alias: stmt.Alias, Where: stmt.Where}))
	if err != nil {
		return nil, err
	}
	j.removes, j.write = true, func() error { return j.eachFound(j.deleteRow) }
	return j.plan(stmt.Returning)
}

func (j *job) deleteRow(at uint32) error {
	if err := j.delete(j.change, at); err != nil {
		return err
	}
	if j.returning != nil {
		j.row = j.table(j.change).Row(at, j.row)
	}
	return j.wrote(j.row)
}

// Abandon does for a table about to be dropped what deleting its rows would do to foreign keys.
// The statement must be protected.
func Abandon(c *statement.Compiler, t *catalog.Table) error {
	w, tx := newWriter(c), c.Env.Tx
	change, err := w.newChange(t, dropping, ast.ConflictDefault, nil)
	if err != nil || change.children == nil && tx.Violations == 0 {
		return err
	}
	var rowids []int64
	for row := range w.table(change).Rows() {
		rowids = append(rowids, w.table(change).RowID(row))
	}
	if err := w.eachRow(change, rowids, func(at uint32) error { return w.delete(change, at) }); err != nil {
		return err
	}
	if w.violations > 0 {
		return engine.ErrForeignKey
	}
	return nil
}
