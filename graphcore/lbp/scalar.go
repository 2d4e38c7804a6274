package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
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
	case t.w.batches[source] != nil:
		return t.w.batches[source][index].Value(int(row))
	case s.Plan != nil:
		return t.w.derived[source].Row(int(row))[index]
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
	// strict, if set, computes the same faster than a tuple at a time.
	strict evaluator

	// An expression of one coded column is computed once for each code.
	operand evaluator
	byCode  []memo
	uncoded bool // in this run
	repeats
}

type memo struct {
	value value.Value
	known bool
}

func (w *worker) compileScalar(e *expr.Expr, g *group) evaluator {
	s := &scalar{tuple: tuple{w: w, g: g}, e: e, strict: w.compileStrict(e, g)}
	if only := w.onlyColumn(e); only != nil {
		s.operand = w.compile(only, g)
	}
	return s
}

func (s *scalar) eval() *column.Vector {
	codes := s.codes()
	if codes == nil && s.strict != nil {
		return s.strict.eval()
	}
	s.out.Reset(column.Mixed, s.g.n)
	for i := range s.out.Values {
		switch {
		case s.w.err != nil || (i%64 == 63 && !s.w.ok()):
			s.out.Values[i] = value.Value{}
		case codes == nil || uint64(codes[i]) >= uint64(len(s.byCode)):
			s.out.Values[i] = s.value(s.e, i)
		default:
			m := &s.byCode[codes[i]]
			if !m.known {
				*m = memo{s.value(s.e, i), true}
			}
			s.out.Values[i] = m.value
		}
	}
	s.out.Narrow()
	return &s.out
}

// codes returns the operand's codes, once there have been so many tuples that codes must repeat.
func (s *scalar) codes() []int64 {
	if s.add(s.w, s.g.n) {
		s.byCode, s.uncoded = nil, false
	}
	if s.operand == nil || s.seen < 64 || s.uncoded {
		return nil
	}
	v := s.operand.eval()
	if s.uncoded = v.Encoding != column.Codes; s.uncoded || !s.within(v.Dict) {
		return nil
	}
	if s.byCode == nil {
		s.byCode = make([]memo, v.Dict.Len())
	}
	return v.Words
}
