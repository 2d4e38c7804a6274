package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function/chars"
)

// screened is a call such as LIKE that gives 0 unless a column holds some text. It searches the column's dictionary for
// that text, and makes the call only for the tuples that may have it.
type screened struct {
	subject evaluator
	screen  column.Screen
	general evaluator
	some    lazyOperand
}

// screen returns general, the evaluator of e, behind a screen if e has a needle.
func (w *worker) screen(e *expr.Expr, g *group, general evaluator) evaluator {
	if e.Op != expr.Call || e.Func.Needle == "" || e.Args[1].Op != expr.Column || w.ctx.Off.Has(exec.Vectorize) {
		return general
	}
	tuples := w.newSubgroup(e, g)
	some := lazyOperand{tuples, w.compileStrict(e, tuples)}
	index := func(text string) int { return chars.IndexFold(text, e.Func.Needle) }
	return &screened{subject: w.compile(e.Args[1], g), screen: column.Screen{Index: index}, general: general, some: some}
}

func (s *screened) eval() *column.Vector {
	out := s.subject.eval()
	if out.Len() < leastRepeats || out.Encoding != column.Codes || !out.Dict.OnlyStrings() {
		return s.general.eval()
	}
	candidates, ok := s.screen.Select(out.Dict, out.Words)
	if !ok {
		return s.general.eval()
	}
	out.Encoding, out.Dict = column.Ints, nil
	for i, code := range out.Words {
		out.Words[i] = code & null // 0, or NULL as it was
	}
	if len(candidates) > 0 {
		for i, verdict := range truth(s.some.evalFor(candidates)) {
			out.Words[candidates[i]] = verdict
		}
	}
	return out
}
