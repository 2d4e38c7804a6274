package physical

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/aggregate"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/exec/sort"
	"github.com/aplusdb/aplus/graphcore/exec/stream"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/logical"
)

func (p *planner) compound(c *logical.Compound, d demand) stage {
	// The arms up to the last that removes duplicates come out sorted, whatever their own order.
	sortedArms := 0
	for i, op := range c.Ops {
		if op != logical.UnionAll {
			sortedArms = i + 2
		}
	}
	s, joined := p.comparedByJoin(c, d)
	for i, r := range c.Arms {
		armDemand := demand{ordered: d.ordered && i >= sortedArms, repeated: d.repeated, asSet: d.asSet || i < sortedArms}
		unique := false
		switch {
		case joined && i < 2:
			unique = true
		case i == 0:
			s = p.relation(r, armDemand)
		case c.Ops[i-1] == logical.Intersect || c.Ops[i-1] == logical.Except:
			s = compared(s, p.relation(r, armDemand), c.Collations, c.Ops[i-1] == logical.Except)
			unique = true
		case c.Ops[i-1] == logical.Union:
			s = unionAll(p.relation(r, armDemand), s) // of equal rows, SQLite keeps the one on the right
		default:
			s = unionAll(s, p.relation(r, armDemand))
		}
		if i+1 != sortedArms {
			continue
		}
		if !unique {
			s = distinct(s, c.Collations)
		}
		if d.ordered {
			s = sorted(s, allColumns(c.Collations), s.width, sort.Sort{})
		}
	}
	return s
}

// distinct keeps the first row with each value of the first columns.
func distinct(s stage, collations []value.Collation) stage {
	return s.with(&aggregate.Distinct{Input: s.plan, Collations: collations, Rows: s.rows}, s.rows)
}

// compared gives the distinct rows of first that second has too or, for EXCEPT, lacks.
func compared(first, second stage, collations []value.Collation, except bool) stage {
	plan := &aggregate.Distinct{
		Input: first.plan, Collations: collations, Rows: first.rows, Other: second.plan, OtherRows: second.rows, Except: except,
	}
	return first.with(plan, first.rows)
}

func unionAll(first, second stage) stage {
	plan := &stream.UnionAll{Label: exec.Label{Rows: first.rows + second.rows}}
	for _, s := range []stage{first, second} {
		if u, ok := s.plan.(*stream.UnionAll); ok {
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
