package generate

import (
	"fmt"
	"slices"
	"strings"
)

// recursion is a recursive query r over the links t, being made. Its first column is called id.
type recursion struct {
	link use
	// plain is "+" if the two ends differ in affinity. SQLite leaves open which one a compound's column then has.
	plain string

	// columns are those after id. Each has its value in the seed, and in a step, where NEXT stands for the new id.
	columns, first, next []string
	conditions           []string // of a step
	totals               []string // that the query may ask for
}

func (r *recursion) carry(name, first, next string, totals ...string) {
	r.columns = append(r.columns, name)
	r.first = append(r.first, first)
	r.next = append(r.next, next)
	r.totals = append(r.totals, totals...)
}

func (e *everyday) recursion() {
	g := e.generator
	r := &recursion{link: e.newUse(pick(g, e.links...), "t"), totals: []string{"count(DISTINCT id)", "max(id)"}}
	if !r.link.uniform() {
		r.plain = "+"
	}
	// UNION keeps one of several equal keys. Which one must not matter to the next step.
	operator := "UNION ALL"
	if r.link.uniform() && g.chance(0.5) {
		operator = "UNION"
	}
	if operator == "UNION ALL" || g.chance(0.4) {
		r.carry("hops", "0", "r.hops + 1", "sum(hops)")
		most := e.varying(func() cell { return integer(1 + g.IntN(3)) })
		r.conditions = append(r.conditions, "r.hops < "+e.spell(most))
	}
	if operator == "UNION ALL" {
		e.carryAlong(r)
	}
	if g.chance(0.4) {
		r.conditions = append(r.conditions, e.filter(r.link))
	}
	arms := append([]string{e.seed(r)}, e.steps(r)...)
	columns := append([]string{"id"}, r.columns...)
	with := fixed("WITH RECURSIVE r(%s) AS (%s)", commas(columns), strings.Join(arms, " "+operator+" "))
	g.next.folded = true
	switch n := g.IntN(6); {
	case n == 0 && e.size <= Small:
		e.emit(with, list("SELECT ", 1, columns), fixed("FROM r"))
	case n == 1 && slices.Contains(columns, "hops"):
		e.emit(with, fixed("SELECT hops, count(*) FROM r GROUP BY hops"))
	case n == 2 && (operator == "UNION ALL" || r.link.plainTable.from.exact()):
		e.emit(with, fixed("SELECT count(*), sum(p.n) FROM r JOIN person p ON %s", e.equal("p.id", "r.id")))
	default:
		e.emit(with, list("SELECT ", 1, append(some(g, 0.6, r.totals), "count(*)")), fixed("FROM r"))
	}
}

// carryAlong adds columns that describe the path so far, and conditions on them.
func (e *everyday) carryAlong(r *recursion) {
	g := e.generator
	if g.chance(0.4) {
		r.carry("since", "''", "+t.at", "max(since)")
		r.conditions = append(r.conditions, "t.at "+pick(g, ">", ">=")+" r.since")
	}
	if g.chance(0.25) {
		r.carry("latest", "0", "+t.ms", "min(latest)")
		r.conditions = append(r.conditions, "t.ms > r.latest")
	}
	if g.chance(0.3) {
		r.carry("spent", "0.0", "r.spent + t.amount", "total(spent)")
		r.conditions = append(r.conditions, some(g, 0.6, []string{"r.spent + t.amount < 120"})...)
	}
	if g.chance(0.5) {
		r.carry("path", "'>' || NEXT || '>'", "r.path || NEXT || '>'", "sum(length(path))", "count(DISTINCT path)")
		r.conditions = append(r.conditions, pick(g, "instr(r.path, NEXT) = 0", "instr(r.path, '>' || NEXT || '>') = 0",
			"r.path NOT LIKE '%>' || NEXT || '>%'", "length(r.path) < 100"))
	}
}

func (e *everyday) seed(r *recursion) string {
	g := e.generator
	id, from := r.plain+r.link.from, " FROM "+r.link.name+" t WHERE "
	switch n := g.IntN(4); {
	case n == 0 && (r.plain != "" || e.people.from.declared == r.link.plainTable.from.declared):
		id, from = r.plain+"id", " FROM person WHERE "+e.anchor("id")
	case n == 1:
		from += "t.n <= " + e.spell(e.varying(func() cell { return integer(1 + g.IntN(6)) }))
	case n == 2 && r.link.plainTable.from.exact() && r.link.plainTable.to.exact():
		r.plain = "+"
		id, from = e.key(), ""
	default:
		from += e.anchor(r.link.from)
	}
	outputs := commas(append([]string{"NEXT"}, r.first...))
	return "SELECT " + strings.ReplaceAll(outputs, "NEXT", id) + from
}

// steps returns the recursive arms. They follow the links forward, or both ways by OR or by two arms.
func (e *everyday) steps(r *recursion) []string {
	step := func(on, next string) string {
		outputs := commas(append([]string{"NEXT"}, r.next...))
		text := fmt.Sprintf("SELECT %s FROM r JOIN %s t ON %s", outputs, r.link.name, on)
		if len(r.conditions) > 0 {
			text += " WHERE " + strings.Join(r.conditions, " AND ")
		}
		return strings.ReplaceAll(text, "NEXT", next)
	}
	from, to := r.link.from, r.link.to
	forward, backward := e.equal(from, "r.id"), e.equal(to, "r.id")
	switch e.IntN(5) {
	case 0:
		return []string{step(forward, r.plain+to), step(backward, r.plain+from)}
	case 1:
		either := pick(e.generator, forward+" OR "+backward, "r.id IN ("+from+", "+to+")")
		return []string{step(either, fmt.Sprintf("CASE WHEN %s THEN %s ELSE %s END", forward, to, from))}
	}
	return []string{step(forward, r.plain+to)}
}
