package window

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Counts, and sums of small integers, are exact in any order. So those of any frame are differences of running totals,
// and need no state of an aggregate function.

// byTotals returns how to compute a call for some rows from running totals, or nil if that cannot be done.
func byTotals(call *Call, rows exec.Batch) *Func {
	f := totalFuncs[call.Aggregate]
	if f == nil || call.Filter >= 0 {
		return nil
	}
	if len(call.Args) == 0 {
		return f
	}
	values := &rows[call.Args[0]]
	large := func(word int64) bool { return word != column.NullWord && word != int64(int32(word)) }
	if values.Encoding != column.Ints || slices.ContainsFunc(values.Words, large) {
		return nil
	}
	return f
}

// total is the number and the sum of some values that are not NULL.
type total struct{ count, sum int64 }

var totalFuncs = map[*function.Aggregate]*Func{
	builtin("count"): totalFunc(integers, func(t total) int64 { return t.count }),
	builtin("sum"):   totalFunc(integers, func(t total) int64 { return t.unlessEmpty(t.sum) }),
	builtin("total"): totalFunc(floats, func(t total) int64 { return ratio(t.sum, 1) }),
	builtin("avg"):   totalFunc(floats, func(t total) int64 { return t.unlessEmpty(ratio(t.sum, t.count)) }),
}

func builtin(name string) *function.Aggregate {
	f, _ := function.LookupAggregate(name, 1)
	return f
}

func (t total) unlessEmpty(word int64) int64 {
	if t.count == 0 {
		return column.NullWord
	}
	return word
}

func totalFunc(result resultKind, word func(t total) int64) *Func {
	return &Func{result: result, fill: func(p *partition, call *Call, out []int64) error {
		before := p.runningTotals(call)
		for row := range out {
			var t total
			for _, s := range p.spans(row) {
				if s.start < s.end {
					t.count += before[s.end].count - before[s.start].count
					t.sum += before[s.end].sum - before[s.start].sum
				}
			}
			out[row] = word(t)
		}
		return nil
	}}
}

// runningTotals returns the total of the rows before each row, and then that of all.
func (p *partition) runningTotals(call *Call) []total {
	p.totals = column.Resize(p.totals, p.size+1)
	var t total
	for row := range p.size {
		p.totals[row] = t
		if len(call.Args) == 0 {
			t.count++
		} else if word := p.rows[call.Args[0]].Words[p.first+row]; word != column.NullWord {
			t.count++
			t.sum += word
		}
	}
	p.totals[p.size] = t
	return p.totals
}
