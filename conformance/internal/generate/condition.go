package generate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/conformance/internal/result"
)

// operand is a column of an atom.
type operand struct {
	*column
	sql string
}

func (a *atom) operand(c *column) operand { return operand{c, a.alias + "." + c.name} }

// anyColumn picks a column of the atoms, mostly a property.
func (g *generator) anyColumn(atoms []*atom) operand {
	a := pick(g, atoms...)
	if g.chance(0.25) {
		return a.operand(pick(g, a.table.columns()...))
	}
	return a.operand(pick(g, a.table.props...))
}

// condition is kept in parts, so that a query can vary the condition of a view.
type condition struct {
	left      operand
	operator  string
	constants []cell
	right     string      // instead of constants
	or        []condition // alternatives
}

var (
	comparisons = []string{"=", "<", "<=", ">", ">=", "<>"}
	mirrored    = map[string]string{
		"=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<=", "<>": "<>", "IS": "IS", "IS NOT": "IS NOT",
	}
)

// condition returns a condition over one or two of the atoms.
func (g *generator) condition(atoms []*atom) condition {
	if len(atoms) > 1 && g.chance(0.3) {
		two := shuffled(g, atoms)
		return g.relation(two[0], two[1])
	}
	c := g.restriction(g.anyColumn(atoms))
	if g.chance(0.1) {
		c.or = []condition{g.condition(atoms)}
	}
	return c
}

// restriction compares a column with constants.
func (g *generator) restriction(left operand) condition {
	c, least, most := condition{left: left, operator: pick(g, comparisons...)}, 1, 1
	switch n := g.IntN(20); {
	case n < 2:
		c.operator, least, most = pick(g, "BETWEEN", "BETWEEN", "NOT BETWEEN"), 2, 2
	case n < 5:
		c.operator, most = pick(g, "IN", "IN", "IN", "NOT IN"), 4
	case n < 6:
		c.operator, c.right = pick(g, "IS", "IS NOT", "IS NOT"), "NULL"
		return c
	case n < 7:
		c.operator = pick(g, "IS", "IS NOT", "LIKE")
	case n < 14 && left.name == "label":
		c.operator = "="
	}
	c.constants = several(g, least, most, func() cell { return g.constant(left.column) })
	if least == 2 && c.constants[0].Int > c.constants[1].Int {
		slices.Reverse(c.constants)
	}
	return c
}

// relation compares a property of one atom with one of another, the same if it has it.
func (g *generator) relation(a, b *atom) condition {
	left, right := a.operand(pick(g, a.table.props...)), b.operand(pick(g, b.table.props...))
	if i := slices.IndexFunc(b.table.props, func(c *column) bool { return c.name == left.name }); i >= 0 && g.chance(0.9) {
		right = b.operand(b.table.props[i])
	}
	c := condition{left: left, operator: pick(g, comparisons...), right: right.sql}
	switch n := g.IntN(10); {
	case n < 7 && !left.summable:
		c.operator = "="
	case n < 2:
		c.right += pick(g, " + 1", " + 5", " - 2", " * 2", " + 0.5")
	case n < 3 && a.table == b.table && a.table.key != nil:
		c.left, c.right = a.operand(a.table.key[0]), b.operand(b.table.key[0]).sql
	}
	return c
}

// either returns an OR of equalities on the columns of one atom, which indexes and lists may serve.
func (g *generator) either(atoms []*atom) string {
	a := pick(g, atoms...)
	branches := several(g, 2, 3, func() string {
		c := pick(g, a.table.columns()...)
		if len(a.table.links) > 0 && g.chance(0.8) {
			c = pick(g, a.table.links...).columns[0]
		}
		other := pick(g, atoms...)
		if other != a && g.chance(0.4) {
			return a.operand(c).sql + " = " + other.operand(pick(g, other.table.columns()...)).sql
		}
		return a.operand(c).sql + " = " + g.spell(g.constant(c))
	})
	return "(" + strings.Join(branches, " OR ") + ")"
}

// computed compares a function of two columns with a constant.
func (g *generator) computed(atoms []*atom) string {
	x, y := g.anyColumn(atoms), g.anyColumn(atoms)
	forms := []string{
		"min(%s, %s)", "max(%s, %s)", "nullif(%s, %s)", "CAST(%s AS TEXT) || %s", "CAST(%s AS INTEGER) + length(%s)",
	}
	if x.summable && y.summable {
		forms = append(forms, "abs(%s - %s)", "-%s * round(%s / 4.0)")
	}
	return fmt.Sprintf(pick(g, forms...), x.sql, y.sql) + " " + pick(g, comparisons...) + " " +
		g.spell(g.constant(x.column))
}

// varied returns a condition close to c, which may or may not imply it.
func (g *generator) varied(c condition) condition {
	c.constants = slices.Clone(c.constants)
	switch n := g.IntN(10); {
	case n < 5:
	case n < 6 && mirrored[c.operator] != "" && c.right != "NULL":
		c.operator = pick(g, comparisons...)
	case n < 7 && len(c.or) > 0:
		c.or = nil
	case n < 7:
		return g.restriction(c.left)
	case n < 8 && len(c.constants) > 0:
		c.operator, c.constants = "=", []cell{pick(g, c.constants...)}
	case len(c.constants) > 0:
		at := &c.constants[g.IntN(len(c.constants))]
		if at.Kind == result.Integer && g.chance(0.7) {
			at.Int += int64(pick(g, -1, 1))
		} else {
			*at = pick(g, g.constant(c.left.column), g.respell(*at))
		}
	}
	return c
}

// sql spells the condition in one of the ways that mean the same.
func (c condition) sql(g *generator) string {
	var values []string
	for _, v := range c.constants {
		values = append(values, g.spell(v))
	}
	right := c.right + commas(values)
	if strings.HasSuffix(c.operator, "BETWEEN") {
		right = strings.Join(values, " AND ")
	} else if strings.HasSuffix(c.operator, "IN") {
		right = "(" + right + ")"
	}
	sql := fmt.Sprint(c.left.sql, " ", c.operator, " ", right)
	if other := mirrored[c.operator]; other != "" && g.chance(0.2) {
		sql = fmt.Sprint(right, " ", other, " ", c.left.sql)
	}
	for _, alternative := range c.or {
		sql = fmt.Sprintf("(%s OR %s)", sql, alternative.sql(g))
	}
	return sql
}

// spell writes a constant as a literal or, in a statement that takes them, as a parameter.
func (g *generator) spell(v cell) string {
	if !g.chance(g.parameters) {
		return literal(v)
	}
	g.next.args = append(g.next.args, v)
	return fmt.Sprint("?", len(g.next.args))
}

// subquery returns the FROM and WHERE of a join that hangs on one of the outer atoms, with its atoms.
// Unless it is correlated, it also returns the two columns that IN should compare.
func (g *generator) subquery(outer []*atom, correlated bool) (from string, atoms []*atom, in equality) {
	p := g.newChain(pick(g, 1, 1, 2))
	inner, known := p.vertices[0].ports[0], pick(g, outer...)
	match := port{known, []*column{pick(g, known.table.props...)}}
	if ports := known.portsTo(p.vertices[0].table); len(ports) > 0 {
		match = pick(g, ports...)
	} else {
		inner.columns = []*column{pick(g, inner.atom.table.props...)}
	}
	where := several(g, 0, 1, func() string { return g.condition(p.atoms).sql(g) })
	if !correlated {
		return render(g.from(p, where, 0)), p.atoms, equality{match.list(), inner.list()}
	}
	where = append(where, (&atom{joins: g.equate(inner, match)}).conditions()...)
	if g.chance(0.3) {
		where = append(where, g.relation(pick(g, p.atoms...), pick(g, outer...)).sql(g))
	}
	return render(g.from(p, where, 0)), p.atoms, equality{}
}

// subqueryCondition returns a semi-join, an anti-join, or a comparison with an aggregate.
func (g *generator) subqueryCondition(outer []*atom) string {
	n, not := g.IntN(10), pick(g, "", "NOT ")
	from, _, in := g.subquery(outer, n >= 3)
	switch {
	case n < 3:
		return fmt.Sprintf("(%s) %sIN (SELECT %s %s)", in.left, not, in.right, from)
	case n < 8:
		return fmt.Sprintf("%sEXISTS (SELECT 1 %s)", not, from)
	case n < 9:
		return fmt.Sprintf("(%sEXISTS (SELECT 1 %s) OR %s)", not, from, g.condition(outer).sql(g))
	}
	return fmt.Sprintf("(SELECT count(*) %s) %s %d", from, pick(g, comparisons...), g.IntN(3))
}

func (a *atom) portsTo(t *table) (ports []port) {
	if a.table == t {
		ports = append(ports, port{a, t.key})
	}
	for _, l := range a.table.links {
		if l.to == t {
			ports = append(ports, port{a, l.columns})
		}
	}
	return ports
}

func (p port) list() string {
	var list []string
	for _, c := range p.columns {
		list = append(list, p.atom.operand(c).sql)
	}
	return commas(list)
}
