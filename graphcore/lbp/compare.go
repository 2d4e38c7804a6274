package lbp

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/kernel"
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

// Unconverted reports whether a comparison's affinity leaves the values of an operand as they are, or makes no difference to their order.
func (p *Pattern) Unconverted(operand *expr.Expr, affinity value.Affinity) bool {
	own := value.AffinityNone
	if operand.Op == expr.Column && p.Sources[operand.Source].Schema != nil {
		own = p.Sources[operand.Source].Schema.Columns[operand.Index].Affinity
	} else if operand.Op == expr.Cast {
		own = operand.Affinity
	}
	return affinity <= value.AffinityBlob || own == affinity || (own.IsNumeric() && affinity.IsNumeric())
}

// comparison compares two operands: as words wherever it can bring both to words of one order.
type comparison struct {
	w           *worker
	e           *expr.Expr // with a constant operand, if it has one, on the right
	left, right evaluator
	constant    *constant
	unconverted bool // see Unconverted: for the operands that are not constant

	compared repeats
	words    []int64
	selected []uint32
	out      column.Vector
}

func (w *worker) compileComparison(e *expr.Expr, g *group) *comparison {
	if IsConstant(e.Args[0]) {
		e = &expr.Expr{Op: Mirror(e.Op), Affinity: e.Affinity, Collation: e.Collation, Args: []*expr.Expr{e.Args[1], e.Args[0]}}
	}
	c := &comparison{w: w, e: e, left: w.compile(e.Args[0], g), right: w.compile(e.Args[1], g), unconverted: w.Unconverted(e.Args[0], e.Affinity)}
	if b, ok := c.right.(*broadcast); ok {
		c.constant = &b.constant
	} else {
		c.unconverted = c.unconverted && w.Unconverted(e.Args[1], e.Affinity)
	}
	return c
}

func (c *comparison) testsEquality() bool { return c.e.Op == Mirror(c.e.Op) }

// operands returns the operands as words, or else the truth of the comparison in c.out.
func (c *comparison) operands() (left, right []int64, ok bool) {
	l := c.left.eval()
	if c.constant != nil {
		if word, ok := c.constantWord(l); ok {
			if len(c.words) < l.Len() || (len(c.words) > 0 && c.words[0] != word) {
				c.words = column.Resize(c.words, l.Len())
				column.Repeat(c.words, word)
			}
			return l.Words, c.words[:l.Len()], true
		}
	}
	r := c.right.eval()
	if l.Encoding == column.Codes && l.Dict == r.Dict && c.byCode() {
		return l.Words, r.Words, true
	}
	l.DecodeInts()
	r.DecodeInts()
	if l.Encoding == r.Encoding && l.Encoding <= column.Floats && c.e.Affinity != value.AffinityText {
		return l.Ordinals(value.Binary), r.Ordinals(value.Binary), true
	}
	if c.rank(l, r) {
		return l.Words, r.Words, true
	}
	c.out.Reset(column.Ints, l.Len())
	for i := range c.out.Words {
		_, c.out.Words[i] = column.EncodeNumber(c.e.Compare(l.Value(i), r.Value(i)))
	}
	return nil, nil, false
}

// asStored reports whether the operands compare as a dictionary orders them.
func (c *comparison) asStored() bool { return c.unconverted && c.e.Collation == value.Binary }

func (c *comparison) byCode() bool { return c.testsEquality() && c.asStored() }

// rank replaces codes of one dictionary by their ranks, once comparing values has cost about as much as sorting them.
func (c *comparison) rank(l, r *column.Vector) bool {
	if l.Encoding != column.Codes || l.Dict != r.Dict || !c.asStored() {
		return false
	}
	if c.compared.add(c.w, l.Len()); !l.Dict.WorthRanking(c.compared.seen / 64) {
		return false
	}
	ranks := l.Dict.Ranks()
	column.Rank(l.Words, ranks)
	column.Rank(r.Words, ranks)
	return true
}

// constantWord returns the constant as a word that compares with those of l, which it may change.
func (c *comparison) constantWord(l *column.Vector) (word int64, ok bool) {
	v := c.e.Affinity.Apply(c.constant.get())
	switch {
	case l.Encoding == column.Mixed:
		return 0, false
	case v.IsNull():
		return null, true
	case l.Encoding == column.Codes && c.byCode():
		return int64(l.Dict.Lookup(v)), true // no row has the code of a miss
	case l.Encoding == column.Codes && c.asStored() && v.Kind() == value.Text:
		l.Dict.CompareText(l.Words, v.Str())
		return 0, true
	case l.Encoding == column.Floats && v.IsInt() && uint64(v.Int()+1<<53) <= 1<<54:
		v = value.NewFloat(float64(v.Int()))
	}
	l.DecodeInts()
	encoding, word := column.EncodeNumber(v)
	if encoding != l.Encoding || c.e.Affinity == value.AffinityText {
		return 0, false
	}
	if l.Ordinals(value.Binary); encoding == column.Floats && word < 0 {
		word ^= math.MaxInt64
	}
	return word, true
}

func (c *comparison) eval() *column.Vector {
	left, right, ok := c.operands()
	if !ok {
		return &c.out
	}
	c.out.Reset(column.Ints, len(left))
	out, nullable := c.out.Words, count(c.e.Op != expr.Is && c.e.Op != expr.IsNot)
	for i, x := range left {
		out[i] = int64((count(x == null)|count(right[i] == null))&nullable) << 63
	}
	for _, i := range c.selectWords(left, right) {
		out[i] = 1
	}
	return &c.out
}

// test returns the tuples for which the comparison holds.
func (c *comparison) test() []uint32 {
	left, right, ok := c.operands()
	if !ok {
		c.selected = selectTrue(c.out.Words, c.selected)
		return c.selected
	}
	return c.selectWords(left, right)
}

func (c *comparison) selectWords(left, right []int64) []uint32 {
	c.selected = column.Resize(c.selected, len(left))
	switch kernels := c.w.kernels; c.e.Op {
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
		k += count(x == right[i]) ^ count(c.e.Op == expr.IsNot)
	}
	return c.selected[:k]
}

func selectTrue(words []int64, selected []uint32) []uint32 {
	selected = column.Resize(selected, len(words))
	k := 0
	for i, word := range words {
		selected[k] = uint32(i)
		k += count(isTrue(word))
	}
	return selected[:k]
}
