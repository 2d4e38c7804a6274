package engine

import (
	"context"
	"errors"
	"time"

	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/views"
)

// pace says when the next compaction is due.
type pace struct {
	leastLog, logLimit int64  // bytes
	notUntil           uint64 // commits, after one has failed
	// watch, if set, looks whether the writers have paused.
	watch *time.Timer
}

const (
	// A checkpoint is due when the log reaches a share of what the last one wrote, within these bounds. The upper one
	// bounds the memory of pending changes, and the time to open the file after a crash.
	leastLogLimit = 1 << 20
	mostLogLimit  = 4 << 20
	logShare      = 8

	// retryCommits keeps a compaction that fails, as on a full disk, from being tried at every commit.
	retryCommits = 256
	// pause is how long without a commit makes it worth tidying up what is not yet due.
	pause = 20 * time.Millisecond
)

// compactIfDue starts a compaction if one is due and none is under way. The caller has the turn, and has just committed.
func (e *Engine) compactIfDue(limits views.Limits) {
	s := e.state.Load()
	if e.pace.watch == nil && s.Store.Wear > adjacency.Fresh {
		e.watchForPause(s.commits, limits)
	}
	if e.mayCompact() && e.isDue(s) {
		e.startCompaction(adjacency.Worn, limits)
	}
}

func (e *Engine) isDue(s *State) bool {
	if s.Store.Wear == adjacency.Worn || e.storage == nil {
		return s.Store.Wear == adjacency.Worn
	}
	size, _ := e.storage.file.LogSize()
	return size > max(e.pace.logLimit, e.pace.leastLog) || s.version.mem.Spilled() > 0
}

// watchForPause has the indexes with any wear rearranged once there has been no commit for a while. The queries that
// follow a burst of writes then get their full speed back. The caller has the turn.
func (e *Engine) watchForPause(commits uint64, limits views.Limits) {
	var watch *time.Timer
	watch = time.AfterFunc(pause, func() {
		e.turn.mustEnter()
		defer e.turn.leave()
		if e.pace.watch != watch {
			return
		}
		e.pace.watch = nil
		switch s := e.state.Load(); {
		case s.Store.Wear == adjacency.Fresh:
		case s.commits != commits || (e.compaction != nil && !e.compaction.ended()):
			e.watchForPause(s.commits, limits)
		case e.mayCompact():
			e.startCompaction(adjacency.Used, limits)
		}
	})
	e.pace.watch = watch
}

// mayCompact reports whether a compaction may start. It takes note of how the last one has ended.
func (e *Engine) mayCompact() bool {
	commits := e.state.Load().commits
	if last := e.compaction; last != nil {
		if !last.ended() {
			return false
		}
		e.compaction, e.pace.logLimit = nil, min(last.written/logShare, mostLogLimit)
		if last.err != nil && !errors.Is(last.err, errRedesigned) {
			e.pace.notUntil = commits + retryCommits
		}
	}
	return commits >= e.pace.notUntil && (e.storage == nil || e.storage.file.Appendable())
}

func (e *Engine) startCompaction(wear adjacency.Wear, limits views.Limits) {
	s := e.state.Load()
	ctx, cancel := context.WithCancel(context.Background())
	c := &compaction{
		engine: e, limits: limits, wear: wear, base: s.with(e.bestStore(s)), cancel: cancel, done: make(chan struct{}),
	}
	if e.storage != nil {
		c.file, c.err = e.storage.file.Begin(ctx, dbfile.Plan{Origin: s.Origin})
	}
	if c.err != nil {
		cancel()
		e.pace.notUntil = s.commits + retryCommits
		return
	}
	s.version.pin()
	e.compaction = c
	go c.run(ctx)
}

// stopBackground ends all work in the background, and lets none begin before the next commit. The caller has the turn.
func (e *Engine) stopBackground() {
	if e.pace.watch != nil {
		e.pace.watch.Stop()
		e.pace.watch = nil
	}
	e.stopCompaction()
}

// stopCompaction ends the one that is under way, if any. The caller has the turn.
func (e *Engine) stopCompaction() {
	if c := e.compaction; c != nil {
		c.cancel()
		<-c.done
		e.compaction = nil
	}
}

// AwaitCompaction lets the one that is under way finish. The caller does not have the turn.
func (e *Engine) AwaitCompaction() {
	e.turn.mustEnter()
	c := e.compaction
	e.turn.leave()
	if c != nil {
		<-c.done
	}
}
