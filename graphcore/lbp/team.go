package lbp

import (
	"runtime"
	"sync/atomic"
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

// morsels deals out the range that a pipeline's first step scans.
type morsels struct {
	total int64
	taken atomic.Int64
	size  int64    // 0 if the scan has one reader, which starts small in case only a few rows are wanted
	ids   []uint32 // if the scan is over a list of IDs
	help  func()   // called by the leader before each morsel
}

// morselNanos is the work in a morsel: enough to pay for its batches, and little enough to even out hub vertices.
const morselNanos = 100_000

// take returns the next range, which starts at a multiple of 32.
func (m *morsels) take(w *worker) (from, to int64, ok bool) {
	size := m.size
	if size == 0 {
		size = min(max(32, m.taken.Load()), 16*batch)
	} else if w.leads {
		m.help()
	}
	to = m.taken.Add(size)
	w.morsel = to - size
	return to - size, min(to, m.total), to-size < m.total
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
	t.shared.morsels.help = t.recruit
	return t
}

// start rewinds the leader. The caller then readies the leader's sink, and calls drain.
func (t *team[S]) start() {
	m := &t.shared.morsels
	m.total, t.began = 0, time.Time{}
	t.leader.start()
	t.dismiss()
	m.size = int64(float64(m.total) * morselNanos / max(t.leader.Cost, morselNanos))
	// An estimate may be far too low, so large scans are always split.
	m.size = min(max(m.size, 0), max(m.total/64, 256), 64*batch)/32*32 + 32
}

// dismiss drops the followers' sinks.
func (t *team[S]) dismiss() {
	clear(t.sinks[1:])
	t.sinks = t.sinks[:1]
}

// drain gives all tuples to the sinks.
func (t *team[S]) drain() error {
	t.work(t.leader, t.sinks[0])
	for i, w := range t.followers {
		t.leader.fail(w.err)
		for j, s := range w.stages {
			t.leader.stages[j].rows += s.rows
		}
		w.release()
		w.ctx.Release()
		t.followers[i] = nil
	}
	t.followers = t.followers[:0]
	return t.leader.err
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
	left := (m.total - m.taken.Load()) / m.size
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
		w := newWorker(t.leader.Pipeline, ctx.Fork(), &t.shared, false)
		w.start()
		sink := t.newSink(w)
		t.followers, t.sinks = append(t.followers, w), append(t.sinks, sink)
		t.running.Go(func() { t.work(w, sink) })
	}
}
