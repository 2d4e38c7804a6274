package function_test

import (
	"testing"

	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// sample is a call in which one argument varies from row to row, and the others are constants.
type sample struct {
	title, name string
	varying     int
	args        []string
	allocations float64
}

const (
	memo     = "deposit loan and repair no. 123456"
	document = `{"tier":"silver","risk":42,"tags":["rent","travel"]}`
	paidAt   = "2024-02-27 17:45:09"
)

var samples = []sample{
	{"like prefix", "like", 1, []string{"DEP%", memo}, 0},
	{"like suffix", "like", 1, []string{"%456", memo}, 0},
	{"like pieces", "like", 1, []string{"%loan%no. 12%", memo}, 0},
	{"like absent", "like", 1, []string{"%gift%no. 12%", memo}, 0},
	{"like underscore", "like", 1, []string{"%no. 1_3%", memo}, 0},
	{"glob", "glob", 1, []string{"*loan*no. 12*", memo}, 0},
	{"json text", "->>", 0, []string{document, "tier"}, 0},
	{"json number", "json_extract", 0, []string{document, "$.risk"}, 0},
	{"json array", "->", 0, []string{document, "tags"}, 0},
	{"date", "date", 0, []string{paidAt}, 0},
	{"month", "strftime", 1, []string{"%Y-%m", paidAt}, 0},
	{"week later", "datetime", 0, []string{paidAt, "+7 days"}, 1},
	{"start of month", "date", 0, []string{paidAt, "start of month"}, 1},
	{"other format", "strftime", 1, []string{"%d/%m/%Y", paidAt}, 1},
	{"julianday", "julianday", 0, []string{paidAt}, 0},
	{"unixepoch", "unixepoch", 0, []string{paidAt, "-1 hour"}, 0},
	{"instr", "instr", 0, []string{memo, "no."}, 0},
	{"length", "length", 0, []string{memo}, 0},
	{"substr", "substr", 0, []string{memo, "9", "4"}, 0},
	{"lower", "lower", 0, []string{memo}, 0},
	{"upper", "upper", 0, []string{memo}, 1},
}

// prepare returns the sample's function, as it is and specialized, and its arguments.
func (s sample) prepare(tb testing.TB) (general, special *function.Scalar, args []value.Value) {
	general, err := function.LookupScalar(s.name, len(s.args))
	if err != nil {
		tb.Fatal(err)
	}
	for _, arg := range s.args {
		args = append(args, text(arg).NumberIfSpelled())
	}
	known := allConstant(args)
	known[s.varying] = function.Argument{}
	return general, general.Specialize(known), args
}

func TestCallsAllocateOnlyNewText(t *testing.T) {
	var ctx function.Context
	for _, s := range samples {
		general, special, args := s.prepare(t)
		got, want := outcome(special.Call(&ctx, args)), outcome(general.Call(&ctx, args))
		if got != want {
			t.Errorf("%s: got %s, want %s", s.title, got, want)
		}
		allocations := testing.AllocsPerRun(10, func() { _, _ = special.Call(&ctx, args) })
		if allocations > s.allocations {
			t.Errorf("%s: %v allocations, want %v", s.title, allocations, s.allocations)
		}
	}
}

func TestSpecializedLikeFollowsThePragma(t *testing.T) {
	_, like, args := sample{name: "like", varying: 1, args: []string{"%LOAN%", memo}}.prepare(t)
	for _, sensitive := range []bool{false, true} {
		got, err := like.Call(&function.Context{CaseSensitiveLike: sensitive}, args)
		if err != nil || got.IsTrue() == sensitive {
			t.Errorf("case_sensitive_like = %v: got %v, %v", sensitive, got, err)
		}
	}
}

func TestSpecializingAgainForgetsTheConstants(t *testing.T) {
	general, special, _ := samples[0].prepare(t)
	if !special.Infallible || general.Infallible || !special.Same(general) {
		t.Errorf("general is %+v, special is %+v", general, special)
	}
	if special.Specialize(make([]function.Argument, 2)) != general {
		t.Error("a call without constants does not get the general function")
	}
}

func BenchmarkCall(b *testing.B) {
	for _, s := range samples {
		general, special, args := s.prepare(b)
		run := func(title string, f *function.Scalar) {
			b.Run(title, func(b *testing.B) {
				var ctx function.Context
				b.ReportAllocs()
				for b.Loop() {
					_, _ = f.Call(&ctx, args)
				}
			})
		}
		run(s.title, special)
		if special != general {
			run(s.title+" general", general)
		}
	}
}

func BenchmarkGroupConcat(b *testing.B) {
	const groupSize = 15
	f, _ := function.LookupAggregate("group_concat", 2)
	args := []value.Value{text(memo), text(",")}
	b.ReportAllocs()
	for b.Loop() {
		state := f.New(value.Binary)
		for range groupSize {
			_ = state.Step(args)
		}
		_, _ = state.Result()
	}
}
