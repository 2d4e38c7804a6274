package generate

import (
	"slices"
)

// view is a materialized view. It may since have been dropped or rolled back.
type view struct {
	name       string
	pattern    *pattern
	conditions []condition
}

// order is a layout that some lists of an edge table were given.
type order struct {
	table     *table
	partition []string
	sort      string
}

// tune makes a change that must not change any result.
func (g *generator) tune() {
	switch t, n := pick(g, g.edges...), g.IntN(40); {
	case n < 22:
		g.createView()
	case n < 27:
		g.emit(append([]clause{fixed("RECONFIGURE PRIMARY INDEXES ON %s", t.name)}, g.layout(t, 1)...)...)
	case n < 31:
		g.createIndex(t.name, pick(g, t.props...).name, pick(g, " USING MINMAX", " USING BITMAP"))
	case n < 36:
		g.createOrderedIndex(pick(g, g.tables...))
	case n < 39 && len(g.drops) > 0:
		g.say("%s", pick(g, g.drops...))
	case len(g.levels) == 0:
		g.say("%s", pick(g, "VACUUM", "REINDEX"))
	}
}

func (g *generator) createIndex(on, keys, tail string) {
	name := g.name("ix")
	g.say("CREATE INDEX %s ON %s (%s)%s", name, on, keys, tail)
	g.drops = append(g.drops, "DROP INDEX IF EXISTS "+name)
}

func (g *generator) createOrderedIndex(t *table) {
	keys := several(g, 1, 2, func() string {
		return pick(g, t.columns()...).name + pick(g, "", "", "", " DESC", " COLLATE NOCASE")
	})
	where := ""
	if g.chance(0.2) {
		c := pick(g, t.props...)
		where = " WHERE " + g.restriction(operand{c, c.name}).sql(g)
	}
	g.createIndex(t.name, commas(keys), where)
}

// createView makes a view of one hop, of two with a condition between them, or of a path.
func (g *generator) createView() {
	v := &view{name: g.name("mv"), pattern: g.newChain(min(pick(g, 1, 1, 1, 2, 2, 2, 3, 4), g.mostHops()))}
	p := v.pattern
	v.conditions = several(g, 0, 2, func() condition { return g.condition(p.atoms) })
	related := len(p.hops) == 2 && g.chance(0.7)
	if related {
		v.conditions = append(v.conditions, g.relation(p.hops[0], p.hops[1]))
	}
	var where []string
	for _, c := range v.conditions {
		where = append(where, c.sql(g))
	}
	columns := several(g, 1, 3, func() string { return g.anyColumn(p.atoms).sql + " AS " + g.name("c") })
	if len(p.hops) == 1 {
		columns[0] = p.hops[0].alias + ".*"
	}
	clauses := append([]clause{list("CREATE MATERIALIZED VIEW "+v.name+" AS SELECT ", 1, columns)}, g.from(p, where, 0)...)
	g.emit(append(clauses, g.viewLayout(p, related)...)...)
	g.views, g.drops = append(g.views, v), append(g.drops, "DROP MATERIALIZED VIEW IF EXISTS "+v.name)
	if len(p.hops) == 1 && g.chance(0.2) {
		g.createIndex(v.name, pick(g, p.hops[0].table.props...).name, pick(g, " USING MINMAX", " USING BITMAP"))
	}
}

// viewLayout returns an INDEX AS clause, an ORDER BY that says the same, or nothing.
func (g *generator) viewLayout(p *pattern, related bool) []clause {
	first, last := p.hops[0], p.hops[len(p.hops)-1]
	sort := last.operand(pick(g, last.table.props...)).sql
	switch n := g.IntN(10); {
	case n < 2 || len(p.hops) > 1 && !related:
		return nil
	case n < 4 && related:
		return []clause{fixed("ORDER BY %s, %s", first.operand(first.table.columns()[0]).sql, sort)}
	case n < 4:
		return []clause{fixed("ORDER BY %s, %s", first.operand(pick(g, first.table.links...).columns[0]).sql, sort)}
	case related && first.table != last.table: // FROM may list either first
		return nil
	case related:
		return append([]clause{fixed("INDEX AS")}, g.layout(last.table, 1)...)
	}
	return append([]clause{fixed("INDEX AS %s", pick(g, "FW", "BW", "FW-BW", "FW-BW"))}, g.layout(last.table, 0)...)
}

// layout returns PARTITION BY and SORT BY for an edge table, with at least so many sort keys.
func (g *generator) layout(t *table, least int) []clause {
	var keys []string
	for _, c := range t.props {
		keys = append(keys, "eadj."+c.name)
	}
	if t.links[0].declared {
		keys = append(keys, "vnbr.label", "vnbr.city", "vnbr.score")
	}
	keys = shuffled(g, keys)
	if i := slices.Index(keys, "eadj.label"); i >= 0 && g.chance(0.6) {
		keys[0], keys[i] = keys[i], keys[0]
	}
	n := min(pick(g, 0, 0, 1, 1, 2), len(keys)-1)
	sort := slices.Clone(keys[n:min(len(keys), n+max(least, g.IntN(3)))])
	if len(sort) > 0 && g.chance(0.3) {
		sort[len(sort)-1] = "vnbr.ID"
	}
	if len(sort) > 0 {
		g.orders = append(g.orders, order{t, keys[:n], sort[0]})
	}
	return []clause{list("PARTITION BY ", 0, keys[:n]), list("SORT BY ", least, sort)}
}
