package eval

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Mirror returns the comparison that holds for swapped operands.
func Mirror(op expr.Op) expr.Op {
	switch op {
	case expr.Lt:
		return expr.Gt
	case expr.Le:
		return expr.Ge
	case expr.Gt:
		return expr.Lt
	case expr.Ge:
		return expr.Le
	}
	return op
}

// comparison compares two operands: as words wherever it can bring both to words of one order.
type comparison struct {
	w           *pipeline.Worker
	e           *expr.Expr // with a constant operand, if it has one, on the right
	left, right Evaluator
	constant    *constant
	unconverted bool // see Unconverted: for the operands that are not constant

	compared repeats
	words    []int64 // the constant's, for each tuple
	selected []uint32
	out      column.Vector
}

// wordTest is a comparison of words that holds just where a comparison of values does.
type wordTest struct {
	op          expr.Op
	left, right []int64
}

func compileComparison(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group) *comparison {
	if IsConstant(e.Args[0]) {
		swapped := []*expr.Expr{e.Args[1], e.Args[0]}
		e = &expr.Expr{Op: Mirror(e.Op), Affinity: e.Affinity, Collation: e.Collation, Args: swapped}
	}
	c := &comparison{w: w, e: e, left: Compile(w, e.Args[0], g), right: Compile(w, e.Args[1], g)}
	c.unconverted = w.Unconverted(e.Args[0], e.Affinity)
	if b, ok := c.right.(*broadcast); ok {
		c.constant = &b.constant
	} else {
		c.unconverted = c.unconverted && w.Unconverted(e.Args[1], e.Affinity)
	}
	return c
}

func (c *comparison) testsEquality() bool { return c.e.Op == Mirror(c.e.Op) }

// asStored reports whether the values of an operand compare in binary order, as they are.
func (c *comparison) asStored(v *column.Vector) bool {
	return c.e.Collation == value.Binary && (c.unconverted || exec.Unaffected(v, c.e.Affinity))
}

// byCode reports whether the comparison tests if codes of a stored column are equal.
func (c *comparison) byCode() bool {
	return c.testsEquality() && c.unconverted && c.e.Collation == value.Binary
}

// prepare returns the comparison as one of words, or else leaves its truth in c.out.
func (c *comparison) prepare() (test wordTest, ok bool) {
	l := c.left.Eval()
	var r *column.Vector
	if c.constant != nil {
		test, ok = c.withConstant(l)
	} else {
		r = c.right.Eval()
		test, ok = c.withVector(l, r)
	}
	if ok && !l.HasOdd() && (r == nil || !r.HasOdd()) {
		return test, true
	}
	if r == nil {
		r = c.right.Eval()
	}
	if ok {
		c.settleOdd(test, l, r)
	} else {
		c.compareValues(l, r)
	}
	return test, false
}

func (c *comparison) compareValues(l, r *column.Vector) {
	l.Widen()
	r.Widen()
	c.out.Reset(column.Ints, l.Len())
	for i := range c.out.Words {
		_, c.out.Words[i] = column.EncodeNumber(c.e.Compare(l.Values[i], r.Values[i]))
	}
}

// settleOdd compares times by their words, and then the few that are not in their format by their values.
func (c *comparison) settleOdd(test wordTest, l, r *column.Vector) {
	c.judge(test)
	for i, word := range test.left {
		if column.IsOdd(word) || column.IsOdd(test.right[i]) {
			_, c.out.Words[i] = column.EncodeNumber(c.e.Compare(l.Value(i), r.Value(i)))
		}
	}
}

// withVector returns the test for two vectors, which it may change if it succeeds.
func (c *comparison) withVector(l, r *column.Vector) (wordTest, bool) {
	if l.Encoding == column.Codes && l.Dict == r.Dict && c.asStored(l) && (c.testsEquality() || c.rank(l, r)) {
		return wordTest{c.e.Op, l.Words, r.Words}, true
	}
	if l.Encoding == column.Times && r.Encoding == column.Times {
		return wordTest{c.e.Op, l.Words, r.Words}, l.Dict.Format() == r.Dict.Format()
	}
	l.DecodeInts()
	r.DecodeInts()
	if !l.Numeric() || !r.Numeric() || c.e.Affinity == value.AffinityText {
		return wordTest{}, false
	}
	if (l.Encoding == column.Ints) != (r.Encoding == column.Ints) && (!toNumbers(l) || !toNumbers(r)) {
		return wordTest{}, false
	}
	return wordTest{c.e.Op, l.Ordinals(value.Binary), r.Ordinals(value.Binary)}, true
}

// toNumbers gives integers the words of floats, unless one is too large to be a float.
func toNumbers(v *column.Vector) bool {
	const exact = 1 << 53
	if v.Encoding != column.Ints {
		return true
	}
	if slices.ContainsFunc(v.Words, func(n int64) bool { return n != column.NullWord && (n <= -exact || n >= exact) }) {
		return false
	}
	kernel.Best().Quotients(v.Words, 1, v.Words)
	v.Encoding = column.Numbers
	return true
}

// rank replaces codes of one dictionary by their ranks, once comparing values has cost about as much as sorting them.
func (c *comparison) rank(l, r *column.Vector) bool {
	const comparisonsPerSorted = 16
	c.compared.add(c.w, l.Len())
	if !l.Dict.WorthRanking(c.compared.seen / comparisonsPerSorted) {
		return false
	}
	ranks := l.Dict.Ranks()
	column.Rank(l.Words, ranks)
	column.Rank(r.Words, ranks)
	return true
}

// withConstant returns the test for a vector and the constant. It may change the vector if it succeeds.
func (c *comparison) withConstant(l *column.Vector) (wordTest, bool) {
	v := c.e.Affinity.Apply(c.constant.get())
	switch {
	case l.Encoding == column.Mixed:
		return wordTest{}, false
	case v.IsNull():
		return c.against(c.e.Op, l.Words, column.NullWord), true
	case l.Encoding == column.Codes && c.asStored(l) && c.testsEquality():
		return c.against(c.e.Op, l.Words, int64(l.Dict.Lookup(v))), true // no row has the code of a miss
	case l.Encoding == column.Codes && c.asStored(l) && v.Kind() == value.Text:
		l.Dict.CompareText(l.Words, v.Str())
		return c.against(c.e.Op, l.Words, 0), true
	}
	l.DecodeInts()
	scale, ok := l.Scale()
	if !ok || (l.Numeric() && c.e.Affinity == value.AffinityText) || (!l.Numeric() && c.e.Collation != value.Binary) {
		return wordTest{}, false
	}
	floor, exact := scale.Floor(v)
	op := c.e.Op
	switch {
	case exact:
	case floor == column.NullWord || c.testsEquality():
		return wordTest{}, false
	case op == expr.Lt:
		op = expr.Le
	case op == expr.Ge:
		op = expr.Gt
	}
	return c.against(op, scale.Ordinals(l), floor), true
}

func (c *comparison) against(op expr.Op, left []int64, word int64) wordTest {
	if len(c.words) < len(left) || (len(c.words) > 0 && c.words[0] != word) {
		c.words = column.Resize(c.words, len(left))
		column.Repeat(c.words, word)
	}
	return wordTest{op, left, c.words[:len(left)]}
}

func (c *comparison) Eval() *column.Vector {
	if test, ok := c.prepare(); ok {
		c.judge(test)
	}
	return &c.out
}

// judge leaves the truth of a test in c.out.
func (c *comparison) judge(test wordTest) {
	c.out.Reset(column.Ints, len(test.left))
	out := c.out.Words
	nullable := column.Bit(test.op != expr.Is && test.op != expr.IsNot)
	for i, x := range test.left {
		out[i] = int64((column.Bit(x == column.NullWord)|column.Bit(test.right[i] == column.NullWord))&nullable) << 63
	}
	for _, i := range c.selectWords(test) {
		out[i] = 1
	}
}

// test returns the tuples for which the comparison holds.
func (c *comparison) test() []uint32 {
	if test, ok := c.prepare(); ok {
		return c.selectWords(test)
	}
	c.selected = c.out.SelectTrue(c.selected)
	return c.selected
}

func (c *comparison) selectWords(test wordTest) []uint32 {
	left, right := test.left, test.right
	c.selected = column.Resize(c.selected, len(left))
	switch kernels := c.w.Kernels; test.op {
	case expr.Eq:
		return kernels.Select(kernel.Equal, left, right, c.selected)
	case expr.Ne:
		return kernels.Select(kernel.Unequal, left, right, c.selected)
	case expr.Lt:
		return kernels.Select(kernel.Less, left, right, c.selected)
	case expr.Le:
		return kernels.Select(kernel.LessOrEqual, left, right, c.selected)
	case expr.Gt:
		return kernels.Select(kernel.Less, right, left, c.selected)
	case expr.Ge:
		return kernels.Select(kernel.LessOrEqual, right, left, c.selected)
	}
	k := 0
	for i, x := range left {
		c.selected[k] = uint32(i)
		k += column.Bit(x == right[i]) ^ column.Bit(test.op == expr.IsNot)
	}
	return c.selected[:k]
}
