package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// withoutNullTests returns a block without its tests for NULL in columns that have none, as their lists tell.
// The plan then rests on that.
func (p *premises) withoutNullTests(q *Query, s *views.Store) *Query {
	c := *q
	c.Where = slices.Clone(q.Where)
	for i, e := range c.Where {
		if p.findsNoNull(e, q, s) {
			c.Where[i] = expr.NewConst(value.NewBool(false))
		}
	}
	return &c
}

// findsNoNull reports whether a condition is "column IS NULL", or several of those joined by OR, and never holds.
func (p *premises) findsNoNull(e *expr.Expr, q *Query, s *views.Store) bool {
	if e.Op == expr.Or {
		return p.findsNoNull(e.Args[0], q, s) && p.findsNoNull(e.Args[1], q, s)
	}
	if e.Op != expr.Is || e.Args[0].Op != expr.Column || !isNull(e.Args[1]) {
		return false
	}
	source := &q.Sources[e.Args[0].Source]
	if source.Plan != nil || source.Kind != Inner {
		return false
	}
	link := slices.IndexFunc(s.Tables.Table(source.Table).Links(), func(l store.Link) bool { return l.Column == e.Args[0].Index })
	return link >= 0 && p.assumeListed(adjacency.Member{Table: source.Table, Link: link}, s)
}

// assumeListed reports whether every row of a table is in the lists of a link, and if so makes the plan rest on that.
func (p *premises) assumeListed(member adjacency.Member, s *views.Store) bool {
	complete := func(tables *store.Snapshot, indexes *adjacency.Set) bool {
		ix := indexes.Lists(member, "")
		return ix != nil && ix.Entries() == tables.Table(member.Table).Count()
	}
	if !complete(s.Tables, s.Indexes) {
		return false
	}
	p.assume(func(c *exec.Context) bool { return complete(c.Tables, c.Indexes) })
	return true
}
