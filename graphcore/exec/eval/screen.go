package eval

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// screened is a call such as LIKE that gives 0 unless a column holds some text. It searches the column's dictionary for
// that text, and makes the call only for the tuples that may have it.
type screened struct {
	subject Evaluator
	screen  *column.Screen
	places  []uint32
	general Evaluator
	some    lazyOperand
}

// screen returns general, the evaluator of e, behind a screen if e has a needle.
func screen(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group, general Evaluator) Evaluator {
	if e.Op != expr.Call || len(e.Func.Needles) == 0 || e.Args[1].Op != expr.Column || w.Context.Off.Has(exec.Vectorize) {
		return general
	}
	tuples := newSubgroup(w, e, g)
	some := lazyOperand{tuples, compileStrict(w, e, tuples)}
	s := &screened{subject: Compile(w, e.Args[1], g), general: general, some: some}
	s.screen = w.Shared.Screen(e, newScreen(e.Func.Needles))
	if w.Leads {
		w.OnRelease(s.screen.Reset)
	}
	return s
}

// newScreen returns a screen that searches for the first needle, and looks for the others where that is found.
func newScreen(needles []string) *column.Screen {
	s := &column.Screen{Index: func(text string) int { return chars.IndexFold(text, needles[0]) }}
	if len(needles) > 1 {
		s.Confirm = func(text string) bool {
			return !slices.ContainsFunc(needles[1:], func(needle string) bool { return chars.IndexFold(text, needle) < 0 })
		}
	}
	return s
}

func (s *screened) Eval() *column.Vector {
	out := s.subject.Eval()
	if out.Len() < leastRepeats || out.Encoding != column.Codes || !out.Dict.OnlyStrings() {
		return s.general.Eval()
	}
	s.places = s.screen.Select(out.Dict, out.Words, s.places)
	candidates := s.places
	out.Encoding, out.Dict = column.Ints, nil
	for i, code := range out.Words {
		out.Words[i] = code & column.NullWord // 0, or NULL as it was
	}
	if len(candidates) > 0 {
		for i, verdict := range truth(s.some.evalFor(candidates)) {
			out.Words[candidates[i]] = verdict
		}
	}
	return out
}
