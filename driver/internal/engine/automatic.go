package engine

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/aplusdb/aplus/translate/autoindex"
	"github.com/aplusdb/aplus/translate/layout"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

// automatic is the state of an engine's automatic lists.
//
// A reader builds them for its own snapshot and takes no lock that the writer needs. It leaves the store that has them
// beside the committed state, where later transactions find it. A writer that begins from that store keeps the lists
// current from then on. One that began before builds them when it commits.
type automatic struct {
	ledger   autoindex.Ledger
	improved atomic.Pointer[improvement]
	building gate // held by the reader that builds, so that the others wait for its result
}

// improvement is a store with the same rows as that of a committed state, and other automatic lists.
type improvement struct {
	of    *State
	store *views.Store
}

// bestStore returns the store that a transaction on a committed state should use.
func (e *Engine) bestStore(s *State) *views.Store {
	better := e.automatic.improved.Load()
	switch {
	case better == nil:
	case better.of == s:
		return better.store
	case better.of != e.state.Load():
		e.automatic.improved.CompareAndSwap(better, nil)
	}
	return s.Store
}

// Weigh notes what a statement that is about to run asks of the automatic lists, and builds those that are now worth
// it. It reports whether that has changed the design, for which the statement must then be planned again.
func (t *Tx) Weigh(ctx context.Context, demands []optimizer.Demand) (changed bool, err error) {
	ledger, granted := &t.engine.automatic.ledger, false
	for i := range demands {
		d := &demands[i]
		ledger.Use(d.Served)
		if len(d.Wishes) > 0 && t.settings.AutomaticIndex && ledger.Regret(d, t.Store, t.settings.MemoryLimit) {
			granted = true
		}
	}
	if !granted {
		return false, nil
	}
	return true, t.meetWishes(ctx)
}

// DropAutomaticLists removes the automatic lists of the database.
func (t *Tx) DropAutomaticLists(ctx context.Context) error {
	if t.Idle() {
		defer t.Rollback()
	}
	if err := t.Read(ctx); err != nil {
		return err
	}
	t.engine.automatic.ledger.Reset(nil)
	return t.meetWishes(ctx)
}

// meetWishes gives the transaction the automatic lists that are granted, and no others. It may renumber rows.
func (t *Tx) meetWishes(ctx context.Context) error {
	if err := t.Indexed(ctx); err != nil {
		return err
	}
	a := &t.engine.automatic
	if t.Store != t.begun.Store || t.Catalog != t.begun.Catalog {
		return t.grant(ctx)
	}
	if err := a.building.enter(ctx); err != nil {
		return err
	}
	defer a.building.leave()
	if better := a.improved.Load(); better != nil && better.of == t.base {
		t.switchTo(better.store)
	}
	err := t.grant(ctx)
	t.begun.Store = t.Store
	if t.base == t.engine.state.Load() {
		a.improved.Store(&improvement{t.base, t.Store})
	}
	return err
}

func (t *Tx) grant(ctx context.Context) error {
	ledger := &t.engine.automatic.ledger
	wishes := ledger.Granted()
	if t.Store.Design == nil || slices.Equal(wishes, t.Store.Design.Wishes) {
		return nil
	}
	granted, err := layout.Grant(ctx, t.Catalog, t.Store, wishes, t.Limits())
	if err != nil {
		// Nobody asked for these lists, so nothing may fail for their sake. A view may not fit its memory limit twice.
		ledger.Reset(t.Store.Design.Wishes)
		return ctx.Err()
	}
	t.switchTo(granted)
	return nil
}

// switchTo replaces the store by one with the same rows.
func (t *Tx) switchTo(s *views.Store) {
	t.Store = s
	if t.Writer != nil {
		t.Writer = s.Tables.Edit()
	}
}
