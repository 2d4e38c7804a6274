package dml

import (
	"math"
	"math/rand/v2"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/rules"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// writer writes the rows of one statement, and of the foreign-key actions that they set off.
type writer struct {
	compiler *statement.Compiler
	env      *statement.Env
	eval     rules.Evaluator

	references map[*catalog.ForeignKey]*reference
	deletions  map[*catalog.Table]*change

	violations int // of immediate foreign keys
	depth      int // of actions
	rows       int // written or passed over, to pace the look at the context
	stack      []value.Value
}

func newWriter(c *statement.Compiler) *writer {
	return &writer{
		compiler: c, env: c.Env, references: map[*catalog.ForeignKey]*reference{}, deletions: map[*catalog.Table]*change{},
	}
}

// push returns room for a row, which lasts until pop is given the same slice.
func (w *writer) push(width int) []value.Value {
	top := len(w.stack)
	w.stack = append(w.stack, make([]value.Value, width)...)
	return w.stack[top : top+width : top+width]
}

func (w *writer) pop(row []value.Value) {
	clear(row)
	w.stack = w.stack[:len(w.stack)-len(row)]
}

func (w *writer) table(c *change) *store.Table { return w.env.Tx.Writer.Table(c.ID) }

// poll returns the context's error now and then.
func (w *writer) poll() error {
	w.rows++
	if w.rows%256 != 0 {
		return nil
	}
	return w.env.Ctx.Err()
}

// eachRow visits the rows with the given rowids, except those that have gone by their turn.
func (w *writer) eachRow(c *change, rowids []int64, visit func(at uint32) error) error {
	for _, rowid := range rowids {
		if err := w.poll(); err != nil {
			return err
		}
		if at, ok := w.table(c).Find(rowid); ok {
			if err := visit(at); err != nil {
				return err
			}
		}
	}
	return nil
}

var errMismatch = fault.New(fault.Mismatch, "datatype mismatch")

// newRowID returns an unused rowid. used is the greatest that an AUTOINCREMENT table has had.
func (w *writer) newRowID(c *change, used int64) (int64, error) {
	t := w.table(c)
	last, _ := t.MaxRowID()
	if c.AutoIncrement {
		last = max(last, used)
	}
	if last < math.MaxInt64 {
		return last + 1, nil
	}
	if c.AutoIncrement {
		return 0, fault.New(fault.Full, "database or disk is full")
	}
	for {
		rowid := rand.Int64N(math.MaxInt64) + 1
		if _, taken := t.Find(rowid); !taken {
			return rowid, nil
		}
	}
}

// store adds a row that has passed its constraints, but not yet its foreign keys.
func (w *writer) store(c *change, row []value.Value) error {
	tx := w.env.Tx
	if c.parents == nil && c.children == nil {
		return tx.Writer.Insert(c.ID, row)
	}
	deferred := tx.Violations
	err := w.arrive(c, row)
	if err == nil && w.violations > 0 && !w.env.Protected() {
		err = engine.ErrForeignKey // the statement's only write cannot be undone, so it must not happen
	}
	if err == nil {
		err = tx.Writer.Insert(c.ID, row)
	}
	if err != nil {
		tx.Violations = deferred
	}
	return err
}

// update replaces the row at, which holds old, by row, whose changed columns lack their affinities yet.
// It reports false if the row was passed over.
func (w *writer) update(c *change, at uint32, old, row []value.Value) (bool, error) {
	if err := w.env.Protect(); err != nil {
		return false, err
	}
	c.applyAffinities(row)
	if !row[c.RowID].IsInt() {
		return false, errMismatch
	}
	rowid := old[c.RowID]
	if verdict, err := w.admit(c, row, rowid); !verdict.admitted || err != nil {
		return false, err
	}
	if w.table(c).Live(at) {
		return w.exchange(c, at, old, row)
	}
	// Replacing other rows has set off actions on this one.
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
	whole, err := w.newChange(c.Table.Table, updating, ast.ConflictAbort, columns)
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
	if err == nil && referenced {
		err = w.act(c, old, row)
	}
	return err == nil, err
}

// delete deletes a row, and runs the actions of the foreign keys to it.
func (w *writer) delete(c *change, at uint32) error {
	if err := w.env.Protect(); err != nil {
		return err
	}
	if c.parents == nil && c.children == nil {
		w.env.Tx.Writer.Delete(c.ID, at)
		return nil
	}
	old := w.table(c).Row(at, w.push(c.Width()))
	defer w.pop(old)
	referenced, err := w.remove(c, at, old)
	if err != nil || !referenced {
		return err
	}
	return w.act(c, old, nil)
}

// remove takes a row out of its table, and reports whether others reference it.
func (w *writer) remove(c *change, at uint32, old []value.Value) (referenced bool, err error) {
	referenced, err = w.depart(c, at, old)
	if err == nil {
		w.env.Tx.Writer.Delete(c.ID, at)
	}
	return referenced, err
}

// deletion returns the change that deletes rows of a table.
func (w *writer) deletion(t *catalog.Table) (c *change, err error) {
	c = w.deletions[t]
	if c == nil {
		c, err = w.newChange(t, deleting, 0, nil)
		if err == nil {
			w.deletions[t] = c
		}
	}
	return c, err
}

func (c *change) applyAffinities(row []value.Value) {
	for i := range c.Columns {
		if affinity := c.Columns[i].Affinity; affinity != value.AffinityInteger || !row[i].IsInt() {
			row[i] = affinity.Apply(row[i])
		}
	}
	if c.HiddenRowID() {
		row[c.RowID] = value.AffinityInteger.Apply(row[c.RowID])
	}
}
