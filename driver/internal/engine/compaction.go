package engine

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/views"
)

// compaction is a checkpoint in the background. It freezes the state that it began with, applies the commits that have
// come since, and swaps the result in for the committed state. Only the last few of those commits hold a writer up.
// The nil compaction has ended.
type compaction struct {
	engine *Engine
	limits views.Limits
	wear   adjacency.Wear     // from which it rearranges an index
	base   *State             // pinned
	file   *dbfile.Checkpoint // nil in memory

	cancel context.CancelFunc
	done   chan struct{}
	// These are set before done is closed.
	err     error
	written int64

	swapped bool          // guarded by the engine's turn
	debt    time.Duration // likewise: the delay that writers owe

	mu      sync.Mutex // guards the rest
	backlog []dbfile.Record
	bodies  []byte // room for those of the next records
	bytes   int    // of the backlog
	// lagging counts the rounds of catching up that have not halved the backlog.
	lagging int
}

func (c *compaction) ended() bool {
	select {
	case <-c.done:
		return true
	default:
		return false
	}
}

// follows reports whether the compaction needs to be told of commits. The caller has the turn.
func (c *compaction) follows() bool { return c != nil && !c.swapped && !c.ended() }

// A writer that outruns a compaction is slowed in proportion to its records, by a factor that grows with the backlog.
const (
	freeBacklog  = 4 << 20 // bytes
	delayPerByte = 50 * time.Nanosecond
	// shortestDelay is about the least that a goroutine can sleep.
	shortestDelay = time.Millisecond
	longestDelay  = time.Second
)

// tell hands the compaction the body of a commit's record. The caller has the turn.
func (c *compaction) tell(body []byte) {
	if !c.follows() {
		return
	}
	c.mu.Lock()
	if len(body) > cap(c.bodies)-len(c.bodies) {
		c.bodies = make([]byte, 0, max(len(body), keptBytes))
	}
	c.bodies = append(c.bodies[len(c.bodies):], body...)
	c.backlog = append(c.backlog, dbfile.Record{Body: c.bodies})
	c.bytes += len(body)
	pressure := c.bytes/freeBacklog + c.lagging*c.lagging
	c.mu.Unlock()
	c.debt += time.Duration(pressure*len(body)) * delayPerByte
	if c.debt >= shortestDelay {
		time.Sleep(min(c.debt, longestDelay))
		c.debt = 0
	}
}

// take returns the commits that the compaction has not seen yet. It notes whether they are more than half of a size.
func (c *compaction) take(before int) (records []dbfile.Record, bytes int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	records, bytes = c.backlog, c.bytes
	c.backlog, c.bytes = nil, 0
	if bytes > before/2 {
		c.lagging++
	}
	return records, bytes
}

func (c *compaction) run(ctx context.Context) {
	defer close(c.done)
	defer c.cancel()
	if c.file != nil {
		defer c.file.Close()
	}
	c.err = c.replaceState(ctx)
	c.take(0)
	if c.err == nil && c.file != nil {
		c.written = c.file.Written()
		c.err = c.file.Publish()
	}
}

// lastBacklog is how many bytes of commits are applied while writers wait. That takes about a millisecond.
const lastBacklog = 4 << 10

// errRedesigned says that the automatic lists have changed since the compaction began, so that its result is stale.
var errRedesigned = errors.New("the automatic lists have changed")

func (c *compaction) replaceState(ctx context.Context) (err error) {
	defer fault.Catch(fault.Trap(), &err)
	e, base := c.engine, c.base
	c.base = nil
	defer base.version.unpin()
	next, err := e.freeze(ctx, base, c.file, c.wear, c.limits)
	if err != nil {
		return err
	}
	defer next.version.unpin()
	design := next.Store.Design
	for bytes := math.MaxInt; bytes > lastBacklog; {
		var records []dbfile.Record
		records, bytes = c.take(bytes)
		next, err = replay(ctx, next, records, c.limits)
		if err != nil {
			return err
		}
	}
	if err := e.turn.enter(ctx); err != nil {
		return err
	}
	defer e.turn.leave()
	records, _ := c.take(0)
	next, err = replay(ctx, next, records, c.limits)
	if err != nil {
		return err
	}
	current := e.state.Load()
	best := current.with(e.bestStore(current))
	if !slices.Equal(next.wishes(), best.wishes()) {
		return errRedesigned
	}
	if next.Store.Design == design && best.Store.Design == base.Store.Design {
		keepPlans(next, base)
	}
	next.commits, next.Origin = current.commits, current.Origin
	e.setState(next)
	c.swapped = true
	return nil
}
