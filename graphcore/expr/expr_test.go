package expr

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

func integer(n int64) *Expr { return NewConst(value.NewInt(n)) }

func call(t *testing.T, name string, args ...*Expr) *Expr {
	t.Helper()
	f, err := function.LookupScalar(name, len(args))
	if err != nil {
		t.Fatal(err)
	}
	return &Expr{Op: Call, Func: f, Args: args}
}

func columnName(source, index int) string { return fmt.Sprintf("t%d.c%d", source, index) }

func TestEval(t *testing.T) {
	unknown, overflow := NewConst(null), call(t, "abs", integer(-1<<63))
	for want, list := range map[string][]*Expr{
		"NULL": {
			New(And, integer(1), unknown), New(Or, unknown, integer(0)), New(Not, unknown), New(Eq, unknown, unknown),
			NewIn([]*Expr{integer(1), integer(2), unknown}, value.AffinityNone, value.Binary),
		},
		"0": {New(And, unknown, integer(0)), New(And, integer(0), overflow), New(IsNot, unknown, unknown), New(In, unknown)},
		"1": {New(Or, unknown, integer(7)), New(Coalesce, unknown, integer(1), overflow), New(Case, unknown, overflow, integer(1))},
		"6": {New(Let, integer(2), New(Add, New(Let, integer(4), New(Held)), New(Held)))},
	} {
		for _, e := range list {
			if got, err := new(Env).Eval(e); err != nil || got.Literal() != want {
				t.Errorf("%s = %v, %v; want %s", e.Format(columnName), got, err, want)
			}
		}
	}
}

func TestSortedListAgreesWithTryingEachItem(t *testing.T) {
	item := rapid.SampledFrom([]value.Value{
		{}, value.NewInt(1), value.NewFloat(1), value.NewFloat(2.5), value.NewText("1"), value.NewText("a"),
		value.NewText("A"), value.NewText("a "), value.NewBlob("a"), value.NewInt(-3),
	})
	rapid.Check(t, func(t *rapid.T) {
		args := rapid.SliceOfN(rapid.Map(item, NewConst), longList+1, 12).Draw(t, "args")
		affinity := rapid.SampledFrom([]value.Affinity{value.AffinityNone, value.AffinityText, value.AffinityNumeric}).Draw(t, "affinity")
		sorted := NewIn(args, affinity, value.Collation(rapid.IntRange(0, 2).Draw(t, "collation")))
		plain := *sorted
		plain.list = nil
		got, _ := new(Env).Eval(sorted)
		if want, _ := new(Env).Eval(&plain); sorted.list == nil || !value.Identical(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestRewriteRenewsSortedList(t *testing.T) {
	in := NewIn([]*Expr{NewParam(0), integer(1), integer(2), integer(3), integer(4), integer(5)}, value.AffinityNone, value.Binary)
	in = in.Rewrite(func(e *Expr) *Expr {
		if Equal(e, integer(5)) {
			return integer(9)
		}
		return nil
	})
	env := Env{Params: []value.Value{value.NewInt(9)}}
	if v, err := env.Eval(in); err != nil || !v.IsTrue() {
		t.Errorf("9 IN (1, 2, 3, 4, 9) = %v, %v", v, err)
	}
}

func TestVolatile(t *testing.T) {
	test := New(Eq, New(Held), integer(1))
	if !test.Volatile() || New(Let, NewColumn(0, 0), test).Volatile() || !New(Let, call(t, "random"), test).Volatile() {
		t.Error("Held must be volatile outside its Let, and inside only with the Let's operand")
	}
}

func TestFormat(t *testing.T) {
	e := New(And, New(Or, NewParam(0), New(Not, NewColumn(1, 2))), New(Lt, New(Sub, integer(1), New(Sub, integer(2), integer(3))), integer(4)))
	if got, want := e.Format(columnName), "(?1 OR NOT t1.c2) AND 1 - (2 - 3) < 4"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEvalAllocatesNothing(t *testing.T) {
	env := Env{Row: &Flat{value.NewInt(-3), value.NewText("abc")}}
	e := New(And, New(Gt, call(t, "abs", NewColumn(0, 0)), integer(1)), New(Eq, call(t, "length", NewColumn(0, 1)), integer(3)))
	allocations := testing.AllocsPerRun(10, func() {
		if v, err := env.Eval(e); err != nil || !v.IsTrue() {
			t.Fatal(v, err)
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
