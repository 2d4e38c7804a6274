package statement

import (
	"slices"

	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Trigger is a trigger with the database that holds it.
type Trigger struct {
	*catalog.Trigger
	Owner *Env
}

// TriggersOn returns the triggers on a table or view of the database, in the order in which SQLite fires them: those
// that temp has on it from the oldest on, and then its own from the newest on.
func (e *Env) TriggersOn(table string) []Trigger {
	own := e.triggersOf(e, table)
	slices.Reverse(own)
	if temp := e.Database(bind.Temp); temp != nil && temp != e {
		return append(e.triggersOf(temp, table), own...)
	}
	return own
}

func (e *Env) triggersOf(owner *Env, table string) (triggers []Trigger) {
	for _, t := range owner.Tx.Catalog.Triggers() {
		if !catalog.SameName(t.Def.Table.Name.Name, table) {
			continue
		}
		schema := owner.Schema().Inside(owner.Name)
		if db, _ := schema.Watched(t); db.Name == e.Name {
			triggers = append(triggers, Trigger{t, owner})
		}
	}
	return triggers
}
