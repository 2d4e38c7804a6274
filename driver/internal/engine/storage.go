package engine

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/views"
)

// storage keeps an engine's state in a file. While any reference to the engine may write, it holds the
// file's lock, and the file belongs to whoever has the engine's turn. Otherwise it follows the
// file, which another process may be writing, and the file belongs to whoever has access.
type storage struct {
	engine *Engine
	file   *dbfile.File
	locked atomic.Bool // changes with access

	access  gate // guards the rest
	writers int  // references that may write
	limits  views.Limits
}

// errOtherFile says that a name has come to lead to another file than the one that the engine writes.
var errOtherFile = errors.New("the file was replaced")

// attach readies the file for one more handle, which has opened it by a path.
func (s *storage) attach(ctx context.Context, config *dsn.Config, path string) error {
	if err := s.access.enter(ctx); err != nil {
		return err
	}
	defer s.leave()
	s.limits = views.Limits{Memory: config.MemoryLimit}
	var err error
	switch {
	case s.writers > 0 && s.file.IsAt(path):
		s.file.AddName(path)
	case s.writers > 0 || s.file.Path() != path:
		err = errOtherFile
	case config.Mode == dsn.ReadOnly:
		err = s.file.Read(s.accept(ctx))
	default:
		err = s.file.Lock(config.Mode == dsn.Create, s.accept(ctx))
	}
	if err == nil && config.Mode != dsn.ReadOnly {
		s.writers++
		s.locked.Store(true)
	}
	return err
}

// leave gives up access. A process that only follows the file holds no version while it reads none, so that it keeps no
// writer from using old space again.
func (s *storage) leave() {
	if v := s.engine.state.Load().version; s.writers == 0 && v != nil && v.pins.Load() == 1 {
		v.stored.Release()
	}
	s.access.leave()
}

// rest is called when a follower's last reader of a version has ended. Whoever has access now will look as it leaves.
func (s *storage) rest(v *version) {
	if v == s.engine.state.Load().version && s.access.tryEnter() {
		s.leave()
	}
}

// addWriter counts one more reference that may write, beside one that there is.
func (s *storage) addWriter() {
	s.access.mustEnter()
	defer s.leave()
	s.writers++
}

// dropWriter leaves the file to other processes once no reference may write.
func (s *storage) dropWriter() error {
	s.access.mustEnter()
	defer s.leave()
	s.writers--
	if s.writers > 0 {
		return nil
	}
	defer s.locked.Store(false)
	return errors.Join(s.engine.settle(s.limits), s.file.Unlock())
}

// follow takes in what another process has committed, and pins the result.
func (s *storage) follow(ctx context.Context) (*State, error) {
	if err := s.access.enter(ctx); err != nil {
		return nil, err
	}
	defer s.leave()
	if s.writers == 0 {
		if err := s.file.Read(s.accept(ctx)); err != nil {
			return nil, err
		}
	}
	return s.engine.pinState(), nil
}

// accept returns what makes each update that is read from the file the engine's state.
func (s *storage) accept(ctx context.Context) func(dbfile.Update) error {
	return func(u dbfile.Update) (err error) {
		defer fault.Catch(fault.Trap(), &err) // a panic that went on would leave the file locked
		e := s.engine
		old := e.state.Load()
		next := old
		if u.Restart {
			// Until the update is accepted, the stored version is not this one's to close.
			v := s.newVersion(nil, s.limits.Memory)
			defer v.unpin()
			next, err = restart(ctx, u, v, old.Catalog, s.limits)
		}
		if err == nil {
			next, err = replay(ctx, next, u.Records, s.limits)
		}
		if err != nil {
			return err
		}
		if u.Restart {
			next.version.stored = u.Version
			e.automatic.ledger.Reset(next.wishes())
		}
		next.commits, next.Origin = old.commits+1, u.Origin
		e.setState(next)
		return nil
	}
}

// restart returns the state that an update begins with.
func restart(ctx context.Context, u dbfile.Update, v *version, known *catalog.Catalog, limits views.Limits) (*State, error) {
	switch {
	case u.Version != nil:
		return load(ctx, u.Version.Manifest, v, v.mem, known, limits)
	case u.Format1 != nil:
		return reshape(ctx, emptyState(known.Shelf(), v, v.mem), u.Format1.Schema, u.Format1.Tables.In(v.mem), limits)
	}
	return emptyState(known.Shelf(), v, v.mem), nil
}

// Backup writes what the transaction sees to a new file. The transaction has read, and not written.
func (t *Tx) Backup(ctx context.Context, files vfs.FS, path string) error {
	mem := spill.New(t.settings.MemoryLimit)
	defer mem.Release()
	return dbfile.Backup(ctx, files, path, dbfile.Origin{}, func(medium segment.Medium) (segment.Manifest, error) {
		tidy, err := t.Store.Vacuum(ctx, mem, t.Limits())
		if err != nil {
			return segment.Manifest{}, err
		}
		return save(t.with(tidy), medium, mem)
	})
}

// Audit reads all segments of the state again, and reports the first that is damaged.
func (s *State) Audit() error {
	if s.version == nil {
		return nil
	}
	return s.version.stored.Audit()
}
