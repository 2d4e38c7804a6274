package replica

import (
	"context"
	"errors"
	"fmt"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/replica/internal/stream"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
)

// guard is a Node as the engine sees it: it decides on each write of every handle that this process has on the file.
// It stays in force after Close, so that a transaction which outlasts a synchronous primary cannot commit alone.
type guard struct{ *Node }

// Closed implements engine.Guard.
func (g guard) Closed() bool { return g.closed.Load() }

// refusal returns why the database takes no writes, or nil.
func (g guard) refusal(p *primary) error {
	if p == nil {
		return engine.ErrReplica
	}
	err := g.monitor.end()
	if err == nil || (err == errClosed && !g.config.Synchronous) {
		return nil
	}
	return failure(fault.ReadOnly, "attempt to write a readonly database", err)
}

// Admit implements engine.Guard. A synchronous primary that has lost touch with the stream may lack a commit which that
// has stored, so a writer waits until this is settled.
func (g guard) Admit(ctx context.Context) error {
	p := g.primary.Load()
	err := g.refusal(p)
	if err != nil || !g.config.Synchronous || p.usable() != nil {
		return err
	}
	bounded, cancel := context.WithTimeout(ctx, g.config.Timeout)
	defer cancel()
	if g.monitor.await(bounded, 0, func(progress) bool { return p.usable() != nil }) == nil {
		return nil
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return g.notStored(p, g.monitor.current().trouble)
}

// Commit implements engine.Guard.
func (g guard) Commit(ctx context.Context, c engine.Commit, store func(context.Context) error) error {
	p := g.primary.Load()
	if err := g.refusal(p); err != nil {
		return err
	}
	if g.config.Synchronous {
		return g.commitSynchronously(p, c, store)
	}
	err := store(ctx)
	p.wake()
	return err
}

// commitSynchronously stores a commit in the stream, and then in the file. If the process dies between the two, the next
// start takes the commit from the stream. The caller's context has no say, since giving up would leave the outcome open.
func (g guard) commitSynchronously(p *primary, c engine.Commit, store func(context.Context) error) error {
	s := p.usable()
	if s == nil {
		return g.notStored(p, g.monitor.current().trouble)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.head.Sequence+1 != c.Record.Sequence {
		s.cancel(errors.New("a commit has begun before replication did"))
	}
	if s.ctx.Err() != nil {
		return g.notStored(p, context.Cause(s.ctx))
	}
	err := s.sendCommit(c)
	if err != nil && !errors.Is(err, stream.ErrFull) {
		s.cancel(err)
	}
	if errors.Is(err, stream.ErrUncertain) {
		return unknownOutcome(err)
	}
	if errors.Is(err, stream.ErrConflict) {
		p.lookForSuccessor(context.Background(), s.epoch)
	}
	if err != nil {
		return g.notStored(p, err)
	}
	if err := store(context.Background()); err != nil {
		s.cancel(err)
		return unknownOutcome(fmt.Errorf("JetStream has stored it, but the file has not yet: %v", err))
	}
	return nil
}

// sendCommit appends a commit that the file does not have yet. The caller holds mu.
func (s *session) sendCommit(c engine.Commit) error {
	if c.Record.Body != nil {
		return s.sendRecords([]dbfile.Record{c.Record})
	}
	return s.sendSnapshot(c.State)
}

// notStored returns the error for a write that has certainly failed.
func (g guard) notStored(p *primary, cause error) error {
	if err := g.refusal(p); err != nil {
		return err
	}
	if errors.Is(cause, stream.ErrFull) {
		return fault.New(fault.Full, "the write has failed: %v", cause)
	}
	if cause == nil {
		cause = errors.New("the primary is catching up")
	}
	return fault.New(fault.IO, "the write has failed, since the stream cannot take it: %v", cause)
}

func unknownOutcome(cause error) error {
	return &fault.Error{Code: fault.IO, Message: fmt.Sprintf("%v: %v", ErrUnknownOutcome, cause), Cause: ErrUnknownOutcome}
}

func failure(code fault.Code, words string, cause error) error {
	return &fault.Error{Code: code, Message: words + ": " + cause.Error(), Cause: cause}
}
