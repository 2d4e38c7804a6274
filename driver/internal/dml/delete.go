package dml

import (
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

func (j *job) planDelete(stmt *ast.Delete) (err error) {
	j.change, err = j.ownChange(deleting, ast.ConflictDefault, nil)
	if err != nil {
		return err
	}
	find := bind.Change{Table: stmt.Table, Alias: stmt.Alias, Where: stmt.Where, Empties: stmt.Where == nil}
	j.source, err = j.add(j.compiler.Change(find))
	if err != nil {
		return err
	}
	j.removes, j.write = true, j.deleteFound
	if j.target.IsRowOfView() {
		j.write = j.deleteFromView
	}
	return j.planReturning(stmt.Returning)
}

func (j *job) deleteFound() error {
	rowids, err := j.found()
	if err != nil {
		return err
	}
	return j.eachRow(j.change, rowids, func(at uint32) error { return j.delete(j.change, at) })
}

// Abandon does for a table about to be dropped what deleting its rows would do to foreign keys.
// The statement must be protected.
func Abandon(c *statement.Compiler, t *catalog.Table) error {
	w, tx := newWriter(c, new(sharedState)), c.Env.Tx
	change, err := w.newChange(t, dropping, ast.ConflictDefault, nil)
	if err != nil || change.children == nil && tx.Violations == 0 {
		return err
	}
	var rowids []int64
	for row := range w.table(change).Rows() {
		rowids = append(rowids, w.table(change).RowID(row))
	}
	err = w.recording(func() error {
		return w.eachRow(change, rowids, func(at uint32) error { return w.delete(change, at) })
	})
	if err != nil {
		return err
	}
	if w.env.Violations > 0 {
		return engine.ErrForeignKey
	}
	return nil
}
