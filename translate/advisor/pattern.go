package advisor

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

// pattern is a join block as a graph pattern.
type pattern struct {
	*advisor
	query      *optimizer.Query
	statement  int
	tables     []*store.Table // by source; nil for one that is not stored
	joins      *views.Joins
	conditions []*expr.Expr // of WHERE and ON, without the joins at vertices
	hops       []views.Hop  // each edge, forward and then backward
}

func (a *advisor) newPattern(q *optimizer.Query, statement int) *pattern {
	p := &pattern{
		advisor: a, query: q, statement: statement, tables: make([]*store.Table, len(q.Sources)),
		conditions: slices.Clone(q.Where),
	}
	shape := new(pipeline.Pattern)
	for i, s := range q.Sources {
		p.conditions = append(p.conditions, s.On...)
		if s.Plan != nil {
			shape.AddPlan(s.Name, s.Columns, s.Plan, s.Varies)
			continue
		}
		p.tables[i] = a.Store.Tables.Table(s.Table)
		shape.AddTable(s.Name, p.tables[i])
		if d := a.Store.Design.Table(s.Table); d.IsEdge() {
			from, to := d.Lists[0].Link, d.Lists[0].Far
			p.hops = append(p.hops, views.Hop{Source: i, From: from, To: to}, views.Hop{Source: i, From: to, To: from})
		}
	}
	p.joins = views.FindJoins(shape, p.tables, p.conditions, true)
	p.conditions = slices.DeleteFunc(p.conditions, func(e *expr.Expr) bool {
		return e.Op == expr.Eq && p.isLink(e.Args[0]) && p.isLink(e.Args[1])
	})
	return p
}

// isLink reports whether e is a column that identifies a vertex.
func (p *pattern) isLink(e *expr.Expr) bool {
	return e.Op == expr.Column && p.tables[e.Source] != nil &&
		slices.ContainsFunc(p.tables[e.Source].Links(), func(l store.Link) bool {
			return slices.Contains(l.Columns, e.Index)
		})
}

func near(h views.Hop) views.End { return views.End{Source: h.Source, Link: h.From} }
func far(h views.Hop) views.End  { return views.End{Source: h.Source, Link: h.To} }

// vertexRow returns the key of the source that holds the row of the vertex at an end, if the block has one.
func (p *pattern) vertexRow(at views.End) (views.End, bool) {
	for _, end := range p.joins.Vertices[p.joins.Vertex(at)] {
		if end.Source != at.Source && p.joins.Link(end).Unique &&
			!slices.ContainsFunc(p.hops, func(h views.Hop) bool { return near(h) == end }) {
			return end, true
		}
	}
	return views.End{}, false
}

// uses is how the conditions compare the columns of one source with values from elsewhere.
type uses struct {
	fixed  []int // equal to a constant or a parameter, or in a list of them
	joined []int // equal to something of another source
	ranged []int // bounded
}

func (p *pattern) usesOf(source int) (u uses) {
	for _, e := range p.conditions {
		if e.Op == expr.In || e.Op == expr.InQuery {
			if column := e.Args[0]; column.Op == expr.Column && column.Source == source {
				u.fixed = union(u.fixed, []int{column.Index})
			}
		}
		for i := 0; i < 2 && e.Op.IsComparison(); i++ {
			column, other := e.Args[i], e.Args[1-i]
			if column.Op != expr.Column || column.Source != source || other.Sources()&(1<<source) != 0 {
				continue
			}
			switch index := []int{column.Index}; {
			case e.Op == expr.Ne || e.Op == expr.IsNot:
			case e.Op != expr.Eq && e.Op != expr.Is:
				u.ranged = union(u.ranged, index)
			case other.Sources() == 0:
				u.fixed = union(u.fixed, index)
			default:
				u.joined = union(u.joined, index)
			}
		}
	}
	return u
}

func columnName(t *store.Table, column int) string {
	return token.QuoteNameIfNeeded(t.Schema.Columns[column].Name)
}

func tableName(t *store.Table) string { return token.QuoteNameIfNeeded(t.Schema.Name) }
