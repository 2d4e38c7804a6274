package lbp

import (
	"github.com/aplusdb/aplus/graphcore/adjacency"
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Comparand is a value that something is compared with.
type Comparand struct {
	Expr      *expr.Expr // nil for none
	Affinity  value.Affinity
	Exclusive bool // as a bound
}

// Bound is a condition that a column, plus Offset, lies on one Side of a value.
type Bound struct {
	Comparand // reads earlier sources only
	Side      column.Side
	Offset    int64 // at most 2^53 either way
}

// AsLow returns the comparand as the lower end of a range.
func (c Comparand) AsLow() Bound {
	if c.Exclusive {
		return Bound{Comparand: c, Side: column.Above}
	}
	return Bound{Comparand: c, Side: column.AtLeast}
}

// AsHigh returns the comparand as the upper end of a range.
func (c Comparand) AsHigh() Bound {
	if c.Exclusive {
		return Bound{Comparand: c, Side: column.Below}
	}
	return Bound{Comparand: c, Side: column.AtMost}
}

// openBound is a Bound with the evaluator of its value.
type openBound struct {
	Bound
	values evaluator
}

// constant returns the value of a bound that is the same for all tuples.
func (b *openBound) constant() (value.Value, bool) {
	operand := b.values
	if c, ok := operand.(*converted); ok {
		operand = c.operand
	}
	if same, ok := operand.(*broadcast); ok && b.Offset == 0 {
		return b.Affinity.Apply(same.get()), true
	}
	return value.Value{}, false
}

func (w *worker) openBounds(g *group, bounds ...Bound) (open []openBound) {
	for _, b := range bounds {
		if b.Expr != nil {
			open = append(open, openBound{b, w.compileComparand(b.Expr, b.Affinity, g)})
		}
	}
	return open
}

// compileComparand returns the evaluator of an operand, with a comparison's affinity applied.
func (w *worker) compileComparand(e *expr.Expr, affinity value.Affinity, g *group) evaluator {
	if w.Unconverted(e, affinity) {
		return w.compile(e, g)
	}
	return &converted{w.compile(e, g), affinity}
}

type converted struct {
	operand  evaluator
	affinity value.Affinity
}

func (c *converted) eval() *column.Vector {
	v := c.operand.eval()
	v.DecodeInts()
	if unaffected(v, c.affinity) {
		return v
	}
	v.Widen()
	for i, item := range v.Values {
		v.Values[i] = c.affinity.Apply(item)
	}
	v.Narrow()
	return v
}

// unaffected reports whether an affinity is known to make no difference to how the values of a vector compare.
func unaffected(v *column.Vector, affinity value.Affinity) bool {
	switch {
	case affinity <= value.AffinityBlob:
		return true
	case v.Encoding == column.Times:
		return affinity == value.AffinityText || !v.HasOdd()
	case affinity == value.AffinityText:
		return v.Encoding == column.Codes && v.Dict.OnlyStrings()
	}
	return v.Numeric()
}

// sketchRanges turns each tuple's bounds on a column into the range of a sketch's codes for each of its lists.
type sketchRanges struct {
	sketch  *adjacency.Sketch // nil if the batch must do without
	byTuple []column.Range
	byList  []kernel.Range
}

// find computes the ranges of a reader's lists, and empties the lists whose range is empty. It reports false if the
// column has no sketch yet.
func (s *sketchRanges) find(r *listReader, index int, bounds []openBound) bool {
	s.sketch = r.Sketch(index, r.lists)
	if s.sketch == nil {
		return false
	}
	s.byTuple = column.Resize(s.byTuple, r.in.n)
	column.Repeat(s.byTuple, column.Everything)
	for _, b := range bounds {
		if same, ok := b.constant(); ok {
			limit := s.sketch.Limit(same, b.Side)
			for i, r := range s.byTuple {
				s.byTuple[i] = r.Restrict(limit, b.Side)
			}
			continue
		}
		values := b.values.eval()
		if b.Offset != 0 && !s.shift(values, -b.Offset) {
			continue
		}
		for i, limit := range s.sketch.Limits(values, b.Side) {
			s.byTuple[i] = s.byTuple[i].Restrict(limit, b.Side)
		}
	}
	s.byList = column.Resize(s.byList, len(r.lists))
	lists, runs := r.lists, len(r.runs)
	for tuple, ordinals := range s.byTuple {
		codes, some := s.sketch.Codes(ordinals)
		for i := tuple * runs; i < (tuple+1)*runs; i++ {
			s.byList[i] = codes
			// A patched list may hold values that have no ordinal.
			if !some && lists[i].Patch == 0 {
				lists[i].End = lists[i].Start
			}
		}
	}
	return true
}

// shift adds an offset to bounds. It reports false unless they and the column are integers, far from overflowing.
func (s *sketchRanges) shift(values *column.Vector, offset int64) bool {
	const limit = 1 << 61
	values.DecodeInts()
	if values.Encoding != column.Ints || !s.sketch.IsInts() || !s.sketch.Regular() {
		return false
	}
	for i, word := range values.Words {
		if word == null {
			continue
		}
		if word < -limit || word > limit {
			return false
		}
		values.Words[i] = word + offset
	}
	return true
}
