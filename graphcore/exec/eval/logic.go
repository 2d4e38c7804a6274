package eval

import (
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// truth makes v hold integers that are true, false and NULL where its values were.
func truth(v *column.Vector) []int64 {
	v.DecodeInts()
	if v.Encoding != column.Ints {
		words := column.Resize(v.Words, v.Len())
		for i := range words {
			item := v.Value(i)
			words[i] = int64(column.Bit(item.IsTrue()))
			if item.IsNull() {
				words[i] = column.NullWord
			}
		}
		v.Encoding, v.Words, v.Dict = column.Ints, words, nil
	}
	return v.Words
}

// isTrue reports whether a word of truth is neither 0 nor NULL.
func isTrue(word int64) bool { return word<<1 != 0 }

// logic is AND, OR or NOT.
type logic struct {
	op   expr.Op
	args []Evaluator
}

func (l *logic) Eval() *column.Vector {
	out := l.args[0].Eval()
	left := truth(out)
	if l.op == expr.Not {
		for i, x := range left {
			left[i] = int64(column.Bit(x == 0)) | int64(column.Bit(x == column.NullWord))<<63
		}
		return out
	}
	right := truth(l.args[1].Eval())[:len(left)]
	for i, x := range left {
		y := right[i]
		unknown := column.Bit(x == column.NullWord) | column.Bit(y == column.NullWord)
		if l.op == expr.Or {
			holds := column.Bit(isTrue(x)) | column.Bit(isTrue(y))
			left[i] = int64(holds) | int64(unknown&^holds)<<63
		} else {
			fails := column.Bit(x == 0) | column.Bit(y == 0)
			left[i] = int64(1&^(fails|unknown)) | int64(unknown&^fails)<<63
		}
	}
	return out
}

// choice is CASE or coalesce. It computes all branches, and lets the earlier ones overwrite the later.
type choice struct {
	op   expr.Op
	args []Evaluator
}

func (c *choice) Eval() *column.Vector {
	out := c.args[len(c.args)-1].Eval()
	for i := len(c.args) - 2; i >= 0; i-- {
		branch := c.args[i].Eval()
		var condition []int64
		if c.op == expr.Case {
			i--
			condition = truth(c.args[i].Eval())
		}
		overwrite(out, branch, condition)
	}
	out.Narrow()
	return out
}

// overwrite copies the values of branch where condition is true or, without one, where they are not NULL.
func overwrite(out, branch *column.Vector, condition []int64) {
	out.DecodeInts()
	branch.DecodeInts()
	if out.Encoding == branch.Encoding && out.Dict == branch.Dict && out.Encoding != column.Mixed {
		for i, word := range branch.Words {
			taken := word != column.NullWord
			if condition != nil {
				taken = isTrue(condition[i])
			}
			if !taken {
				word = out.Words[i]
			}
			out.Words[i] = word
		}
		return
	}
	out.Widen()
	for i := range out.Values {
		if v := branch.Value(i); (condition == nil && !v.IsNull()) || (condition != nil && isTrue(condition[i])) {
			out.Values[i] = v
		}
	}
}
