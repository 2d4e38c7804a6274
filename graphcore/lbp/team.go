package lbp

import (
	"runtime"
	"time"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/parallel"
)

// shared is what the workers of one pipeline have in common.
type shared struct {
	morsels morsels
	// By the first source that they hold.
	builds map[int]*hashBuild
	folds  map[int]*foldBuild
	sorted sortResult // if the pipeline starts with a Sort
}

// sharedPart returns a part of the shared state. The leader opens first, so it alone adds to the map.
func sharedPart[T any](parts *map[int]*T, source int) *T {
	if *parts == nil {
		*parts = map[int]*T{}
	}
	if (*parts)[source] == nil {
		(*parts)[source] = new(T)
	}
	return (*parts)[source]
}

// sink takes the tuples of one worker.
type sink interface{ consume(g *group) }

// team runs a pipeline to its end on as many goroutines as pay.
type team[S sink] struct {
	shared  shared
	leader  *worker
	newSink func(w *worker) S
	sinks   []S // the leader's first

	followers []*worker
	running   parallel.Group
	began     time.Time
	// maxWorkers bounds the workers where each needs much memory.
	maxWorkers int
}

func newTeam[S sink](p *Pipeline, ctx *exec.Context, newSink func(w *worker) S) *team[S] {
	t := &team[S]{newSink: newSink, maxWorkers: 1 << 10}
	t.leader = newWorker(p, ctx, &t.shared, true)
	t.sinks = []S{newSink(t.leader)}
	t.shared.morsels.help, t.shared.morsels.split = t.recruit, true
	return t
}

// start rewinds the leader. The caller then readies the leader's sink, and calls drain.
func (t *team[S]) start() {
	t.shared.morsels.total, t.began = 0, time.Time{}
	t.leader.start()
	t.dismiss()
}

// dismiss drops the followers' sinks.
func (t *team[S]) dismiss() {
	clear(t.sinks[1:])
	t.sinks = t.sinks[:1]
}

// drain gives all tuples to the sinks.
func (t *team[S]) drain() error {
	t.work(t.leader, t.sinks[0])
	for _, w := range t.followers {
		t.leader.fail(w.err)
		t.leader.retire(w)
	}
	clear(t.followers)
	t.followers = t.followers[:0]
	return t.leader.err
}

// newFollower returns a started worker that shares the leader's morsels.
func (w *worker) newFollower() *worker {
	follower := newWorker(w.Pipeline, w.ctx.Fork(), w.shared, false)
	follower.start()
	return follower
}

// retire adds a follower's counts to the leader's, and releases it.
func (w *worker) retire(follower *worker) {
	for i, s := range follower.stages {
		w.stages[i].rows += s.rows
	}
	follower.release()
	follower.ctx.Release()
}

func (t *team[S]) work(w *worker, sink S) {
	defer func() {
		// Ending early, by an error or a panic, ends the others too.
		t.shared.morsels.taken.Store(t.shared.morsels.total)
		if w.leads {
			t.running.Wait()
		}
	}()
	for w.last.pull() && w.ok() {
		sink.consume(w.last.out)
	}
}

// recruit starts the followers at once if there is much work, and else once the leader has been at it for longer than starting them takes.
func (t *team[S]) recruit() {
	m, ctx := &t.shared.morsels, t.leader.ctx
	left := m.left() / m.size
	if len(t.followers) > 0 || left < 2 || ctx.Off.Has(exec.Parallel) {
		return
	}
	if t.began.IsZero() {
		t.began = time.Now()
	}
	if t.leader.Cost < 20*morselNanos && time.Since(t.began) < morselNanos {
		return
	}
	for range min(runtime.GOMAXPROCS(0), t.maxWorkers, int(left)) - 1 {
		w := t.leader.newFollower()
		sink := t.newSink(w)
		t.followers, t.sinks = append(t.followers, w), append(t.sinks, sink)
		t.running.Go(func() { t.work(w, sink) })
	}
}
