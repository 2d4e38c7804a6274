// Package parallel spreads independent tasks over all cores.
//
// It is part of the engine's inside, and keeps no state.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/fault"
)

// For runs task(0) to task(n-1) and waits for them. A task's panic is raised again on the caller's goroutine.
func For(n int, task func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			task(i)
		}
	}
	var group Group
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		group.Go(work)
	}
	defer group.Wait()
	work()
}

// Group is a sync.WaitGroup that hands its goroutines' panics to Wait, where the driver can turn them into errors.
type Group struct {
	running sync.WaitGroup
	failure atomic.Pointer[error]
}

// Go runs work on a new goroutine.
func (g *Group) Go(work func()) {
	g.running.Go(func() {
		var err error
		defer func() {
			if err != nil {
				g.failure.Store(new(err))
			}
		}()
		defer fault.Catch(fault.Trap(), &err)
		work()
	})
}

// Wait returns when all work has ended.
func (g *Group) Wait() {
	g.running.Wait()
	if failure := g.failure.Swap(nil); failure != nil {
		fault.Raise(*failure)
	}
}
