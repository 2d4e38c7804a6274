package column

import (
	"math"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/value"
	"pgregory.net/rapid"
)

// condition is that a value lies on one side of a bound.
type condition struct {
	bound value.Value
	side  Side
}

func drawCondition(t *rapid.T, values []value.Value) condition {
	near := rapid.SampledFrom(values[:min(len(values), 100)]).Draw(t, "near")
	bounds := []value.Value{
		near, near, {}, value.NewText(near.Str() + " "), value.NewText(near.Str()[:len(near.Str())/2]),
		value.NewFloat(math.Nextafter(near.AsFloat(), 0)), value.NewInt(near.AsInt()), value.NewFloat(near.AsFloat() + 0.5),
		value.NewInt(math.MinInt64), value.NewInt(math.MaxInt64), value.NewFloat(math.Copysign(0, -1)),
		value.NewFloat(math.Inf(1)), value.NewFloat(-1e300), value.NewText(""), value.NewText("zz"), value.NewBlob(""),
	}
	return condition{rapid.SampledFrom(bounds).Draw(t, "bound"), Side(rapid.IntRange(0, 3).Draw(t, "side"))}
}

func (c condition) holds(v value.Value) bool {
	order := value.Compare(v, c.bound, value.Binary)
	holds := map[Side]bool{Above: order > 0, AtLeast: order >= 0, Below: order < 0, AtMost: order <= 0}[c.side]
	return holds && !v.IsNull() && !c.bound.IsNull()
}

func (c condition) rangeOn(t *rapid.T, s Scale) Range {
	var bounds Vector
	bounds.Fill(c.bound, 1)
	limit := s.Limit(c.bound, c.side)
	if got := s.Limits(&bounds, c.side)[0]; got != limit {
		t.Fatalf("the limit is %d for a vector and %d for a value", got, limit)
	}
	return Everything.Restrict(limit, c.side)
}

func TestKeepRangeAgreesWithTheValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := drawValues(t)
		c := columnOf(values)
		if rapid.Bool().Draw(t, "sealed") {
			c.Seal()
		}
		scale, ok := c.BlockScale(0)
		for i := 0; ok && i < 20; i++ {
			condition, n := drawCondition(t, values), min(c.Len(), 100)
			bits := slices.Repeat([]uint32{math.MaxUint32}, (n+31)/32)
			c.KeepRange(kernel.Best(), 0, n, condition.rangeOn(t, scale), bits)
			for row, v := range values[:n] {
				if kept := bits[row/32]>>(row%32)&1 != 0; kept != condition.holds(v) {
					t.Fatalf("%v is judged wrongly against %v", v, condition)
				}
			}
		}
	})
}

func TestSketchesNeverRejectWhatHolds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := drawValues(t)
		c := columnOf(values)
		values = values[max(0, len(values)-200):]
		rows := Iota(c.Len())[c.Len()-len(values):]
		sketch, codes := c.NewSketch(rows[:1+len(rows)/2]), make([]uint16, len(rows))
		var v Vector
		c.Gather(rows, &v)
		exact := sketch.Encode(&v, codes)
		for range 20 {
			condition := drawCondition(t, values)
			r, _ := sketch.Codes(condition.rangeOn(t, sketch.Scale))
			for i, item := range values {
				if passes := codes[i]-r.Low <= r.Span; passes != condition.holds(item) && (exact || !passes) {
					t.Fatalf("%v is judged wrongly against %v", item, condition)
				}
			}
		}
	})
}
