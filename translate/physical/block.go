package physical

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/sort"
	"github.com/aplusdb/aplus/graphcore/exec/stream"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/optimizer"
)

// block is one SELECT being planned. Each of its steps is asked for the expressions that the step above
// needs, and gives a stage with exactly those columns.
type block struct {
	*planner
	*logical.Select
	demand
	groupsWanted *optimizer.FirstGroups // optional
}

func (p *planner) block(s *logical.Select, d demand) stage {
	s.Each(func(e *expr.Expr) { p.planSubqueries(e) })
	d.ordered = d.ordered || s.Limit != nil
	d.asSet = d.asSet && s.Limit == nil && !s.Grouped && len(s.Windows) == 0 &&
		!slices.ContainsFunc(s.Output, (*expr.Expr).Volatile)
	b := &block{planner: p, Select: p.oriented(s), demand: d}

	orderBy := b.fullOrder()
	columns := columnList(slices.Clip(s.Output))
	keys := columns.addKeys(orderBy)
	duplicates := s.Distinct != nil
	var rows stage
	var inOrder bool
	switch {
	case len(s.Windows) > 0:
		rows = b.windowed(columns)
	case s.Grouped:
		rows = b.grouped(columns, duplicates && d.ordered)
	case duplicates && len(columns) == len(s.Output) && b.groupsDistinct():
		rows = b.distinctRows()
		duplicates = false
	case duplicates && len(columns) > len(s.Output):
		// A row sorts by the keys of the first of its duplicates, in the order of the join.
		rows, _ = b.joined(columns, nil, nil, d.ordered)
	default:
		rows, inOrder = b.joined(columns, orderBy, b.rowsTaken(), d.ordered)
	}
	if duplicates {
		rows = distinct(rows, s.Distinct)
	}
	r := stream.Range{Limit: s.Limit, Offset: s.Offset}
	if len(keys) > 0 && !inOrder {
		var step sort.Sort
		if !b.off.Has(exec.TopK) {
			step.Limit = b.RowsWanted()
		}
		rows = sorted(rows, keys, len(s.Output), step)
	}
	return limited(narrowed(rows, len(s.Output)), r)
}

// fullOrder returns the keys to sort the result by. SQLite makes groups in the order of their keys, so
// those break the ties of ORDER BY.
func (b *block) fullOrder() []logical.Key {
	if !b.ordered {
		return nil
	}
	keys := slices.Clone(b.OrderBy)
	if len(b.Windows) == 0 && b.Distinct == nil {
		for _, k := range b.groupOrder() {
			if !slices.ContainsFunc(keys, func(o logical.Key) bool {
				return o.Collation == k.Collation && expr.Equal(o.Expr, k.Expr)
			}) {
				keys = append(keys, k)
			}
		}
	}
	return slices.DeleteFunc(keys, func(k logical.Key) bool { return k.Expr.Op == expr.Const })
}

// groupOrder returns the order of SQLite's groups, which takes its directions from an ORDER BY of the same length.
func (b *block) groupOrder() []logical.Key {
	keys := slices.Clone(b.GroupBy)
	for i := 0; i < len(keys) && len(keys) == len(b.OrderBy); i++ {
		keys[i].Descending, keys[i].NullsFirst = b.OrderBy[i].Descending, !b.OrderBy[i].Descending
	}
	return keys
}

// rowsTaken returns an expression for how many rows of the join the block reads at most, or nil.
func (b *block) rowsTaken() *expr.Expr {
	if b.Distinct != nil || slices.ContainsFunc(b.OrderBy, func(k logical.Key) bool { return k.Expr.Volatile() }) {
		return nil
	}
	return b.RowsWanted()
}

// groupsDistinct reports whether DISTINCT should run inside the join block, which reads all rows
// before it gives the first and keeps no order.
func (b *block) groupsDistinct() bool {
	if len(b.Sources) == 0 || b.off.Has(exec.BlockAggregate) {
		return false
	}
	if len(b.Sources) == 1 {
		return b.Limit == nil && b.Sources[0].Table != nil
	}
	return b.Limit == nil || len(b.OrderBy) > 0
}

func (b *block) distinctRows() stage {
	q := &optimizer.Query{Grouped: true}
	for i, e := range b.Output {
		q.GroupBy = append(q.GroupBy, optimizer.Key{Expr: e, Collation: b.Distinct[i]})
	}
	s, _ := b.optimize(q, false)
	s.width, s.name = len(b.Output), namer(b.columnName).of(b.Output)
	return s
}

// joined gives exprs for each row of the join, and reports whether they come in the given order.
// If observed is set, the order in which the sources give their rows matters.
func (b *block) joined(exprs []*expr.Expr, orderBy []logical.Key, limit *expr.Expr, observed bool) (stage, bool) {
	if len(b.Sources) == 0 {
		if len(b.Where) == 0 {
			return values(exprs), true
		}
		return projected(filtered(values([]*expr.Expr{null}), b.Where), exprs), true
	}
	if source := &b.Sources[0]; len(b.Sources) == 1 && source.Table == nil && (!b.repeated || b.varies(source)) {
		s := b.derived(0, source.Args, observed)
		s.name = func(column int) string { return b.columnName(0, column) }
		inOrder := source.Search() != nil && orderSearch(s, orderBy)
		return projected(filtered(s, b.Where), exprs), inOrder
	}
	q := &optimizer.Query{Output: exprs, Limit: limit, AnyOrder: !observed && len(orderBy) == 0, AsSet: b.asSet}
	if len(orderBy) > 0 && !b.Grouped {
		q.PartitionLimit = b.partitionLimit()
	}
	q.Order = orderKeys(orderBy)
	s, inOrder := b.optimize(q, observed)
	s.width, s.name = len(exprs), namer(b.columnName).of(exprs)
	return s, inOrder
}

func orderKeys(orderBy []logical.Key) (keys []optimizer.OrderKey) {
	for _, k := range orderBy {
		key := optimizer.Key{Expr: k.Expr, Collation: k.Collation}
		keys = append(keys, optimizer.OrderKey{Key: key, Descending: k.Descending, NullsFirst: k.NullsFirst})
	}
	return keys
}

// optimize completes q with the block's sources and conditions, and plans it.
func (b *block) optimize(q *optimizer.Query, observed bool) (stage, bool) {
	q.Repeated, q.FirstGroups = b.repeated || b.seeking, b.groupsWanted
	q.Where, q.Sources = b.Where, make([]optimizer.Source, len(b.Sources))
	for i := range b.Sources {
		q.Sources[i] = b.source(i, observed)
	}
	if b.err != nil {
		return stage{}, false
	}
	if b.seeking {
		b.seekBlocks++
	} else if b.observe != nil {
		b.observe(q)
	}
	return b.planBlock(q)
}

// planBlock plans q and counts its cost. It reports whether the rows come in the order that q asks for.
func (p *planner) planBlock(q *optimizer.Query) (stage, bool) {
	result, err := optimizer.Plan(q, p.store, p.off)
	if err != nil {
		return p.fail(err), false
	}
	p.cost += result.Cost
	if q.Repeated {
		result.Demand.Cost *= repeatedStarts
	}
	p.note(result.Demand)
	return stage{plan: result.Plan, rows: result.Rows, presorted: result.Presorted}, result.Ordered
}

var joinKinds = [...]optimizer.JoinKind{
	logical.Inner: optimizer.Inner, logical.Left: optimizer.Left, logical.Semi: optimizer.Semi,
	logical.Anti: optimizer.Anti,
}

func (b *block) source(index int, observed bool) optimizer.Source {
	s := &b.Sources[index]
	source := optimizer.Source{Name: cmp.Or(s.Name, unnamed), Kind: joinKinds[s.Kind], On: s.On}
	if s.Table != nil {
		source.Table = s.Table.ID
		source.IndexedBy = s.IndexedBy
		source.NotIndexed = s.NotIndexed
		return source
	}
	args := s.Args
	if s.ArgSources() != 0 {
		source.Args, args = args, nil
		for range source.Args {
			param := b.program.NewParam()
			source.Binds, args = append(source.Binds, param), append(args, expr.NewParam(param))
		}
	}
	observed, before := observed && s.Kind <= logical.Left && !s.Lookup, b.cost
	rows := b.derived(index, args, observed)
	if whole := b.cost - before; whole >= worthSeeking && len(s.Args) == 0 && s.Search() == nil {
		source.Seeks = b.seeks(index, observed, whole)
		if len(source.Seeks) > 0 {
			source.Cost, b.cost = whole, before
		}
	}
	source.Plan = rows.plan
	source.Rows = rows.rows
	source.Width = rows.width
	source.Columns = s.Columns
	source.Varies = len(source.Binds) > 0 || b.varies(s)
	b.seekSearch(index, &source)
	return source
}

func (b *block) varies(s *logical.Source) bool {
	return b.program.Varies(s.Query) || slices.ContainsFunc(s.Args, b.program.ReadsOuter)
}

func (b *block) derived(index int, args []*expr.Expr, observed bool) stage {
	s := &b.Sources[index]
	switch r := s.Query.(type) {
	case *logical.Function:
		if r.Vocabulary != nil {
			return b.vocabulary(index, r)
		}
		if r.Search != nil {
			return b.search(index, args)
		}
		return b.tableFunction(r, args)
	case *logical.Paths:
		return b.paths(s, args)
	}
	varies := b.repeated && b.varies(s)
	rows := b.relation(s.Query, demand{ordered: observed, repeated: varies, whole: b.Grouped, unread: b.unreadOf(index)})
	if _, kept := s.Query.(*logical.Shared); b.repeated && !varies && !kept && !rows.endless() {
		return b.materialized(rows, s.Name)
	}
	return rows
}

// unreadOf returns the columns of a source that none of the block's expressions reads, as in a demand.
func (b *block) unreadOf(source int) uint64 {
	var read uint64
	b.Each(func(e *expr.Expr) {
		e.Walk(func(part *expr.Expr) bool {
			if part.Op == expr.Column && part.Source == source {
				read |= 1 << part.Index
			}
			return true
		})
	})
	return ^read
}

// columnName names a column that the block's expressions read.
func (b *block) columnName(source, column int) string {
	switch source {
	case logical.AggregateSource:
		return b.callName(b.Aggregates[column].Func.Name, &b.Aggregates[column])
	case logical.WindowSource:
		w := &b.Windows[column]
		if w.Builtin != nil {
			return b.callName(w.Builtin.Name, &w.Aggregate)
		}
		return b.callName(w.Func.Name, &w.Aggregate)
	}
	s := &b.Sources[source]
	if s.Name == "" {
		return s.ColumnName(column)
	}
	return s.Name + "." + s.ColumnName(column)
}

func (b *block) callName(name string, call *logical.Aggregate) string {
	args := described(0, len(call.Args), ", ", namer(b.columnName).of(call.Args)).Detail()
	switch {
	case call.Distinct:
		args = "DISTINCT " + args
	case name == "count" && args == "":
		args = "*"
	}
	return name + "(" + args + ")"
}
