package replica

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/replica/internal/stream"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
)

// OpenPrimary opens the database with a data source name, and replicates it. The first time, it creates the stream, and
// returns once that has a snapshot. Later the file must be the one that was last the primary.
//
// An asynchronous primary that has run before also opens while JetStream cannot be reached, after Config.Timeout.
func OpenPrimary(ctx context.Context, conn *nats.Conn, dataSourceName string, config Config) (*Node, error) {
	return openGuarded(ctx, conn, dataSourceName, config, (*Node).beginPrimary)
}

// Replicate is an asynchronous OpenPrimary for a file that another process writes, or that nobody does just now. It
// only reads the file, and so does its DB. If the file is empty, it waits for the first commit.
func Replicate(ctx context.Context, conn *nats.Conn, path string, config Config) (*Node, error) {
	if config.Synchronous {
		return nil, errors.New("only the process that writes a database can replicate it synchronously")
	}
	n, err := newNode(ctx, conn, fileName(path)+"?mode=ro", config)
	if err != nil {
		return nil, err
	}
	err = n.awaitFirstCommit(ctx)
	if err == nil {
		err = n.beginPrimary(ctx)
	}
	if err != nil {
		return nil, n.abandon(err)
	}
	return n, nil
}

// fileName returns the data source name of a path, whatever characters that has.
func fileName(path string) string {
	return "file:" + strings.ReplaceAll(url.QueryEscape(path), "+", "%20")
}

func (n *Node) awaitFirstCommit(ctx context.Context) error {
	for {
		err := n.reading(ctx, func(s *engine.State) error {
			if s.Origin.ID == (dbfile.ID{}) && s.Header != (engine.Header{}) {
				return fmt.Errorf("%s has format 1, which cannot be replicated; any commit or PRAGMA wal_checkpoint "+
					"by this version of aplus converts it", n.engine.Path())
			}
			return nil
		})
		if err != nil || n.engine.Origin().ID != (dbfile.ID{}) {
			n.monitor.reached(dbfile.Stamp{})
			return err
		}
		n.monitor.failed(errors.New("the database is empty, and has yet to get its first commit"))
		if err := stream.Pause(ctx, 50*time.Millisecond); err != nil {
			return err
		}
	}
}

// primary is the part of a Node that writes the stream. It works in sessions, each of which begins with a claim and
// ends with the first failure.
type primary struct {
	*Node
	id dbfile.ID
	// These belong to the worker.
	bookmark *dbfile.Bookmark
	epoch    uint64 // 0 before the first claim

	// owner is the bookmark's, for other goroutines.
	owner atomic.Uint64
	// session is the one that synchronous commits go through, once it has caught up.
	session atomic.Pointer[session]
	// committed has a token if the worker should look for something to send.
	committed chan struct{}
}

func (n *Node) beginPrimary(ctx context.Context) error {
	if n.engine.Origin().Replica {
		return fmt.Errorf("%w: %s is a replica; promote it first", ErrDeposed, n.engine.Path())
	}
	if err := n.giveIdentity(ctx); err != nil {
		return err
	}
	bookmark, err := n.openBookmark()
	if err != nil {
		return err
	}
	resumes := bookmark.Owner != 0 && !n.config.Synchronous
	n.lead(bookmark)
	return n.awaitReady(ctx, resumes)
}

// giveIdentity makes a file that is empty or of format 1 a database with an ID, unless the name is taken.
func (n *Node) giveIdentity(ctx context.Context) error {
	if n.engine.Origin().ID != (dbfile.ID{}) {
		return nil
	}
	err := n.monitor.retry(ctx, n.config.Timeout, func(ctx context.Context) error {
		view, err := n.stream.View(ctx)
		if errors.Is(err, stream.ErrMissing) {
			return nil
		}
		if err != nil {
			return err
		}
		return n.checkDatabase(&view.Head, dbfile.ID{})
	})
	if err != nil {
		return err
	}
	return n.newTx().SetReplica(ctx, false)
}

func (n *Node) openBookmark() (*dbfile.Bookmark, error) {
	return dbfile.OpenBookmark(n.source.Files, n.engine.Path(), n.engine.Origin().ID)
}

// lead starts the work of a primary.
func (n *Node) lead(bookmark *dbfile.Bookmark) {
	p := &primary{Node: n, id: n.engine.Origin().ID, bookmark: bookmark, committed: make(chan struct{}, 1)}
	p.owner.Store(bookmark.Owner)
	n.monitor.update(func(p *progress) { p.ready, p.trouble = false, nil })
	n.primary.Store(p)
	n.removeLeftovers()
	n.worker = start(context.Background(), func(ctx context.Context) {
		_ = n.monitor.retry(ctx, 0, p.serve) // the monitor has the error
	})
}

// awaitReady waits for the work to start well. A Node that resumes can serve without the stream, so for it only a fatal
// error is one.
func (n *Node) awaitReady(ctx context.Context, resumes bool) error {
	err := n.monitor.await(ctx, n.config.Timeout, func(p progress) bool { return p.ready })
	if resumes && ctx.Err() == nil && !fatal(err) {
		return nil
	}
	return err
}

// closeBookmark removes one that was only just created.
func closeBookmark(b *dbfile.Bookmark) {
	if b.Owner == 0 {
		_ = b.Remove() // one without an owner has no effect
	} else {
		b.Close()
	}
}

func (p *primary) wake() {
	select {
	case p.committed <- struct{}{}:
	default:
	}
}

// usable returns the session for a synchronous commit, or nil.
func (p *primary) usable() *session {
	if s := p.session.Load(); s != nil && s.ctx.Err() == nil {
		return s
	}
	return nil
}

// beside reports whether another process writes the file.
func (p *primary) beside() bool { return p.source.Mode == dsn.ReadOnly }

// claim makes sure that the stream is this file's, and appends a Claim. Once that is stored, no earlier message can
// still arrive, so the outcome of all of them is settled. It returns the stream as it was just before.
func (p *primary) claim(ctx context.Context) (*stream.View, error) {
	if err := p.stream.Create(ctx, p.config.Copies); err != nil {
		return nil, err
	}
	view, err := p.stream.View(ctx)
	if err != nil {
		return nil, err
	}
	if err := p.checkOwner(view, p.epoch); err != nil {
		return nil, err
	}
	if err := p.reconcile(ctx, view); err != nil {
		return nil, err
	}
	if p.bookmark.Owner == 0 {
		if err := p.bookmark.Claim(p.id); err != nil {
			return nil, err
		}
		p.owner.Store(p.bookmark.Owner)
	}
	epoch := p.epoch
	if epoch == 0 {
		epoch = nextEpoch(view)
	}
	if err := p.appendClaim(ctx, view, epoch, p.bookmark.Owner); err != nil {
		return nil, err
	}
	p.epoch = epoch
	return view, nil
}

func nextEpoch(view *stream.View) uint64 { return max(view.Head.Epoch, view.Fence) + 1 }

func (n *Node) appendClaim(ctx context.Context, view *stream.View, epoch, owner uint64) error {
	_, err := n.stream.Append(ctx, view.Last, &stream.Message{
		Kind: stream.Claim, Database: n.engine.Origin().ID, Epoch: epoch, Owner: owner,
		Before: view.Head.After, After: view.Head.After, Nonce: rand.Int64(),
	})
	return err
}

// checkDatabase fails if a message is of another database than that with an ID. The zero message is of any.
func (n *Node) checkDatabase(m *stream.Message, id dbfile.ID) error {
	if m.Kind != 0 && m.Database != id {
		return fmt.Errorf("%w: %s is not the one that JetStream has as %s",
			ErrOtherDatabase, n.engine.Path(), n.config.Name)
	}
	return nil
}

// checkOwner fails unless the stream is empty or this primary's, which has some epoch or is starting with 0.
func (p *primary) checkOwner(view *stream.View, epoch uint64) error {
	head := &view.Head
	if err := p.checkDatabase(head, p.id); err != nil {
		return err
	}
	latest := max(head.Epoch, view.Fence)
	switch {
	case head.Kind != 0 && p.owner.Load() == 0:
		return fmt.Errorf("%w: another copy has the stream of %s; promote this one to take over",
			ErrDeposed, p.config.Name)
	case head.Kind != 0 && head.Owner != p.owner.Load(), epoch != 0 && latest > epoch:
		return fmt.Errorf("%w: another copy has taken over the stream of %s, in epoch %d",
			ErrDeposed, p.config.Name, latest)
	}
	return nil
}

// lookForSuccessor ends the Node's work if another primary has taken over.
func (p *primary) lookForSuccessor(ctx context.Context, epoch uint64) {
	view, err := p.stream.View(ctx)
	if err == nil {
		err = p.checkOwner(view, epoch)
	}
	if fatal(err) {
		p.monitor.failed(err)
	}
}

// reconcile makes sure that the file has the stream's last commit. It may lack some after a crash: a synchronous one
// that was not yet written, or asynchronous ones that were not yet synced.
func (p *primary) reconcile(ctx context.Context, view *stream.View) error {
	origin, err := p.origin(ctx)
	head := view.Head.After
	switch {
	case err != nil || head == origin.Last || head == dbfile.Stamp{}:
		return err
	case head.Sequence > origin.Last.Sequence && !p.beside():
		if err := p.checkInHistory(ctx, view); err != nil {
			return err
		}
		return p.newFollower(false).catchUp(ctx, view)
	case head.Sequence >= origin.Last.Sequence:
		return p.lacks(head)
	}
	tail := p.newTail(head)
	defer tail.Close()
	_, err = tail.Next(head.Sequence, 0)
	if errors.Is(err, dbfile.ErrForeign) {
		return p.lacks(head)
	}
	if errors.Is(err, dbfile.ErrGap) {
		return nil // a snapshot will replace the whole content
	}
	return err
}

func (p *primary) newTail(after dbfile.Stamp) *dbfile.Tail {
	return dbfile.NewTail(p.source.Files, p.engine.Path(), p.id, after)
}

func (p *primary) lacks(commit dbfile.Stamp) error {
	return fmt.Errorf("%w: %s lacks the stream's commit at position %d", ErrDiverged, p.engine.Path(), commit.Sequence)
}

// checkInHistory fails unless the stream shows the file's last commit.
func (n *Node) checkInHistory(ctx context.Context, view *stream.View) error {
	last := n.engine.Origin().Last
	holds, err := view.Holds(ctx, last)
	if holds || err != nil {
		return err
	}
	return fmt.Errorf("%w: the last commit of %s, at position %d, is not in the stream; move the file away to start over",
		ErrDiverged, n.engine.Path(), last.Sequence)
}
