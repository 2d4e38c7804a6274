package replica

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/replica/internal/stream"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
)

// OpenReplica opens the database with a data source name as a replica, and returns once it has caught up with the
// stream. The file may be missing, empty or a replica. It may also be any other copy whose last commit is in the stream,
// such as a former primary's, and is a replica from then on.
//
// A file that is a replica also opens while JetStream cannot be reached, after Config.Timeout.
func OpenReplica(ctx context.Context, conn *nats.Conn, dataSourceName string, config Config) (*Node, error) {
	return openGuarded(ctx, conn, dataSourceName, config, (*Node).beginReplica)
}

func (n *Node) beginReplica(ctx context.Context) error {
	resumes := n.engine.Origin().Replica
	if !resumes {
		if err := n.enlist(ctx); err != nil {
			return err
		}
	}
	n.startFollowing()
	return n.awaitReady(ctx, resumes)
}

func (n *Node) startFollowing() {
	n.removeLeftovers()
	n.worker = start(context.Background(), func(ctx context.Context) {
		_ = n.monitor.retry(ctx, 0, n.newFollower(true).follow) // the monitor has the error
	})
}

// existingView returns a view of a stream that a primary has made. A name that is unknown is most likely mistyped, so
// that is not waited for.
func (n *Node) existingView(ctx context.Context) (view *stream.View, err error) {
	var missing error
	err = n.monitor.retry(ctx, n.config.Timeout, func(ctx context.Context) (err error) {
		view, err = n.stream.View(ctx)
		if errors.Is(err, stream.ErrMissing) {
			missing, err = err, nil
		}
		return err
	})
	return view, errors.Join(missing, err)
}

// enlist makes sure that a file which is no replica holds nothing that the stream lacks, and makes it one.
func (n *Node) enlist(ctx context.Context) error {
	view, err := n.existingView(ctx)
	if err != nil {
		return err
	}
	empty := false
	err = n.reading(ctx, func(s *engine.State) error {
		empty = s.Origin.ID == dbfile.ID{} && s.Header == engine.Header{}
		return nil
	})
	if empty || err != nil {
		return err // the first snapshot makes it a replica
	}
	if err := n.checkDatabase(&view.Head, n.engine.Origin().ID); err != nil {
		return err
	}
	err = n.monitor.retry(ctx, n.config.Timeout, func(ctx context.Context) error { return n.checkInHistory(ctx, view) })
	if err != nil {
		return err
	}
	bookmark, err := n.openBookmark()
	if err != nil {
		return err
	}
	if err := n.newTx().SetReplica(ctx, true); err != nil {
		closeBookmark(bookmark)
		return err
	}
	return bookmark.Remove()
}

// Promote makes a replica the primary. It applies all that the stream holds, and claims the stream, which from then on
// refuses the old primary. Then DB takes writes, under the Node's Config. On a primary it does nothing.
//
// If it fails before the claim, the Node stays a replica. The old primary may have been stopped even so.
func (n *Node) Promote(ctx context.Context) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	if err := n.monitor.end(); err != nil || n.primary.Load() != nil {
		return err
	}
	bookmark, err := n.openBookmark()
	if err != nil {
		return err
	}
	n.worker.stop()
	if err := n.takeOver(ctx, bookmark); err != nil {
		_ = bookmark.Remove() // the next attempt makes a new one
		n.startFollowing()
		return err
	}
	n.lead(bookmark)
	return n.awaitReady(ctx, !n.config.Synchronous)
}

func (n *Node) takeOver(ctx context.Context, bookmark *dbfile.Bookmark) error {
	if err := bookmark.Claim(n.engine.Origin().ID); err != nil {
		return err
	}
	n.monitor.update(func(p *progress) { p.trouble = nil })
	err := n.monitor.retry(ctx, n.config.Timeout, func(ctx context.Context) error { return n.seize(ctx, bookmark.Owner) })
	if err != nil {
		return err
	}
	return n.newTx().SetReplica(context.WithoutCancel(ctx), false)
}

// seize catches up and appends a claim. If another message gets in first, it fences the sender off for the next attempt.
func (n *Node) seize(ctx context.Context, owner uint64) error {
	view, err := n.stream.View(ctx)
	if err != nil {
		return err
	}
	if view.Damage != nil {
		return fmt.Errorf("%w; it may hold the last commits, and deleting it accepts their loss", view.Damage)
	}
	if err := n.newFollower(true).catchUp(ctx, view); err != nil {
		return err
	}
	epoch := nextEpoch(view)
	err = n.appendClaim(ctx, view, epoch, owner)
	if errors.Is(err, stream.ErrConflict) {
		fence := stream.Message{Kind: stream.Fence, Database: n.engine.Origin().ID, Epoch: epoch, Owner: owner}
		err = errors.Join(err, n.stream.AppendFence(ctx, &fence))
	}
	return err
}
