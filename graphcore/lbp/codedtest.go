package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
)

// repeats tells when a run has given an operator so many codes of a dictionary that they must repeat.
type repeats struct {
	seen int
	run  uint64
}

// add counts a batch, and reports whether it is the first of a run.
func (r *repeats) add(w *worker, n int) (first bool) {
	if first = r.run != w.run; first {
		r.run, r.seen = w.run, 0
	}
	r.seen += n
	return first
}

// within reports whether a table with a place for each code would pay.
func (r *repeats) within(d *column.Dictionary) bool {
	return r.seen >= max(64, d.Len()) && d.Len() <= 1<<20
}

// onlyColumn returns the column that alone decides the value of e, or nil.
func (w *worker) onlyColumn(e *expr.Expr) (only *expr.Expr) {
	several := e.Any(func(part *expr.Expr) bool {
		if part.Op == expr.Column && only == nil {
			only = part
		}
		return part.Op == expr.Column && !expr.Equal(part, only)
	})
	if several || e.Volatile() || w.ctx.Off.Has(exec.Vectorize) {
		return nil
	}
	return only
}

// codedTest tests a condition on one stored column once for each code, such as a range of dates or a LIKE.
type codedTest struct {
	tuple
	e, column *expr.Expr
	operand   evaluator
	general   func() []uint32

	repeats
	verdicts []verdict // NULL's, then each code's
}

type verdict uint8

const (
	untested verdict = iota
	fails
	holds
)

// testByCode returns a test that does what general does, faster if e reads only a column of text.
func (w *worker) testByCode(e *expr.Expr, g *group, general func() []uint32) func() []uint32 {
	only := w.onlyColumn(e)
	if only == nil || w.Sources[only.Source].Plan != nil || w.Sources[only.Source].LinkOf(only.Index) >= 0 {
		return general
	}
	return (&codedTest{tuple: tuple{w: w, g: g}, e: e, column: only, operand: w.compile(only, g), general: general}).test
}

func (t *codedTest) test() []uint32 {
	if t.add(t.w, t.g.n) {
		t.verdicts = t.verdicts[:0]
	}
	values := t.w.tables[t.column.Source].Column(t.column.Index)
	if values.Encoding() != column.Codes || !t.within(values.Dictionary()) {
		return t.general()
	}
	t.verdicts = grow(t.verdicts, values.Dictionary().Len()+1)
	verdicts, selected, k := t.verdicts, t.g.selection(), 0
	for i, code := range t.operand.eval().Words {
		v := &verdicts[max(code+1, 0)]
		if *v == untested && t.w.ok() {
			*v = fails + verdict(count(t.value(t.e, i).IsTrue()))
		}
		selected[k] = uint32(i)
		k += count(*v == holds)
	}
	return selected[:k]
}
