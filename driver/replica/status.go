package replica

import (
	"context"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/aplusdb/aplus/driver/replica/internal/stream"
	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
)

// Status is what a Node knows without asking anybody.
type Status struct {
	// Position is that of the last commit in the file, and Stored that of the last one which is known to be in the stream.
	Position, Stored uint64
	// Copied is how many of a snapshot's Size bytes have been sent or fetched. Both are 0 while none is under way.
	Copied, Size int64
	// Err is why replication stands still, or nil. The Node keeps trying, unless the error is one that ends its work.
	Err error
}

// progress is what the work in the background tells those who wait for it.
type progress struct {
	stored       dbfile.Stamp
	copied, size int64
	// ready says that the work has started well: a primary's stream has content, or a replica has caught up.
	ready bool
	// trouble is the last failure, and since is when they began. Both are cleared by any success.
	trouble error
	since   time.Time
}

// monitor holds the progress. It is safe for concurrent use.
type monitor struct {
	// ended is the fatal error, if there was one. It stands apart since each commit looks at it.
	ended atomic.Pointer[error]

	mu sync.Mutex // guards the rest
	progress
	changed chan struct{} // closed at the next change; nil while nobody waits
}

func (m *monitor) update(change func(*progress)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	change(&m.progress)
	if m.changed != nil {
		close(m.changed)
		m.changed = nil
	}
}

func (m *monitor) current() progress {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.progress
}

// reached notes a success, and a commit that the stream holds.
func (m *monitor) reached(stored dbfile.Stamp) {
	m.update(func(p *progress) { p.stored, p.trouble = stored, nil })
}

func (m *monitor) setReady() { m.update(func(p *progress) { p.ready, p.trouble = true, nil }) }

func (m *monitor) failed(err error) {
	if fatal(err) {
		m.ended.CompareAndSwap(nil, &err)
	}
	m.update(func(p *progress) {
		if p.trouble == nil {
			p.since = time.Now()
		}
		p.trouble = err
	})
}

// end returns the fatal error, or nil.
func (m *monitor) end() error {
	if err := m.ended.Load(); err != nil {
		return *err
	}
	return nil
}

// await waits until a condition holds, or the work has ended. Unless patience is 0, it also gives up at a failure once
// there have been nothing but failures for so long.
func (m *monitor) await(ctx context.Context, patience time.Duration, holds func(progress) bool) error {
	for {
		m.mu.Lock()
		if m.changed == nil {
			m.changed = make(chan struct{})
		}
		p, changed := m.progress, m.changed
		m.mu.Unlock()
		switch {
		case holds(p):
			return nil
		case m.end() != nil:
			return m.end()
		case patience > 0 && p.trouble != nil && time.Since(p.since) >= patience:
			return p.trouble
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-changed:
		}
	}
}

// retry repeats some work until it succeeds, fails fatally or the context ends. Unless patience is 0, it also gives up
// once there have been nothing but failures for so long.
func (m *monitor) retry(ctx context.Context, patience time.Duration, work func(context.Context) error) error {
	for {
		err := work(ctx)
		if err == nil {
			return nil
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		m.failed(err)
		lasted := time.Since(m.current().since)
		if fatal(err) || (patience > 0 && lasted >= patience) {
			return err
		}
		const shortest, longest = 10 * time.Millisecond, time.Second
		if err := stream.Pause(ctx, min(shortest+lasted/8, longest)); err != nil {
			return err
		}
	}
}

// meter returns a writer that counts the bytes of a snapshot as they pass. The caller calls done at the end.
func (m *monitor) meter(size int64) (counter io.Writer, done func()) {
	m.update(func(p *progress) { p.copied, p.size = 0, size })
	return meter{m}, func() { m.update(func(p *progress) { p.copied, p.size = 0, 0 }) }
}

type meter struct{ *monitor }

func (m meter) Write(data []byte) (int, error) {
	m.update(func(p *progress) { p.copied = min(p.copied+int64(len(data)), p.size) })
	return len(data), nil
}

// task is a goroutine that can be stopped. The nil task has ended.
type task struct {
	cancel context.CancelFunc
	done   chan struct{}
}

func start(parent context.Context, work func(context.Context)) *task {
	ctx, cancel := context.WithCancel(parent)
	t := &task{cancel, make(chan struct{})}
	go func() {
		defer close(t.done)
		work(ctx)
	}()
	return t
}

// stop waits for the end.
func (t *task) stop() {
	if t != nil {
		t.cancel()
		<-t.done
	}
}
