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
// of temp first, and the newest first.
func (e *Env) TriggersOn(table string) (triggers []Trigger) {
	for _, owner := range e.Databases {
		if owner != e && owner.Name != bind.Temp {
			continue
		}
		for _, t := range slices.Backward(owner.Tx.Catalog.Triggers()) {
			if !catalog.SameName(t.Def.Table.Name.Name, table) {
				continue
			}
			schema := owner.Schema().Inside(owner.Name)
			if db, _ := schema.FindTable(t.Def.Table); db.Name == e.Name {
				triggers = append(triggers, Trigger{t, owner})
			}
		}
	}
	return triggers
}
