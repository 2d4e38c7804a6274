package project

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// NoSource is the Source of a Feed of vertex IDs.
const NoSource = -1

// Feed starts the pipeline of a Stream. It puts what the caller offers in Slot, and the place of each item in Position.
type Feed struct {
	Source         int // whose row Slot is, or NoSource
	Slot, Position pipeline.Slot
	Carried        []int // more sources, of which the caller gives a row with each item
}

// Describe implements pipeline.Step.
func (f *Feed) Describe(p *pipeline.Pattern) (string, string) { return "Frontier", p.SlotName(f.Slot) }

// Open implements pipeline.Step.
func (f *Feed) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &feed{Feed: f, out: pipeline.NewGroup(in.Out)}
	op.out.Define(f.Position, nil)
	op.out.Define(f.Slot, nil)
	if f.Source != NoSource {
		w.DefineSource(op.out, f.Source, nil)
	}
	for _, source := range f.Carried {
		w.DefineSource(op.out, source, nil)
	}
	op.slots = w.RowSlots(f.Carried)
	return op, op.out
}

type feed struct {
	*Feed
	out       *pipeline.Group
	items, up []uint32
	carried   [][]uint32
	slots     []pipeline.Slot // of the carried rows
	at        int
}

func (f *feed) Start()   { f.items, f.carried, f.at = nil, nil, 0 }
func (f *feed) Release() { f.Start() }

func (f *feed) Next() bool {
	n := min(len(f.items)-f.at, exec.BatchSize)
	if n == 0 {
		return false
	}
	f.up = column.Zeros(f.up, n)
	f.out.Begin(f.up)
	copy(f.out.Fill(f.Slot), f.items[f.at:])
	for i, slot := range f.slots {
		copy(f.out.Fill(slot), f.carried[i][f.at:])
	}
	column.Ascend(f.out.Fill(f.Position), uint32(f.at))
	f.at += n
	return true
}

// Stream runs a pipeline that starts with a Feed and has no weights, a batch at a time, on the caller's goroutine.
type Stream struct {
	w      *pipeline.Worker
	feed   *feed
	output eval.Evaluator
}

// NewStream returns a stream that runs in ctx. If output is not nil, Values computes it.
func NewStream(p *pipeline.Pipeline, ctx *exec.Context, output *expr.Expr) *Stream {
	s := &Stream{w: pipeline.NewWorker(p, ctx, new(pipeline.Shared), true)}
	s.feed = s.w.Nodes[0].Operator.(*feed)
	if output != nil {
		s.output = eval.Compile(s.w, output, s.w.Last.Out)
	}
	return s
}

// Start points the stream at the context's current snapshot and parameters.
func (s *Stream) Start() { s.w.Start() }

// Offer feeds the pipeline, after a Start or once Next has returned false.
func (s *Stream) Offer(items []uint32, carried [][]uint32) {
	s.feed.items, s.feed.carried, s.feed.at = items, carried, 0
}

// Next moves on to the next tuples, or returns false at the end of what was offered or on an error.
func (s *Stream) Next() bool { return s.w.Last.Pull() && s.w.OK() }

// Slot returns a slot of the current tuples.
func (s *Stream) Slot(slot pipeline.Slot) []uint32 { return s.w.Last.Out.Slot(slot) }

// Values returns the output of the current tuples.
func (s *Stream) Values() *column.Vector { return s.output.Eval() }

// Err returns the first error since Start.
func (s *Stream) Err() error { return s.w.Err }

// Release lets go of the snapshot.
func (s *Stream) Release() { s.w.Release() }

// Explain describes the pipeline.
func (s *Stream) Explain() *exec.Node { return s.w.Last.Explain() }
