package generate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// query makes a query, and perhaps runs it again with other arguments, so that its plan is reused.
func (g *generator) query() {
	g.parameters, g.next.modes = pick(g, 0, 0, 0.5, 1), g.modes()
	if len(g.views) > 0 && g.chance(0.06) {
		g.say("SELECT %s FROM %s", pick(g, "*", "count(*)"), pick(g, g.views...).name)
		return
	}
	p, where := g.match()
	outer := pick(g, 0, 0, 0, 0, 0.4)
	if outer > 0 && g.chance(0.3) {
		last := p.atoms[len(p.atoms)-1]
		where = append(where, last.operand(last.table.columns()[0]).sql+" IS NULL")
	}
	from := g.from(p, where, outer)
	switch n := g.IntN(20); {
	case n < 6:
		g.emit(g.rows(p, from)...)
	case n < 11:
		g.emit(append([]clause{list("SELECT ", 1, g.aggregates(p))}, from...)...)
	case n < 16:
		g.emit(g.groups(p, from)...)
	case n < 18:
		g.emit(g.distinct(p, from)...)
	default:
		g.emit(g.nested(p, from)...)
	}
	again := g.script[len(g.script)-1]
	g.queries = append(g.queries, again)
	if len(again.args) > 0 && g.chance(0.5) {
		again.args = slices.Clone(again.args)
		at := &again.args[g.IntN(len(again.args))]
		*at = pick(g, integer(at.Int+1), integer(at.Int-1), g.respell(*at), g.constant(g.anyColumn(p.atoms).column))
		g.script, g.queries = append(g.script, again), append(g.queries, again)
	}
}

// match returns a pattern with conditions: one that comes close to a view, or any.
func (g *generator) match() (p *pattern, where []string) {
	switch {
	case len(g.orders) > 0 && g.chance(0.2):
		p, where = g.nearOrder(pick(g, g.orders...))
	case len(g.views) > 0 && g.chance(0.55):
		p, where = g.nearView(pick(g, g.views...))
	default:
		p = g.newPattern(g.mostHops())
	}
	g.joinVertices(p, pick(g, 0, 0, 0.3, 1))
	if g.chance(0.15) {
		g.addRelative(p)
	}
	for range pick(g, 0, 0, 0, 0, 1, 1, 2) {
		where = append(where, g.condition(p.atoms).sql(g))
	}
	if v := pick(g, p.vertices...); g.chance(0.2) { // start from one vertex
		end, key := pick(g, v.ports...), v.table.kind.of(g.row(v.table))
		for i, c := range end.columns {
			where = append(where, end.atom.operand(c).sql+" = "+g.spell(key[i]))
		}
	}
	if g.chance(0.1) {
		where = append(where, g.either(p.atoms))
	}
	if g.chance(0.1) {
		where = append(where, g.computed(p.atoms))
	}
	if g.chance(0.15) {
		where = append(where, g.subqueryCondition(p.atoms))
	}
	return p, shuffled(g, where)
}

func (g *generator) nearView(v *view) (p *pattern, where []string) {
	p = v.pattern.clone()
	if g.chance(0.35) { // so that the view is tested even where it does not pay
		p.hints = map[*atom]string{p.hops[len(p.hops)-1]: " INDEXED BY " + v.name}
	}
	for _, c := range some(g, 0.95, v.conditions) {
		where = append(where, g.varied(c).sql(g))
	}
	for range g.IntN(3) {
		from, to := g.IntN(len(p.vertices)), len(p.vertices)
		if to > g.mostHops() || g.chance(0.3) {
			to = g.IntN(to)
		}
		known := len(p.hops)
		if !g.addHop(p, from, to) {
			continue
		}
		// The new edge may fit the view as well, so that the view serves twice.
		for _, c := range v.conditions {
			if added := p.hops[known]; c.right == "" && slices.Contains(added.table.props, c.left.column) && g.chance(0.7) {
				c.left = added.operand(c.left.column)
				where = append(where, c.sql(g))
			}
		}
	}
	return p, where
}

// nearOrder returns a star whose edges name their partitions, and restrict or share their sort key.
func (g *generator) nearOrder(o order) (p *pattern, where []string) {
	p = new(pattern)
	first, share := g.IntN(2), g.chance(0.7)
	for i := range min(pick(g, 2, 2, 3), g.mostHops()) {
		g.connect(p, o.table, first, 0, i+1)
		for _, key := range some(g, 0.85, o.partition) {
			c := g.layoutKey(p, i, key)
			where = append(where, c.sql+" = "+g.spell(g.constant(c.column)))
		}
		if c := g.layoutKey(p, i, o.sort); !share {
			where = append(where, g.restriction(c).sql(g))
		} else if i > 0 {
			where = append(where, c.sql+" = "+g.layoutKey(p, g.IntN(i), o.sort).sql)
		}
	}
	return p, where
}

// layoutKey returns the column that a key such as vnbr.city means for an edge of a star.
func (g *generator) layoutKey(p *pattern, hop int, key string) operand {
	owner, name, _ := strings.Cut(key, ".")
	a := p.hops[hop]
	if owner == "vnbr" {
		g.joinVertex(p, p.vertices[hop+1])
		a = p.vertices[hop+1].atom
	}
	columns := a.table.columns()
	return a.operand(columns[slices.IndexFunc(columns, func(c *column) bool { return strings.EqualFold(c.name, name) })])
}

// expression returns a column or a computation, and whether its equal values are identical.
func (g *generator) expression(p *pattern) (sql string, exact bool) {
	c := g.anyColumn(p.atoms)
	switch n := g.IntN(30); {
	case n < 2:
		return fmt.Sprint(c.sql, pick(g, " + ", " - ", " * ", " / ", " % "), g.anyColumn(p.atoms).sql), false
	case n < 3:
		return fmt.Sprintf("coalesce(%s, %s)", c.sql, literal(g.constant(c.column))), false
	case n < 4:
		return fmt.Sprintf("CASE WHEN %s THEN 'y' ELSE 'n' END", g.condition(p.atoms).sql(g)), true
	case n < 5:
		return fmt.Sprintf(pick(g, "typeof(%s)", "length(%s)", "%s IS NULL"), c.sql), true
	}
	return c.sql, c.exact()
}

// key returns an expression to group by. Any of the equal values may stand for a group.
func (g *generator) key(p *pattern) string {
	sql, exact := g.expression(p)
	if g.chance(0.35) {
		end := pick(g, pick(g, p.vertices...).ports...)
		sql, exact = end.atom.operand(end.columns[0]).sql, end.columns[0].exact()
	}
	g.next.folded = g.next.folded || !exact
	return sql
}

func (g *generator) aggregates(p *pattern) []string {
	return several(g, 1, 3, func() string {
		sql := g.aggregate(p.atoms)
		if g.chance(0.07) {
			sql += fmt.Sprintf(" FILTER (WHERE %s)", g.condition(p.atoms).sql(g))
		}
		return sql
	})
}

func (g *generator) aggregate(atoms []*atom) string {
	c, other := g.anyColumn(atoms), g.anyColumn(atoms)
	switch n := g.IntN(20); {
	case n < 2:
		return fmt.Sprintf("count(%s)", c.sql)
	case n < 5:
		return fmt.Sprintf("count(DISTINCT %s)", c.sql)
	case n < 8:
		g.next.folded = g.next.folded || !c.exact()
		return fmt.Sprintf("%s(%s)", pick(g, "min", "max"), c.sql)
	case n < 9 && c.summable && other.summable:
		return fmt.Sprintf("sum(%s %s %s)", c.sql, pick(g, "+", "-"), other.sql)
	case n < 10 && c.summable && c.exact():
		return fmt.Sprintf("sum(DISTINCT %s)", c.sql)
	case n < 16 && c.summable:
		return fmt.Sprintf("%s(%s)", pick(g, "sum", "sum", "avg", "total"), c.sql)
	}
	return "count(*)"
}

func (g *generator) rows(p *pattern, from []clause) []clause {
	expression := func() string {
		sql, _ := g.expression(p)
		return sql
	}
	columns := several(g, 1, 4, expression)
	if g.chance(0.1) {
		inner, atoms, _ := g.subquery(p.atoms, true)
		columns = append(columns, fmt.Sprintf("(SELECT %s %s)", g.aggregate(atoms), inner))
	}
	return slices.Concat([]clause{list("SELECT ", 1, columns)}, from, g.orderBy(expression))
}

func (g *generator) groups(p *pattern, from []clause) []clause {
	keys, aggregates := several(g, 1, 2, func() string { return g.key(p) }), g.aggregates(p)
	columns := append(some(g, 0.9, keys), aggregates...)
	having := some(g, 0.2, []string{fmt.Sprintf("count(*) %s %d", pick(g, comparisons...), 1+g.IntN(3))})
	// min and max drop their column's collation, so which of two equal texts they return would show in the order.
	sortable := slices.DeleteFunc(slices.Concat(keys, aggregates), func(sql string) bool {
		return g.next.folded && (strings.HasPrefix(sql, "min(") || strings.HasPrefix(sql, "max("))
	})
	return slices.Concat([]clause{list("SELECT ", 1, columns)}, from, []clause{fixed("GROUP BY %s", commas(keys))},
		conjunction("HAVING", nil, having), g.orderBy(func() string { return pick(g, sortable...) }))
}

func (g *generator) distinct(p *pattern, from []clause) []clause {
	keys := several(g, 1, 3, func() string { return g.key(p) })
	return slices.Concat([]clause{list("SELECT DISTINCT ", 1, keys)}, from,
		g.orderBy(func() string { return strconv.Itoa(1 + g.IntN(len(keys))) }))
}

// nested puts the pattern in a derived table, a common table expression or a compound query.
func (g *generator) nested(p *pattern, from []clause) []clause {
	end := pick(g, pick(g, p.vertices...).ports...)
	key, c := end.atom.operand(end.columns[0]), g.anyColumn(p.atoms)
	g.next.folded = g.next.folded || !key.exact()
	t := pick(g, g.edges...)
	join := fmt.Sprintf("%s %s x ON x.%s = d.k", pick(g, "JOIN", "LEFT JOIN"), t.name, pick(g, t.links...).columns[0].name)
	if g.chance(0.5) { // so few rows of x that d may be computed for each
		c := pick(g, t.links...).columns[0]
		join = fmt.Sprintf("%s AND x.%s = %s", join, c.name, literal(g.constant(c)))
	}
	wrap := func(before, after string) []clause {
		return slices.Concat([]clause{fixed("%s", before)}, from, []clause{fixed("%s", after)})
	}
	switch n := g.IntN(8); {
	case n > 3:
		return g.sought(key, c, t, wrap)
	case n == 0 && key.exact():
		return wrap(fmt.Sprintf("WITH d AS (SELECT %s AS k, count(*) AS n", key.sql),
			fmt.Sprintf("GROUP BY 1) SELECT count(*), sum(d.n), sum(x.amt) FROM d %s", join))
	case n == 1:
		return wrap(fmt.Sprintf("SELECT count(*), count(d.c), sum(x.amt) FROM (SELECT %s AS k, %s AS c", key.sql, c.sql),
			fmt.Sprintf(") d %s WHERE %s", join, g.restriction(operand{c.column, "d.c"}).sql(g)))
	case n == 2:
		return wrap(fmt.Sprintf("SELECT %s, count(*) OVER (PARTITION BY %[1]s ORDER BY %s)", key.sql, c.sql), "ORDER BY 2")
	}
	g.next.folded = true
	return wrap("SELECT "+key.sql, fmt.Sprintf("%s SELECT %s FROM %s",
		pick(g, "UNION", "UNION ALL", "INTERSECT", "EXCEPT"), pick(g, t.links...).columns[0].name, t.name))
}

// sought joins the edges of one vertex to a derived table that cannot be merged into the join.
func (g *generator) sought(key, c operand, t *table, wrap func(before, after string) []clause) []clause {
	near, far := pick(g, t.links...).columns[0], pick(g, t.links...).columns[0]
	columns, rest := fmt.Sprintf("%s AS k, %s AS c", key.sql, c.sql),
		fmt.Sprintf("UNION ALL SELECT %s, amt FROM %s", near.name, t.name)
	switch n := g.IntN(4); {
	case n == 0 && key.exact():
		columns, rest = key.sql+" AS k, count(*) AS c", "GROUP BY 1"
	case n == 1:
		columns, rest = fmt.Sprintf("%s AS k, nullif(rank() OVER (PARTITION BY %[1]s ORDER BY %s), 1) AS c",
			key.sql, c.sql), ""
	case n == 2 || key.declared != near.declared: // what SQLite makes of arms with unlike affinities depends on its plan
		rest = ""
	}
	return wrap(fmt.Sprintf("SELECT count(*), count(d.c) FROM %s x %s (SELECT %s", t.name,
		pick(g, "JOIN", "LEFT JOIN"), columns),
		fmt.Sprintf("%s) d ON d.k = x.%s WHERE x.%s = %s", rest, far.name, near.name, literal(g.constant(near))))
}

// orderBy returns ORDER BY, LIMIT, both or neither.
func (g *generator) orderBy(key func() string) []clause {
	terms := several(g, 0, 2, func() string {
		return key() + pick(g, "", "", " DESC", " DESC", " NULLS LAST", " DESC NULLS FIRST")
	})
	limit := fmt.Sprint(pick(g, 0, 1, 1, 3, 10, 10, 1500), pick(g, "", "", "", " OFFSET 2", " OFFSET 1030"))
	return []clause{list("ORDER BY ", 0, terms), list("LIMIT ", 0, some(g, 0.2+0.2*float64(len(terms)), []string{limit}))}
}
