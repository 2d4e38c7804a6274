package engine

import (
	"context"
	"errors"
	"io/fs"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/views"
)

// storage keeps an engine's state in a file. While any reference to the engine may write, it holds the
// file's lock, and the file belongs to the transaction that is the writer. Otherwise it follows the
// file, which another process may be writing, and the file belongs to whoever holds mu.
type storage struct {
	state  *atomic.Pointer[State] // the engine's
	file   *dbfile.File
	schema []byte // the state's, in stored form

	locked atomic.Bool // changes under mu

	mu      sync.Mutex // guards the rest
	writers int        // references that may write
	limits  views.Limits
}

// attach readies the file for one more handle. One that may write waits for the lock while another process has it.
func (s *storage) attach(ctx context.Context, config *dsn.Config, path string) error {
	deadline := time.Now().Add(milliseconds(config.BusyTimeout))
	for {
		err := s.tryAttach(ctx, config, path)
		if !errors.Is(err, vfs.ErrLocked) || !time.Now().Before(deadline) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(5 * time.Millisecond):
		}
	}
}

func (s *storage) tryAttach(ctx context.Context, config *dsn.Config, path string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.limits = views.Limits{Memory: config.MemoryLimit}
	var err error
	switch {
	case s.writers > 0:
		err = checkExists(config.Files, path)
	case config.Mode == dsn.ReadOnly:
		err = s.file.Read(s.derive(ctx))
	default:
		err = s.file.Lock(config.Mode == dsn.Create, s.derive(ctx))
	}
	if err == nil && config.Mode != dsn.ReadOnly {
		s.writers++
		s.locked.Store(true)
	}
	return err
}

// checkExists keeps a new handle from sharing the engine of a deleted file, whose commits nobody could read again.
func checkExists(files vfs.FS, path string) error {
	file, err := files.Open(path, false)
	if errors.Is(err, fs.ErrNotExist) {
		return dbfile.Moved(path)
	} else if err != nil {
		return dbfile.OpenError(err)
	}
	return dbfile.OpenError(file.Close())
}

// addWriter counts one more reference that may write, beside one that there is.
func (s *storage) addWriter() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.writers++
}

// dropWriter leaves the file to other processes once no reference may write.
func (s *storage) dropWriter() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.writers--
	if s.writers > 0 {
		return nil
	}
	defer s.locked.Store(false)
	return s.file.Unlock()
}

// refresh takes in what another process has committed.
func (s *storage) refresh() error {
	if s.locked.Load() {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.writers > 0 {
		return nil
	}
	return s.file.Read(s.derive(context.Background()))
}

// derive returns what makes each step that is read from the file the engine's state.
func (s *storage) derive(ctx context.Context) dbfile.Derive {
	return func(content dbfile.Content, step dbfile.Step) (_ *store.Snapshot, err error) {
		defer func() { // a panic that went on would leave the file locked
			if cause := recover(); cause != nil {
				err = fault.New(fault.Internal, "internal error: %v\n%s", cause, debug.Stack())
			}
		}()
		next, err := restore(ctx, s.state.Load(), content, step, s.limits)
		if err != nil {
			return nil, err
		}
		s.schema = content.Schema
		s.state.Store(next)
		return next.Store.Tables, nil
	}
}

var syncRules = [...]dbfile.Sync{
	dsn.SyncOff: dbfile.SyncNever, dsn.SyncNormal: dbfile.SyncSometimes, dsn.SyncFull: dbfile.SyncAlways,
	dsn.SyncExtra: dbfile.SyncAlways,
}

// commit stores the step from old, the engine's state, to next.
func (s *storage) commit(ctx context.Context, old, next *State, changes *dbfile.Changes, synchronous int) error {
	content := dbfile.Content{Schema: s.schema, Tables: next.Store.Tables}
	if next.Catalog != old.Catalog || next.Header != old.Header {
		content.Schema = encodeSchema(next)
	}
	err := s.file.Commit(ctx, changes, content, syncRules[synchronous])
	if err == nil {
		s.schema = content.Schema
	}
	return err
}

// Backup writes what the transaction sees to a new file. The transaction has read, and not written.
func (t *Tx) Backup(ctx context.Context, files vfs.FS, path string) error {
	return dbfile.Backup(ctx, files, path, dbfile.Content{Schema: encodeSchema(&t.State), Tables: t.Store.Tables})
}

// Checkpoint folds the file's log into its image. It waits for the writer, unless that is the transaction itself.
// The database is in a file, and the caller's reference may write.
func (t *Tx) Checkpoint(ctx context.Context) error {
	if t.Writer == nil {
		if err := t.engine.lock(ctx, t.settings.BusyTimeout); err != nil {
			return err
		}
		defer t.engine.unlock()
	}
	return t.engine.storage.file.Checkpoint(ctx)
}
