package replica

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/replica/internal/stream"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
)

// Point is a point in a database's history. The zero Point is its newest commit.
type Point struct {
	set      bool
	position uint64
	time     time.Time // zero for a position
}

// AtPosition returns the point just after the commit at a position.
func AtPosition(position uint64) Point { return Point{set: true, position: position} }

// AtTime returns the point just after the last commit that was made up to a time, by the primary's clock.
func AtTime(t time.Time) Point {
	if t.IsZero() {
		t = t.Add(1)
	}
	return Point{set: true, time: t.UTC()}
}

// includes reports whether a commit comes before the point.
func (p Point) includes(commit dbfile.Stamp) bool {
	if !p.time.IsZero() {
		return !time.Unix(0, commit.Time).After(p.time)
	}
	return !p.set || commit.Sequence <= p.position
}

func describe(commit dbfile.Stamp) string {
	return fmt.Sprintf("position %d (%s)", commit.Sequence, time.Unix(0, commit.Time).UTC().Format(time.RFC3339Nano))
}

// workSuffix ends the name of the file in which a restore applies the commits.
const workSuffix = "-aplus-restore"

// Restore writes the database as it was at a point to a file that is missing or empty, and returns the position.
// The file appears whole or not at all, and takes writes like any other.
//
// With the zero Point the file is a copy of the database, which can become a replica and be promoted. With any other it
// is a new database, and needs a name of its own to be replicated.
func Restore(ctx context.Context, conn *nats.Conn, path string, config Config, point Point) (position uint64, err error) {
	if info, err := os.Stat(path); err == nil && (info.Size() > 0 || !info.Mode().IsRegular()) {
		return 0, fmt.Errorf("%s exists already, and a restore writes only a new file", path)
	}
	n, err := newNode(ctx, conn, fileName(path+workSuffix), config)
	if err != nil {
		return 0, err
	}
	if !n.created { // a crash has left it, since nobody has it locked
		err = errors.Join(n.release(), os.Remove(path+workSuffix))
		if err != nil {
			return 0, err
		}
		return Restore(ctx, conn, path, config, point)
	}
	defer func() { err = errors.Join(err, n.release(), os.Remove(path+workSuffix)) }()
	if err := n.rebuild(ctx, point); err != nil {
		return 0, err
	}
	err = n.reading(ctx, func(s *engine.State) error {
		origin := dbfile.Origin{Last: s.Origin.Last}
		if !point.set {
			origin.ID = s.Origin.ID
		}
		position = origin.Last.Sequence
		return s.Export(ctx, n.source.Files, path, origin, n.source.MemoryLimit)
	})
	return position, err
}

// rebuild brings the Node's empty file to a point.
func (n *Node) rebuild(ctx context.Context, point Point) error {
	view, err := n.existingView(ctx)
	if err != nil {
		return err
	}
	head := view.Head.After
	switch {
	case point.set && point.time.IsZero() && point.position > head.Sequence:
		return fmt.Errorf("there is no position %d: the newest is %d", point.position, head.Sequence)
	case view.Damage != nil && point.includes(earliestAfter(head)):
		return fmt.Errorf("%w; the newest commit that can be restored is at %s", view.Damage, describe(head))
	}
	f := n.newFollower(true)
	f.wanted = point.includes
	var impossible error
	err = n.monitor.retry(ctx, n.config.Timeout, func(ctx context.Context) error {
		err := f.restore(ctx, view)
		if errors.Is(err, errUnreachable) || errors.Is(err, stream.ErrDamaged) {
			impossible, err = err, nil
		}
		return err
	})
	return errors.Join(impossible, err)
}

// earliestAfter returns the least stamp that the commit after one can have.
func earliestAfter(commit dbfile.Stamp) dbfile.Stamp {
	return dbfile.Stamp{Sequence: commit.Sequence + 1, Time: commit.Time + 1}
}

var errUnreachable = errors.New("that point cannot be restored")

// restore applies all wanted commits of a view, from the last snapshot that holds no others.
func (f *follower) restore(ctx context.Context, view *stream.View) error {
	all, err := view.Announcements(ctx)
	if err != nil {
		return err
	}
	if len(all) == 0 {
		return fmt.Errorf("%w: the stream has no snapshot yet", errUnreachable)
	}
	if f.engine.Origin().Last == (dbfile.Stamp{}) {
		tooEarly := fmt.Errorf("%w: the oldest is %s", errUnreachable, describe(all[0].Snapshot.Last))
		if err := f.installLast(ctx, all, f.wanted, tooEarly); err != nil {
			return err
		}
	}
	err = f.read(ctx, view, view.Head.Index)
	last := f.engine.Origin().Last
	if errors.Is(err, errUnwanted) || !f.wanted(earliestAfter(last)) {
		return nil
	}
	if !errors.Is(err, errGap) && !errors.Is(err, errStrayed) {
		return err
	}
	err = fmt.Errorf("%w: the stream has no records after %s", errUnreachable, describe(last))
	for _, m := range all {
		if !f.wanted(m.Snapshot.Last) {
			return fmt.Errorf("%w, and goes on from a snapshot at %s", err, describe(m.Snapshot.Last))
		}
	}
	return err
}
