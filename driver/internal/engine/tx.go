package engine

import (
	"context"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
	"github.com/aplusdb/aplus/views"
)

// Tx is a connection's view of the database. It is idle, or reads one snapshot, or is the writer.
// Commit and Rollback make it idle again.
type Tx struct {
	// State is what the transaction sees, except that Store lags behind Writer until Indexed is called.
	State
	// Writer is nil unless the transaction is the writer. Indexed, SetCatalog and Restore replace it.
	Writer *store.Writer
	// Violations counts the rows that break deferred foreign keys.
	Violations int

	engine    *Engine
	settings  *dsn.Settings
	base      *State // pinned; nil while idle
	begun     State  // base with the store that the transaction took for it
	sequences []sequence
	texts     textQueue
	changes   changes // from base to Store, if recording
	recording bool
	published uint64 // the commits that it has made
}

// NewTx returns an idle transaction that obeys the settings as they are at each call.
func (e *Engine) NewTx(settings *dsn.Settings) *Tx { return &Tx{engine: e, settings: settings} }

// Engine returns the transaction's database.
func (t *Tx) Engine() *Engine { return t.engine }

// Idle reports whether the transaction has neither read nor written.
func (t *Tx) Idle() bool { return t.base == nil }

// Read takes the snapshot, unless the transaction has one.
func (t *Tx) Read(ctx context.Context) error {
	if t.base != nil {
		return nil
	}
	current, err := t.engine.current(ctx)
	if err != nil {
		return err
	}
	t.begin(current)
	t.version.checkWhole()
	return nil
}

// begin makes a state that is pinned the snapshot.
func (t *Tx) begin(s *State) {
	t.base, t.State = s, *s
	t.Store = t.engine.bestStore(s)
	t.begun = t.State
}

// Write makes the transaction the writer. As in SQLite's WAL mode, one that has already read does
// not wait: the writer ahead of it is about to make its snapshot stale.
func (t *Tx) Write(ctx context.Context) error {
	if t.Writer != nil {
		return nil
	}
	if err := t.engine.admit(ctx); err != nil {
		return err
	}
	return t.becomeWriter(ctx)
}

func (t *Tx) becomeWriter(ctx context.Context) error {
	patience := t.settings.BusyTimeout
	if !t.Idle() {
		patience = 0
	}
	if err := t.engine.lock(ctx, patience); err != nil {
		return err
	}
	if current := t.engine.state.Load(); t.base != current {
		if !t.Idle() && t.base.commits != current.commits {
			t.engine.unlock()
			return fault.New(fault.BusySnapshot, "database is locked")
		}
		// A checkpoint may have replaced the snapshot by one with the same content.
		t.version.unpin()
		t.begin(t.engine.pinState())
	}
	t.Writer, t.recording = t.Store.Tables.Edit(), t.engine.recordsCommits()
	t.Store.Tables.Memory().SetLimit(t.settings.MemoryLimit)
	t.version.checkWhole()
	return nil
}

// Limits returns the bounds on building indexes.
func (t *Tx) Limits() views.Limits { return views.Limits{Memory: t.settings.MemoryLimit} }

// Indexed brings Store up to the writes so far. It may renumber rows.
func (t *Tx) Indexed(ctx context.Context) error {
	if t.Writer == nil {
		return nil
	}
	return t.index(func(next *store.Snapshot) (*views.Store, error) {
		if next == t.Store.Tables {
			return t.Store, nil
		}
		return t.Store.Advance(ctx, next, t.Limits())
	})
}

// Behind returns the number of rows that were added since Store was last brought up.
func (t *Tx) Behind() (rows int) {
	for _, object := range t.Catalog.Objects() {
		if table, ok := object.(*catalog.Table); ok {
			rows += int(t.Writer.Table(table.ID).Len() - t.Store.Tables.Table(table.ID).Len())
		}
	}
	return rows
}

// Table returns a table as the transaction sees it, good until its next write.
func (t *Tx) Table(id store.TableID) *store.Table {
	if t.Writer != nil {
		return t.Writer.Table(id)
	}
	return t.Store.Tables.Table(id)
}

// SetCatalog changes the schema to c, which the Writer's tables already match, and builds what c defines.
func (t *Tx) SetCatalog(ctx context.Context, c *catalog.Catalog) error {
	t.noteDropped(c)
	t.Catalog = c
	t.Header.SchemaVersion++
	return t.index(func(next *store.Snapshot) (*views.Store, error) {
		return layout.Apply(ctx, c, t.Store, next, t.Limits())
	})
}

// Vacuum drops deleted rows and rebuilds the indexes. The commit writes the file anew.
func (t *Tx) Vacuum(ctx context.Context) error {
	if err := t.Indexed(ctx); err != nil {
		return err
	}
	t.changes.unlogged, t.changes.vacuumed = true, true
	return t.index(func(next *store.Snapshot) (*views.Store, error) {
		return t.Store.Vacuum(ctx, next.Memory(), t.Limits())
	})
}

func (t *Tx) index(build func(*store.Snapshot) (*views.Store, error)) error {
	next, err := t.snapshot()
	if err != nil {
		return err
	}
	built, err := build(next)
	if err != nil {
		return err
	}
	// The step is noted up to next, not built: a merge changes no row, and so costs the log nothing.
	if t.recording {
		t.changes.note(t.Store.Tables, next, t.engine)
	}
	t.noteRemoved(next)
	t.Store = built
	if built.Tables != next {
		t.Writer = built.Tables.Edit()
	}
	return nil
}

func (t *Tx) snapshot() (*store.Snapshot, error) {
	if err := t.saveSequences(); err != nil {
		return nil, err
	}
	return t.Writer.Snapshot(), nil
}

// Mark is a point that a transaction can go back to. The zero Mark is the one before its first write.
type Mark struct {
	state      State
	tables     *store.Snapshot
	violations int
	changes    changes
	texts      textQueue
}

// Mark returns the present point.
func (t *Tx) Mark() (Mark, error) {
	if t.Writer == nil {
		return Mark{}, nil
	}
	tables, err := t.snapshot()
	return Mark{t.State, tables, t.Violations, t.changes, t.texts}, err
}

// Restore undoes all writes since the mark. The transaction stays the writer.
func (t *Tx) Restore(m Mark) {
	if t.Writer == nil {
		return
	}
	if m.tables == nil {
		m = Mark{state: t.begun, tables: t.begun.Store.Tables}
	}
	t.State, t.Writer, t.Violations, t.sequences = m.state, m.tables.Edit(), m.violations, t.sequences[:0]
	t.changes, t.texts = m.changes, m.texts
}

// ErrForeignKey is the failure of any foreign key.
var ErrForeignKey = fault.New(fault.ConstraintForeignKey, "FOREIGN KEY constraint failed")

// Ready does the part of a commit that nobody else sees: it tests the deferred foreign keys, and completes the indexes.
func (t *Tx) Ready(ctx context.Context) error {
	if t.Violations > 0 {
		return ErrForeignKey
	}
	if err := t.FlushTexts(); err != nil {
		return err
	}
	if err := t.Indexed(ctx); err != nil || t.Writer == nil {
		return err
	}
	if err := t.checkPages(); err != nil {
		return err
	}
	return t.purge(ctx)
}

// Commit publishes the writes. If it fails, the transaction goes on, unless only erasing old content has failed.
// After an error for which Final holds, the caller must roll it back.
func (t *Tx) Commit(ctx context.Context) error {
	if err := t.Ready(ctx); err != nil {
		return err
	}
	if t.Writer != nil && t.State != t.begun {
		t.noteWrites()
		if err := t.settleLists(ctx); err != nil {
			return err
		}
		if err := t.engine.publish(ctx, new(t.State), &t.changes, t.settings); err != nil {
			return err
		}
		t.published++
		if t.changes.vacuumed {
			t.shrinkFile(ctx)
			defer t.Rollback()
			return t.erase()
		}
	}
	t.Rollback()
	return nil
}

// settleLists charges the automatic lists for the transaction's writes, and gives it those that are granted now.
func (t *Tx) settleLists(ctx context.Context) error {
	t.engine.automatic.ledger.Commit(t.begun.Store.Tables, t.Store.Tables)
	if err := t.grant(ctx); err != nil {
		return err
	}
	t.version.checkWhole()
	return nil
}

// shrinkFile completes a VACUUM of a file that could not be replaced. That has written all segments behind the old ones,
// and this moves them down into the space of those, unless a reader holds it. The commit stands whatever becomes of it.
func (t *Tx) shrinkFile(ctx context.Context) {
	e := t.engine
	if e.storage == nil || e.name.files.Replaceable(e.Path()) {
		return
	}
	t.version.unpin()
	t.version = nil
	if e.checkpointCurrent(ctx, dbfile.Plan{Anew: true}, t.Limits()) != nil {
		_ = e.mend(t.Limits())
	}
}

// Rollback drops the snapshot and all writes that were not published.
func (t *Tx) Rollback() {
	if t.Writer != nil {
		t.changes.reset()
		t.texts = textQueue{}
		t.engine.unlock()
	}
	t.version.unpin()
	t.State, t.begun, t.base = State{}, State{}, nil
	t.Writer, t.Violations, t.sequences = nil, 0, t.sequences[:0]
}
