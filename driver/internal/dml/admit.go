package dml

import (
	"github.com/aplusdb/aplus/driver/internal/rules"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// verdict is what becomes of a row that is no error: it is admitted, left to an upsert, or ignored.
type verdict struct {
	admitted bool
	upsert   *upsert
	other    uint32 // the row that the upsert concerns
}

// admit completes a row and holds it to all constraints but foreign keys, deleting the rows that it
// replaces. self is the rowid of the row that it updates, or NULL.
func (w *writer) admit(c *change, row []value.Value, self value.Value) (verdict, error) {
	if ok, err := w.admitValues(c, row); !ok || err != nil {
		return verdict{}, err
	}
	cascaded, firings := w.env.Cascaded, w.shared.firings
	for i := range c.keys {
		key := &c.keys[i]
		other, found, err := w.conflict(c, key, row, self)
		switch {
		case err != nil:
		case !found:
			continue
		case key.upsert != nil:
			return verdict{upsert: key.upsert, other: other}, nil
		case key.action == ast.ConflictReplace:
			if err = w.replace(c, other); err == nil {
				continue
			}
		case key.action != ast.ConflictIgnore:
			err = w.fail(key.action, rules.DuplicateError(c.Table.Table, key.index))
		}
		return verdict{}, err
	}
	if w.env.Cascaded != cascaded || w.shared.firings != firings {
		return verdict{admitted: true}, w.recheck(c, row, self)
	}
	return verdict{admitted: true}, nil
}

func (w *writer) replace(c *change, other uint32) error {
	deletion, err := w.deletion(c.Table.Table, replacing)
	if err != nil {
		return err
	}
	return w.delete(deletion, other)
}

// recheck tests the keys again, after foreign-key actions or triggers have changed rows.
func (w *writer) recheck(c *change, row []value.Value, self value.Value) error {
	for i := range c.keys {
		_, found, err := w.conflict(c, &c.keys[i], row, self)
		if err != nil {
			return err
		}
		if found {
			return rules.DuplicateError(c.Table.Table, c.keys[i].index)
		}
	}
	return nil
}

func (w *writer) conflict(
	c *change, key *uniqueKey, row []value.Value, self value.Value,
) (other uint32, found bool, err error) {
	if key.index == nil {
		other, found = w.table(c).Find(row[c.RowID].Int())
	} else {
		other, found, err = w.env.Tx.Writer.Conflict(c.ID, key.index.Name, row)
	}
	return other, found && (self.IsNull() || w.table(c).RowID(other) != self.Int()), err
}

// admitValues tests the constraints that concern a row alone, and reports false if it is to be left out.
func (w *writer) admitValues(c *change, row []value.Value) (bool, error) {
	for _, i := range c.notNull {
		if !row[i].IsNull() {
			continue
		}
		if ok, err := w.mendNull(c, row, i); !ok {
			return false, err
		}
	}
	if err := w.eval.Generate(c.Table, row); err != nil {
		return false, err
	}
	for _, g := range c.Generated {
		if c.Columns[g.Column].NotNull && row[g.Column].IsNull() {
			return w.mendNull(c, row, g.Column)
		}
	}
	if err := c.CheckTypes(row); err != nil {
		return false, err
	}
	check, err := w.eval.Broken(c.checks, row)
	if check != nil && c.or != ast.ConflictIgnore {
		err = w.fail(c.or, check.Failure())
	}
	return check == nil && err == nil, err
}

// mendNull deals with a NULL in a NOT NULL column, and reports whether the default took its place.
func (w *writer) mendNull(c *change, row []value.Value, column int) (bool, error) {
	action := c.resolve(c.Columns[column].OnNull)
	switch action {
	case ast.ConflictIgnore:
		return false, nil
	case ast.ConflictReplace:
		v, err := w.eval.On(nil, c.Defaults[column])
		row[column] = c.Columns[column].Affinity.Apply(v)
		if err != nil || !v.IsNull() {
			return err == nil, err
		}
	}
	return false, w.fail(action, c.NullError(column))
}

// fail tells the session how much to undo for err.
func (w *writer) fail(action ast.ConflictAction, err error) error {
	w.env.OnError = action
	return err
}
