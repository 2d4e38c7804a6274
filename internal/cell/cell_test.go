package cell

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestRead(t *testing.T) {
	point, comma := Style{Decimal: '.'}, Style{Decimal: ','}
	for _, c := range []struct {
		reader     Reader
		text, want string // a literal, or part of the problem
	}{
		{Reader{Type: Integer}, "-9223372036854775808", "-9223372036854775808"},
		{Reader{Type: Integer}, "9223372036854775808", "would not stay exact"},
		{Reader{Type: Integer}, "007", "7"},
		{Reader{Type: Integer, Exact: true}, "007", "would not stay exact"},
		{Reader{Type: Integer}, "1,234", "may have a decimal mark or"},
		{Reader{Type: Integer, Style: point}, "1,234", "1234"},
		{Reader{Type: Integer, Style: point}, "12,34,567", "is not a number"},
		{Reader{Type: Integer}, "0x10", "is not a number"},
		{Reader{Type: Integer}, "-", "is not a number"},
		{Reader{Type: Real, Style: comma}, "1\u00a0234,5", "1234.5"},
		{Reader{Type: Real, Style: comma}, "1.5", "not a number with a decimal comma"},
		{Reader{Type: Real, Style: point}, ".5e1", "5.0"},
		{Reader{Type: Real, Style: point}, "-Inf", "-9.0e+999"},
		{Reader{Type: Real, Style: point, Exact: true}, "9007199254740993", "does not fit"},
		{Reader{Type: Real, Style: point}, "17.25-", "-17.25"},
		{Reader{Type: Real, Style: point}, "$(1,200.50)", "-1200.5"},
		{Reader{Type: Real, Style: comma}, "1 200,5 EUR", "1200.5"},
		{Reader{Type: Real, Style: point}, "($5", "is not a number"},
		{Reader{Type: Integer}, "ABC 123", "is not a number"},
		{Reader{Type: Integer}, "12-", "is not a number"},
		{Reader{Type: Numeric}, "abc", "'abc'"},
		{Reader{Type: Untyped}, "007", "'007'"},
		{Reader{Type: Blob}, `\x00ff`, "X'00FF'"},
		{Reader{Type: Boolean}, "TRUE", "1"},
		{Reader{Type: Date}, "2024-01-02T03:04:05Z", "'2024-01-02T03:04:05Z'"},
		{Reader{Type: Date}, "2024/1/2 12:30 am", "'2024-01-02 00:30:00'"},
		{Reader{Type: Date}, "2023-02-29", "is not a date"},
		{Reader{Type: Date}, "1.2.3.4", "is not a date"},
		{Reader{Type: Date}, "1.10.100", "is not a date"},
		{Reader{Type: Date}, "1/2/2024 x", "is not a date"},
		{Reader{Type: Date, Style: Style{Dates: MonthFirst}}, "25/11/2023", "not a date in the order mdy"},
		{Reader{Type: Date, Style: Style{Dates: DayFirst}}, "1/2/69", "'1969-02-01'"},
		{Reader{Type: Date}, "45293", "day number"},
		{Reader{Type: Date, Style: Style{Dates: Serial}}, "45293.5", "'2024-01-02 12:00:00'"},
		{Reader{Type: Date}, "1700000000", "1700000000"},
	} {
		v, problem := c.reader.Read(Field{c.text, Bare})
		if problem == nil && v.Literal() != c.want || problem != nil && (!strings.Contains(c.want, " ") || !strings.Contains(problem.Cause, c.want)) {
			t.Errorf("%q gives %s, %v; want %s", c.text, v.Literal(), problem, c.want)
		}
	}
}

func TestRealsReadBack(t *testing.T) {
	random, reader := rand.New(rand.NewPCG(1, 2)), Reader{Type: Real, Style: Style{Decimal: '.'}}
	for range 20_000 {
		short := strconv.FormatFloat(random.NormFloat64()*1000, 'f', random.IntN(12), 64)
		for _, text := range []string{short, FormatReal(math.Float64frombits(random.Uint64N(0x7ff << 52)))} {
			want, _ := strconv.ParseFloat(text, 64)
			if v, problem := reader.Read(Field{text, Bare}); problem != nil || v.AsFloat() != want {
				t.Fatalf("%s gives %s, %v", text, v.Literal(), problem)
			}
		}
	}
}

func FuzzField(f *testing.F) {
	f.Add("1.234,5")
	f.Add("2 Jan 2024 1:00 pm")
	f.Fuzz(func(t *testing.T, text string) {
		var p Profile
		p.Add(Field{text, Bare}, 1)
		declared, _ := p.Infer(p.Style(), false)
		for kind := Text; kind <= Blob; kind++ {
			v, problem := (&Reader{Type: kind, Style: p.Style()}).Read(Field{text, Bare})
			if kind == TypeOf(declared) && kind == Text && (problem != nil || v.Str() != text) {
				t.Fatalf("the text %q became %s, %v", text, v.Literal(), problem)
			}
		}
	})
}
