package engine

import (
	"context"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/views"
)

// changes collects what a transaction does to the tables. Copying it marks a point, to which assigning the copy goes
// back.
type changes struct {
	data []byte
	// unlogged says that they are too many for a record, so that the commit is a checkpoint.
	unlogged bool
	// large says that they would be, if the log were not kept for a stream.
	large    bool
	vacuumed bool
	// removed says that content has gone under secure_delete since the last vacuum, and erases that any has at all.
	removed, erases bool
}

// A commit is logged if it takes at most a quarter of the tables' bytes, within these bounds. Beyond that, writing
// segments at once is cheaper than writing a record and applying it again in the background.
const (
	smallestRecordLimit = 64 << 10
	largestRecordLimit  = 16 << 20
)

// LargestRecord bounds the changes of a record in a log that is kept for a stream. There the alternative is to send
// the whole database, so only the memory for the record counts.
const LargestRecord = 256 << 20

// keptBytes is the size up to which a buffer for records is kept for the next commit.
const keptBytes = 64 << 10

// reset forgets the changes, and keeps their memory unless it is much.
func (c *changes) reset() {
	*c = changes{data: c.data[:0]}
	if cap(c.data) > keptBytes {
		c.data = nil
	}
}

// note adds the step from old to next, which a store.Writer made from it.
func (c *changes) note(old, next *store.Snapshot, e *Engine) {
	if c.unlogged || old == next {
		return
	}
	data, fits := store.AppendChanges(c.data, old, next, smallestRecordLimit)
	if !fits && !c.large {
		data, fits = store.AppendChanges(c.data, old, next, int(min(size(old)/4, largestRecordLimit)))
		c.large = !fits && e.keepsLog()
	}
	if !fits && c.large {
		data, fits = store.AppendChanges(c.data, old, next, LargestRecord)
	}
	c.data, c.unlogged = data, !fits
}

// size returns about the bytes of some tables.
func size(tables *store.Snapshot) (bytes int64) {
	for _, t := range tables.Tables() {
		bytes += t.Bytes() + int64(t.Count())
	}
	return bytes
}

// recordsCommits reports whether a transaction has to note its changes. The caller has the turn.
func (e *Engine) recordsCommits() bool { return e.storage != nil || e.compaction.follows() }

var syncRules = [...]dbfile.Sync{
	dsn.SyncOff: dbfile.SyncNever, dsn.SyncNormal: dbfile.SyncSometimes, dsn.SyncFull: dbfile.SyncAlways,
	dsn.SyncExtra: dbfile.SyncAlways,
}

// commit is a transaction that is ready to be published.
type commit struct {
	next *State
	// record leads to next. It has no body if the commit is a checkpoint instead.
	record dbfile.Record
	// costly says that a checkpoint should follow the record at once, so that readers of the file need not replay it.
	costly   bool
	vacuumed bool
	sync     dbfile.Sync
	limits   views.Limits
}

// publish makes next the committed state; c leads there from the present one. The caller is the writer.
// If it fails, the content stays what it was. ctx can only cancel a checkpoint.
func (e *Engine) publish(ctx context.Context, next *State, c *changes, settings *dsn.Settings) error {
	old, limits := e.state.Load(), views.Limits{Memory: settings.MemoryLimit}
	next.commits, next.Origin = old.commits+1, old.Origin
	if e.storage == nil {
		e.publishInMemory(old, next, c)
		e.compactIfDue(limits)
		return nil
	}
	ready := commit{next: next, vacuumed: c.vacuumed, sync: syncRules[settings.Synchronous], limits: limits}
	ready.costly = c.large || costsReaders(old, next)
	if !c.unlogged && e.storage.file.Appendable() && (!ready.costly || e.keepsLog()) {
		ready.record.Body = e.encodeRecord(old, next, c)
		if ready.record.Body == nil {
			e.setState(next)
			e.compactIfDue(limits)
			return nil
		}
	}
	next.Origin.Last = old.Origin.Last.Next()
	ready.record.Stamp = next.Origin.Last
	if guard := e.guard.Load(); guard != nil {
		return e.storeGuarded(ctx, *guard, ready)
	}
	return e.store(ctx, &ready)
}

func (e *Engine) publishInMemory(old, next *State, c *changes) {
	if c.unlogged {
		e.stopCompaction()
	}
	e.setState(next)
	if !e.compaction.follows() {
		return
	}
	if body := e.encodeRecord(old, next, c); body != nil {
		e.compaction.tell(body)
	}
}

// store writes a commit to the file, and makes its state the committed one.
func (e *Engine) store(ctx context.Context, c *commit) (err error) {
	if c.record.Body == nil {
		err = e.checkpoint(ctx, c.next, dbfile.Plan{Commit: true, Anew: c.vacuumed}, c.limits)
	} else {
		err = e.log(ctx, c, c.record)
	}
	if err != nil {
		_ = e.mend(c.limits) // if it cannot be done now, the next commit or closing does it
		return err
	}
	e.compactIfDue(c.limits)
	return nil
}

// costsReaders reports whether a commit changes the schema of a database that is not small. Whoever read it in the log
// would have to build its indexes too.
func costsReaders(old, next *State) bool {
	const smallDatabase = 256 << 10 // bytes
	return next.Catalog != old.Catalog && size(next.Store.Tables) > smallDatabase
}

// encodeRecord returns the body of a commit's record, which is good until the next call, or nil if nothing has changed.
func (e *Engine) encodeRecord(old, next *State, c *changes) []byte {
	var schema []byte
	if next.Catalog != old.Catalog || next.Header != old.Header {
		schema = encodeSchema(next)
	}
	if len(schema)+len(c.data) == 0 {
		return nil
	}
	body := append(wire.AppendString(e.record[:0], schema), c.data...)
	if cap(body) <= keptBytes {
		e.record = body
	}
	return body
}

// log publishes a commit's state by the records that lead to it.
func (e *Engine) log(ctx context.Context, c *commit, records ...dbfile.Record) error {
	if err := e.storage.file.Append(c.sync, records...); err != nil {
		return err
	}
	e.setState(c.next)
	if !c.costly {
		for _, r := range records {
			e.compaction.tell(r.Body)
		}
		return nil
	}
	// The commit stands whatever becomes of this.
	if e.checkpointCurrent(ctx, dbfile.Plan{}, c.limits) != nil {
		_ = e.mend(c.limits)
	}
	return nil
}

// replay returns the state after some commits.
func replay(ctx context.Context, s *State, records []dbfile.Record, limits views.Limits) (*State, error) {
	var schema []byte
	w, reshaped := s.Store.Tables.Edit(), false
	for _, record := range records {
		r := wire.NewReader(record.Body)
		if text := r.Text(); text != "" {
			schema = []byte(text)
			w.DropComputedIndexes()
		}
		reshaped = w.Replay(r) || reshaped
		if err := r.Err(); err != nil {
			return nil, fault.Damaged("a record of the log: %v", err)
		}
	}
	if schema == nil && reshaped {
		schema = encodeSchema(s)
	}
	if schema != nil {
		return reshape(ctx, s, schema, w.Snapshot(), limits)
	}
	indexed, err := s.Store.Advance(ctx, w.Snapshot(), limits)
	return s.with(indexed), err
}

// with returns the state with another store.
func (s *State) with(store *views.Store) *State {
	next := *s
	next.Store = store
	return &next
}

// wishes returns those that the state's automatic lists meet.
func (s *State) wishes() []views.Wish {
	if s.Store.Design == nil {
		return nil
	}
	return s.Store.Design.Wishes
}
