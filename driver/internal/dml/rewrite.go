package dml

import (
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// This file updates and deletes single rows, for statements and for foreign-key actions alike.

// update replaces the row at, which holds old, by row, whose changed columns lack their affinities yet.
func (w *writer) update(c *change, at uint32, old, row []value.Value) error {
	if err := w.env.Protect(); err != nil {
		return err
	}
	c.applyAffinities(row)
	if !row[c.RowID].IsInt() {
		return errMismatch
	}
	stored := old
	if c.before != nil {
		stored = w.push(c.Width())
		defer w.pop(stored)
		now, ok, err := w.beforeUpdate(c, old, row, stored)
		if !ok {
			return err
		}
		at = now
	}
	if done, err := w.rewrite(c, at, stored, row); !done {
		return err
	}
	return w.conclude(c, old, row)
}

// beforeUpdate fires the BEFORE triggers, and finds the row again. It loads that into stored, and gives row what the
// triggers have made of the columns that the update leaves alone.
func (w *writer) beforeUpdate(c *change, old, row, stored []value.Value) (at uint32, ok bool, err error) {
	if err := w.eval.Generate(c.Table, row); err != nil {
		return 0, false, err
	}
	if err := c.CheckTypes(row); err != nil {
		return 0, false, err
	}
	if ok, err := w.fire(c.before, old, row); !ok {
		return 0, false, err
	}
	at, ok = w.table(c).Find(old[c.RowID].Int())
	if !ok {
		return 0, false, nil
	}
	for i, v := range w.table(c).Row(at, stored) {
		if !c.changed[i] {
			row[i] = v
		}
	}
	return at, true, nil
}

// rewrite holds row to the constraints, and stores it in the place of old. It reports false if it was passed over.
func (w *writer) rewrite(c *change, at uint32, old, row []value.Value) (bool, error) {
	rowid, firings := old[c.RowID], w.shared.firings
	if verdict, err := w.admit(c, row, rowid); !verdict.admitted || err != nil {
		return false, err
	}
	if w.shared.firings == firings && w.table(c).Live(at) {
		return w.exchange(c, at, old, row)
	}
	// Replacing other rows has set off actions or triggers, which may have written this one.
	if at, ok := w.table(c).Find(rowid.Int()); ok {
		return w.overwrite(c, at, row)
	}
	return false, nil
}

// overwrite is exchange for a row that may differ from the stored one in any column.
func (w *writer) overwrite(c *change, at uint32, row []value.Value) (bool, error) {
	columns := make([]int, c.Width())
	for i := range columns {
		columns[i] = i
	}
	whole, err := w.constraints(c.Table.Table, updating, ast.ConflictAbort, columns)
	if err != nil {
		return false, err
	}
	old := w.table(c).Row(at, nil)
	if err := w.recheck(whole, row, old[c.RowID]); err != nil {
		return false, err
	}
	return w.exchange(whole, at, old, row)
}

// exchange stores row in the place of old, and runs the actions of the foreign keys to it.
func (w *writer) exchange(c *change, at uint32, old, row []value.Value) (bool, error) {
	referenced, err := w.remove(c, at, old)
	if err == nil {
		err = w.store(c, row)
	}
	if err != nil {
		return false, err
	}
	w.env.Note(c.Table.Table, ast.OnUpdate, row[c.RowID].Int())
	if referenced {
		err = w.propagate(c, old, row)
	}
	return err == nil, err
}

// delete deletes a row, and runs its triggers and the actions of the foreign keys to it.
func (w *writer) delete(c *change, at uint32) error {
	if err := w.env.Protect(); err != nil {
		return err
	}
	if c.parents == nil && c.children == nil && !c.hasTriggers() && !c.returns && !w.env.Watched {
		w.env.Tx.Writer.Delete(c.ID, at)
		return w.conclude(c, nil, nil) // nobody reads the row
	}
	both := w.push(2 * c.Width())
	defer w.pop(both)
	old, stored := w.load(c, at, both)
	if c.before != nil {
		ok, err := w.fire(c.before, old, nil)
		if !ok {
			return err
		}
		if at, ok = w.table(c).Find(old[c.RowID].Int()); !ok {
			return nil
		}
		stored = w.table(c).Row(at, stored)
	}
	w.env.Note(c.Table.Table, ast.OnDelete, stored[c.RowID].Int())
	referenced, err := w.remove(c, at, stored)
	if err == nil && referenced {
		err = w.propagate(c, stored, nil)
	}
	if err != nil {
		return err
	}
	return w.conclude(c, old, nil)
}

// propagate runs the actions of the foreign keys to a row that is written. If a trigger stops them with FAIL, a row of
// the statement itself still counts.
func (w *writer) propagate(c *change, old, row []value.Value) error {
	err := w.act(c, old, row)
	if err != nil && w.depth == 0 && c.written != nil {
		w.env.Changed++
	}
	return err
}

// remove takes a row out of its table, and reports whether others reference it.
func (w *writer) remove(c *change, at uint32, old []value.Value) (referenced bool, err error) {
	referenced, err = w.depart(c, at, old)
	if err == nil {
		w.env.Tx.Writer.Delete(c.ID, at)
	}
	return referenced, err
}

// conclude reports a row that was old and is now row, and fires the AFTER triggers. Either may be nil.
func (w *writer) conclude(c *change, old, row []value.Value) error {
	if c.written != nil {
		reported := row
		if row == nil {
			reported = old
		}
		if err := c.written(reported); err != nil {
			return err
		}
	}
	_, err := w.fire(c.after, old, row)
	return err
}

// deletion returns the change with which an action or a REPLACE deletes rows of a table.
func (w *writer) deletion(t *catalog.Table, v verb) (*change, error) {
	key := deletionKey{t, v}
	if c := w.deletions[key]; c != nil {
		return c, nil
	}
	or := ast.ConflictDefault
	if v == replacing {
		or = ast.ConflictReplace
	}
	c, err := w.newChange(t, v, or, nil)
	if err != nil {
		return nil, err
	}
	if v == deleting {
		c.written = w.cascaded
	}
	w.deletions[key] = c
	return c, nil
}
