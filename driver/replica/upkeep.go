package replica

import (
	"context"
	"errors"
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/replica/internal/stream"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
)

// A snapshot passes through a file that has the database's name and one of these.
const (
	jumpSuffix     = "-aplus-snapshot"
	upkeepSuffix   = "-aplus-upload"
	downloadSuffix = jumpSuffix
)

const (
	// snapshotsKept is how many snapshots a steady trickle of commits gets within the retention.
	snapshotsKept = 4
	// A snapshot is also due once the messages since the last have as many bytes as that, and at least these. So a new
	// replica fetches at most about twice the database, and snapshots take no more space than the stream.
	leastUnsaved = 64 << 20
	// checkInterval is how soon a primary without commits learns that it is deposed.
	checkInterval = time.Second
	// trimInterval is the longest time between two looks at the retention.
	trimInterval = time.Minute
	// strayAge is how long an upload may wait for its announcement before it is taken for what a crash has left.
	strayAge = time.Hour
)

// upkeep is the work of a session that commits do not wait for: it watches the stream, takes snapshots and trims.
type upkeep struct {
	*session
	// wished is the greatest index behind which a replica needs a snapshot.
	wished atomic.Uint64
	// newest is the last announcement, or nil. It is as of the last trim, or of the last time that one seemed due.
	newest    *stream.Message
	trimmedAt time.Time
	// retryAt is when a snapshot that has failed may be tried again.
	retryAt time.Time
}

func (s *session) keepUp(ctx context.Context) {
	u := &upkeep{session: s}
	stop, err := s.stream.OnWish(u.wish)
	if err != nil {
		s.cancel(err)
		return
	}
	defer stop()
	failing := false
	for stream.Pause(ctx, min(checkInterval, s.config.Retention/snapshotsKept)) == nil {
		err := u.step(ctx)
		switch {
		case ctx.Err() != nil:
		case fatal(err):
			s.monitor.failed(err)
			s.cancel(err)
		case err != nil:
			s.monitor.failed(err)
		case failing:
			s.monitor.update(func(p *progress) { p.trouble = nil })
		}
		failing = err != nil
	}
}

func (u *upkeep) wish(index uint64) {
	if index <= u.index.Load() && index > u.wished.Load() {
		u.wished.Store(index)
	}
}

func (u *upkeep) step(ctx context.Context) error {
	sent := u.index.Load()
	view, err := u.stream.View(ctx)
	if errors.Is(err, stream.ErrMissing) {
		u.cancel(err)
	}
	if err != nil {
		return err
	}
	if err := u.checkOwner(view, u.epoch); err != nil {
		return err
	}
	// One more message than is known may be the session's own. Any other difference calls for a new claim.
	if view.Head.Index < sent || view.Damage != nil || view.Last > u.index.Load()+1 {
		u.cancel(errors.New("the stream does not end with the primary's last message"))
		return nil
	}
	if time.Since(u.trimmedAt) >= min(trimInterval, u.config.Retention/snapshotsKept) {
		if err := u.trim(ctx, view); err != nil {
			return err
		}
	}
	return u.snapshotIfDue(ctx, view)
}

func (u *upkeep) trim(ctx context.Context, view *stream.View) error {
	now := time.Now()
	u.trimmedAt, u.newest = now, nil
	if err := view.Trim(ctx, now.Add(-u.config.Retention)); err != nil {
		return err
	}
	if u.monitor.current().trouble != nil {
		return nil // an upload of this session may be waiting for room in the stream
	}
	return view.Sweep(ctx, now.Add(-strayAge))
}

func (u *upkeep) snapshotIfDue(ctx context.Context, view *stream.View) error {
	if u.uploaded.Load() != nil || u.announced.Load() > view.Last {
		return nil // the view lacks the newest
	}
	if view.Head.After == (dbfile.Stamp{}) || time.Now().Before(u.retryAt) || !u.isDue(view) {
		return nil
	}
	all, err := view.Announcements(ctx)
	if err != nil {
		return err
	}
	u.newest = nil
	if len(all) > 0 {
		u.newest = &all[len(all)-1]
	}
	if !u.isDue(view) {
		return nil
	}
	began := time.Now()
	err = u.reading(ctx, func(state *engine.State) error {
		snapshot, err := u.upload(ctx, state, upkeepSuffix)
		if err == nil {
			u.uploaded.Store(&snapshot)
			u.wake()
		}
		return err
	})
	if err != nil { // as on a full disk, where attempts should take only a small part of the time
		u.retryAt = time.Now().Add(10 * time.Since(began))
	}
	return err
}

func (u *upkeep) isDue(view *stream.View) bool {
	newest := u.newest
	switch {
	case newest == nil || newest.Index < view.First || newest.Index <= u.wished.Load():
		return true
	case newest.Snapshot.Last == view.Head.After:
		return false
	}
	old := time.Since(newest.Stored) >= u.config.Retention/snapshotsKept
	return old || u.unsaved.Load() > max(newest.Snapshot.Size, leastUnsaved)
}

// reading gives some work the committed state.
func (n *Node) reading(ctx context.Context, work func(*engine.State) error) (err error) {
	tx := n.newTx()
	defer tx.Rollback()
	defer fault.Catch(fault.Trap(), &err)
	if err := tx.Read(ctx); err != nil {
		return err
	}
	return work(&tx.State)
}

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
	if err := errors.Join(file.Close(), state.Export(ctx, s.source.Files, path, origin, s.source.MemoryLimit)); err != nil {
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
