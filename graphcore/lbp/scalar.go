package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// tuple lets the row-at-a-time evaluator read one tuple of a group.
type tuple struct {
	w *worker
	g *group
	i int
}

// Column implements expr.Row.
func (t *tuple) Column(source, index int) value.Value {
	s := &t.w.Sources[source]
	if link := s.LinkOf(index); link >= 0 {
		if id := t.g.slot(s.Links[link].Slot)[t.i]; id != none {
			return t.w.tables[source].IDs(link).Dictionary().Value(id)
		}
		return value.Value{}
	}
	switch row := t.g.slot(s.Row)[t.i]; {
	case row == none:
		return value.Value{}
	case s.Plan != nil:
		return t.w.derivedColumn(source, index).Value(int(row))
	default:
		return t.w.tables[source].Value(row, index)
	}
}

// value evaluates e on the i-th tuple.
func (t *tuple) value(e *expr.Expr, i int) value.Value {
	t.i, t.w.ctx.Env.Row = i, t
	v, err := t.w.ctx.Env.Eval(e)
	t.w.fail(err)
	return v
}

// scalar evaluates an expression a tuple at a time.
type scalar struct {
	tuple
	e   *expr.Expr
	out column.Vector
}

// compileScalar returns the evaluator of an expression that has no typed loop, and may fail.
func (w *worker) compileScalar(e *expr.Expr, g *group) evaluator {
	if home := w.homeOf(e, g); home != nil && home != g && !e.Volatile() && !w.ctx.Off.Has(exec.Vectorize) {
		return w.compilePerParent(e, g, home)
	}
	general := w.compileStrict(e, g)
	if general == nil {
		general = &scalar{tuple: tuple{w: w, g: g}, e: e}
	}
	general = w.screen(e, g, general)
	if m := w.newMemo(e, g, true); m != nil {
		return &memoized{m, general}
	}
	return general
}

// pollEvery is how many tuples are evaluated one by one between two looks for a cancellation.
const pollEvery = 64

func (s *scalar) eval() *column.Vector {
	s.out.Reset(column.Mixed, s.g.n)
	for i := range s.out.Values {
		s.out.Values[i] = value.Value{}
		if s.w.err == nil && (i%pollEvery != pollEvery-1 || s.w.ok()) {
			s.out.Values[i] = s.value(s.e, i)
		}
	}
	s.out.Narrow()
	return &s.out
}
