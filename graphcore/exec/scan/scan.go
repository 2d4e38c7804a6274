package scan

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Scan starts a pipeline with the live rows of a table that meet some conditions, in the order that they are stored in.
type Scan struct {
	Source     int
	Conditions []*expr.Expr
	// Probes holds the columns that later hash joins look up. Once a join has its table, the scan skips the rows that lie
	// outside the range of its keys.
	Probes []Probe
}

// Probe says that a column of a scan is one key of a hash join.
type Probe struct {
	Column int
	Join   int // the first source that the join binds
	Key    int
}

// Describe implements pipeline.Step.
func (s *Scan) Describe(p *pipeline.Pattern) (string, string) {
	detail := p.Label(s.Source)
	if len(s.Conditions) > 0 {
		detail += " where " + p.Format(" AND ", s.Conditions...)
	}
	for _, probe := range s.Probes {
		detail += ", " + p.Format("", expr.NewColumn(s.Source, probe.Column)) + " within the keys of " + p.Label(probe.Join)
	}
	return "Scan", detail
}

type scan struct {
	pipeline.Stateless
	w          *pipeline.Worker
	source     int
	out        *pipeline.Group
	constants  []eval.Evaluator // the conditions that read no row
	conditions []scanCondition
	probes     []Probe

	from, to int64 // what is left of the morsel
	rows, up []uint32
	bits     [exec.BatchSize / 32]uint32
}

// scanCondition is tested on the packed blocks if it compares a column with a constant, and else on the tuples.
type scanCondition struct {
	test    func() []uint32
	packed  *eval.BlockTest // optional
	pending bool            // some row of this batch has not been tested
}

// Open implements pipeline.Step.
func (s *Scan) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &scan{w: w, source: s.Source, probes: s.Probes, out: pipeline.NewGroup(in.Out)}
	w.DefineSource(op.out, s.Source, nil)
	for _, e := range s.Conditions {
		if eval.IsConstant(e) {
			op.constants = append(op.constants, eval.Compile(w, e, op.out))
			continue
		}
		c := scanCondition{test: eval.CompileTest(w, e, op.out), packed: eval.NewBlockTest(w, e, op.out)}
		op.conditions = append(op.conditions, c)
	}
	return op, op.out
}

func (s *scan) Start() {
	s.from, s.to = 0, 0
	for _, c := range s.conditions {
		if c.packed != nil {
			c.packed.Reset()
		}
	}
	rows := int64(s.w.Tables[s.source].Len())
	if s.w.Leads && rows > 0 && slices.ContainsFunc(s.constants, fails) {
		rows = 0
	}
	s.w.Divide(rows)
}

func fails(constant eval.Evaluator) bool {
	v, _ := eval.ConstantValue(constant)
	return !v.IsTrue()
}

func (s *scan) Next() bool {
	if s.from == s.to {
		var ok bool
		s.from, s.to, ok = s.w.Shared.Morsels.Take(s.w)
		if !ok {
			s.from = s.to
			return false
		}
	}
	s.rows = s.rows[:0]
	for s.from < s.to && len(s.rows) < exec.BatchSize*3/4 {
		n := min(s.to-s.from, exec.BatchSize, column.BlockSize-s.from%column.BlockSize)
		s.scan(uint32(s.from), int(n))
		s.from += n
	}
	s.rows = s.w.Tables[s.source].KeepLive(s.rows)
	s.up = column.Zeros(s.up, len(s.rows))
	s.out.Begin(s.up)
	s.out.Put(s.w.Sources[s.source].Row, s.rows)
	for i := range s.conditions {
		if c := &s.conditions[i]; c.pending && s.out.N > 0 {
			s.out.Keep(c.test())
			c.pending = false
		}
	}
	return true
}

// scan appends those of n rows of one block that pass the conditions which can be tested there.
func (s *scan) scan(first uint32, n int) {
	words := s.bits[:(n+31)/32]
	column.Repeat(words, math.MaxUint32)
	for i := range s.conditions {
		c := &s.conditions[i]
		if c.packed != nil {
			values := s.w.Tables[s.source].Column(c.packed.Column())
			if r, ok := c.packed.RangeIn(values, first); ok {
				values.KeepRange(s.w.Kernels, first, n, r, words)
				continue
			}
		}
		c.pending = true
	}
	for _, probe := range s.probes {
		s.keepJoined(probe, first, n, words)
	}
	words[len(words)-1] &= math.MaxUint32 >> (-n & 31)
	s.rows = s.w.Kernels.SetBits(slices.Grow(s.rows, 32*len(words)+kernel.Slack), words, first)
}

// keepJoined clears the bits of the rows that a hash join cannot match, as far as the range of its keys tells.
func (s *scan) keepJoined(probe Probe, first uint32, n int, bits []uint32) {
	low, high, known := s.w.Shared.KeyRange(probe.Join, probe.Key)
	values := s.w.Tables[s.source].Column(probe.Column)
	scale, ordered := values.BlockScale(first)
	if known && ordered {
		r := column.Range{After: scale.Limit(low, column.AtLeast), UpTo: scale.Limit(high, column.AtMost)}
		values.KeepRange(s.w.Kernels, first, n, r, bits)
	}
}
