package engine

import (
	"context"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/translate/catalog"
)

// This file carries out secure_delete. A deleted value lives on in its column, in dictionaries that tables share, in
// indexes and in the log. VACUUM is the one step that leaves all of those behind, so such a commit is a VACUUM too.

func (t *Tx) deletesSecurely() bool { return t.settings.SecureDelete != 0 && t.engine.storage != nil }

// noteRemoved notes whether the step from Store to the next tables takes content away.
func (t *Tx) noteRemoved(next *store.Snapshot) {
	if !t.deletesSecurely() {
		return
	}
	sequences := t.Catalog.Table(SequenceTable)
	for _, before := range t.Store.Tables.Tables() {
		if sequences != nil && before.ID == sequences.ID {
			continue // each insert with AUTOINCREMENT updates it
		}
		now := next.Table(before.ID)
		if now == nil || now.Generation() != before.Generation() || len(now.Deleted()) > len(before.Deleted()) {
			t.changes.removed = true
		}
	}
}

// noteDropped notes whether the next catalog lacks or changes an object, whose SQL is content too.
func (t *Tx) noteDropped(next *catalog.Catalog) {
	gone := func(old catalog.Entry) bool {
		kept := next.Lookup(old.Kind, old.Name)
		return kept == nil || kept.Stored().SQL != old.SQL
	}
	if t.deletesSecurely() && slices.ContainsFunc(t.Catalog.Entries(), gone) {
		t.changes.removed = true
	}
}

// purge rids the transaction's state of what it has removed.
func (t *Tx) purge(ctx context.Context) error {
	if !t.changes.removed {
		return nil
	}
	if err := t.Vacuum(ctx); err != nil {
		return err
	}
	t.changes.removed, t.changes.erases = false, true
	return nil
}

// erase overwrites the space that a committed VACUUM has left in a file that could not be replaced.
func (t *Tx) erase() error {
	if !t.changes.erases && !t.deletesSecurely() {
		return nil
	}
	t.engine.stopCompaction()
	if err := t.engine.storage.file.Erase(); err != nil {
		return &fault.Error{
			Code: fault.IO, Message: "the transaction is committed, but old content may be left: " + err.Error(), Cause: err,
		}
	}
	return nil
}
