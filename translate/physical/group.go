package physical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/aggregate"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/exec/sort"
	"github.com/aplusdb/aplus/graphcore/exec/stream"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/optimizer"
)

// grouping is what must be computed for each group. Its row holds keys, calls and bare, in that order.
type grouping struct {
	keys  []logical.Key
	calls []int      // positions in the block's Aggregates
	bare  columnList // columns outside keys and aggregates
}

// grouped gives exprs for each group that passes HAVING, in the order of the keys if inKeyOrder is set.
func (b *block) grouped(exprs []*expr.Expr, inKeyOrder bool) stage {
	g := b.grouping(slices.Concat(exprs, b.Having))
	b.groupsWanted = b.firstGroups(g)
	var s stage
	if first, ok := b.extremeFromIndex(g); ok {
		s = first
	} else if b.countsTable(g) {
		name := b.Sources[0].Name
		label := exec.Label{Detail: func() string { return name }, Rows: 1}
		s = stage{plan: &stream.Count{Label: label, Table: b.Sources[0].Table.ID}, rows: 1}
	} else if b.runsInBlock(g) {
		s = b.blockAggregate(g)
	} else {
		s = b.rowAggregate(g, func(input []*expr.Expr) stage {
			rows, _ := b.joined(input, b.clusteringKeys(), nil, true)
			return rows
		})
	}
	s.width, s.name = len(g.keys)+len(g.calls)+len(g.bare), func(column int) string {
		return g.expr(column).Format(b.columnName)
	}
	s = filtered(s, rewriteAll(b.Having, g.column))
	if inKeyOrder && len(b.GroupBy) > 0 {
		var keys []order.Key
		for i, k := range b.groupOrder() {
			keys = append(keys, orderKey(k, i))
		}
		s = sorted(s, keys, s.width, sort.Sort{})
	}
	return projected(s, rewriteAll(exprs, g.column))
}

// countsTable reports whether all that is wanted is the number of rows of a stored table.
func (b *block) countsTable(g *grouping) bool {
	if len(b.Sources) != 1 || len(b.Where)+len(g.keys)+len(g.bare) > 0 || len(g.calls) != 1 {
		return false
	}
	source, call := &b.Sources[0], &b.Aggregates[g.calls[0]]
	return source.Table != nil && source.IndexedBy == "" && len(source.On) == 0 && !b.off.Has(exec.BlockAggregate) &&
		call.Func.Name == "count" && filteredArgument(call) == nil
}

// clusteringKeys returns an order to ask of a lone table that brings the rows of each group together, and
// keeps them in their order. Groups whose rows come scattered cost several cache misses a row.
func (b *block) clusteringKeys() []logical.Key {
	if len(b.Sources) != 1 || b.Sources[0].Table == nil || b.off.Has(exec.BlockAggregate) ||
		slices.ContainsFunc(b.GroupBy, func(k logical.Key) bool { return k.Expr.Op != expr.Column }) {
		return nil
	}
	// Rows that an index has found stay in its order, which the sort would lose.
	if len(b.Where) > 0 && len(b.store.Tables.Table(b.Sources[0].Table.ID).Indexes()) > 1 {
		return nil
	}
	keys := slices.Clone(b.GroupBy)
	for i := range keys {
		keys[i].NullsFirst = true
	}
	return keys
}

// grouping finds what the expressions need of each group.
func (b *block) grouping(exprs []*expr.Expr) *grouping {
	g := &grouping{keys: slices.Clip(b.GroupBy)}
	for _, e := range exprs {
		e.Walk(func(x *expr.Expr) bool {
			switch {
			case g.key(x) >= 0:
				return false
			case x.Op != expr.Column:
			case x.Source == logical.AggregateSource:
				g.calls = append(g.calls, x.Index)
			case b.fixedByKeys(x.Source):
				g.keys = append(g.keys, logical.Key{Expr: x})
			default:
				g.bare.add(x)
			}
			return true
		})
	}
	// Unread calls of min and max still choose the row of the bare columns, and a row needs a column.
	for i, call := range b.Aggregates {
		if len(g.bare) > 0 && isExtreme(&call) || len(g.keys)+len(g.calls)+len(g.bare) == 0 {
			g.calls = append(g.calls, i)
		}
	}
	slices.Sort(g.calls)
	g.calls = slices.Compact(g.calls)
	return g
}

func isExtreme(call *logical.Aggregate) bool {
	return call.Func.Name == "min" || call.Func.Name == "max"
}

func (g *grouping) key(e *expr.Expr) int {
	return slices.IndexFunc(g.keys, func(k logical.Key) bool { return expr.Equal(k.Expr, e) })
}

// column returns the column of the group's row that holds e, or nil.
func (g *grouping) column(e *expr.Expr) *expr.Expr {
	switch at := g.key(e); {
	case e.Op == expr.Const || e.Op == expr.Param:
		return e
	case at >= 0:
		return expr.NewColumn(0, at)
	case e.Op != expr.Column:
		return nil
	case e.Source == logical.AggregateSource:
		return expr.NewColumn(0, len(g.keys)+slices.Index(g.calls, e.Index))
	}
	return expr.NewColumn(0, len(g.keys)+len(g.calls)+g.bare.add(e))
}

// expr is the inverse of column.
func (g *grouping) expr(column int) *expr.Expr {
	if column < len(g.keys) {
		return g.keys[column].Expr
	}
	column -= len(g.keys)
	if column < len(g.calls) {
		return expr.NewColumn(logical.AggregateSource, g.calls[column])
	}
	return g.bare[column-len(g.calls)]
}

// fixedByKeys reports whether all rows of a group have the same row of the source.
func (b *block) fixedByKeys(source int) bool {
	t := b.Sources[source].Table
	if t == nil {
		return false
	}
	isKey := func(e *expr.Expr, collation value.Collation) bool {
		return slices.ContainsFunc(b.GroupBy, func(k logical.Key) bool {
			return expr.Equal(k.Expr, e) && (k.Collation == value.Binary || k.Collation == collation)
		})
	}
	rowID := expr.NewColumn(source, t.RowID)
	equatesRowID := func(e *expr.Expr) bool {
		return e.Op == expr.Eq && (expr.Equal(e.Args[0], rowID) && isKey(e.Args[1], value.Binary) ||
			expr.Equal(e.Args[1], rowID) && isKey(e.Args[0], value.Binary))
	}
	grouped := func(index *catalog.Index) bool {
		return !slices.ContainsFunc(index.Keys, func(k catalog.IndexKey) bool {
			return k.Column < 0 || !t.Columns[k.Column].NotNull || !isKey(expr.NewColumn(source, k.Column), k.Collation)
		})
	}
	return isKey(rowID, value.Binary) || slices.ContainsFunc(b.Where, equatesRowID) ||
		slices.ContainsFunc(t.Uniques, grouped)
}

func (b *block) runsInBlock(g *grouping) bool {
	return len(b.Sources) > 0 && len(g.bare) == 0 && !b.off.Has(exec.BlockAggregate) &&
		!slices.ContainsFunc(g.calls, func(i int) bool { return aggregate.Collects(b.Aggregates[i].Func) })
}

func (b *block) blockAggregate(g *grouping) stage {
	q := &optimizer.Query{Grouped: true}
	for _, k := range g.keys {
		q.GroupBy = append(q.GroupBy, optimizer.Key{Expr: k.Expr, Collation: k.Collation})
	}
	for _, i := range g.calls {
		call := &b.Aggregates[i]
		q.Aggregates = append(q.Aggregates, optimizer.Aggregate{
			Func: call.Func.Name, Arg: filteredArgument(call), Distinct: call.Distinct, Collation: call.Collation,
		})
	}
	s, _ := b.optimize(q, false)
	return s
}

// firstGroups returns the groups that a LIMIT takes, if each group gives one row and has one value of the first key of
// the result's order. Otherwise it returns nil.
func (b *block) firstGroups(g *grouping) *optimizer.FirstGroups {
	count := b.RowsWanted()
	if count == nil || len(b.Having)+len(b.Windows) > 0 || b.Distinct != nil {
		return nil
	}
	keys := orderKeys(b.fullOrder())
	if len(keys) == 0 {
		return nil
	}
	at := g.key(keys[0].Expr)
	if at < 0 || (g.keys[at].Collation != value.Binary && g.keys[at].Collation != keys[0].Collation) {
		return nil
	}
	return &optimizer.FirstGroups{Key: keys[0], Count: count}
}

// filteredArgument returns the call's argument, or nil for count(*), as NULL where its FILTER fails.
func filteredArgument(call *logical.Aggregate) *expr.Expr {
	switch {
	case call.Filter != nil && len(call.Args) == 0:
		return expr.New(expr.Case, call.Filter, expr.NewConst(value.NewInt(1)), null)
	case call.Filter != nil:
		return expr.New(expr.Case, call.Filter, call.Args[0], null)
	case len(call.Args) == 0:
		return nil
	}
	return call.Args[0]
}

// rowAggregate aggregates the rows that input gives for the expressions that it needs.
func (b *block) rowAggregate(g *grouping, input func([]*expr.Expr) stage) stage {
	plan := &aggregate.Ordered{}
	var columns columnList
	for _, k := range g.keys {
		columns = append(columns, k.Expr)
		plan.Collations = append(plan.Collations, k.Collation)
	}
	for _, i := range g.calls {
		call := &b.Aggregates[i]
		plan.Calls = append(plan.Calls, aggregate.Call{
			Func: call.Func, Args: columns.addAll(call.Args), Filter: columns.addOptional(call.Filter),
			Distinct: call.Distinct, Collation: call.Collation, OrderBy: columns.addKeys(call.OrderBy),
		})
	}
	plan.Bare = columns.addAll(g.bare)
	s, groups := input(columns.atLeastOne()), 1.0
	if len(g.keys) > 0 {
		groups = max(1, s.rows*groupShare)
	}
	plan.Input = s.plan
	plan.Label = described(groups, len(g.keys)+len(g.calls), ", ", func(i int) string {
		return g.expr(i).Format(b.columnName)
	})
	return stage{plan: plan, rows: groups}
}

// extremeFromIndex plans a lone min or max of a table's column as the first row in the order of an
// index or the rowid, if there is one that gives that order.
func (b *block) extremeFromIndex(g *grouping) (stage, bool) {
	if len(b.Sources) != 1 || b.Sources[0].Table == nil || len(g.keys)+len(g.bare) > 0 || len(g.calls) != 1 {
		return stage{}, false
	}
	call := &b.Aggregates[g.calls[0]]
	if !isExtreme(call) || call.Filter != nil || call.Args[0].Op != expr.Column || b.off.Has(exec.OrderedIndexes) {
		return stage{}, false
	}
	known, one := *b.Select, expr.NewConst(value.NewInt(1))
	known.Where = append(slices.Clip(b.Where), expr.New(expr.IsNot, call.Args[0], null))
	descending := call.Func.Name == "max"
	key := logical.Key{Expr: call.Args[0], Collation: call.Collation, Descending: descending, NullsFirst: !descending}
	demands := b.demands
	rows, _ := (&block{planner: b.planner, Select: &known, demand: b.demand}).joined(call.Args, []logical.Key{key}, one, false)
	if !rows.presorted {
		b.demands = demands
		return stage{}, false
	}
	return b.rowAggregate(g, func([]*expr.Expr) stage { return limited(rows, stream.Range{Limit: one}) }), true
}
