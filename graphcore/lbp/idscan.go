package lbp

import (
	"github.com/aplusdb/aplus/graphcore/adjacency"
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// ScanVertices starts a pipeline with every ID of the key space of a link, whether or not a row has it.
type ScanVertices struct {
	Source, Link int
	Slot         Slot
	// Summary, if set, names the MINMAX or BITMAP index that leaves out the
	// vertices whose lists hold no value from Low to High.
	Summary   string
	Low, High Comparand
}

func (s *ScanVertices) describe(p *Pattern) (string, string) {
	if s.Summary != "" {
		return "Scan", "vertices " + p.names[s.Slot] + " using " + s.Summary
	}
	return "Scan", "vertices " + p.names[s.Slot]
}

func (s *ScanVertices) open(w *worker, in *stage) (operator, *group) {
	op := &idScan{w: w, slot: s.Slot, out: newGroup(in.out), listed: s.Summary != ""}
	op.out.define(s.Slot, nil)
	op.find = func(m *morsels) int {
		t := w.tables[s.Source]
		if !op.listed {
			return t.IDs(s.Link).Dictionary().Len()
		}
		summary := w.ctx.Indexes.Summary(t.ID, s.Summary)
		lists := w.ctx.Indexes.Lists(adjacency.Member{Table: t.ID, Link: s.Link}, summary.View)
		m.ids = summary.Candidates(lists, t, w.constantOf(s.Low), w.constantOf(s.High), m.ids)
		return len(m.ids)
	}
	return op, op.out
}

// constantOf returns the value of a comparand that reads no tuple, or NULL if there is none.
func (w *worker) constantOf(c Comparand) value.Value {
	if c.Expr == nil {
		return value.Value{}
	}
	v, err := w.ctx.Env.Eval(c.Expr)
	w.fail(err)
	return c.Affinity.Apply(v)
}

// PathIndexScan starts a pipeline with the first edges of the paths in a path index.
// A filter on those skips all paths with that prefix, before a PathIndexSeek reads their rest.
type PathIndexScan struct {
	Source int
	View   string
}

func (s *PathIndexScan) describe(p *Pattern) (string, string) {
	return "PathIndexScan", p.label(s.Source) + " using " + s.View
}

func (s *PathIndexScan) open(w *worker, in *stage) (operator, *group) {
	op := &idScan{w: w, slot: w.Sources[s.Source].Row, out: newGroup(in.out), listed: true}
	w.defineSource(op.out, s.Source, nil)
	op.find = func(m *morsels) int {
		t := w.tables[s.Source]
		m.ids = t.KeepLive(w.ctx.Indexes.Path(t.ID, s.View).Firsts(m.ids))
		return len(m.ids)
	}
	return op, op.out
}

// ScanRows starts a pipeline with the rows of a table that the caller lists in *Rows before each start.
type ScanRows struct {
	Source int
	Rows   *[]uint32
}

func (s *ScanRows) describe(p *Pattern) (string, string) {
	return "Scan", "some rows of " + p.label(s.Source)
}

func (s *ScanRows) open(w *worker, in *stage) (operator, *group) {
	op := &idScan{w: w, slot: w.Sources[s.Source].Row, out: newGroup(in.out), listed: true}
	w.defineSource(op.out, s.Source, nil)
	op.find = func(m *morsels) int {
		m.ids = append(m.ids[:0], *s.Rows...)
		return len(m.ids)
	}
	return op, op.out
}

// idScan puts the numbers of the team's morsels, or the IDs that are listed at them, in a slot.
type idScan struct {
	w      *worker
	slot   Slot
	out    *group
	listed bool
	find   func(m *morsels) (total int)

	from, to int64
	ids, up  []uint32
}

func (s *idScan) start() {
	if s.from, s.to = 0, 0; s.w.leads {
		s.w.deal(int64(s.find(&s.w.shared.morsels)))
	}
}

func (s *idScan) release() {
	if m := &s.w.shared.morsels; s.w.leads {
		m.ids = column.Emptied(m.ids)
	}
}

func (s *idScan) next() bool {
	m := &s.w.shared.morsels
	if s.from == s.to {
		var ok bool
		if s.from, s.to, ok = m.take(s.w); !ok {
			s.from = s.to
			return false
		}
	}
	n := int(min(s.to-s.from, batch))
	if s.ids = column.Resize(s.ids, n); s.listed {
		copy(s.ids, m.ids[s.from:])
	} else {
		iota32(s.ids, uint32(s.from))
	}
	s.from += int64(n)
	s.up = zeros(s.up, n)
	s.out.begin(s.up)
	s.out.put(s.slot, s.ids)
	return true
}
