package physical

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/exec/sort"
	"github.com/aplusdb/aplus/graphcore/exec/stream"
	"github.com/aplusdb/aplus/graphcore/exec/window"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/translate/logical"
)

// windowPass is the calls that share a partition and an order.
type windowPass struct {
	plan  *window.Window
	calls []int // positions in the block's Windows
}

// windowed gives exprs, which may read window functions, for each row or group.
func (b *block) windowed(exprs []*expr.Expr) stage {
	var columns columnList
	var calls []int
	for _, e := range exprs {
		e.Walk(func(x *expr.Expr) bool {
			if b.belowWindows(x) {
				columns.add(x)
				return false
			}
			if x.Op == expr.Column {
				calls = append(calls, x.Index)
			}
			return true
		})
	}
	slices.Sort(calls)
	passes := b.windowPasses(slices.Compact(calls), &columns)

	var s stage
	inOrder := false
	columns = columns.atLeastOne()
	var wanted *expr.Expr
	if len(passes) == 1 && !b.off.Has(exec.TopK) {
		wanted = b.WindowRowsWanted()
	}
	if b.Grouped {
		s = b.grouped(columns, true)
	} else if len(passes) > 0 {
		// The join block sorts slots, and reads the columns afterwards.
		first := passes[len(passes)-1]
		w := &b.Windows[first.calls[0]]
		s, inOrder = b.joined(columns, slices.Concat(w.PartitionBy, w.WindowOrder), wanted, true)
	} else {
		s, _ = b.joined(columns, nil, nil, true)
	}
	// As in SQLite, the first window sorts last, and so gives the result its order.
	for _, pass := range slices.Backward(passes) {
		if keys := slices.Concat(pass.plan.PartitionBy, pass.plan.OrderBy); !inOrder && len(keys) > 0 {
			s = sorted(s, keys, s.width, sort.Sort{Limit: wanted, PartitionLimit: b.partitionLimit()})
		}
		s = limited(s, stream.Range{Limit: wanted})
		inOrder = false
		for _, i := range pass.calls {
			columns = append(columns, expr.NewColumn(logical.WindowSource, i))
		}
		s.width, s.name = len(columns), namer(b.columnName).of(columns)
		pass.plan.Input, pass.plan.Label = s.plan, windowLabel(s, pass.plan)
		s.plan = pass.plan
	}
	return projected(s, rewriteAll(exprs, func(x *expr.Expr) *expr.Expr {
		if x.Op == expr.Column || b.belowWindows(x) {
			return expr.NewColumn(0, columns.add(x))
		}
		return nil
	}))
}

// partitionLimit returns how many rows of each partition of the block's only window can reach the result.
func (b *block) partitionLimit() order.Limit {
	if len(b.Windows) != 1 || b.off.Has(exec.TopK) {
		return order.Limit{}
	}
	return order.Limit{Prefix: len(b.Windows[0].PartitionBy), Count: b.Windows[0].RowsWanted}
}

// belowWindows reports whether e is a column or grouping key, which the windows' input must carry.
func (b *block) belowWindows(e *expr.Expr) bool {
	return e.Op == expr.Column && e.Source != logical.WindowSource ||
		slices.ContainsFunc(b.GroupBy, func(k logical.Key) bool { return expr.Equal(k.Expr, e) })
}

func (b *block) windowPasses(calls []int, columns *columnList) []windowPass {
	var passes []windowPass
	for _, i := range calls {
		w := &b.Windows[i]
		at := slices.IndexFunc(passes, func(pass windowPass) bool {
			other := &b.Windows[pass.calls[0]]
			return logical.SameKeys(w.PartitionBy, other.PartitionBy) && logical.SameKeys(w.WindowOrder, other.WindowOrder)
		})
		if at < 0 {
			plan := &window.Window{PartitionBy: columns.addKeys(w.PartitionBy), OrderBy: columns.addKeys(w.WindowOrder)}
			at = len(passes)
			passes = append(passes, windowPass{plan: plan})
		}
		pass := &passes[at]
		pass.calls = append(pass.calls, i)
		pass.plan.Calls = append(pass.plan.Calls, window.Call{
			Func: w.Builtin, Aggregate: w.Func, Args: columns.addAll(w.Args), Filter: columns.addOptional(w.Filter),
			Collation: w.Collation, Frame: w.Frame,
		})
	}
	return passes
}

func windowLabel(s stage, plan *window.Window) exec.Label {
	return exec.Label{Rows: s.rows, Detail: func() string {
		var parts []string
		for column := s.width - len(plan.Calls); column < s.width; column++ {
			parts = append(parts, s.name(column))
		}
		text := strings.Join(parts, ", ")
		if len(plan.PartitionBy) > 0 {
			text += " PARTITION BY " + describeKeys(s, plan.PartitionBy)
		}
		if len(plan.OrderBy) > 0 {
			text += " ORDER BY " + describeKeys(s, plan.OrderBy)
		}
		return text
	}}
}
