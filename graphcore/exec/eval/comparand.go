package eval

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Comparand is a value that something is compared with.
type Comparand struct {
	Expr      *expr.Expr // nil for none
	Affinity  value.Affinity
	Exclusive bool // as a bound
}

// CompileComparand returns the evaluator of an operand, with a comparison's affinity applied.
func CompileComparand(w *pipeline.Worker, e *expr.Expr, affinity value.Affinity, g *pipeline.Group) Evaluator {
	if w.Unconverted(e, affinity) {
		return Compile(w, e, g)
	}
	return &converted{Compile(w, e, g), affinity}
}

type converted struct {
	operand  Evaluator
	affinity value.Affinity
}

func (c *converted) Eval() *column.Vector {
	v := c.operand.Eval()
	exec.Convert(v, c.affinity)
	return v
}

// ConstantOf returns the value of a comparand that reads no tuple, or NULL if there is none.
func ConstantOf(w *pipeline.Worker, c Comparand) value.Value {
	if c.Expr == nil {
		return value.Value{}
	}
	v, err := w.Context.Env.Eval(c.Expr)
	w.Fail(err)
	return c.Affinity.Apply(v)
}

// FormatRange returns the text of two optional bounds, for EXPLAIN.
func FormatRange(p *pipeline.Pattern, low, high Comparand) string {
	return low.format(p, " from ", " above ") + high.format(p, " up to ", " below ")
}

func (c Comparand) format(p *pipeline.Pattern, inclusive, exclusive string) string {
	switch {
	case c.Expr == nil:
		return ""
	case c.Exclusive:
		return exclusive + p.Format("", c.Expr)
	}
	return inclusive + p.Format("", c.Expr)
}

// Sides returns how a comparison bounds its left operand, or nil if what it leaves is no range.
func Sides(op expr.Op) []column.Side { return sides[op] }

var sides = map[expr.Op][]column.Side{
	expr.Eq: {column.AtLeast, column.AtMost},
	expr.Lt: {column.Below}, expr.Le: {column.AtMost},
	expr.Gt: {column.Above}, expr.Ge: {column.AtLeast},
}

// ConstantValue returns the value of an evaluator, if it is the same for all tuples.
func ConstantValue(e Evaluator) (value.Value, bool) {
	switch e := e.(type) {
	case *broadcast:
		return e.get(), true
	case *converted:
		v, ok := ConstantValue(e.operand)
		return e.affinity.Apply(v), ok
	}
	return value.Value{}, false
}

// BlockTest is a comparison of a stored column with a constant. A scan can test it on the packed blocks.
type BlockTest struct {
	comparison *comparison
	// The range of the condition on the scale of the last block.
	scale    column.Scale
	ordinals column.Range
}

// NewBlockTest returns nil unless e is such a comparison.
func NewBlockTest(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group) *BlockTest {
	if !e.Op.IsComparison() || !Typed(w, e) {
		return nil
	}
	c := compileComparison(w, e, g)
	if c.constant == nil || c.e.Args[0].Op != expr.Column || !c.unconverted {
		return nil
	}
	return &BlockTest{comparison: c}
}

// Column returns the index of the column.
func (t *BlockTest) Column() int { return t.comparison.e.Args[0].Index }

// Reset forgets what depends on the constant.
func (t *BlockTest) Reset() { t.scale = column.Scale{} }

// RangeIn returns the ordinals or codes for which the condition holds in the block of a row, if they form a range.
func (t *BlockTest) RangeIn(values *column.Column, row uint32) (column.Range, bool) {
	e := t.comparison.e
	bound := e.Affinity.Apply(t.comparison.constant.get())
	if values.BlockEncoding(row) == column.Codes && e.Op == expr.Eq && t.comparison.byCode() {
		code := int64(values.Dictionary().Lookup(bound))
		return column.Range{After: code - 1, UpTo: code}, true
	}
	scale, ok := values.BlockScale(row)
	if !ok || Sides(e.Op) == nil || e.Collation != value.Binary {
		return column.Range{}, false
	}
	if scale != t.scale {
		t.scale, t.ordinals = scale, column.Everything
		for _, side := range Sides(e.Op) {
			t.ordinals = t.ordinals.Restrict(scale.Limit(bound, side), side)
		}
	}
	return t.ordinals, true
}
