package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
)

// NoSource is the Source of a Feed of vertex IDs.
const NoSource = -1

// Feed starts the pipeline of a Stream. It puts what the caller offers in Slot, and the place of each item in Position.
type Feed struct {
	Source         int // whose row Slot is, or NoSource
	Slot, Position Slot
}

func (f *Feed) describe(p *Pattern) (string, string) { return "Frontier", p.names[f.Slot] }

func (f *Feed) open(w *worker, in *stage) (operator, *group) {
	op := &feed{Feed: f, out: newGroup(in.out)}
	op.out.define(f.Position, nil)
	if op.out.define(f.Slot, nil); f.Source != NoSource {
		w.defineSource(op.out, f.Source, nil)
	}
	return op, op.out
}

type feed struct {
	*Feed
	out       *group
	items, up []uint32
	at        int
}

func (f *feed) start()   { f.items, f.at = nil, 0 }
func (f *feed) release() { f.start() }

func (f *feed) next() bool {
	n := min(len(f.items)-f.at, batch)
	if n == 0 {
		return false
	}
	f.up = zeros(f.up, n)
	f.out.begin(f.up)
	copy(f.out.fill(f.Slot), f.items[f.at:])
	iota32(f.out.fill(f.Position), uint32(f.at))
	f.at += n
	return true
}

// Stream runs a pipeline that starts with a Feed and has no weights, a batch at a time, on the caller's goroutine.
type Stream struct {
	w      *worker
	feed   *feed
	output evaluator
}

// NewStream returns a stream that runs in ctx. If output is not nil, Values computes it.
func NewStream(p *Pipeline, ctx *exec.Context, output *expr.Expr) *Stream {
	s := &Stream{w: newWorker(p, ctx, new(shared), true)}
	s.feed = s.w.stages[0].operator.(*feed)
	if output != nil {
		s.output = s.w.compile(output, s.w.last.out)
	}
	return s
}

// Start points the stream at the context's current snapshot and parameters.
func (s *Stream) Start() { s.w.start() }

// Offer feeds the pipeline, after a Start or once Next has returned false.
func (s *Stream) Offer(items []uint32) { s.feed.items, s.feed.at = items, 0 }

// Next moves on to the next tuples, or returns false at the end of what was offered or on an error.
func (s *Stream) Next() bool { return s.w.last.pull() && s.w.ok() }

// Slot returns a slot of the current tuples.
func (s *Stream) Slot(slot Slot) []uint32 { return s.w.last.out.slot(slot) }

// Values returns the output of the current tuples.
func (s *Stream) Values() *column.Vector { return s.output.eval() }

// Err returns the first error since Start.
func (s *Stream) Err() error { return s.w.err }

// Release lets go of the snapshot.
func (s *Stream) Release() { s.w.release() }

// Explain describes the pipeline.
func (s *Stream) Explain() *exec.Node { return s.w.last.explain() }
