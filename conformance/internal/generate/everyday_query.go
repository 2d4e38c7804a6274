package generate

import (
	"fmt"
	"slices"
	"strings"
)

// use is a table under an alias.
type use struct {
	*plainTable
	alias string
	// from and to are its ends in the direction of the walk, with the alias.
	from, to string
}

func (u use) of(c *column) string { return u.alias + "." + c.name }

// walk is a chain of links, perhaps closed to a cycle, with some of the people on it.
type walk struct {
	hops, people []use
	joins        []string // the FROM clause
	where        []string
}

func (w *walk) uses() []use { return slices.Concat(w.hops, w.people) }

func (w *walk) clauses() []clause {
	return append([]clause{fixed("FROM %s", strings.Join(w.joins, " "))}, conjunction("WHERE", nil, w.where)...)
}

func (e *everyday) query() {
	g := e.generator
	g.parameters = pick(g, 0, 0, 0, 0.5, 1)
	switch n := g.IntN(20); {
	case n < 4:
		e.tableQuery()
	case n < 13:
		e.report(e.newWalk())
	case n < 16:
		e.derivedPattern()
	default:
		e.recursion()
	}
}

func (e *everyday) newUse(t *plainTable, alias string) use {
	u := use{plainTable: t, alias: alias}
	u.from, u.to = u.of(t.from), u.of(t.to)
	if e.chance(0.15) {
		u.from, u.to = u.to, u.from
	}
	return u
}

// equal writes an equality either way round, since the left side decides on the collation.
func (e *everyday) equal(a, b string) string {
	if e.chance(0.5) {
		a, b = b, a
	}
	if e.chance(0.02) {
		return a + " = " + b + pick(e.generator, " COLLATE NOCASE", " COLLATE BINARY")
	}
	return a + " = " + b
}

// source returns a table for FROM: itself, or a subquery that a planner may or may not merge.
func (e *everyday) source(u use) string {
	if e.chance(0.9) {
		return u.name + " " + u.alias
	}
	inner := e.newUse(u.plainTable, "s")
	limit := pick(e.generator, "", " LIMIT -1")
	return fmt.Sprintf("(SELECT * FROM %s s WHERE %s%s) %s", u.name, e.filter(inner), limit, u.alias)
}

func (e *everyday) newWalk() *walk {
	g := e.generator
	w := new(walk)
	anchored := g.chance(0.35)
	length := pick(g, 1, 2, 2, 2, 3, 3)
	if (anchored || e.size <= Small) && g.chance(0.1) {
		length++
	}
	for i := range length {
		e.addHop(w, fmt.Sprint("h", i))
	}
	first, last := w.hops[0], w.hops[length-1]
	if g.chance(0.35) {
		w.where = append(w.where, e.equal(last.to, first.from))
	}
	for i := range pick(g, 0, 0, 1, 2) {
		p := e.newUse(e.people, fmt.Sprint("p", i))
		hop := pick(g, w.hops...)
		on := e.equal(p.from, pick(g, hop.from, hop.to))
		w.joins = append(w.joins, fmt.Sprintf("%s %s ON %s", pick(g, "JOIN", "JOIN", "LEFT JOIN"), e.source(p), on))
		w.people = append(w.people, p)
	}
	if len(w.people) == 2 && g.chance(0.4) {
		w.where = append(w.where, e.between(w.people[0], w.people[1]))
	}
	for range pick(g, 0, 0, 1, 1, 2) {
		w.where = append(w.where, e.filter(pick(g, w.uses()...)))
	}
	if anchored {
		w.where = append(w.where, e.anchor(pick(g, first.from, first.from, last.to)))
	}
	if g.chance(0.12) {
		w.where = append(w.where, e.subqueryOn(last))
	}
	return w
}

func (e *everyday) addHop(w *walk, alias string) {
	g := e.generator
	hop := e.newUse(pick(g, e.links...), alias)
	if len(w.hops) == 0 {
		w.hops, w.joins = []use{hop}, []string{e.source(hop)}
		return
	}
	before := w.hops[len(w.hops)-1]
	join, on := "JOIN", e.equal(hop.from, before.to)
	if g.chance(0.08) {
		join, on = "LEFT JOIN", on+" AND "+e.between(before, hop)
	} else {
		for range pick(g, 0, 0, 1, 1, 2) {
			w.where = append(w.where, e.between(before, hop))
		}
	}
	w.hops = append(w.hops, hop)
	w.joins = append(w.joins, fmt.Sprintf("%s %s ON %s", join, e.source(hop), on))
}

// anchor returns a condition that keeps one key or a few.
func (e *everyday) anchor(end string) string {
	switch e.IntN(8) {
	case 0:
		return end + " IN (" + commas(several(e.generator, 1, 4, e.key)) + ")"
	case 1:
		return "(" + end + " = " + e.key() + " OR " + end + " IS NULL)"
	}
	return end + " = " + e.key()
}

func (e *everyday) subqueryOn(outer use) string {
	g := e.generator
	inner := e.newUse(pick(g, e.links...), "x")
	table, not := inner.name+" x", pick(g, "", "NOT ")
	if g.chance(0.4) {
		return fmt.Sprintf("%s %sIN (SELECT %s FROM %s WHERE %s)", outer.to, not, inner.from, table, e.filter(inner))
	}
	return fmt.Sprintf("%sEXISTS (SELECT 1 FROM %s WHERE %s AND %s)",
		not, table, e.equal(inner.from, outer.to), e.between(outer, inner))
}

// betweens are conditions on two rows, A and B. OP stands for any comparison.
var betweens = []string{
	"A.at < B.at", "A.at OP B.at", "A.ms OP B.ms", "A.amount OP B.amount", "A.weight OP B.weight", "A.n < B.n",
	"B.at > A.at AND B.at < datetime(A.at, '+7 days')",
	"B.at BETWEEN date(A.at) AND date(A.at, '+1 month')",
	"datetime(B.at) OP datetime(A.at, '-36 hours')",
	"julianday(B.at) - julianday(A.at) BETWEEN 0 AND 10",
	"date(A.at) = date(B.at)",
	"B.ms BETWEEN A.ms AND A.ms + 604800000",
	"B.ms - A.ms OP 86400000",
	"B.at OP datetime(A.ms / 1000, 'unixepoch')",
	"B.amount BETWEEN A.amount * 0.9 AND A.amount",
	"B.amount < A.amount AND A.amount < B.amount + 20.5",
	"B.amount OP A.weight * 100",
	"B.weight OP -A.weight",
	"A.kind = B.kind",
	"A.props ->> 'tier' = B.props ->> 'tier'",
	"A.props ->> 'risk' OP B.props ->> 'risk'",
}

func (e *everyday) operator() string {
	return pick(e.generator, "<", "<=", ">", ">=", "<", "<=", ">", ">=", "=", "<>")
}

func (e *everyday) between(a, b use) string {
	names := strings.NewReplacer("A.", a.alias+".", "B.", b.alias+".", "OP", e.operator())
	return names.Replace(pick(e.generator, betweens...))
}

// filter returns a condition on one row.
func (e *everyday) filter(u use) string {
	g := e.generator
	c := pick(g, u.amount, u.amount, u.at, u.at, u.millis, u.weight, pick(g, u.keys()...))
	one := func(choices ...cell) string { return e.spell(e.varying(func() cell { return pick(g, choices...) })) }
	switch g.IntN(16) {
	case 0, 1:
		return u.of(u.kind) + " = " + one(text("wire"), text("wire"), text("card"), text("none"))
	case 2:
		return u.of(u.props) + " ->> 'tier' = " + one(text("gold"), text("basic"))
	case 3:
		return fmt.Sprintf("json_extract(%s, '$.risk') %s %s", u.of(u.props), e.operator(), one(integer(3), integer(7)))
	case 4:
		return fmt.Sprintf("date(%s) %s %s", u.of(u.at), e.operator(), one(text("2024-02-29"), text("2024-03-10")))
	case 5:
		return u.of(u.at) + " LIKE " + one(text("2024-02%"), text("2024-03-0_ %"), text("%Z"), text("2024-02-29t%"))
	case 6:
		return fmt.Sprintf("%s %sBETWEEN %s AND %s", u.of(c), pick(g, "", "", "NOT "), e.comparand(c), e.comparand(c))
	case 7:
		items := several(g, 1, 6, func() string { return e.comparand(c) })
		return fmt.Sprintf("%s %sIN (%s)", u.of(c), pick(g, "", "NOT "), commas(items))
	case 8:
		return u.of(c) + pick(g, " IS NOT NULL", " IS NOT NULL", " IS NULL")
	case 9:
		return "(" + e.filter(u) + " OR " + e.filter(u) + ")"
	case 10:
		return fmt.Sprintf("lower(%s) %s %s", u.from, e.operator(), e.key())
	}
	return u.of(c) + " " + e.operator() + " " + e.comparand(c)
}

// tableQuery reads one table: by a key, by a range, or whole.
func (e *everyday) tableQuery() {
	g := e.generator
	u := e.newUse(pick(g, e.tables()...), "t")
	w := &walk{hops: []use{u}, joins: []string{u.name + " t"}}
	for range pick(g, 0, 1, 1, 2) {
		w.where = append(w.where, e.filter(u))
	}
	if g.chance(0.3) {
		w.where = append(w.where, pick(g, e.anchor(u.from), "("+e.anchor(u.from)+" OR "+e.anchor(u.to)+")"))
	} else if g.chance(0.25) {
		// Every value must come back as it went in. quote shows its type and all its digits.
		var all []string
		for _, c := range u.columns() {
			all = append(all, "quote("+u.of(c)+")")
		}
		e.emit(append([]clause{list("SELECT ", 1, append(all, "t.n"))}, w.clauses()...)...)
		return
	}
	e.report(w)
}

// report ends a query on a walk with its rows, its first rows, its groups or its totals.
func (e *everyday) report(w *walk) {
	g := e.generator
	u := pick(g, w.uses()...)
	var serials []string
	for _, each := range w.uses() {
		serials = append(serials, each.alias+".n")
	}
	shown := append(slices.Clone(serials), u.to, "quote("+u.of(pick(g, u.columns()...))+")")
	totals := several(g, 1, 3, func() string { return e.total(pick(g, w.uses()...)) })
	var head, tail []clause
	switch n := g.IntN(10); {
	case n < 2 && (e.size <= Small || len(w.hops) == 1):
		head = []clause{list("SELECT ", 1, shown)}
	case n < 4:
		order := u.of(pick(g, u.columns()...)) + pick(g, "", " DESC")
		head = []clause{list("SELECT ", 1, shown)}
		tail = []clause{fixed("ORDER BY %s, %s LIMIT %d", order, commas(serials), pick(g, 1, 10, 100))}
	case n < 6:
		key := pick(g, u.from, u.to, u.of(u.kind), u.of(u.amount), u.of(u.props)+" ->> 'tier'",
			"date("+u.of(u.at)+")", "strftime('%Y-%m', "+u.of(u.at)+")", u.of(u.millis)+" / 86400000")
		head = []clause{fixed("SELECT %s,", key), list("", 1, totals)}
		tail = []clause{fixed("GROUP BY 1")}
		g.next.folded = true
	default:
		head = []clause{list("SELECT ", 1, append(totals, "count(*)"))}
		g.next.folded = true
	}
	e.emit(slices.Concat(head, w.clauses(), tail)...)
}

func (e *everyday) total(u use) string {
	g := e.generator
	c := u.of(pick(g, u.columns()...))
	return pick(g, "count(*)", "sum("+u.alias+".n)", "total("+u.of(u.amount)+")", "count("+c+")",
		"count(DISTINCT "+c+")", "min("+c+")", "max("+c+")")
}

// derivedPattern matches a path or a cycle over a common table expression of pairs.
func (e *everyday) derivedPattern() {
	g := e.generator
	u := e.newUse(pick(g, e.links...), "t")
	where := ""
	if g.chance(0.6) {
		where = " WHERE " + e.filter(u)
	}
	from := " FROM " + u.name + " t" + where
	forward, backward := u.from+", "+u.to, u.to+", "+u.from
	bodies := []string{"SELECT " + forward + ", t.amount" + from}
	if u.uniform() { // or else it would matter which of several equal keys is kept
		bodies = append(bodies,
			"SELECT DISTINCT "+forward+", 1"+from,
			"SELECT "+forward+", count(*)"+from+" GROUP BY 1, 2",
			"SELECT "+forward+", 1"+from+" UNION SELECT "+backward+", 1"+from,
			"SELECT "+forward+", t.ms"+from+" UNION ALL SELECT "+backward+", t.ms"+from)
	}
	hint := pick(g, "", "", "MATERIALIZED ", "NOT MATERIALIZED ")
	with := fixed("WITH knows(a, b, w) AS %s(%s)", hint, pick(g, bodies...))
	joins := "knows x JOIN knows y ON " + e.equal("y.a", "x.b")
	switch g.IntN(4) {
	case 0:
		joins += " AND " + e.equal("y.b", "x.a")
	case 1:
		joins += " JOIN knows z ON " + e.equal("z.a", "y.b") + " AND " + e.equal("z.b", "x.a")
	case 2:
		joins += " JOIN knows z ON " + e.equal("z.a", "x.a") + " AND " + e.equal("z.b", "y.b")
	}
	conditions := some(g, 0.3, []string{"x.a < x.b", "y.a < y.b", "x.w <= y.w", "x.a <> y.b"})
	if g.chance(0.25) {
		conditions = append(conditions, e.anchor("x.a"))
	}
	g.next.folded = true
	totals := append(some(g, 0.4, []string{"count(DISTINCT y.b)", "max(y.w)", "min(x.a)"}), "count(*)")
	head := []clause{with, list("SELECT ", 1, totals), fixed("FROM %s", joins)}
	e.emit(append(head, conjunction("WHERE", nil, conditions)...)...)
}
