package scan

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/list"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Vertices starts a pipeline with every ID of the key space of a link, whether or not a row has it.
type Vertices struct {
	Source, Link int
	Slot         pipeline.Slot
	Skip         *list.Skip // optional
	// Given says that it takes only the IDs that its owner lists in the morsels before each start.
	Given bool
}

// Describe implements pipeline.Step.
func (s *Vertices) Describe(p *pipeline.Pattern) (string, string) {
	if s.Skip != nil {
		return "Scan", "vertices " + p.SlotName(s.Slot) + " using " + s.Skip.Summary
	}
	return "Scan", "vertices " + p.SlotName(s.Slot)
}

// Open implements pipeline.Step.
func (s *Vertices) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &IDs{Worker: w, Slot: s.Slot, Out: pipeline.NewGroup(in.Out), Listed: s.Skip != nil || s.Given}
	op.Out.Define(s.Slot, nil)
	op.find = func(m *pipeline.Morsels) int {
		t := w.Tables[s.Source]
		if !op.Listed {
			return t.IDs(s.Link).Dictionary().Len()
		}
		if !s.Given {
			m.IDs = slices.AppendSeq(m.IDs[:0], adjacency.Members(s.Skip.Candidates(w, s.Source, s.Link), 0))
		}
		return len(m.IDs)
	}
	return op, op.Out
}

// PathIndexScan starts a pipeline with the first edges of the paths in a path index.
// A filter on those skips all paths with that prefix, before a PathIndexSeek reads their rest.
type PathIndexScan struct {
	Source int
	View   string
}

// Describe implements pipeline.Step.
func (s *PathIndexScan) Describe(p *pipeline.Pattern) (string, string) {
	return "PathIndexScan", p.Label(s.Source) + " using " + s.View
}

// Open implements pipeline.Step.
func (s *PathIndexScan) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &IDs{Worker: w, Slot: w.Sources[s.Source].Row, Out: pipeline.NewGroup(in.Out), Listed: true}
	w.DefineSource(op.Out, s.Source, nil)
	op.find = func(m *pipeline.Morsels) int {
		t := w.Tables[s.Source]
		ix := w.Context.Indexes.Path(t.ID, s.View)
		m.IDs = t.KeepLive(ix.AppendComputed(ix.Firsts(m.IDs), t.Len()))
		return len(m.IDs)
	}
	return op, op.Out
}

// Rows starts a pipeline with the rows of a table that the caller lists in *Rows before each start.
type Rows struct {
	Source int
	Rows   *[]uint32
}

// Describe implements pipeline.Step.
func (s *Rows) Describe(p *pipeline.Pattern) (string, string) {
	return "Scan", "some rows of " + p.Label(s.Source)
}

// Open implements pipeline.Step.
func (s *Rows) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &IDs{Worker: w, Slot: w.Sources[s.Source].Row, Out: pipeline.NewGroup(in.Out), Listed: true}
	w.DefineSource(op.Out, s.Source, nil)
	op.find = func(m *pipeline.Morsels) int {
		m.IDs = append(m.IDs[:0], *s.Rows...)
		return len(m.IDs)
	}
	return op, op.Out
}

// IDs puts the numbers of the team's morsels, or the IDs that are listed at them, in a slot.
type IDs struct {
	Worker *pipeline.Worker
	Slot   pipeline.Slot
	Out    *pipeline.Group
	Listed bool
	find   func(m *pipeline.Morsels) (total int)

	From, To int64
	ids, up  []uint32
}

// Start implements pipeline.Operator.
func (s *IDs) Start() {
	s.From, s.To = 0, 0
	if s.Worker.Leads {
		s.Worker.Divide(int64(s.find(&s.Worker.Shared.Morsels)))
	}
}

// Release implements pipeline.Operator.
func (s *IDs) Release() {
	if m := &s.Worker.Shared.Morsels; s.Worker.Leads {
		m.IDs = column.Emptied(m.IDs)
	}
}

// Next implements pipeline.Operator.
func (s *IDs) Next() bool {
	m := &s.Worker.Shared.Morsels
	if s.From == s.To {
		var ok bool
		s.From, s.To, ok = m.Take(s.Worker)
		if !ok {
			s.From = s.To
			return false
		}
	}
	n := int(min(s.To-s.From, exec.BatchSize))
	s.ids = column.Resize(s.ids, n)
	if s.Listed {
		copy(s.ids, m.IDs[s.From:])
	} else {
		column.Ascend(s.ids, uint32(s.From))
	}
	s.From += int64(n)
	s.up = column.Zeros(s.up, n)
	s.Out.Begin(s.up)
	s.Out.Put(s.Slot, s.ids)
	return true
}
