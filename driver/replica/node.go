package replica

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"math"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/replica/internal/stream"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
)

// Node is one copy of a replicated database: a primary or a replica.
type Node struct {
	config Config
	source dsn.Config
	stream *stream.Stream
	db     *sql.DB
	engine *engine.Engine
	// created says that opening has made the file.
	created bool

	monitor  monitor
	reporter *task
	primary  atomic.Pointer[primary] // nil on a replica
	closed   atomic.Bool
	// last is the position at which the Node was closed.
	last atomic.Uint64

	mu     sync.Mutex // guards worker, and orders Promote and Close
	worker *task
}

// newNode opens the database, and starts no work on the stream.
func newNode(ctx context.Context, conn *nats.Conn, name string, config Config) (n *Node, err error) {
	n = &Node{}
	n.config, err = config.withDefaults()
	if err != nil {
		return nil, err
	}
	n.stream, err = stream.New(conn, config.Name, n.config.Timeout)
	if err != nil {
		return nil, err
	}
	connector, err := driver.NewConnector(name)
	if err != nil {
		return nil, err
	}
	n.source, _ = dsn.Parse(name) // the connector has checked it
	if n.source.Memory {
		return nil, errors.New("a replicated database needs a file")
	}
	_, err = os.Stat(n.source.Path)
	n.created = errors.Is(err, fs.ErrNotExist)
	// The driver opens the file first, since it knows the functions that the program has registered.
	n.db = sql.OpenDB(connector)
	err = n.db.PingContext(ctx)
	if err == nil {
		n.engine, err = engine.Open(ctx, &n.source)
	}
	if err != nil {
		return nil, errors.Join(err, n.db.Close())
	}
	if config.Progress != nil {
		n.reporter = start(context.Background(), n.report)
	}
	return n, nil
}

// openGuarded opens a database that this process writes, and calls begin with all its commits under the Node's guard.
func openGuarded(
	ctx context.Context, conn *nats.Conn, name string, config Config, begin func(*Node, context.Context) error,
) (*Node, error) {
	n, err := newNode(ctx, conn, name, config)
	if err != nil {
		return nil, err
	}
	if n.source.Mode == dsn.ReadOnly {
		return nil, n.abandon(errors.New("a primary or a replica writes its file, so it cannot have mode=ro"))
	}
	if err := n.engine.SetGuard(guard{n}); err != nil {
		return nil, n.abandon(err)
	}
	if err := begin(n, ctx); err != nil {
		n.worker.stop()
		_ = n.engine.SetGuard(nil) // it cannot fail
		return nil, n.abandon(err)
	}
	return n, nil
}

// abandon undoes an opening that has failed with some error, and returns that.
func (n *Node) abandon(err error) error {
	path, unused := n.engine.Path(), n.created && n.engine.Origin() == dbfile.Origin{}
	_ = n.release() // the first error says more
	if unused {
		_ = os.Remove(path) // an empty file does no harm
	}
	return err
}

func (n *Node) report(ctx context.Context) {
	for stream.Pause(ctx, time.Second/5) == nil {
		n.config.Progress(n.Status())
	}
}

// newTx returns a transaction for the Node's own work, which waits for the writer as long as that takes.
func (n *Node) newTx() *engine.Tx {
	settings := n.source.Settings
	settings.BusyTimeout = math.MaxInt32
	return n.engine.NewTx(&settings)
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

// origin returns that of the file, with the commits of another process if that writes it.
func (n *Node) origin(ctx context.Context) (origin dbfile.Origin, err error) {
	err = n.reading(ctx, func(s *engine.State) error {
		origin = s.Origin
		return nil
	})
	return origin, err
}

// DB returns the database. On a replica it refuses writes, until Promote. Close closes it.
func (n *Node) DB() *sql.DB { return n.db }

// Position returns that of the last commit in the file. After a write it is the position to wait for on a replica.
func (n *Node) Position() uint64 {
	if n.source.Mode == dsn.ReadOnly && !n.closed.Load() {
		_, _ = n.origin(context.Background()) // if the file cannot be read, the last known position stands
	}
	return n.knownPosition()
}

// knownPosition is Position without a look at the file. A closed engine has forgotten its own.
func (n *Node) knownPosition() uint64 { return max(n.engine.Origin().Last.Sequence, n.last.Load()) }

// Status returns what the Node knows. It never waits.
func (n *Node) Status() Status {
	p := n.monitor.current()
	s := Status{Position: n.knownPosition(), Stored: p.stored.Sequence, Copied: p.copied, Size: p.size}
	if n.source.Mode == dsn.ReadOnly { // it sends commits without applying them
		s.Position = max(s.Position, s.Stored)
	}
	s.Err = n.monitor.end()
	if s.Err == nil {
		s.Err = p.trouble
	}
	return s
}

// WaitFor returns once a replica's readers see the commit at a position, or once a primary's stream has stored it.
// It fails if the context ends first, or the Node's work does.
func (n *Node) WaitFor(ctx context.Context, position uint64) error {
	return n.monitor.await(ctx, 0, func(p progress) bool {
		if n.primary.Load() == nil {
			return n.knownPosition() >= position
		}
		return p.stored.Sequence >= position
	})
}

// Lag is how far one copy is behind another.
type Lag struct {
	// Commits is the number that it lacks.
	Commits uint64
	// Time is the age of the first of those, by this machine's clock against the primary's. If that one has no record,
	// it is the age of the last commit that the snapshot stands for.
	Time time.Duration
}

// Lag returns how far a replica is behind the stream, for which it asks JetStream. On a primary it returns how far the
// stream is behind the file.
func (n *Node) Lag(ctx context.Context) (Lag, error) {
	if n.closed.Load() {
		return Lag{}, errClosed
	}
	if n.primary.Load() != nil {
		return n.streamLag(ctx)
	}
	view, err := n.stream.View(ctx)
	if err != nil {
		return Lag{}, err
	}
	position, head := n.Position(), view.Head.After.Sequence
	if position >= head {
		return Lag{}, nil
	}
	m, err := view.Seek(ctx, position+1)
	if err != nil {
		return Lag{}, err
	}
	stamps := m.Stamps()
	first := slices.IndexFunc(stamps, func(s dbfile.Stamp) bool { return s.Sequence > position })
	return Lag{head - position, age(stamps[first])}, nil
}

func (n *Node) streamLag(ctx context.Context) (Lag, error) {
	stored := n.monitor.current().stored
	origin, err := n.origin(ctx)
	if err != nil || stored.Sequence >= origin.Last.Sequence {
		return Lag{}, err
	}
	tail := dbfile.NewTail(n.source.Files, n.engine.Path(), origin.ID, stored)
	defer tail.Close()
	first := origin.Last
	if records, _ := tail.Next(stored.Sequence+1, 0); len(records) > 0 {
		first = records[0].Stamp
	}
	return Lag{origin.Last.Sequence - stored.Sequence, age(first)}, nil
}

func age(commit dbfile.Stamp) time.Duration { return max(time.Since(time.Unix(0, commit.Time)), 0) }

// Close closes the database and ends the work. A primary first sends what the stream lacks, unless JetStream fails
// meanwhile. Those commits stay in the file, and are sent after the next start.
func (n *Node) Close() error {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.closed.Load() {
		return nil
	}
	if n.primary.Load() != nil {
		last := n.Position()
		stored := func(p progress) bool { return p.stored.Sequence >= last }
		_ = n.monitor.await(context.Background(), time.Nanosecond, stored) // the first failure ends the wait
	}
	return n.release()
}

func (n *Node) release() error {
	n.worker.stop()
	n.reporter.stop()
	n.monitor.failed(errClosed)
	if p := n.primary.Load(); p != nil {
		closeBookmark(p.bookmark)
	}
	n.last.Store(n.knownPosition())
	n.closed.Store(true)
	return errors.Join(n.db.Close(), n.engine.Release(n.source.Mode))
}
