package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// simplifyOuterJoins makes a left join an inner one where WHERE drops its
// unmatched rows, and an anti join where WHERE keeps only those.
func simplifyOuterJoins(q *Query, tables *store.Snapshot) *Query {
	if !slices.ContainsFunc(q.Sources, func(s Source) bool { return s.Kind == Left }) {
		return q
	}
	c := *q
	c.Sources = slices.Clone(q.Sources)
	c.Where = slices.Clone(q.Where)
	for i := len(c.Sources) - 1; i >= 0; i-- {
		s := &c.Sources[i]
		if s.Kind != Left {
			continue
		}
		if slices.ContainsFunc(c.Where, func(e *expr.Expr) bool { return rejectsNull(e, i, -1) }) {
			c.Where = append(c.Where, s.On...)
			s.Kind, s.On = Inner, nil
		} else if j := slices.IndexFunc(c.Where, func(e *expr.Expr) bool { return meansUnmatched(e, i, s, tables) }); j >= 0 {
			s.Kind, c.Where = Anti, slices.Delete(c.Where, j, j+1)
			c.replaceColumns(i, expr.NewConst(value.Value{}))
		}
	}
	return &c
}

// rejectsNull reports whether e cannot be true when a column of a source is NULL, or all of them for column -1.
func rejectsNull(e *expr.Expr, source, column int) bool {
	switch e.Op {
	case expr.And:
		return rejectsNull(e.Args[0], source, column) || rejectsNull(e.Args[1], source, column)
	case expr.Or:
		return rejectsNull(e.Args[0], source, column) && rejectsNull(e.Args[1], source, column)
	case expr.IsNot:
		return isNull(e.Args[1]) && givesNull(e.Args[0], source, column)
	case expr.In, expr.InQuery:
		return givesNull(e.Args[0], source, column)
	}
	return givesNull(e, source, column)
}

func isNull(e *expr.Expr) bool { return e.Op == expr.Const && e.Value.IsNull() }

// givesNull reports whether e is NULL in that case.
func givesNull(e *expr.Expr, source, column int) bool {
	switch e.Op {
	case expr.Column:
		return e.Source == source && (column < 0 || e.Index == column)
	case expr.Eq, expr.Ne, expr.Lt, expr.Le, expr.Gt, expr.Ge, expr.Not, expr.Add, expr.Sub, expr.Mul,
		expr.Div, expr.Rem, expr.Concat, expr.Neg, expr.Cast:
		return slices.ContainsFunc(e.Args, func(arg *expr.Expr) bool { return givesNull(arg, source, column) })
	}
	return false
}

// meansUnmatched reports whether e is "column IS NULL" for a column that no match of a source has NULL in.
func meansUnmatched(e *expr.Expr, source int, s *Source, tables *store.Snapshot) bool {
	if e.Op != expr.Is || !isNull(e.Args[1]) || e.Args[0].Op != expr.Column || e.Args[0].Source != source {
		return false
	}
	column := e.Args[0].Index
	return (s.Plan == nil && column == tables.Table(s.Table).Schema.RowID) ||
		slices.ContainsFunc(s.On, func(on *expr.Expr) bool { return rejectsNull(on, source, column) })
}

// replaceColumns puts by in the place of a source's columns, everywhere but in its own On and Args.
func (q *Query) replaceColumns(source int, by *expr.Expr) {
	q.Output = slices.Clone(q.Output)
	q.Where = slices.Clone(q.Where)
	q.GroupBy = slices.Clone(q.GroupBy)
	q.Aggregates = slices.Clone(q.Aggregates)
	q.Order = slices.Clone(q.Order)
	if q.FirstGroups != nil {
		q.FirstGroups = new(*q.FirstGroups)
	}
	places := q.results()
	for i := range q.Where {
		places = append(places, &q.Where[i])
	}
	for i := source + 1; i < len(q.Sources); i++ {
		s := &q.Sources[i]
		s.On = slices.Clone(s.On)
		s.Args = slices.Clone(s.Args)
		for _, list := range [][]*expr.Expr{s.On, s.Args} {
			for j := range list {
				places = append(places, &list[j])
			}
		}
	}
	for _, place := range places {
		*place = (*place).Rewrite(func(part *expr.Expr) *expr.Expr {
			if part.Op == expr.Column && part.Source == source {
				return by
			}
			return nil
		})
	}
}

// results returns the places of the expressions that are computed on the joined rows.
func (q *Query) results() (places []**expr.Expr) {
	for i := range q.Output {
		places = append(places, &q.Output[i])
	}
	for i := range q.GroupBy {
		places = append(places, &q.GroupBy[i].Expr)
	}
	for i := range q.Order {
		places = append(places, &q.Order[i].Expr)
	}
	if q.FirstGroups != nil {
		places = append(places, &q.FirstGroups.Key.Expr)
	}
	for i := range q.Aggregates {
		if q.Aggregates[i].Arg != nil {
			places = append(places, &q.Aggregates[i].Arg)
		}
	}
	return places
}
