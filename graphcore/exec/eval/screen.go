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
	// If the pattern is no literal, the screen is this worker's own, and is made for the call madeFor.
	late    *lateCall
	madeFor *expr.Expr
}

// screen returns general, the evaluator of e, behind a screen if e has a needle.
func screen(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group, general Evaluator) Evaluator {
	if e.Op != expr.Call || !e.Func.MatchesPattern() || e.Args[1].Op != expr.Column || e.Volatile() || w.Context.Off.Has(exec.Vectorize) {
		return general
	}
	s := &screened{general: general, late: newLateCall(w, e, g)}
	switch {
	case s.late != nil:
		w.OnRelease(func() { s.screen, s.madeFor = nil, nil })
	case len(e.Func.Needles) == 0:
		return general
	default:
		s.screen = w.Shared.Screen(e, newScreen(e.Func.Needles))
		if w.Leads {
			w.OnRelease(s.screen.Reset)
		}
	}
	tuples := newSubgroup(w, e, g)
	s.subject, s.some = Compile(w, e.Args[1], g), lazyOperand{tuples, compileStrict(w, e, tuples)}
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
	if s.late != nil {
		s.follow(s.late.current())
	}
	if s.screen == nil {
		return s.general.Eval()
	}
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

// follow makes the screen that of a call.
func (s *screened) follow(call *expr.Expr) {
	if call == s.madeFor {
		return
	}
	s.screen, s.madeFor = nil, call
	if len(call.Func.Needles) > 0 {
		s.screen = newScreen(call.Func.Needles)
	}
}
