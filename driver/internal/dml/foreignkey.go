package dml

import (
	"slices"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/rules"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// maxActionDepth bounds a chain of foreign-key actions. SQLite does the same, and calls them triggers.
const maxActionDepth = 1000

// reference is a foreign key that a statement enforces.
type reference struct {
	*rules.Reference
	finder
	scratch []value.Value
	update  *change // of the child's key columns, once an action has needed it
}

func (w *writer) reference(child *catalog.Table, fk *catalog.ForeignKey) (*reference, error) {
	if r := w.references[fk]; r != nil {
		return r, nil
	}
	resolved, err := rules.Resolve(w.env.Tx.Catalog, child, fk)
	if err != nil {
		return nil, err
	}
	w.references[fk] = &reference{Reference: resolved, scratch: make([]value.Value, len(fk.Columns))}
	return w.references[fk], nil
}

// gatherReferences finds the foreign keys that a change can break, the newest first.
func (w *writer) gatherReferences(c *change, v verb) error {
	for _, fk := range slices.Backward(c.ForeignKeys) {
		if !c.alters(fk.Columns...) && !c.altersKeyOf(w.env.Tx.Catalog, fk) {
			continue
		}
		if r, err := w.reference(c.Table.Table, fk); err == nil {
			c.parents = append(c.parents, r)
		} else if v != dropping {
			return err
		}
	}
	for _, child := range slices.Backward(w.env.Tx.Catalog.Tables()) {
		for _, fk := range slices.Backward(child.ForeignKeys) {
			if !c.altersKeyOf(w.env.Tx.Catalog, fk) {
				continue
			}
			if r, err := w.reference(child, fk); err == nil {
				c.children = append(c.children, r)
			} else if v != inserting && v != dropping {
				return err
			}
		}
	}
	return nil
}

// altersKeyOf reports whether fk references columns that the change alters.
func (c *change) altersKeyOf(schema *catalog.Catalog, fk *catalog.ForeignKey) bool {
	if !catalog.SameName(fk.Parent, c.Name) {
		return false
	}
	_, columns := schema.Referenced(fk)
	return c.alters(columns...)
}

// counter returns the count that a row which breaks r belongs to.
func (w *writer) counter(r *reference) *int {
	if r.Deferred || w.env.Config.DeferForeignKeys {
		return &w.env.Tx.Violations
	}
	return &w.env.Violations
}

// arrive counts the violations that a row about to be stored brings and ends.
func (w *writer) arrive(c *change, row []value.Value) error {
	for _, r := range c.parents {
		if r.Child == r.Target && r.Matches(row, row) {
			continue
		}
		dangles, err := r.Dangles(w.env.Tx.Writer, row, r.scratch)
		if err != nil {
			return err
		}
		if dangles {
			*w.counter(r)++
		}
	}
	for _, r := range c.children {
		if count := w.counter(r); *count > 0 && w.env.Protected() {
			children, err := w.children(r, row)
			if err != nil {
				return err
			}
			*count = max(*count-len(children), 0)
		}
	}
	return nil
}

// depart counts the violations that a row about to be removed ends and brings. It reports whether it brings any.
func (w *writer) depart(c *change, at uint32, row []value.Value) (referenced bool, err error) {
	for _, r := range c.parents {
		if count := w.counter(r); *count > 0 {
			dangles, err := r.Dangles(w.env.Tx.Writer, row, r.scratch)
			if err != nil {
				return false, err
			}
			if dangles {
				*count--
			}
		}
	}
	for _, r := range c.children {
		children, err := w.children(r, row)
		if err != nil {
			return false, err
		}
		n := len(children)
		if r.Child == r.Target && slices.Contains(children, w.table(c).RowID(at)) {
			n--
		}
		*w.counter(r) += n
		referenced = referenced || len(children) > 0
	}
	return referenced, nil
}

// act runs the actions of the foreign keys to a row that was old and is now row, or is deleted if that is nil.
func (w *writer) act(c *change, old, row []value.Value) error {
	if w.depth == maxActionDepth {
		return fault.Errorf("triggers nested too deep")
	}
	w.depth++
	defer func() { w.depth-- }()
	for _, r := range c.children {
		action := r.OnDelete
		if row != nil {
			action = r.OnUpdate
		}
		if action == ast.NoAction || action == ast.Restrict && w.env.Config.DeferForeignKeys ||
			row != nil && r.sameKey(old, row) {
			continue
		}
		children, err := w.children(r, old)
		if err != nil {
			return err
		}
		for _, rowid := range children {
			if err := w.actOn(r, action, rowid, row); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reference) sameKey(a, b []value.Value) bool {
	return !slices.ContainsFunc(r.To, func(i int) bool {
		return value.Compare(a[i], b[i], r.Target.Columns[i].Collation) != 0
	})
}

// actOn applies an action to one child of a row that is now parent, or is deleted if that is nil.
func (w *writer) actOn(r *reference, action ast.KeyAction, rowid int64, parent []value.Value) error {
	if action == ast.Restrict {
		return engine.ErrForeignKey
	}
	at, ok := w.env.Tx.Writer.Table(r.Child.ID).Find(rowid)
	if err := w.poll(); !ok || err != nil {
		return err
	}
	if action != ast.Cascade || parent != nil {
		return w.repoint(r, action, at, parent)
	}
	deletion, err := w.deletion(r.Child, deleting)
	if err != nil {
		return err
	}
	return w.delete(deletion, at)
}

// repoint sets a child's key to NULL, to its default or to that of parent.
func (w *writer) repoint(r *reference, action ast.KeyAction, at uint32, parent []value.Value) (err error) {
	if r.update == nil {
		update, err := w.newChange(r.Child, updating, ast.ConflictAbort, r.From)
		if err != nil {
			return err
		}
		update.written = w.cascaded
		r.update = update
	}
	both := w.push(2 * r.Child.Width())
	defer w.pop(both)
	old, row := w.load(r.update, at, both)
	w.eval.Functions = w.env.Functions()
	for i, column := range r.From {
		switch action {
		case ast.Cascade:
			row[column] = parent[r.To[i]]
		case ast.SetNull:
			row[column] = value.Value{}
		default:
			row[column], err = w.eval.On(nil, r.update.Defaults[column])
			if err != nil {
				return err
			}
		}
	}
	return w.update(r.update, at, old, row)
}

// cascaded counts a row that an action has written.
func (w *writer) cascaded([]value.Value) error {
	w.env.Cascaded++
	return nil
}

// load fills both halves of room with a stored row.
func (w *writer) load(c *change, at uint32, room []value.Value) (old, row []value.Value) {
	old, row = w.table(c).Row(at, room), room[len(room)/2:]
	copy(row, old)
	return old, row
}
