package function_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

func TestCoreFunctionsMatchSQLite(t *testing.T) {
	c := newChecker(t)
	for name := range strings.FieldsSeq(`abs char coalesce concat concat_ws glob hex if ifnull iif instr length like likely
		lower ltrim max min nullif octet_length quote replace round rtrim sign substr substring trim typeof unhex unicode
		unistr unistr_quote unlikely upper sqlite_version changes nosuch`) {
		for n := range 5 {
			if _, err := function.LookupScalar(name, n); err != nil || n == 0 {
				c.check(name, c.values(n)...)
				continue
			}
			for range 400 {
				c.check(name, c.values(n)...)
			}
		}
	}
	for range 2000 {
		small := func() value.Value { return value.NewInt(c.Int64N(15) - 7) }
		word := func(n int) value.Value { return text(c.join(n, "a", "b", "é", " ", "4", "F")) }
		c.check("substr", c.value(), small(), small())
		c.check("round", value.NewFloat(float64(c.IntN(2e6)-1e6)/math.Pow10(c.IntN(8))), small())
		c.check(c.pick("trim", "ltrim", "rtrim", "instr", "unhex"), word(8), word(3))
		c.check("replace", word(8), word(2), word(2))
		c.check("unistr", text(c.join(5, `\`, `\u`, `\+`, `\U`, "00", "00e9", "d800", "x")))
	}
}

func TestPatternsMatchSQLite(t *testing.T) {
	c := newChecker(t)
	for range 8000 {
		subject := text(c.join(4, "a", "A", "b", "é", "%", "_", "]", "-"))
		like := text(c.join(5, "a", "B", "é", "%", "%", "_", "!"))
		c.check("like", like, subject)
		c.check("like", like, subject, text(c.pick("!", "%", "_", "é", "a")))
		c.check("glob", text(c.join(5, "a", "b", "é", "*", "*", "?", "[", "[^", "]", "-", "[a-é]", "[]-b]", "[b-a]")), subject)
	}
	c.check("like", text(strings.Repeat("%a", 200)+"b"), text(strings.Repeat("a", 5000)))
	c.check("glob", text(strings.Repeat("*", 50_001)), text("a"))
}

func TestPrintfMatchesSQLite(t *testing.T) {
	c := newChecker(t)
	for range 20_000 {
		format := "<%" + c.join(3, "-", "+", " ", "#", "!", "0", ",") + c.pick("", "", "1", "8", "25", "*") +
			c.pick("", "", ".", ".1", ".2", ".5", ".16", ".17", ".25") + c.pick("", "", "", "l", "ll") +
			c.pick(strings.Split("diuxXoprffffeEggGszqQwjJc%ny", "")...) + c.pick(">", "", "%", "%s")
		args := []value.Value{text(format)}
		if strings.Contains(format, "*") {
			args = append(args, value.NewInt(c.Int64N(21)-10))
		}
		c.check("printf", append(args, c.value())...)
	}
}

func TestDatesMatchSQLite(t *testing.T) {
	c := newChecker(t)
	for range 15_000 {
		args := []value.Value{c.timeValue()}
		for range c.IntN(4) {
			args = append(args, text(c.modifier()))
		}
		c.check(c.pick("date", "time", "datetime", "datetime", "julianday", "unixepoch"), args...)
		format := text(c.join(6, strings.Fields("%d %e %f %F %G %g %H %I %j %J %k %l %m %M %p %P %R %s %S %T %u %U %V %w %W %Y %% - %")...))
		c.check("strftime", append([]value.Value{format}, args...)...)
		c.check("timediff", args[0], c.timeValue())
	}
	for range 500 {
		c.check(c.pick("datetime", "julianday"), []value.Value{c.value(), text(c.pick("auto", "unixepoch", "+1 day"))}[:1+c.IntN(2)]...)
		args := []value.Value{value.NewInt(c.Int64N(2e9)), text("unixepoch"), text(c.pick("utc", "localtime")), text(c.pick("utc", "localtime"))}
		c.check("datetime", args[:3+c.IntN(2)]...)
		c.check(c.pick("date", "datetime", "unixepoch"), text("-0100-02-28 12:00"), text(c.modifier()))
	}
}

func (c *checker) timeValue() value.Value {
	clock := c.pick("00:00", "12:30:45", "23:59:59.9999", "07:08:09.0126", "13:60")
	switch c.IntN(12) {
	case 0:
		return value.NewFloat(5e5 + c.Float64()*4e6)
	case 1:
		return value.NewInt(c.Int64N(4e9) - 1e9)
	case 2:
		return text(clock)
	}
	date := c.pick("2024", "2023", "2000", "1900", "1969", "0001", "9500", "0100") + c.pick("-01", "-02", "-03", "-06", "-12") +
		c.pick("-01", "-15", "-28", "-29", "-30", "-31")
	clock += c.pick("", "", "", "Z", " +05:30", "-14:00 ")
	return text(date + c.pick("", " "+clock, "T"+clock, " 24:00"))
}

func (c *checker) modifier() string {
	if c.IntN(2) == 0 {
		return c.pick("+1", "-1", "13", "-1.5", "+0.25", "400", "1e9") + c.pick(" ", "  ") +
			c.pick("second", "minutes", "HOURS", "day", "month", "months", "year", "week")
	}
	return c.pick("start of day", "start of month", "Start of Year", "end of day", "end of month", "end of year", "weekday 0",
		"weekday 3", "weekday -2", "weekday -0", "weekday 7", "floor", "ceiling", "subsec", "auto", "unixepoch", "julianday",
		"+01:30", "-12:00:01.5", "03:00", "+0001-02-03", "-0000-11-30 04:05:06.789", "+00001-00-00", "+0000-12-00", "", "x")
}

// The oracle is built without the math functions, so these are the correctly rounded results.
func TestMathFunctions(t *testing.T) {
	n, f, null := value.NewInt, value.NewFloat, value.Value{}
	for _, test := range []struct {
		name string
		args []value.Value
		want value.Value
	}{
		{"log10", []value.Value{n(1000)}, f(3)},
		{"log", []value.Value{f(1e-5)}, f(-5)},
		{"log", []value.Value{n(2), n(64)}, f(6)},
		{"log", []value.Value{n(1), n(64)}, null},
		{"log2", []value.Value{n(10)}, f(math.Ln10 / math.Ln2)},
		{"ln", []value.Value{n(10)}, f(math.Ln10)},
		{"ln", []value.Value{n(0)}, null},
		{"exp", []value.Value{n(1)}, f(math.E)},
		{"exp", []value.Value{n(1000)}, f(math.Inf(1))},
		{"pow", []value.Value{n(10), n(-300)}, f(1e-300)},
		{"pow", []value.Value{n(-3), n(33)}, f(-5559060566555523)},
		{"pow", []value.Value{n(-8), f(0.5)}, null},
		{"power", []value.Value{null, n(0)}, null},
		{"sqrt", []value.Value{text(" 16 ")}, f(4)},
		{"sqrt", []value.Value{text("16x")}, null},
		{"ceil", []value.Value{f(-1.5)}, f(-1)},
		{"floor", []value.Value{text("7")}, n(7)},
		{"trunc", []value.Value{value.NewBlob("7")}, null},
		{"mod", []value.Value{n(-7), n(2)}, f(-1)},
		{"mod", []value.Value{n(7), n(0)}, null},
		{"degrees", []value.Value{f(math.Pi)}, f(180)},
		{"acos", []value.Value{n(2)}, null},
		{"atan2", []value.Value{n(1), n(0)}, f(math.Pi / 2)},
	} {
		if got, err := call(test.name, test.args...); err != nil || !value.Identical(got, test.want) {
			t.Errorf("%s%v = %v, %v; want %v", test.name, test.args, got, err, test.want)
		}
	}
}

func TestResultsThatAreTooBig(t *testing.T) {
	long, over := text(strings.Repeat("a", 2_000_000)), value.NewInt(value.MaxLength+1)
	many := make([]value.Value, 600)
	for i := range many {
		many[i] = long
	}
	for name, args := range map[string][]value.Value{
		"zeroblob": {over}, "randomblob": {over}, "concat": many, "concat_ws": many, "replace": {long, text("a"), long},
		"printf": {text("%*d"), over, over}, "format": {text("%.*c"), over, long},
	} {
		_, err := call(name, args...)
		if e, ok := errors.AsType[*fault.Error](err); !ok || e.Code != fault.TooBig {
			t.Errorf("%s: got error %v", name, err)
		}
	}
}

func TestMalformedTextNeverPanics(t *testing.T) {
	c := newChecker(t)
	names := strings.Fields("like glob substr instr trim unhex unistr printf strftime date json json_set json_remove -> json_error_position")
	for range 100_000 {
		args := make([]value.Value, 1+c.IntN(3))
		for i := range args {
			args[i] = text(c.pick("", "$", `$."`, `{"`, "%", "2024-01-01") +
				c.join(6, "\x80", "\xc3", "\xff", "\xe2\x80", "\x00", `\`, `\u`, `"`, "[", "]", "{", "}", "%", ".", "-", "+", ":", "0", "x", "c", " "))
		}
		if _, err := call(c.pick(names...), args...); err != nil && !errors.As(err, new(*fault.Error)) {
			t.Fatalf("%v gave the untyped error %v", args, err)
		}
	}
}
