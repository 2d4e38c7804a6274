package dml

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/rules"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// change is one kind of write to a table, with the constraints that it may break.
type change struct {
	*rules.Table
	or ast.ConflictAction
	// changed marks the columns that an update may alter. It is nil for whole rows.
	changed []bool

	notNull  []int
	checks   []rules.Check
	keys     []uniqueKey  // in the order of testing
	parents  []*reference // the table's foreign keys
	children []*reference // the foreign keys to the table

	// before holds the BEFORE triggers, or the INSTEAD OF triggers of a view.
	before, after []*trigger
	// written, if set, is told of each row between its foreign-key actions and its AFTER triggers.
	written func(row []value.Value) error
	returns bool // written reads the row
	// calls says that the table's expressions need to know the statement's time and counts.
	calls bool
}

// uniqueKey is the rowid or a unique index, and what a conflict on it leads to.
type uniqueKey struct {
	index  *catalog.Index // nil for the rowid
	def    *store.IndexDef
	action ast.ConflictAction
	upsert *upsert // overrides action
}

type verb uint8

const (
	inserting verb = iota
	updating
	deleting
	replacing // deleting a row that is in the way of another
	dropping  // deleting, where foreign keys that lead nowhere are no error, and no trigger fires
)

var events = [...]ast.TriggerEvent{
	inserting: ast.OnInsert, updating: ast.OnUpdate, deleting: ast.OnDelete, replacing: ast.OnDelete,
}

// newChange gathers the constraints and the triggers of a write. columns are those that an update sets.
func (w *writer) newChange(t *catalog.Table, v verb, or ast.ConflictAction, columns []int) (*change, error) {
	c, err := w.constraints(t, v, or, columns)
	if err != nil || v == dropping || (v == replacing && !w.env.Config.RecursiveTriggers) {
		return c, err
	}
	return c, w.gatherTriggers(c, events[v], columns)
}

// constraints is newChange without the triggers.
func (w *writer) constraints(t *catalog.Table, v verb, or ast.ConflictAction, columns []int) (*change, error) {
	bound, err := rules.Bind(t, w.env.Library())
	if err != nil {
		return nil, err
	}
	c := &change{Table: bound, or: or}
	if v == updating {
		c.markChanged(columns)
	}
	if t.IsRowOfView() {
		return c, nil
	}
	if v == inserting || v == updating {
		c.gatherChecks(w.env.Config.IgnoreChecks)
		c.gatherKeys(w.env.Tx.Catalog, w.env.Tx.Table(t.ID))
	}
	if w.env.Config.ForeignKeys {
		err = w.gatherReferences(c, v)
	}
	return c, err
}

func (c *change) hasTriggers() bool { return c.before != nil || c.after != nil }

func (c *change) markChanged(columns []int) {
	c.changed = make([]bool, c.Width())
	for _, i := range columns {
		c.changed[i] = true
	}
	for _, g := range c.Generated {
		c.changed[g.Column] = rules.Reads(g.Expr, c.changed)
	}
}

func (c *change) alters(columns ...int) bool {
	return c.changed == nil || slices.ContainsFunc(columns, func(i int) bool { return c.changed[i] })
}

// resolve returns what to do about a constraint with the given ON CONFLICT clause.
func (c *change) resolve(declared ast.ConflictAction) ast.ConflictAction {
	return cmp.Or(c.or, declared, ast.ConflictAbort)
}

func (c *change) gatherChecks(ignoreChecks bool) {
	for i, column := range c.Columns {
		if column.NotNull && column.Generated == nil && i != c.RowID && c.alters(i) {
			c.notNull = append(c.notNull, i)
		}
		c.calls = c.calls || column.Default != nil && c.Defaults[i].Op != expr.Const
	}
	for _, check := range c.Tests {
		if !ignoreChecks && (c.changed == nil || rules.Reads(check.Expr, c.changed)) {
			c.checks = append(c.checks, check)
		}
	}
	c.calls = c.calls || len(c.checks) > 0 || len(c.Generated) > 0
}

// gatherKeys lists the rowid and then the indexes from the newest on, but those that replace rows
// last, so that no row is deleted for the sake of one that is then ignored.
func (c *change) gatherKeys(schema *catalog.Catalog, stored *store.Table) {
	if c.alters(c.RowID) {
		c.keys = append(c.keys, uniqueKey{action: c.resolve(c.OnRowIDConflict)})
	}
	for _, index := range slices.Backward(schema.IndexesOn(c.Name)) {
		if !index.Unique {
			continue
		}
		def := stored.Index(index.Name).IndexDef
		reads := func(key store.IndexKey) bool { return rules.Reads(key.Expr, c.changed) }
		if c.changed == nil || rules.Reads(def.Where, c.changed) || slices.ContainsFunc(def.Keys, reads) {
			c.keys = append(c.keys, uniqueKey{index: index, def: def, action: c.resolve(index.OnConflict)})
		}
	}
	c.sortKeys()
}

// sortKeys puts the targets of upserts first, in the order written, and the keys that replace last.
func (c *change) sortKeys() {
	rank := func(k uniqueKey) int {
		switch {
		case k.upsert != nil:
			return k.upsert.rank
		case k.replaces():
			return 1
		}
		return 0
	}
	slices.SortStableFunc(c.keys, func(a, b uniqueKey) int { return rank(a) - rank(b) })
}

func (k uniqueKey) replaces() bool { return k.upsert == nil && k.action == ast.ConflictReplace }
