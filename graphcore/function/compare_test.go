package function_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	_ "github.com/mattn/go-sqlite3"

	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/graphcore/value/valuetest"
)

// checker compares seeded calls with SQLite.
type checker struct {
	*testing.T
	*rand.Rand
	oracle   *valuetest.Oracle
	awkward  []value.Value
	failures int
}

func newChecker(t *testing.T) *checker {
	t.Parallel()
	return &checker{T: t, Rand: rand.New(rand.NewPCG(1, 2)), oracle: valuetest.NewOracle(t), awkward: valuetest.Awkward()}
}

func (c *checker) value() value.Value { return c.awkward[c.IntN(len(c.awkward))] }

func (c *checker) values(n int) []value.Value {
	values := make([]value.Value, n)
	for i := range values {
		values[i] = c.value()
	}
	return values
}

func (c *checker) pick(choices ...string) string { return valuetest.Pick(c.Rand, choices...) }

// join returns up to n of the parts, in a random order.
func (c *checker) join(n int, parts ...string) string {
	var s strings.Builder
	for range c.IntN(n + 1) {
		s.WriteString(c.pick(parts...))
	}
	return s.String()
}

func call(name string, args ...value.Value) (value.Value, error) {
	f, err := function.LookupScalar(name, len(args))
	if err != nil {
		return value.Value{}, err
	}
	return f.Call(&function.Context{}, args)
}

func placeholders(args []value.Value) string {
	marks := make([]string, len(args))
	for i, v := range args {
		if marks[i] = "?"; v.IsJSON() {
			marks[i] = "json(?)"
		}
	}
	return "(" + strings.Join(marks, ",") + ")"
}

// check compares the result or error of a call, and whether the result is marked as JSON.
// It does so for the function as it is, and as it is specialized for these arguments.
func (c *checker) check(name string, args ...value.Value) {
	c.Helper()
	expr := `"` + name + `"` + placeholders(args)
	got, gotErr := call(name, args...)
	want, wantErr := c.oracle.Eval(expr, args...)
	c.same(fmt.Sprint(name, args), outcome(got, gotErr), outcome(want, wantErr))
	if f, err := function.LookupScalar(name, len(args)); err == nil && f.Specializes() {
		special, err := f.Specialize(allConstant(args)).Call(&function.Context{}, args)
		c.same(fmt.Sprint("specialized ", name, args), outcome(special, err), outcome(got, gotErr))
		c.same(fmt.Sprint("mark of specialized ", name, args), fmt.Sprint(special.IsJSON()), fmt.Sprint(got.IsJSON()))
	}
	if wantErr == nil && want.Kind() == value.Text && (name[0] == 'j' || name[0] == '-') {
		subtype, err := c.oracle.Eval("subtype("+expr+")", args...)
		c.same(fmt.Sprint("subtype of ", name, args), outcome(call("subtype", got)), outcome(subtype, err))
	}
}

func allConstant(args []value.Value) []function.Argument {
	known := make([]function.Argument, len(args))
	for i, v := range args {
		known[i] = function.Argument{Constant: true, Value: v}
	}
	return known
}

func outcome(result any, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	return fmt.Sprint(result)
}

func (c *checker) same(what, got, want string) {
	c.Helper()
	if got == want {
		return
	}
	c.Errorf("%.300s\n got %.400s\nwant %.400s", what, got, want)
	if c.failures++; c.failures == 10 {
		c.FailNow()
	}
}

var text = value.NewText
