package physical

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/exec/stream"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/logical"
)

// namer names the columns that expressions read, for EXPLAIN.
type namer func(source, column int) string

func (n namer) of(exprs []*expr.Expr) func(int) string {
	return func(i int) string { return exprs[i].Format(n) }
}

func named(name string, rows float64) exec.Label {
	return exec.Label{Detail: func() string { return name }, Rows: rows}
}

// described returns a label that lists n things.
func described(rows float64, n int, separator string, describe func(i int) string) exec.Label {
	return exec.Label{Rows: rows, Detail: func() string {
		parts := make([]string, n)
		for i := range parts {
			parts[i] = describe(i)
		}
		return strings.Join(parts, separator)
	}}
}

func values(rows ...[]*expr.Expr) stage {
	n := float64(len(rows))
	return stage{plan: &stream.Values{Label: exec.Label{Rows: n}, Exprs: rows}, rows: n, width: len(rows[0])}
}

func (p *planner) tableFunction(f *logical.Function, args []*expr.Expr) stage {
	if f.Analysis != nil {
		return p.analysis(f.Analysis, args)
	}
	rows := rowsOfFunction(f, args)
	plan := &stream.Function{Label: named(f.Table.Name, rows), Table: f.Table, Args: args}
	return stage{plan: plan, rows: rows, width: f.Width()}
}

// rowsOfFunction counts the rows of a stream whose arguments are constants, so that a long one is not stored for a join.
func rowsOfFunction(f *logical.Function, args []*expr.Expr) float64 {
	if f.Table.Stream == nil {
		return functionRows
	}
	constants := make([]value.Value, len(args))
	for i, arg := range args {
		if arg.Op != expr.Const {
			return functionRows
		}
		constants[i] = arg.Value
	}
	return max(1, f.Table.Stream(constants).Len())
}

// narrowed keeps the first width columns.
func narrowed(s stage, width int) stage {
	if width == s.width {
		return s
	}
	return projected(s, firstColumns(width))
}

func firstColumns(n int) []*expr.Expr {
	exprs := make([]*expr.Expr, n)
	for i := range exprs {
		exprs[i] = expr.NewColumn(0, i)
	}
	return exprs
}

func limited(s stage, r stream.Range) stage {
	if r.Limit == nil {
		return s
	}
	label := exec.Label{
		Rows: rowsWithin(r, s.rows), Detail: func() string { return strings.TrimPrefix(describeRange(r), "LIMIT ") },
	}
	return s.with(&stream.Limit{Label: label, Input: s.plan, Range: r}, label.Rows)
}

func rowsWithin(r stream.Range, rows float64) float64 {
	if r.Limit != nil && r.Limit.Value.IsInt() && r.Limit.Value.Int() >= 0 {
		return min(rows, float64(r.Limit.Value.Int()))
	}
	return rows
}

func describeRange(r stream.Range) string {
	text := ""
	if r.Limit != nil {
		text = "LIMIT " + r.Limit.Format(nil)
	}
	if r.Offset != nil {
		text += " OFFSET " + r.Offset.Format(nil)
	}
	return text
}

func describeKeys(s stage, keys []order.Key) string {
	parts := make([]string, len(keys))
	for i, k := range keys {
		parts[i] = s.columnName(0, k.Column)
		if k.Descending {
			parts[i] += " DESC"
		}
	}
	return strings.Join(parts, ", ")
}

func orderKey(k logical.Key, column int) order.Key {
	return order.Key{Column: column, Collation: k.Collation, Descending: k.Descending, NullsFirst: k.NullsFirst}
}

// columnList gathers the expressions that an operator needs from its input.
type columnList []*expr.Expr

// add returns the position of e, which it appends unless it is there.
func (l *columnList) add(e *expr.Expr) int {
	at := slices.IndexFunc(*l, func(x *expr.Expr) bool { return expr.Equal(x, e) })
	if at < 0 {
		at, *l = len(*l), append(*l, e)
	}
	return at
}

func (l *columnList) addAll(exprs []*expr.Expr) []int {
	columns := make([]int, len(exprs))
	for i, e := range exprs {
		if e.Volatile() { // two calls of random() are two values
			columns[i], *l = len(*l), append(*l, e)
		} else {
			columns[i] = l.add(e)
		}
	}
	return columns
}

// addOptional is like add, but gives -1 for nil.
func (l *columnList) addOptional(e *expr.Expr) int {
	if e == nil {
		return -1
	}
	return l.add(e)
}

func (l *columnList) addKeys(keys []logical.Key) []order.Key {
	var columns []order.Key
	for _, k := range keys {
		columns = append(columns, orderKey(k, l.add(k.Expr)))
	}
	return columns
}

// atLeastOne returns the expressions, or a NULL if there are none: rows are never empty.
func (l columnList) atLeastOne() []*expr.Expr {
	if len(l) == 0 {
		return []*expr.Expr{null}
	}
	return l
}

func rewriteAll(exprs []*expr.Expr, replace func(*expr.Expr) *expr.Expr) []*expr.Expr {
	rewritten := make([]*expr.Expr, len(exprs))
	for i, e := range exprs {
		rewritten[i] = e.Rewrite(replace)
	}
	return rewritten
}
