package advisor

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/views"
)

// part is a chain cut out of a pattern, as a view would have it. Its conditions read its members.
type part struct {
	members    []member // the hops in order, then the vertices that the conditions read
	hops       int
	conditions []*expr.Expr
	first      int // the pattern's source for the first hop
	proposers  []int
}

// member is a table of a part. All but the first are joined by a link to an earlier one.
type member struct {
	table *store.Table
	link  int
	other views.End
	key   int // the column that the view selects
}

func (p *part) alias(i int) string {
	switch {
	case i >= p.hops:
		return "v" + strconv.Itoa(i-p.hops+1)
	case p.hops == 1:
		return "e"
	}
	return "e" + strconv.Itoa(i+1)
}

func (p *part) column(source, index int) string {
	return p.alias(source) + "." + columnName(p.members[source].table, index)
}

// shape returns the FROM clause, which parts of the same shape share.
func (p *part) shape() string {
	from := tableName(p.members[0].table) + " " + p.alias(0)
	for i := 1; i < len(p.members); i++ {
		m := p.members[i]
		own, other := m.table.Links()[m.link].Columns, p.members[m.other.Source].table.Links()[m.other.Link].Columns
		on := make([]string, len(own))
		for j := range own {
			on[j] = p.column(i, own[j]) + " = " + p.column(m.other.Source, other[j])
		}
		from += fmt.Sprintf(" JOIN %s %s ON %s", tableName(m.table), p.alias(i), strings.Join(on, " AND "))
	}
	return from
}

// likeness is the same for parts of one shape whose conditions read the same columns.
func (p *part) likeness() string { return fmt.Sprint(p.shape(), p.columnsRead(p.column)) }

// columnsRead returns the distinct names of the columns that the conditions read, sorted.
func (p *part) columnsRead(name func(source, index int) string) (names []string) {
	for _, e := range p.conditions {
		e.Walk(func(operand *expr.Expr) bool {
			if operand.Op == expr.Column {
				names = append(names, name(operand.Source, operand.Index))
			}
			return true
		})
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// spell writes a condition as an operand of AND.
func (p *part) spell(e *expr.Expr) string {
	if e.Op != expr.In || e.Args[0].Op != expr.Column {
		return e.Format(p.column)
	}
	// Format cuts long lists short.
	items := make([]string, len(e.Args)-1)
	for i, item := range e.Args[1:] {
		items[i] = item.Format(p.column)
	}
	return e.Args[0].Format(p.column) + " IN (" + strings.Join(items, ", ") + ")"
}

// candidate returns the view of a part.
func (p *part) candidate() *candidate {
	t := p.members[0].table
	c, output, words := &candidate{table: t, proposers: p.proposers, furtherHops: p.hops - 1}, []string{"e.*"},
		[]string{t.Schema.Name}
	c.direction = bothDirections
	if p.hops > 1 {
		c.direction, output, words = "", nil, append(words, strconv.Itoa(p.hops)+"hop")
		for i, m := range p.members[:p.hops] {
			output = append(output, p.column(i, m.key)+" AS "+p.alias(i))
		}
	}
	c.body = "SELECT " + strings.Join(output, ", ") + " FROM " + p.shape()
	var where []string
	for _, e := range p.conditions {
		where = append(where, p.spell(e))
	}
	slices.Sort(where)
	if len(where) > 0 {
		c.body += " WHERE " + strings.Join(slices.Compact(where), " AND ")
	}
	read := p.columnsRead(func(source, index int) string { return p.members[source].table.Schema.Columns[index].Name })
	c.name = nameOf(append(words, read...)...)
	return c
}

// generalise returns, for each group of filtered parts with the same key, the narrowest part that covers them all.
func generalise(parts []*part, key func(*part) string) (general []*part) {
	var keys []string
	groups := map[string][]*part{}
	for _, p := range parts {
		if k := key(p); len(p.conditions) > 0 {
			groups[k] = append(groups[k], p)
			if len(groups[k]) == 2 {
				keys = append(keys, k)
			}
		}
	}
	for _, k := range keys {
		general = append(general, cover(groups[k]))
	}
	return general
}

// cover keeps those conditions of some parts that each of them implies.
func cover(group []*part) *part {
	implies := func(known []*expr.Expr, e *expr.Expr) bool { return (&views.Prover{Known: known}).Implies(e) }
	all := *group[0]
	all.conditions = nil
	for _, p := range group {
		all.proposers = union(all.proposers, p.proposers)
		for _, e := range p.conditions {
			if !implies(all.conditions, e) &&
				!slices.ContainsFunc(group, func(other *part) bool { return !implies(other.conditions, e) }) {
				all.conditions = append(all.conditions, e)
			}
		}
	}
	return &all
}
