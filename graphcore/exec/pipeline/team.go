package pipeline

import (
	"runtime"
	"time"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Shared is what the workers of one pipeline have in common.
type Shared struct {
	Morsels Morsels
	parts   map[int]part // by the first source that they hold
	screens map[*expr.Expr]*column.Screen
}

// Screen returns the screen of a call, which is the given one for the first worker to ask.
func (s *Shared) Screen(call *expr.Expr, first *column.Screen) *column.Screen {
	if s.screens == nil {
		s.screens = map[*expr.Expr]*column.Screen{}
	}
	if s.screens[call] == nil {
		s.screens[call] = first
	}
	return s.screens[call]
}

// part is the result of a step that all workers read, such as the table of a hash join. It embeds a Prerequisite.
type part interface{ base() *Prerequisite }

// SharedPart returns the part of the shared state that belongs to a source. The leader opens first, so it alone adds
// one.
func SharedPart[T any, P interface {
	*T
	part
}](w *Worker, source int) P {
	s := w.Shared
	if s.parts == nil {
		s.parts = map[int]part{}
	}
	if s.parts[source] == nil {
		s.parts[source] = P(new(T))
	}
	return s.parts[source].(P)
}

// keyed is a part that knows the range of its keys.
type keyed interface {
	KeyRange(key int) (low, high value.Value)
}

// KeyRange returns the least and the greatest value of one key of a source's hash join, once its table is built. Both
// are NULL if no tuple can match.
func (s *Shared) KeyRange(source, key int) (low, high value.Value, known bool) {
	table := s.parts[source]
	if state := table.base(); !state.Done.Load() || state.err != nil {
		return low, high, false
	}
	low, high = table.(keyed).KeyRange(key)
	return low, high, true
}

// sink takes the tuples of one worker.
type sink interface{ Consume(g *Group) }

// Team runs a pipeline to its end on as many goroutines as pay.
type Team[S sink] struct {
	shared  Shared
	Leader  *Worker
	newSink func(w *Worker) S
	Sinks   []S // the leader's first

	followers []*Worker
	running   parallel.Group
	began     time.Time
	// MaxWorkers bounds the workers where each needs much memory.
	MaxWorkers int
}

// NewTeam returns a team with only its leader. newSink makes the sink of each worker.
func NewTeam[S sink](p *Pipeline, ctx *exec.Context, newSink func(w *Worker) S) *Team[S] {
	t := &Team[S]{newSink: newSink, MaxWorkers: 1 << 10}
	t.Leader = NewWorker(p, ctx, &t.shared, true)
	t.Sinks = []S{newSink(t.Leader)}
	t.shared.Morsels.Help, t.shared.Morsels.split = t.recruit, true
	return t
}

// Start rewinds the leader. The caller then readies the leader's sink, and calls drain.
func (t *Team[S]) Start() {
	t.shared.Morsels.Total, t.began = 0, time.Time{}
	t.Leader.Start()
	t.Dismiss()
}

// Dismiss drops the followers' sinks.
func (t *Team[S]) Dismiss() {
	clear(t.Sinks[1:])
	t.Sinks = t.Sinks[:1]
}

// Drain gives all tuples to the sinks.
func (t *Team[S]) Drain() error {
	t.work(t.Leader, t.Sinks[0])
	for _, w := range t.followers {
		t.Leader.Fail(w.Err)
		t.Leader.Retire(w)
	}
	clear(t.followers)
	t.followers = t.followers[:0]
	return t.Leader.Err
}

// NewFollower returns a started worker that shares the leader's morsels.
func (w *Worker) NewFollower() *Worker {
	follower := NewWorker(w.Pipeline, w.Context.Fork(), w.Shared, false)
	follower.Start()
	return follower
}

// Retire adds a follower's counts to the leader's, and releases it.
func (w *Worker) Retire(follower *Worker) {
	w.addCounts(follower)
	follower.Release()
	follower.Context.Release()
}

func (w *Worker) addCounts(follower *Worker) {
	for i, s := range follower.Nodes {
		w.Nodes[i].rows += s.rows
	}
	for i, nested := range follower.Nested {
		w.Nested[i].addCounts(nested)
	}
}

func (t *Team[S]) work(w *Worker, sink S) {
	defer func() {
		// Ending early, by an error or a panic, ends the others too.
		t.shared.Morsels.Taken.Store(t.shared.Morsels.Total)
		if w.Leads {
			t.running.Wait()
		}
	}()
	for w.Last.Pull() && w.OK() {
		sink.Consume(w.Last.Out)
	}
}

// recruit starts the followers at once if there is much work, and else once the leader has been at it for longer than
// starting them takes.
func (t *Team[S]) recruit() {
	m, ctx := &t.shared.Morsels, t.Leader.Context
	left := m.Left() / m.size
	if len(t.followers) > 0 || left < 2 || ctx.Off.Has(exec.Parallel) {
		return
	}
	if t.began.IsZero() {
		t.began = time.Now()
	}
	if t.Leader.Cost < 20*MorselNanos && time.Since(t.began) < MorselNanos {
		return
	}
	for range min(runtime.GOMAXPROCS(0), t.MaxWorkers, int(left)) - 1 {
		w := t.Leader.NewFollower()
		sink := t.newSink(w)
		t.followers = append(t.followers, w)
		t.Sinks = append(t.Sinks, sink)
		t.running.Go(func() { t.work(w, sink) })
	}
}
