package eval

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Tuple lets the row-at-a-time evaluator read one tuple of a group.
type Tuple struct {
	Worker *pipeline.Worker
	Group  *pipeline.Group
	i      int
}

// Column implements expr.Row.
func (t *Tuple) Column(source, index int) value.Value {
	s := &t.Worker.Sources[source]
	if link := s.LinkOf(index); link >= 0 {
		if id := t.Group.Slot(s.Links[link].Slot)[t.i]; id != column.None {
			return t.Worker.Tables[source].IDs(link).Dictionary().Value(id)
		}
		return value.Value{}
	}
	switch row := t.Group.Slot(s.Row)[t.i]; {
	case row == column.None:
		return value.Value{}
	case s.Plan != nil:
		return t.Worker.DerivedColumn(source, index).Value(int(row))
	default:
		return t.Worker.Tables[source].Value(row, index)
	}
}

// Value evaluates e on the i-th tuple.
func (t *Tuple) Value(e *expr.Expr, i int) value.Value {
	t.i, t.Worker.Context.Env.Row = i, t
	v, err := t.Worker.Context.Env.Eval(e)
	t.Worker.Fail(err)
	return v
}

// scalar evaluates an expression a tuple at a time.
type scalar struct {
	Tuple
	e   *expr.Expr
	out column.Vector
}

// compileScalar returns the evaluator of an expression that has no typed loop, and may fail.
func compileScalar(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group) Evaluator {
	if home := homeOf(w, e, g); home != nil && home != g && !e.Volatile() && !w.Context.Off.Has(exec.Vectorize) {
		return compilePerParent(w, e, g, home)
	}
	general := compileStrict(w, e, g)
	if general == nil {
		general = &scalar{Tuple: Tuple{Worker: w, Group: g}, e: e}
	}
	general = screen(w, e, g, general)
	if m := newMemo(w, e, g, true); m != nil {
		return &memoized{m, general}
	}
	return general
}

// pollEvery is how many tuples are evaluated one by one between two looks for a cancellation.
const pollEvery = 64

func (s *scalar) Eval() *column.Vector {
	s.out.Reset(column.Mixed, s.Group.N)
	for i := range s.out.Values {
		s.out.Values[i] = value.Value{}
		if s.Worker.Err == nil && (i%pollEvery != pollEvery-1 || s.Worker.OK()) {
			s.out.Values[i] = s.Value(s.e, i)
		}
	}
	s.out.Narrow()
	return &s.out
}
