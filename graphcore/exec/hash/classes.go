package hash

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
)

// classes stands in for the folds that a foreign collation lacks: of the texts that it finds equal, the first that was
// added stands for all. They lie in sorted runs, each more than twice as long as the next.
type classes struct{ runs [][]value.Value }

// find returns the text that stands for v.
func (c *classes) find(v value.Value, collation value.Collation) (first value.Value, found bool) {
	for _, run := range c.runs {
		if i, found := slices.BinarySearchFunc(run, v, comparing(collation)); found {
			return run[i], true
		}
	}
	return v, false
}

// add makes a text that find has not found stand for those equal to it.
func (c *classes) add(v value.Value, collation value.Collation) {
	run := []value.Value{v}
	for last := len(c.runs) - 1; last >= 0 && len(c.runs[last]) <= 2*len(run); last-- {
		run = merge(c.runs[last], run, comparing(collation))
		c.runs = c.runs[:last]
	}
	c.runs = append(c.runs, run)
}

func comparing(collation value.Collation) func(a, b value.Value) int {
	return func(a, b value.Value) int { return collation.CompareText(a.Str(), b.Str()) }
}

func merge(a, b []value.Value, compare func(a, b value.Value) int) []value.Value {
	merged := make([]value.Value, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if compare(a[0], b[0]) > 0 {
			a, b = b, a
		}
		merged = append(merged, a[0])
		a = a[1:]
	}
	return append(append(merged, a...), b...)
}
