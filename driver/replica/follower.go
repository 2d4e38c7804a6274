package replica

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/replica/internal/stream"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
)

// follower brings a file up to the stream. All that it needs to resume is the file's last commit, so it keeps nothing
// else, and any failure is mended by starting again. It belongs to one goroutine at a time.
type follower struct {
	*Node
	tx *engine.Tx
	// replica says that the file is one. Only then may content be dropped that the stream does not have.
	replica bool
	// wanted reports whether a commit is to be applied. It is false for all commits after some.
	wanted func(dbfile.Stamp) bool

	// batch holds the records that lead from the file's last commit, which is applied, to that which is taken.
	applied, taken dbfile.Stamp
	batch          []dbfile.Record
	batchBytes     int
	joiner         stream.Joiner
	// grace adds to leastGrace, and doubles each time that this runs out, until a commit is applied. Starting again
	// fetches all pieces of a record again, so on a slow link a fixed time might never let the record through.
	grace time.Duration
}

// The reasons why records cannot take the file further.
var (
	errGap      = errors.New("the stream has no record of the next commit")
	errStrayed  = errors.New("the file's last commit is not the stream's")
	errUnwanted = errors.New("the next commit is not wanted")
)

const (
	// mostBatch bounds the bytes of commits that are applied at once, so that readers see a replica catch up.
	mostBatch = 1 << 20
	// After idleTime without a message a follower asks whether it has missed one, and allows a grace for it to come.
	idleTime   = time.Second
	leastGrace = 300 * time.Millisecond
	// forever is the index of no message.
	forever = math.MaxUint64
)

func (n *Node) newFollower(replica bool) *follower {
	return &follower{Node: n, tx: n.newTx(), replica: replica, wanted: func(dbfile.Stamp) bool { return true }}
}

// follow applies commits as they come, and returns at the first failure.
func (f *follower) follow(ctx context.Context) error {
	view, err := f.stream.View(ctx)
	if err != nil {
		return err
	}
	return f.advance(ctx, view, forever)
}

// catchUp applies the commits of a view.
func (f *follower) catchUp(ctx context.Context, view *stream.View) error {
	return f.advance(ctx, view, view.Head.Index)
}

// advance applies the messages up to an index, and installs a snapshot wherever records do not lead on.
func (f *follower) advance(ctx context.Context, view *stream.View, until uint64) error {
	for startedOver := false; ; startedOver = true {
		err := f.read(ctx, view, until)
		strayed := errors.Is(err, errStrayed)
		switch {
		case strayed && !f.replica:
			return fmt.Errorf("%w: %v", ErrDiverged, err)
		case strayed && startedOver: // the same snapshot would lead here again
			f.stream.Wish(view.Head.Index)
			return err
		case !strayed && !errors.Is(err, errGap):
			return err
		}
		view, err = f.stream.View(ctx)
		if err != nil {
			return err
		}
		if err := f.startOver(ctx, view, strayed); err != nil {
			return err
		}
	}
}

// startOver installs the newest snapshot that helps. If there is none, it asks the primary for one.
func (f *follower) startOver(ctx context.Context, view *stream.View, strayed bool) error {
	newest, err := view.Newest(ctx)
	if err != nil {
		return err
	}
	last := f.engine.Origin().Last
	helps := func(snapshot dbfile.Stamp) bool {
		return strayed || last == dbfile.Stamp{} || snapshot.Sequence > last.Sequence
	}
	if newest == nil || !helps(newest.Snapshot.Last) {
		f.stream.Wish(view.Head.Index)
		return fmt.Errorf("the stream has neither records nor a snapshot that lead on from position %d", last.Sequence)
	}
	damage := f.install(ctx, newest)
	if !errors.Is(damage, stream.ErrDamaged) {
		return damage
	}
	f.stream.Wish(newest.Index)
	older, err := view.Announcements(ctx)
	if err != nil {
		return err
	}
	older = slices.DeleteFunc(older, func(m stream.Message) bool { return m.Index >= newest.Index })
	return f.installLast(ctx, older, helps, damage)
}

// installLast installs the last of some snapshots that fits and is sound. If none fits, it returns otherwise.
func (f *follower) installLast(
	ctx context.Context, all []stream.Message, fits func(dbfile.Stamp) bool, otherwise error,
) error {
	err := otherwise
	for i, m := range slices.Backward(all) {
		if !fits(m.Snapshot.Last) {
			continue
		}
		err = f.install(ctx, &all[i])
		if !errors.Is(err, stream.ErrDamaged) {
			break
		}
	}
	return err
}

// checkMessage fails if the file is a database, and another one than the message's.
func (f *follower) checkMessage(m *stream.Message) error {
	if id := f.engine.Origin().ID; id != (dbfile.ID{}) {
		return f.checkDatabase(m, id)
	}
	return nil
}

// read applies records from the file's last commit up to the message at an index.
func (f *follower) read(ctx context.Context, view *stream.View, until uint64) error {
	if err := f.checkMessage(&view.Head); err != nil {
		return err
	}
	last := f.engine.Origin().Last
	if last == (dbfile.Stamp{}) {
		return errGap
	}
	if until == view.Head.Index && last == view.Head.After {
		return nil
	}
	first, err := view.Seek(ctx, last.Sequence)
	if err != nil || first.Index > until {
		return err
	}
	reader, err := f.stream.Read(ctx, max(first.Index, view.First))
	if err != nil {
		return err
	}
	defer reader.Close()
	f.applied, f.taken, f.batch, f.batchBytes, f.joiner = last, last, nil, 0, stream.Joiner{}
	for index := uint64(0); index < until; {
		m, err := f.receive(ctx, view, reader, index)
		if errors.Is(err, stream.ErrDamaged) {
			// If it has held commits, the next message shows a gap. The snapshot's announcement makes sure that one comes.
			f.stream.Wish(m.Index)
			err = nil
		} else if err == nil {
			err = f.take(&m)
		}
		index = m.Index
		if err == nil && index < until && reader.Waiting() && f.batchBytes < mostBatch {
			continue
		}
		if err := f.apply(ctx); err != nil {
			return err
		}
		if err != nil {
			return err
		}
		f.noteProgress(view, &m)
	}
	return nil
}

func (f *follower) noteProgress(view *stream.View, m *stream.Message) {
	f.monitor.update(func(p *progress) {
		if m.After.Sequence > view.Head.After.Sequence {
			p.stored = m.After
		} else if p.stored.Sequence < view.Head.After.Sequence {
			p.stored = view.Head.After
		}
		if m.Index >= view.Head.Index {
			p.trouble = nil
		}
		p.ready = p.ready || (f.replica && m.Index >= view.Head.Index)
	})
}

// receive waits for the message after that at an index. It fails if the stream has one that does not come.
func (f *follower) receive(
	ctx context.Context, view *stream.View, reader *stream.Reader, index uint64,
) (stream.Message, error) {
	for {
		m, err := reader.Next(ctx, idleTime)
		if !errors.Is(err, stream.ErrIdle) {
			return m, err
		}
		complete, err := view.EndsAt(ctx, index)
		if err != nil {
			return m, err
		}
		if complete {
			continue
		}
		m, err = reader.Next(ctx, leastGrace+f.grace)
		if errors.Is(err, stream.ErrIdle) {
			f.grace = min(2*f.grace+leastGrace, f.config.Timeout)
		}
		return m, err
	}
}

// take adds the new commits of a message to the batch. Those that the file has already, it passes over.
func (f *follower) take(m *stream.Message) error {
	if m.Kind == stream.Fence || m.After == (dbfile.Stamp{}) {
		return nil
	}
	if err := f.checkMessage(m); err != nil {
		return err
	}
	if m.Before.Sequence == f.taken.Sequence && m.Before != f.taken && m.Before != (dbfile.Stamp{}) {
		return errStrayed
	}
	for _, r := range f.joiner.Records(m) {
		if r.Sequence == f.taken.Sequence && r.Stamp != f.taken {
			return errStrayed
		}
		if r.Sequence != f.taken.Sequence+1 {
			continue
		}
		if !f.wanted(r.Stamp) {
			return errUnwanted
		}
		f.batch = append(f.batch, r)
		f.batchBytes += len(r.Body)
		f.taken = r.Stamp
	}
	switch {
	case m.After.Sequence == f.taken.Sequence+1 && !f.wanted(m.After):
		return errUnwanted
	case m.After.Sequence > f.taken.Sequence:
		return errGap
	case m.After.Sequence == f.taken.Sequence && m.After != f.taken:
		return errStrayed
	}
	return nil
}

// apply commits the batch.
func (f *follower) apply(ctx context.Context) error {
	if len(f.batch) == 0 {
		return nil
	}
	err := f.tx.Apply(ctx, f.applied, f.batch)
	if problem, is := errors.AsType[*fault.Error](err); is && problem.Code == fault.Corrupt && f.replica {
		return fmt.Errorf("%w: %v", errStrayed, err) // a replica's file can be fetched again
	}
	if err != nil {
		return err
	}
	clear(f.batch)
	f.applied, f.batch, f.batchBytes, f.grace = f.taken, f.batch[:0], 0, 0
	f.monitor.update(func(p *progress) { p.trouble = nil })
	return nil
}
