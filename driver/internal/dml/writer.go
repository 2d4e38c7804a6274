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
	"github.com/aplusdb/aplus/translate/catalog"
)

// writer writes the rows of one statement, and of the foreign-key actions that they set off.
type writer struct {
	compiler *statement.Compiler
	env      *statement.Env
	eval     rules.Evaluator

	references map[*catalog.ForeignKey]*reference
	deletions  map[deletionKey]*change
	shared     *sharedState

	depth int // of actions
	rows  int // written or passed over, to pace the look at the context
	stack []value.Value
}

type deletionKey struct {
	table *catalog.Table
	verb  verb
}

func newWriter(c *statement.Compiler, shared *sharedState) *writer {
	return &writer{
		compiler: c, env: c.Env, shared: shared,
		references: map[*catalog.ForeignKey]*reference{}, deletions: map[deletionKey]*change{},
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
	if err == nil && w.env.Violations > 0 && !w.env.Protected() {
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
