package engine

import (
	"context"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/spill"
)

// This file moves content between copies of a database: as records, or whole. None of it asks the Guard.

// Origin returns that of the committed state. In a process that only reads, that is as of its last transaction.
func (e *Engine) Origin() dbfile.Origin { return e.state.Load().Origin }

// Export writes the state to a new file that has some origin. With the zero Origin it is a new database.
// The state is pinned.
func (s *State) Export(ctx context.Context, files vfs.FS, path string, origin dbfile.Origin, memoryLimit int64) error {
	scratch := spill.New(memoryLimit)
	defer scratch.Release()
	return dbfile.Backup(ctx, files, path, origin, func(medium segment.Medium) (segment.Manifest, error) {
		return save(s, medium, scratch)
	})
}

// alone runs some work as the writer. The transaction is idle before and after.
func (t *Tx) alone(ctx context.Context, work func() error) (err error) {
	defer t.Rollback()
	defer fault.Catch(fault.Trap(), &err)
	if err := t.becomeWriter(ctx); err != nil {
		return err
	}
	err = work()
	if err != nil {
		_ = t.engine.mend(t.Limits()) // if it cannot be done now, the next commit or closing does it
	}
	return err
}

// Apply commits the records of another copy, which follow on the commit with a stamp. Readers see all of them at once.
// If that is no longer the last commit, the error is dbfile.ErrForeign.
func (t *Tx) Apply(ctx context.Context, after dbfile.Stamp, records []dbfile.Record) error {
	return t.alone(ctx, func() error {
		e, origin := t.engine, t.Origin
		if origin.Last != after {
			return dbfile.ErrForeign
		}
		if !e.storage.file.Appendable() {
			return fault.New(fault.IO, "disk I/O error: an earlier write to the file has failed")
		}
		next, err := replay(ctx, &t.State, records, t.Limits())
		if err != nil {
			return err
		}
		t.State = *next
		if err := t.settleLists(ctx); err != nil {
			return err
		}
		origin.Last = records[len(records)-1].Stamp
		t.commits, t.Origin = t.begun.commits+1, origin
		// What a power cut takes from the log is fetched again.
		c := commit{next: new(t.State), sync: dbfile.SyncNever, limits: t.Limits()}
		c.costly = costsReaders(&t.begun, c.next)
		for _, r := range records {
			c.costly = c.costly || len(r.Body) > largestRecordLimit
		}
		if err := e.log(ctx, &c, records...); err != nil {
			return err
		}
		e.compactIfDue(c.limits)
		return nil
	})
}

// Install replaces the content by that of a file which Export has written, and whose origin has some ID and stamp.
// Transactions that are under way keep their snapshots. The result is a replica if the origin says so.
func (t *Tx) Install(ctx context.Context, path string, origin dbfile.Origin) error {
	return t.alone(ctx, func() error {
		e := t.engine
		v := e.storage.newVersion(nil, t.settings.MemoryLimit)
		defer v.unpin()
		source := dbfile.New(e.name.files, path)
		defer source.Close()
		var next *State
		err := source.Read(func(u dbfile.Update) (err error) {
			if u.Origin.ID != origin.ID || u.Origin.Last != origin.Last || len(u.Records) > 0 {
				return fault.Damaged("the snapshot is not that of position %d", origin.Last.Sequence)
			}
			next, err = restart(ctx, u, v, t.Catalog, t.Limits())
			if err == nil {
				v.stored = u.Version
			}
			return err
		})
		if err != nil {
			return err
		}
		next.commits, next.Origin = t.commits+1, origin
		if err := e.checkpoint(ctx, next, dbfile.Plan{Commit: true, Anew: true}, t.Limits()); err != nil {
			return err
		}
		e.automatic.ledger.Reset(next.wishes())
		return nil
	})
}

// SetReplica makes the file a replica, or one that takes writes, durably. One that has no origin yet gets one.
func (t *Tx) SetReplica(ctx context.Context, replica bool) error {
	return t.alone(ctx, func() error {
		if t.Origin.Replica == replica && t.Origin.ID != (dbfile.ID{}) {
			return nil
		}
		t.Origin.Replica = replica
		return t.engine.checkpoint(ctx, new(t.State), dbfile.Plan{}, t.Limits())
	})
}
