package list

import (
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Bound is a condition that a column, plus Offset, lies on one Side of a value.
type Bound struct {
	eval.Comparand // reads earlier sources only
	Side           column.Side
	Offset         int64 // at most 2^53 either way
}

// lowBound returns a comparand as the lower end of a range.
func lowBound(c eval.Comparand) Bound {
	if c.Exclusive {
		return Bound{Comparand: c, Side: column.Above}
	}
	return Bound{Comparand: c, Side: column.AtLeast}
}

// highBound returns a comparand as the upper end of a range.
func highBound(c eval.Comparand) Bound {
	if c.Exclusive {
		return Bound{Comparand: c, Side: column.Below}
	}
	return Bound{Comparand: c, Side: column.AtMost}
}

// openBound is a Bound with the evaluator of its value.
type openBound struct {
	Bound
	values eval.Evaluator
	// again says that the bound before has the same value, as the two of an equality do.
	again bool
}

// constant returns the value of a bound that is the same for all tuples.
func (b *openBound) constant() (value.Value, bool) {
	v, ok := eval.ConstantValue(b.values)
	return b.Affinity.Apply(v), ok && b.Offset == 0
}

func openBounds(w *pipeline.Worker, g *pipeline.Group, bounds ...Bound) (open []openBound) {
	for _, b := range bounds {
		if b.Expr != nil {
			last := len(open) - 1
			again := last >= 0 && open[last].Affinity == b.Affinity && expr.Equal(open[last].Expr, b.Expr)
			open = append(open, openBound{b, eval.CompileComparand(w, b.Expr, b.Affinity, g), again})
		}
	}
	return open
}

// sketchRanges turns each tuple's bounds on a column into the range of a sketch's codes for each of its lists.
type sketchRanges struct {
	sketch       *adjacency.Sketch // nil if the batch must do without
	loose        bool              // the ranges leave out a bound
	byTuple      []column.Range
	byList       []kernel.Range
	held, copied column.Vector // the values of a bound that comes again
}

// find computes the ranges of a reader's lists, and empties the lists whose range is empty. It reports false if the
// column has no sketch yet.
func (s *sketchRanges) find(r *listReader, sketch *adjacency.Sketch, bounds []openBound) bool {
	s.sketch, s.loose = sketch, false
	if s.sketch == nil {
		return false
	}
	s.byList = column.Resize(s.byList, len(r.lists))
	common, varies := s.commonRange(bounds)
	if codes, some := s.sketch.Codes(common); some && !varies {
		column.Repeat(s.byList, codes)
		return true
	}
	s.byTuple = column.Resize(s.byTuple, r.in.N)
	column.Repeat(s.byTuple, common)
	isHeld := false
	for k, b := range bounds {
		if _, constant := b.constant(); constant {
			isHeld = false
			continue
		}
		values := &s.copied
		if b.again && isHeld {
			values.Set(&s.held)
		} else {
			values = b.values.Eval()
		}
		isHeld = k+1 < len(bounds) && bounds[k+1].again
		if isHeld {
			s.held.Set(values)
		}
		if b.Offset != 0 && !s.shift(values, -b.Offset) {
			s.loose = true
			continue
		}
		for i, limit := range s.sketch.Limits(values, b.Side) {
			s.byTuple[i] = s.byTuple[i].Restrict(limit, b.Side)
		}
	}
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

// commonRange returns what the constant bounds leave, and whether there are others.
func (s *sketchRanges) commonRange(bounds []openBound) (common column.Range, varies bool) {
	common = column.Everything
	for _, b := range bounds {
		if same, ok := b.constant(); ok {
			common = common.Restrict(s.sketch.Limit(same, b.Side), b.Side)
		} else {
			varies = true
		}
	}
	return common, varies
}

// shift adds an offset to bounds. It reports false unless they and the column are integers, far from overflowing.
func (s *sketchRanges) shift(values *column.Vector, offset int64) bool {
	const limit = 1 << 61
	values.DecodeInts()
	if values.Encoding != column.Ints || !s.sketch.IsInts() || !s.sketch.Regular() {
		return false
	}
	for i, word := range values.Words {
		if word == column.NullWord {
			continue
		}
		if word < -limit || word > limit {
			return false
		}
		values.Words[i] = word + offset
	}
	return true
}
