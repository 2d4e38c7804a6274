package replica

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/replica/internal/stream"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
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
	// strayTimeouts is how many times Config.Timeout an upload must have lain still to count as left by a crash.
	strayTimeouts = 10
)

// upkeep is the work of a session that commits do not wait for: it watches the stream, takes snapshots and trims.
type upkeep struct {
	*session
	// wished is the greatest index behind which a replica needs a snapshot.
	wished atomic.Uint64
	// grantedAt is when the last wish was granted, and wishPause how long the next has to wait after that.
	grantedAt time.Time
	wishPause time.Duration

	trimmedAt, sweptAt time.Time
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
	for stream.Pause(ctx, max(min(checkInterval, s.config.Retention/snapshotsKept), sendInterval)) == nil {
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
	return errors.Join(u.tidy(ctx, view), u.snapshotIfDue(ctx, view))
}

// tidy removes what the retention has let go, and what crashes have left, if it is time to.
func (u *upkeep) tidy(ctx context.Context, view *stream.View) error {
	now := time.Now()
	if now.Sub(u.trimmedAt) >= min(trimInterval, u.config.Retention/snapshotsKept) {
		u.trimmedAt = now
		if err := view.Trim(ctx, now.Add(-u.config.Retention)); err != nil {
			return err
		}
	}
	strayAge := strayTimeouts * u.config.Timeout
	if now.Sub(u.sweptAt) < strayAge || !u.allAnnounced(view) {
		return nil
	}
	u.sweptAt = now
	return view.Sweep(ctx, now.Add(-strayAge))
}

// allAnnounced reports whether a view has the announcement of each upload that the session has completed.
func (u *upkeep) allAnnounced(view *stream.View) bool {
	return u.uploaded.Load() == nil && !u.jumping.Load() && u.announced.Load() <= view.Head.Index
}

func (u *upkeep) snapshotIfDue(ctx context.Context, view *stream.View) error {
	if !u.allAnnounced(view) || view.Head.After == (dbfile.Stamp{}) || time.Now().Before(u.retryAt) {
		return nil
	}
	newest, err := view.Newest(ctx)
	if err != nil {
		return err
	}
	if !u.isDue(view, newest) {
		granted := u.grantWish(newest)
		if !granted {
			return nil
		}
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

func (u *upkeep) isDue(view *stream.View, newest *stream.Message) bool {
	switch {
	case newest == nil:
		return true
	case newest.Snapshot.Last == view.Head.After:
		return false
	}
	old := time.Since(newest.Stored) >= u.config.Retention/snapshotsKept
	return old || u.unsaved.Load() > max(newest.Snapshot.Size, leastUnsaved)
}

// grantWish reports whether a replica gets the snapshot that it needs now. The pause between such snapshots doubles
// while wishes keep coming, so that a replica which can use none does not fill the object store.
func (u *upkeep) grantWish(newest *stream.Message) bool {
	waited := time.Since(u.grantedAt)
	if newest.Index > u.wished.Load() || waited < u.wishPause {
		return false
	}
	if waited > 2*u.wishPause+time.Minute {
		u.wishPause = 0
	}
	u.grantedAt, u.wishPause = time.Now(), min(max(2*u.wishPause, checkInterval), time.Hour)
	return true
}
