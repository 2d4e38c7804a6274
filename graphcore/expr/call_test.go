package expr_test

import (
	"testing"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

func TestCallsFollowTheirConstants(t *testing.T) {
	like, err := function.LookupScalar("like", 2)
	if err != nil {
		t.Fatal(err)
	}
	pattern, subject := expr.NewConst(value.NewText("a%")), expr.NewColumn(0, 0)
	call := expr.NewCall(like, pattern, subject)
	if call.Func == like || !expr.Equal(call, expr.NewCall(like, pattern, subject)) {
		t.Error("two specialized calls should be equal")
	}
	env := expr.Env{Row: &expr.Flat{value.NewText("bc"), value.NewText("%c")}}
	for _, other := range []*expr.Expr{expr.NewConst(value.NewText("b%")), expr.NewColumn(0, 1)} {
		changed := call.Rewrite(func(e *expr.Expr) *expr.Expr {
			if e != pattern {
				return nil
			}
			return other
		})
		got, err := env.Eval(changed)
		if err != nil || !got.IsTrue() {
			t.Errorf("the call kept its first pattern: got %v, %v", got, err)
		}
	}
}
