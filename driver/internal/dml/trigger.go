package dml

import (
	"errors"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// maxTriggerDepth is SQLite's bound on triggers that fire one another.
const maxTriggerDepth = 1000

// triggerKey tells the compiled forms of a trigger apart: the conflict policy of the statement that fires it overrides
// those of its own statements.
type triggerKey struct {
	def *catalog.Trigger
	or  ast.ConflictAction
}

// trigger is a trigger under one conflict policy.
type trigger struct {
	statement.Trigger
	shared *sharedState
	fired  bind.Fired
	or     ast.ConflictAction
	// idle holds the programs that are not running. Each level of a recursion needs one of its own.
	idle []*program
}

// errIgnored is how RAISE(IGNORE) tells a statement to go on with its next row.
var errIgnored = errors.New("the row is ignored")

// gatherTriggers finds the triggers that a change fires, and compiles them, so that their faults show even if no row
// is written. columns are those that an update sets.
func (w *writer) gatherTriggers(c *change, event ast.TriggerEvent, columns []int) error {
	for _, found := range w.env.TriggersOn(c.Name) {
		if found.Def.Event != event || !watches(found.Def, c.Table.Table, columns) {
			continue
		}
		t, err := w.trigger(found, c)
		if err != nil {
			return err
		}
		if found.Def.Time == ast.After {
			c.after = append(c.after, t)
		} else {
			c.before = append(c.before, t)
		}
	}
	return nil
}

// watches reports whether a trigger has no UPDATE OF, or one that names any of the columns.
func watches(def *ast.CreateTrigger, t *catalog.Table, columns []int) bool {
	return def.Columns == nil || slices.ContainsFunc(def.Columns, func(name ast.Ident) bool {
		return slices.Contains(columns, t.ColumnOrRowID(name.Name))
	})
}

func (w *writer) trigger(found statement.Trigger, c *change) (*trigger, error) {
	shared, key := w.shared, triggerKey{found.Trigger, c.or}
	if t := shared.triggers[key]; t != nil {
		return t, nil
	}
	if shared.triggers == nil {
		shared.triggers = map[triggerKey]*trigger{}
	}
	t := &trigger{Trigger: found, shared: shared, fired: bind.Fired{Table: c.Table.Table, Event: found.Def.Event}, or: c.or}
	shared.triggers[key] = t // before it is compiled, since it may fire itself
	p, err := t.compile()
	if err != nil {
		delete(shared.triggers, key)
		return nil, err
	}
	t.idle = append(t.idle, p)
	w.compiler.Basis().AskFor(p.basis)
	return t, nil
}

// fire runs triggers for a row that was old and becomes row. Either may be nil. It reports false if one of them fails
// or raises IGNORE. Afterwards all rows must be found again by their rowids.
func (w *writer) fire(triggers []*trigger, old, row []value.Value) (bool, error) {
	for _, t := range triggers {
		if !w.env.Config.RecursiveTriggers && slices.Contains(t.shared.running, t.Trigger.Trigger) {
			continue
		}
		if err := w.poll(); err != nil {
			return false, err
		}
		err := w.raised(t.fire(old, row))
		if errors.Is(err, errIgnored) {
			return false, nil
		}
		if err != nil {
			return false, err
		}
	}
	return true, nil
}

// raised turns the error of a RAISE into what it asks for.
func (w *writer) raised(err error) error {
	if err == nil {
		return nil
	}
	raised, ok := errors.AsType[bind.Raised](err)
	switch {
	case !ok:
		return err
	case raised.Action == ast.ConflictIgnore:
		return errIgnored
	}
	return w.fail(raised.Action, fault.New(fault.ConstraintTrigger, "%s", raised.Message))
}

func (t *trigger) fire(old, row []value.Value) error {
	shared := t.shared
	if len(shared.running) == maxTriggerDepth {
		return fault.Errorf("triggers nested too deep")
	}
	shared.firings++
	shared.running = append(shared.running, t.Trigger.Trigger)
	defer func() { shared.running = shared.running[:len(shared.running)-1] }()
	return t.Owner.Pause(func() error {
		p, err := t.take()
		if err != nil {
			return err
		}
		err = p.run(t.Owner, old, row)
		t.idle = append(t.idle, p)
		return err
	})
}

// take returns a program that is not running, and whose plans suit the tables as they are now.
func (t *trigger) take() (*program, error) {
	for {
		if len(t.idle) == 0 {
			p, err := t.compile()
			if err != nil {
				return nil, err
			}
			t.idle = append(t.idle, p)
		}
		p := t.idle[len(t.idle)-1]
		t.idle = t.idle[:len(t.idle)-1]
		for _, db := range p.basis.Writes {
			if err := db.Write(); err != nil {
				return nil, err
			}
		}
		if !p.basis.Holds(t.Owner.Connection) {
			continue
		}
		if !t.shared.loads || len(t.shared.running) > 1 {
			return p, nil
		}
		// Each run counts towards the automatic lists, so that a long load earns them while it goes on.
		if changed, err := p.basis.Weigh(); !changed || err != nil {
			return p, err
		}
	}
}
