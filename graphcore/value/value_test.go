package value_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"

	_ "github.com/mattn/go-sqlite3"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/graphcore/value/valuetest"
)

func expect(t *testing.T, o *valuetest.Oracle, got value.Value, expr string, args ...value.Value) {
	t.Helper()
	if want, err := o.Eval(expr, args...); err != nil || !value.Identical(got, want) {
		t.Errorf("%s with %v = %v, want %v (error %v)", expr, args, got, want, err)
	}
}

func TestOperatorsMatchSQLite(t *testing.T) {
	o, values := valuetest.NewOracle(t), valuetest.Awkward()
	operators := map[string]func(a, b value.Value) value.Value{
		"+": value.Add, "-": value.Sub, "*": value.Mul, "/": value.Div, "%": value.Rem, "||": value.Concat,
		"&": value.BitAnd, "|": value.BitOr, "<<": value.ShiftLeft, ">>": value.ShiftRight,
	}
	for _, a := range values {
		expect(t, o, value.Neg(a), "-?", a)
		expect(t, o, value.BitNot(a), "~?", a)
		expect(t, o, value.NewBool(a.IsTrue()), "? IS TRUE", a)
		expect(t, o, a, a.Literal())
		for _, b := range values {
			for symbol, f := range operators {
				expect(t, o, f(a, b), "?"+symbol+"?", a, b)
			}
		}
	}
}

func TestAffinityAndCastMatchSQLite(t *testing.T) {
	for _, name := range []string{"blob", "VARCHAR(9)", "decimal", "POINT", "Double", "string"} {
		o, affinity := valuetest.NewOracle(t), value.AffinityOf(name)
		if _, err := o.Rows("CREATE TABLE t (x " + name + ")"); err != nil {
			t.Fatal(err)
		}
		for _, v := range valuetest.Awkward() {
			if _, err := o.Rows("REPLACE INTO t (rowid, x) VALUES (1, ?)", v); err != nil {
				t.Fatal(err)
			}
			expect(t, o, affinity.Apply(v), "x AS '"+name+"' FROM t")
			expect(t, o, value.Cast(v, affinity), "CAST(? AS "+name+")", v)
		}
	}
}

func TestOrderHashAndKeyAgree(t *testing.T) {
	o, values := valuetest.NewOracle(t), valuetest.Awkward()
	for _, name := range []string{"binary", "NoCase", "RTRIM"} {
		c, _ := value.CollationNamed(name)
		order := "coalesce((?1 > ?2 COLLATE " + name + ") - (?1 < ?2 COLLATE " + name + "), (?2 IS NULL) - (?1 IS NULL))"
		for _, a := range values {
			for _, b := range values {
				sign := value.Compare(a, b, c)
				expect(t, o, value.NewInt(int64(sign)), order, a, b)
				sameKey := bytes.Equal(value.AppendKey(nil, a, c), value.AppendKey(nil, b, c))
				sameFold := value.Compare(c.Fold(a), c.Fold(b), value.Binary) == 0
				if equal := sign == 0; sameKey != equal || sameFold != equal || equal && value.Hash(a, c) != value.Hash(b, c) {
					t.Errorf("%v and %v under %v: key, fold or hash disagrees with order %d", a, b, c, sign)
				}
			}
		}
	}
}

func TestRealsPrintAsInSQLite(t *testing.T) {
	o, r := valuetest.NewOracle(t), rand.New(rand.NewPCG(1, 1))
	for range 10_000 {
		short := float64(r.Int64N(int64(math.Pow10(1+r.IntN(17))))) / math.Pow10(r.IntN(44)-22)
		for _, f := range []float64{math.Float64frombits(r.Uint64()), short} {
			v := value.NewFloat(f)
			expect(t, o, value.Cast(v, value.AffinityText), "CAST(? AS TEXT)", v)
		}
	}
}

func TestParseNumberMatchesSQLite(t *testing.T) {
	o := valuetest.NewOracle(t)
	for _, s := range []string{
		"0", "007", "1_000", "1.", ".5e1", "1e400", "0x10", "-0xff", "0xFFFFFFFFFFFFFFFF", "0x10000000000000000", "1x", "0x", "",
		"9223372036854775807", "9223372036854775808", "-9223372036854775808", "-0x8000000000000000",
	} {
		want, err := o.Eval(s)
		if got, ok := value.ParseNumber(s); ok != (err == nil) || !value.Identical(got, want) {
			t.Errorf("ParseNumber(%q) = %v, %v; want %v, %v", s, got, ok, want, err)
		}
	}
}

func TestCommonPathsDoNotAllocate(t *testing.T) {
	text, half, key := value.NewText("12.5"), value.NewFloat(0.5), make([]byte, 0, 64)
	allocations := testing.AllocsPerRun(10, func() {
		sum := value.Add(value.AffinityNumeric.Apply(text), half)
		key = value.AppendKey(key[:0], value.NewInt(int64(value.Hash(text, value.NoCase))+sum.AsInt()), value.Binary)
	})
	if allocations != 0 {
		t.Errorf("got %v allocations", allocations)
	}
}
