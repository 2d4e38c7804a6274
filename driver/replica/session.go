package replica

import (
	"context"
	"errors"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/replica/internal/stream"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
)

// session is a primary's work from a claim up to the first failure. It has one message under way at a time, so it always
// knows the stream's last one. The worker sends what the file has, synchronous commits send themselves, and a goroutine
// for upkeep makes snapshots.
type session struct {
	*primary
	ctx    context.Context
	cancel context.CancelCauseFunc
	epoch  uint64
	room   int // for the content of a message

	// uploaded is a snapshot that the worker is to announce once the stream has reached its position.
	uploaded atomic.Pointer[stream.Snapshot]
	// jumping says that a snapshot which stands for commits is on its way.
	jumping atomic.Bool
	// These change with mu: the index of the stream's last message, that of the session's last announcement, and the
	// bytes that it has sent since then.
	index     atomic.Uint64
	announced atomic.Uint64
	unsaved   atomic.Int64

	mu sync.Mutex // is held while sending, and guards the rest
	// head is the stream's last commit, and jumped the position of the last snapshot that stood for commits.
	head   dbfile.Stamp
	jumped uint64
}

const (
	// sendInterval is the least time between two messages of an asynchronous primary that keeps up. A message costs a
	// cluster about as much as twenty commits cost the writer, so this trades a little lag for the rate of commits.
	sendInterval = 5 * time.Millisecond
	// The file of another process is looked at so often, and less so once it has been quiet.
	busyPoll, quietPoll = 2 * time.Millisecond, 20 * time.Millisecond
	quietAfter          = time.Second
	// bookmarkInterval is how often the bookmark is moved on.
	bookmarkInterval = 100 * time.Millisecond
	// fullPause is the time between attempts on a stream that is full.
	fullPause = 200 * time.Millisecond
)

// serve runs one session, and returns what has ended it.
func (p *primary) serve(ctx context.Context) error {
	if err := p.monitor.end(); err != nil {
		return err
	}
	view, err := p.claim(ctx)
	if err != nil {
		return err
	}
	s := &session{primary: p, epoch: p.epoch, room: view.Room, head: view.Head.After}
	s.index.Store(view.Last + 1)
	s.ctx, s.cancel = context.WithCancelCause(ctx)
	if s.head != (dbfile.Stamp{}) {
		p.monitor.reached(s.head)
	}
	upkeep := start(s.ctx, s.keepUp)
	s.cancel(s.ship())
	upkeep.stop()
	// A synchronous commit may be between the stream and the file.
	s.mu.Lock()
	defer s.mu.Unlock()
	_ = p.bookmark.Advance(s.head.Sequence) // an old bookmark only keeps more of the log
	return context.Cause(s.ctx)
}

// ship sends the commits of the file as they come.
func (s *session) ship() error {
	sender := sender{session: s, tail: s.newTail(s.head)}
	defer func() { sender.tail.Close() }()
	timer := time.NewTimer(0)
	defer timer.Stop()
	var marked uint64
	var markedAt, sentAt time.Time
	for {
		began := time.Now()
		sent, head, err := sender.step()
		if err != nil {
			return err
		}
		if head != marked && began.Sub(markedAt) >= bookmarkInterval {
			_ = s.bookmark.Advance(head) // an old bookmark only keeps more of the log
			marked, markedAt = head, began
		}
		if sent > 0 {
			sentAt = began
			if sent < s.room/2 { // or else there is a backlog
				time.Sleep(sendInterval - time.Since(began))
			}
			continue
		}
		switch {
		case !s.beside():
			timer.Reset(bookmarkInterval)
		case began.Sub(sentAt) < quietAfter:
			timer.Reset(busyPoll)
		default:
			timer.Reset(quietPoll)
		}
		select {
		case <-s.ctx.Done():
			return s.ctx.Err()
		case <-s.committed:
		case <-timer.C:
		}
	}
}

// sender is the worker's part of a session.
type sender struct {
	*session
	tail    *dbfile.Tail // at head, unless commits send themselves
	started bool
}

// step sends the next commits, if there are any. It returns about their bytes, and the stream's position.
func (s *sender) step() (sent int, head uint64, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.ctx.Err(); err != nil {
		return 0, 0, err
	}
	if s.primary.session.Load() != s.session {
		sent, err = s.sendBacklog()
	}
	if err == nil {
		err = s.announceUploaded()
	}
	if err == nil && !s.started && (sent == 0 || !s.config.Synchronous) {
		s.started = true
		if s.config.Synchronous {
			s.primary.session.Store(s.session)
		}
		s.monitor.setReady()
	}
	return sent, s.head.Sequence, err
}

func (s *sender) sendBacklog() (sent int, err error) {
	if s.head == (dbfile.Stamp{}) {
		return s.room, s.jump()
	}
	// A record is in the file a moment before it is a commit: its sync may yet fail.
	through := s.engine.Origin().Last.Sequence
	if s.beside() {
		through = math.MaxUint64
	}
	if through <= s.head.Sequence {
		return 0, nil
	}
	records, err := s.tail.Next(through, s.room/2)
	switch {
	case errors.Is(err, dbfile.ErrGap), err == nil && len(records) == 0 && !s.beside():
		return s.room, s.jump()
	case errors.Is(err, dbfile.ErrForeign):
		return 0, s.lacks(s.head)
	case err != nil || len(records) == 0:
		return 0, err
	}
	if err := s.syncBeside(); err != nil {
		return 0, err
	}
	for _, r := range records {
		sent += len(r.Body)
	}
	return sent, s.sendRecords(records)
}

// syncBeside keeps a power cut from leaving the stream ahead of another process's file. That process cannot take the
// lost commits back from the stream, and would give their positions to others.
func (s *session) syncBeside() error {
	if !s.beside() {
		return nil
	}
	return dbfile.Flush(s.source.Files, s.engine.Path())
}

// jump sends a snapshot in the place of commits that the log does not hold.
func (s *sender) jump() error {
	err := s.reading(s.ctx, func(state *engine.State) error {
		if s.head != (dbfile.Stamp{}) && state.Origin.Last.Sequence <= s.head.Sequence {
			return errors.New("a commit was taken back while it was being sent")
		}
		return s.sendSnapshot(state)
	})
	s.tail.Close()
	s.tail = s.newTail(s.head)
	return err
}

// sendSnapshot moves the stream on to a state. The caller holds mu.
func (s *session) sendSnapshot(state *engine.State) error {
	s.jumping.Store(true)
	defer s.jumping.Store(false)
	snapshot, err := s.upload(s.ctx, state, snapshotSuffix)
	if err != nil {
		return err
	}
	return s.announce(snapshot)
}

func (s *session) announceUploaded() error {
	snapshot := s.uploaded.Load()
	if snapshot == nil || snapshot.Last.Sequence > s.head.Sequence {
		return nil
	}
	if snapshot.Last.Sequence < s.jumped { // no records lead on from it
		s.uploaded.Store(nil)
		_ = s.stream.Discard(s.ctx, snapshot.Object) // or else a sweep does it
		return nil
	}
	err := s.announce(*snapshot)
	if errors.Is(err, stream.ErrFull) {
		return nil // it is tried again, and meanwhile synchronous commits fail by themselves
	}
	s.uploaded.Store(nil)
	return err
}

// announce makes an object a snapshot. The caller holds mu.
func (s *session) announce(snapshot stream.Snapshot) error {
	m := stream.Message{Kind: stream.Announcement, Before: s.head, After: s.head, Snapshot: snapshot}
	if snapshot.Last.Sequence >= s.head.Sequence {
		m.After = snapshot.Last
	}
	if err := s.send(&m); err != nil {
		return err
	}
	if m.After != m.Before {
		s.jumped = m.After.Sequence
	}
	s.announced.Store(s.index.Load())
	s.unsaved.Store(0)
	return nil
}

// sendRecords appends the next commits. The caller holds mu.
func (s *session) sendRecords(records []dbfile.Record) error {
	for _, m := range stream.Pack(s.head, records, s.room) {
		err := s.send(&m)
		if errors.Is(err, stream.ErrUncertain) && m.After == m.Before {
			return errors.New(err.Error()) // a piece that is not the last commits nothing
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// send appends a message. An asynchronous primary waits for room in a stream that is full. The caller holds mu.
func (s *session) send(m *stream.Message) error {
	m.Database, m.Epoch, m.Owner = s.id, s.epoch, s.owner.Load()
	for {
		size, err := s.stream.Append(s.ctx, s.index.Load(), m)
		if err == nil {
			s.index.Add(1)
			s.unsaved.Add(int64(size))
			s.head = m.After
			s.monitor.reached(s.head)
			return nil
		}
		if !errors.Is(err, stream.ErrFull) {
			return err
		}
		s.monitor.failed(err)
		if s.config.Synchronous || stream.Pause(s.ctx, fullPause) != nil {
			return err
		}
	}
}
