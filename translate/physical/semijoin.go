package physical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/views"
)

// costHashedRow is about the nanoseconds that a row of a large INTERSECT takes in the hash table.
const costHashedRow = 40

// comparedByJoin plans INTERSECT or EXCEPT as a semi or anti join, which can follow lists and indexes instead of
// hashing the whole second arm. It reports false if the arms have not that form, or if hashing costs less.
//
// Unlike a join, these operators take NULLs as equal. So the rows that hold one are still compared by hashing.
func (p *planner) comparedByJoin(c *logical.Compound, d demand) (stage, bool) {
	first, second, ok := p.joinableArms(c)
	if !ok {
		return stage{}, false
	}
	except := c.Ops[0] == logical.Except
	d = demand{repeated: d.repeated, asSet: true}
	cost, demands := p.cost, p.demands
	joined := p.relation(semiJoin(first, second, c.Collations, except), d)
	hashed := p.store.Tables.Table(second.Sources[0].Table.ID).Count() +
		p.store.Tables.Table(first.Sources[0].Table.ID).Count()
	if p.cost-cost >= costHashedRow*float64(hashed) {
		p.cost, p.demands = cost, demands
		return stage{}, false
	}
	rest := compared(p.relation(withNulls(first), d), p.relation(withNulls(second), d), c.Collations, except)
	return unionAll(joined, rest), true
}

// joinableArms returns the first two arms of an INTERSECT or EXCEPT, if each picks columns of one table, and an
// equality holds between those just where they are the same value.
func (p *planner) joinableArms(c *logical.Compound) (first, second *logical.Select, ok bool) {
	if len(c.Arms) < 2 {
		return nil, nil, false
	}
	first, second = plainArm(c.Arms[0]), plainArm(c.Arms[1])
	compares := c.Ops[0] == logical.Intersect || c.Ops[0] == logical.Except
	if !compares || first == nil || second == nil || p.off.Has(exec.Decorrelate|exec.GraphJoins) {
		return nil, nil, false
	}
	left, right := p.store.Tables.Table(first.Sources[0].Table.ID), p.store.Tables.Table(second.Sources[0].Table.ID)
	linked := false
	for i, collation := range c.Collations {
		a, b := left.Schema.Columns[first.Output[i].Index], right.Schema.Columns[second.Output[i].Index]
		exact := a.Affinity > value.AffinityBlob && a.Affinity != value.AffinityReal
		if !exact || collation != value.Binary || !views.Linkable(a, b) {
			return nil, nil, false
		}
		holds := func(link store.Link) bool { return link.Column == second.Output[i].Index }
		linked = linked || slices.ContainsFunc(right.Links(), holds)
	}
	return first, second, linked
}

// plainArm returns a relation that only filters one stored table and picks its columns, or nil.
func plainArm(r logical.Relation) *logical.Select {
	s, ok := r.(*logical.Select)
	if !ok || len(s.Sources) != 1 || s.Sources[0].Table == nil || s.Sources[0].IndexedBy != "" {
		return nil
	}
	computed := func(e *expr.Expr) bool { return e.Op != expr.Column }
	if s.Grouped || s.Limit != nil || s.Distinct != nil || len(s.Windows) > 0 || slices.ContainsFunc(s.Output, computed) {
		return nil
	}
	if slices.ContainsFunc(s.Where, (*expr.Expr).Volatile) {
		return nil
	}
	return s
}

// semiJoin returns the distinct rows without a NULL that first has, and second has too or else lacks.
func semiJoin(first, second *logical.Select, collations []value.Collation, except bool) *logical.Select {
	joined := &logical.Select{Output: first.Output, Where: slices.Clip(first.Where), Distinct: collations}
	other, asSecond := second.Sources[0], []int{1}
	other.Kind = logical.Semi
	for i, e := range first.Output {
		other.On = append(other.On, expr.New(expr.Eq, views.Renumber(second.Output[i], asSecond), e))
		if except {
			other.Kind = logical.Anti
			joined.Where = append(joined.Where, expr.New(expr.IsNot, e, null))
		}
	}
	for _, e := range second.Where {
		other.On = append(other.On, views.Renumber(e, asSecond))
	}
	joined.Sources = []logical.Source{first.Sources[0], other}
	return joined
}

// withNulls returns the rows of an arm that hold a NULL.
func withNulls(arm *logical.Select) *logical.Select {
	var some *expr.Expr
	for _, e := range arm.Output {
		some = connect(expr.Or, some, expr.New(expr.Is, e, null))
	}
	return &logical.Select{Sources: arm.Sources, Output: arm.Output, Where: append(slices.Clip(arm.Where), some)}
}
