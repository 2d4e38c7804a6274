package translate

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/rowop"
	"github.com/aplusdb/aplus/graphcore/rowop/order"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/optimizer"
)

func (p *planner) compound(c *logical.Compound, d demand) stage {
	// The arms up to the last that removes duplicates come out sorted, whatever their own order.
	sortedArms := 0
	for i, op := range c.Ops {
		if op != logical.UnionAll {
			sortedArms = i + 2
		}
	}
	var s stage
	for i, r := range c.Arms {
		arm := p.relation(r, demand{ordered: d.ordered && i >= sortedArms, repeated: d.repeated, asSet: d.asSet || i < sortedArms})
		unique := false
		switch {
		case i == 0:
			s = arm
		case (c.Ops[i-1] == logical.Intersect || c.Ops[i-1] == logical.Except) && p.worthGrouping(s, arm):
			s, unique = p.compared(s, arm, c.Collations, c.Ops[i-1] == logical.Except), true
		case c.Ops[i-1] == logical.Intersect || c.Ops[i-1] == logical.Except:
			s.plan = &rowop.Membership{
				Label: rowop.Label{Rows: s.rows}, Input: s.plan, Other: arm.plan,
				Collations: c.Collations, Except: c.Ops[i-1] == logical.Except,
			}
		case c.Ops[i-1] == logical.Union:
			s = unionAll(arm, s) // of equal rows, SQLite keeps the one on the right
		default:
			s = unionAll(s, arm)
		}
		if i+1 != sortedArms {
			continue
		}
		if !unique && p.worthGrouping(s, stage{}) {
			s = p.groupRows(s, c.Collations, nil)
		} else if !unique {
			s = distinct(s, c.Collations)
		}
		if d.ordered {
			s = sorted(s, allColumns(c.Collations), s.width, rowop.Range{})
		}
	}
	return s
}

// worthGrouping reports whether there are enough rows to compare them as vectors, which gives none before it has read all.
func (p *planner) worthGrouping(a, b stage) bool {
	const many = 2048
	return a.rows+b.rows >= many && !a.endless() && !b.endless() && !p.off.Has(exec.BlockAggregate)
}

// groupRows groups rows by their first columns, and adds aggregates of the others.
func (p *planner) groupRows(s stage, collations []value.Collation, aggregates []optimizer.Aggregate) stage {
	source := optimizer.Source{Name: "rows", Plan: s.plan, Rows: s.rows}
	for i := range s.width {
		source.Columns = append(source.Columns, stage{}.columnName(0, i))
	}
	q := &optimizer.Query{Sources: []optimizer.Source{source}, Grouped: true, Aggregates: aggregates}
	for i, c := range collations {
		q.GroupBy = append(q.GroupBy, optimizer.Key{Expr: expr.NewColumn(0, i), Collation: c})
	}
	groups, _ := p.planBlock(q, 1)
	return stage{plan: groups.plan, rows: s.rows, width: len(collations) + len(aggregates), name: s.name}
}

// compared gives the distinct rows of first that second has too or, for EXCEPT, lacks. Each row is marked with its side.
func (p *planner) compared(first, second stage, collations []value.Collation, except bool) stage {
	width, one := len(collations), expr.NewConst(value.NewInt(1))
	marked := func(s stage, side int64) stage {
		return projected(s, append(firstColumns(width), expr.NewConst(value.NewInt(side))))
	}
	side := expr.NewColumn(0, width)
	s := p.groupRows(unionAll(marked(first, 0), marked(second, 1)), collations, []optimizer.Aggregate{{Func: "min", Arg: side}, {Func: "max", Arg: side}})
	s.name = nil
	least, most := side, expr.NewColumn(0, width+1)
	wanted := expr.New(expr.Lt, least, most)
	if except {
		wanted = expr.New(expr.Lt, most, one)
	}
	s = narrowed(filtered(s, []*expr.Expr{wanted}), width)
	return s.with(s.plan, first.rows)
}

func unionAll(first, second stage) stage {
	plan := &rowop.UnionAll{Label: rowop.Label{Rows: first.rows + second.rows}}
	for _, s := range []stage{first, second} {
		if u, ok := s.plan.(*rowop.UnionAll); ok {
			plan.Inputs = append(plan.Inputs, u.Inputs...)
		} else {
			plan.Inputs = append(plan.Inputs, s.plan)
		}
	}
	return first.with(plan, plan.Rows)
}

func allColumns(collations []value.Collation) []order.Key {
	keys := make([]order.Key, len(collations))
	for i, c := range collations {
		keys[i] = order.Key{Column: i, Collation: c, NullsFirst: true}
	}
	return keys
}
