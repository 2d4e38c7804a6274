package lbp

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Scan starts a pipeline with the live rows of a table that meet some conditions, in the order that they are stored in.
type Scan struct {
	Source     int
	Conditions []*expr.Expr
}

func (s *Scan) describe(p *Pattern) (string, string) {
	if len(s.Conditions) == 0 {
		return "Scan", p.label(s.Source)
	}
	return "Scan", p.label(s.Source) + " where " + p.Format(" AND ", s.Conditions...)
}

type scan struct {
	stateless
	w          *worker
	source     int
	out        *group
	conditions []scanCondition

	from, to int64 // what is left of the morsel
	rows, up []uint32
	bits     [batch / 32]uint32
}

// scanCondition is tested on the packed blocks if it compares a column with a constant, and else on the tuples.
type scanCondition struct {
	test    func() []uint32
	packed  *comparison
	pending bool // some row of this batch has not been tested

	// The range of the condition on the scale of the last block.
	scale    column.Scale
	ordinals column.Range
}

func (s *Scan) open(w *worker, in *stage) (operator, *group) {
	op := &scan{w: w, source: s.Source, out: newGroup(in.out)}
	w.defineSource(op.out, s.Source, nil)
	for _, e := range s.Conditions {
		c := scanCondition{test: w.compileTest(e, op.out)}
		if e.Op.IsComparison() && !w.ctx.Off.Has(exec.Vectorize) {
			if p := w.compileComparison(e, op.out); p.constant != nil && p.e.Args[0].Op == expr.Column && p.unconverted && w.vectorizes(e) {
				c.packed = p
			}
		}
		op.conditions = append(op.conditions, c)
	}
	return op, op.out
}

func (s *scan) start() {
	s.from, s.to = 0, 0
	for i := range s.conditions {
		s.conditions[i].scale = column.Scale{}
	}
	s.w.deal(int64(s.w.tables[s.source].Len()))
}

// deal makes the numbers below total the team's morsels.
func (w *worker) deal(total int64) {
	if w.leads {
		w.shared.morsels.total = total
		w.shared.morsels.taken.Store(0)
	}
}

func (s *scan) next() bool {
	if s.from == s.to {
		var ok bool
		if s.from, s.to, ok = s.w.shared.morsels.take(s.w); !ok {
			s.from = s.to
			return false
		}
	}
	s.rows = s.rows[:0]
	for s.from < s.to && len(s.rows) < batch*3/4 {
		n := min(s.to-s.from, batch, column.BlockSize-s.from%column.BlockSize)
		s.scan(uint32(s.from), int(n))
		s.from += n
	}
	s.rows = s.w.tables[s.source].KeepLive(s.rows)
	s.up = zeros(s.up, len(s.rows))
	s.out.begin(s.up)
	s.out.put(s.w.Sources[s.source].Row, s.rows)
	for i := range s.conditions {
		if c := &s.conditions[i]; c.pending && s.out.n > 0 {
			s.out.keep(c.test())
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
			values := s.w.tables[s.source].Column(c.packed.e.Args[0].Index)
			if r, ok := c.rangeIn(values, first); ok {
				values.KeepRange(s.w.kernels, first, n, r, words)
				continue
			}
		}
		c.pending = true
	}
	words[len(words)-1] &= math.MaxUint32 >> (-n & 31)
	s.rows = s.w.kernels.SetBits(slices.Grow(s.rows, 32*len(words)+kernel.Slack), words, first)
}

// Sides returns how a comparison bounds its left operand, or nil if what it leaves is no range.
func Sides(op expr.Op) []column.Side { return sides[op] }

var sides = map[expr.Op][]column.Side{
	expr.Eq: {column.AtLeast, column.AtMost},
	expr.Lt: {column.Below}, expr.Le: {column.AtMost},
	expr.Gt: {column.Above}, expr.Ge: {column.AtLeast},
}

// rangeIn returns the ordinals or codes for which the condition holds in the block of a row, if they form a range.
func (c *scanCondition) rangeIn(values *column.Column, row uint32) (column.Range, bool) {
	e := c.packed.e
	bound := e.Affinity.Apply(c.packed.constant.get())
	if values.BlockEncoding(row) == column.Codes && e.Op == expr.Eq && c.packed.byCode() {
		code := int64(values.Dictionary().Lookup(bound))
		return column.Range{After: code - 1, UpTo: code}, true
	}
	scale, ok := values.BlockScale(row)
	if !ok || Sides(e.Op) == nil || e.Collation != value.Binary {
		return column.Range{}, false
	}
	if scale != c.scale {
		c.scale, c.ordinals = scale, column.Everything
		for _, side := range Sides(e.Op) {
			c.ordinals = c.ordinals.Restrict(scale.Limit(bound, side), side)
		}
	}
	return c.ordinals, true
}
