package analyze

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

func (g *graph) option(name string) value.Value {
	return g.args[slices.Index(g.plan.Algorithm.Hidden, name)]
}

func (g *graph) refuse(option, wanted string, v value.Value) {
	g.Fail(fault.Errorf("the %s of %s() must be %s, not %s", option, g.plan.Algorithm.Name, wanted, v.Literal()))
}

// number returns an option that is a number from 0 to most, as wanted says in words.
func (g *graph) number(name string, otherwise, most float64, wanted string) float64 {
	v := g.option(name).NumberIfSpelled()
	if v.IsNull() {
		return otherwise
	}
	if v.Kind() >= value.Text || v.AsFloat() < 0 || v.AsFloat() > most {
		g.refuse(name, wanted, v)
	}
	return v.AsFloat()
}

// count returns an option that is a whole number, and whether it was given.
func (g *graph) count(name string, otherwise int64) (int64, bool) {
	v := value.AffinityInteger.Apply(g.option(name))
	if v.IsNull() {
		return otherwise, false
	}
	if !v.IsInt() || v.Int() < 0 {
		g.refuse(name, "a whole number that is not negative", v)
	}
	return v.Int(), true
}

// directed returns the option of that name, which is true if it was left out.
func (g *graph) directed() bool {
	v := value.AffinityInteger.Apply(g.option("directed"))
	if !v.IsNull() && (!v.IsInt() || v.Int()&^1 != 0) {
		g.refuse("option directed", "TRUE or FALSE", v)
	}
	return v.IsNull() || v.IsTrue()
}
