package replica

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/replica/internal/stream"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// A snapshot passes through a file that has the database's name and one of these.
const (
	snapshotSuffix = "-aplus-snapshot"
	upkeepSuffix   = "-aplus-upload" // for the upkeep, which may work at the same time
)

// upload puts a state into the object store, by way of a file with some suffix.
func (s *session) upload(ctx context.Context, state *engine.State, suffix string) (stream.Snapshot, error) {
	origin := state.Origin
	if origin.ID != s.id {
		return stream.Snapshot{}, s.lacks(s.monitor.current().stored)
	}
	if err := s.syncBeside(); err != nil {
		return stream.Snapshot{}, err
	}
	path := s.engine.Path() + suffix
	// The copy gets the database's access rights from an empty file that it replaces.
	file, err := s.createLikeDatabase(path)
	if err != nil {
		return stream.Snapshot{}, err
	}
	defer os.Remove(path)
	_ = file.Close() // nothing was written
	if err := state.Export(ctx, s.source.Files, path, origin, s.source.MemoryLimit); err != nil {
		return stream.Snapshot{}, err
	}
	file, err = os.Open(path)
	if err != nil {
		return stream.Snapshot{}, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return stream.Snapshot{}, err
	}
	meter, done := s.monitor.meter(info.Size())
	defer done()
	return s.stream.Upload(ctx, origin.Last, io.TeeReader(file, meter))
}

// install replaces the file's content by the snapshot of an announcement.
func (f *follower) install(ctx context.Context, m *stream.Message) error {
	if err := f.checkMessage(m); err != nil {
		return err
	}
	path := f.engine.Path() + snapshotSuffix
	file, err := f.createLikeDatabase(path)
	if err != nil {
		return err
	}
	defer os.Remove(path)
	meter, done := f.monitor.meter(m.Snapshot.Size)
	defer done()
	err = f.stream.Download(ctx, m.Snapshot, io.MultiWriter(file, meter))
	err = errors.Join(err, file.Close())
	if err != nil {
		return err
	}
	origin := dbfile.Origin{ID: m.Database, Last: m.Snapshot.Last, Replica: f.replica}
	if err := f.tx.Install(ctx, path, origin); err != nil {
		return err
	}
	f.monitor.reached(m.After)
	return nil
}

// createLikeDatabase returns an empty file with the database's access rights, in the place of any that a crash has left.
func (n *Node) createLikeDatabase(path string) (*os.File, error) {
	_ = os.Remove(path) // if one stays, creating says so
	return vfs.CreateLike(path, n.engine.Path(), 0o600)
}

// removeLeftovers frees the space of the snapshots that were on their way at a crash.
func (n *Node) removeLeftovers() {
	for _, suffix := range []string{snapshotSuffix, upkeepSuffix} {
		_ = os.Remove(n.engine.Path() + suffix) // there is mostly none
		dbfile.RemoveTemporary(n.source.Files, n.engine.Path()+suffix)
	}
}
