package generate

import (
	"fmt"
	"strings"

	"github.com/aplusdb/aplus/conformance/internal/result"
)

// load fills the tables in any order, so that edges may come before their vertices.
func (g *generator) load() {
	for _, t := range shuffled(g, g.tables) {
		if g.chance(0.03) {
			continue
		}
		numbers := make([]int, t.rows)
		for i := range numbers {
			numbers[i] = i
		}
		if g.chance(0.3) {
			numbers = shuffled(g, numbers)
		}
		for len(numbers) > 0 {
			n := min(len(numbers), 1+t.rows/pick(g, 1, 1, 2, 5))
			g.insert("INSERT OR IGNORE", t, numbers[:n], "")
			numbers = numbers[n:]
		}
	}
	if g.size == Large { // or SQLite builds them for each query, and runs out of patience
		for _, t := range g.edges {
			g.say("CREATE INDEX %s ON %s (%s)", g.name("ix"), t.name, names(t.links[0].columns))
			g.say("CREATE INDEX %s ON %s (%s)", g.name("ix"), t.name, names(t.links[1].columns))
		}
	}
	if g.size <= Small && g.chance(0.15) {
		g.enforce()
	}
}

// enforce turns foreign keys on. It first removes the rows that dangle, which confuse SQLite's count of violations.
func (g *generator) enforce() {
	g.enforcing = true
	for _, t := range g.tables {
		for _, l := range t.links {
			var matches []string
			for i, c := range l.columns {
				matches = append(matches, fmt.Sprintf("p.%s = +%s.%s", l.to.key[i].name, t.name, c.name))
			}
			g.say("DELETE FROM %s WHERE NOT EXISTS (SELECT 1 FROM %s p WHERE %s)", t.name, l.to.name,
				strings.Join(matches, " AND "))
		}
	}
	g.say("PRAGMA foreign_keys = ON")
}

func (g *generator) insert(verb string, t *table, numbers []int, upsert string) {
	var rows []string
	var recent []result.Row
	for _, i := range numbers {
		rows = append(rows, fmt.Sprintf("(%s)", g.newRow(t, i, &recent)))
	}
	clauses := []clause{list(verb+" INTO "+t.name+" VALUES ", 1, rows)}
	if upsert != "" {
		clauses = append(clauses, fixed("%s", upsert))
	}
	g.emit(clauses...)
}

// write changes a few rows or many.
func (g *generator) write() {
	t := pick(g, pick(g, g.tables...), pick(g, g.edges...))
	g.parameters = pick(g, 0, 0, 0.5)
	switch n := g.IntN(22); {
	case n == 20 && t.key != nil:
		g.copyRow(t)
	case n == 21 && len(t.links) > 0:
		g.updateFrom(t)
	case n < 5:
		g.insert("INSERT", t, g.newNumbers(t, pick(g, 1, 1, 3, 1+t.rows/50, 1+t.rows/6)), "")
	case n < 6: // enough small writes to fill an update buffer
		for range min(1+t.rows/4, 40) {
			g.insert("INSERT", t, g.newNumbers(t, 1+t.rows/300), "")
		}
	case n < 9 && t.key != nil:
		g.overwrite(t)
	case n < 10 && t.key != nil:
		g.emit(append([]clause{
			list("UPDATE "+t.name+" SET ", len(t.key), assign(t.key, t.kind.of(g.row(t)))),
		}, g.oneRow(t)...)...)
	case n < 16:
		g.emit(append([]clause{list("UPDATE "+t.name+" SET ", 1, g.assignments(t))}, g.someRows(t)...)...)
	default:
		g.emit(append([]clause{fixed("DELETE FROM %s", t.name)}, g.someRows(t)...)...)
	}
}

func (g *generator) newNumbers(t *table, n int) (numbers []int) {
	for range n {
		numbers = append(numbers, t.rows)
		t.rows++
	}
	return numbers
}

// overwrite inserts rows whose keys may exist. A plain INSERT then fails halfway.
func (g *generator) overwrite(t *table) {
	numbers := several(g, 1, 4, func() int { return g.row(t) })
	if g.chance(0.3) {
		c := pick(g, t.columns()[len(t.key):]...)
		g.insert("INSERT", t, numbers, fmt.Sprintf("ON CONFLICT (%s) DO UPDATE SET %s = excluded.%[2]s",
			names(t.key), c.name))
		return
	}
	g.insert(pick(g, "REPLACE", "REPLACE", "INSERT OR IGNORE", "INSERT"), t, append(g.newNumbers(t, 1), numbers...), "")
}

// copyRow inserts a row that a query reads from the table itself, under a new key.
func (g *generator) copyRow(t *table) {
	key := t.kind.of(g.newNumbers(t, 1)[0])
	head := fixed("INSERT INTO %s SELECT %s, %s FROM %[1]s", t.name, key, names(t.columns()[len(t.key):]))
	g.emit(append([]clause{head}, g.oneRow(t)...)...)
}

// updateFrom changes the rows that a join finds. The new value is the same for every match.
func (g *generator) updateFrom(t *table) {
	l, c := pick(g, t.links...), pick(g, t.props...)
	other := &atom{alias: "p", table: l.to}
	other.joins = g.equate(port{other, l.to.key}, port{&atom{alias: t.name}, l.columns})
	head := fixed("UPDATE %s SET %s = %s FROM %s p", t.name, c.name, g.spell(g.value(c)), l.to.name)
	g.emit(append([]clause{head}, conjunction("WHERE", other.conditions(),
		[]string{g.condition([]*atom{other}).sql(g)})...)...)
}

// alter changes the schema under the views and indexes, and leaves it as it was.
func (g *generator) alter() {
	t, name := pick(g, g.tables...), g.name("tmp")
	var steps []string
	switch c, n := pick(g, t.columns()...), g.IntN(4); {
	case n == 0:
		steps = []string{"ALTER TABLE %[1]s RENAME TO %[2]s", "ALTER TABLE %[2]s RENAME TO %[1]s"}
	case n == 1 && (t.links == nil || t.links[0].declared): // undeclared endpoints are known by their names
		steps = []string{"ALTER TABLE %[1]s RENAME " + c.name + " TO %[2]s", "ALTER TABLE %[1]s RENAME %[2]s TO " + c.name}
	case n == 2 || g.enforcing:
		steps = []string{"ALTER TABLE %[1]s ADD %[2]s DEFAULT 7", "ALTER TABLE %[1]s DROP %[2]s"}
	default: // as migration tools do
		steps = []string{
			"CREATE TABLE %[2]s AS SELECT * FROM %[1]s", "DROP TABLE %[1]s", "CREATE TABLE %[1]s " + t.body,
			"INSERT INTO %[1]s SELECT * FROM %[2]s", "DROP TABLE %[2]s",
		}
	}
	for _, step := range steps {
		g.say(step, t.name, name)
	}
}

func assign(columns []*column, values result.Row) (list []string) {
	for i, c := range columns {
		list = append(list, c.name+" = "+literal(values[i]))
	}
	return list
}

func (g *generator) assignments(t *table) []string {
	return several(g, 1, 2, func() string {
		switch c, n := pick(g, t.props...), g.IntN(10); {
		case n < 1 && len(t.links) == 2 && t.links[0].to == t.links[1].to:
			from, to := names(t.links[0].columns), names(t.links[1].columns)
			return fmt.Sprintf("(%s, %s) = (%[2]s, %[1]s)", from, to)
		case n < 3 && len(t.links) > 0:
			l := pick(g, t.links...)
			return commas(assign(l.columns, g.reference(l)))
		case n < 6 && c.summable:
			return fmt.Sprintf("%s = %[1]s %s", c.name, pick(g, "+ 1", "- 3", "+ 300"))
		default:
			return c.name + " = " + g.spell(g.value(c))
		}
	})
}

func (g *generator) oneRow(t *table) []clause {
	return conjunction("WHERE", assign(t.key, t.kind.of(g.row(t))), nil)
}

// someRows returns a WHERE clause that mostly picks a small part of a table.
func (g *generator) someRows(t *table) []clause {
	self := &atom{alias: t.name, table: t}
	switch n := g.IntN(20); {
	case n < 8 && t.key != nil:
		return g.oneRow(t)
	case n < 12 && len(t.links) > 0:
		l := pick(g, t.links...)
		return conjunction("WHERE", assign(l.columns, g.reference(l)), nil)
	case n < 14 && g.size <= Medium:
		return conjunction("WHERE", nil, []string{g.condition([]*atom{self}).sql(g), g.subqueryCondition([]*atom{self})})
	}
	counted := self.operand(pick(g, t.props...))
	return conjunction("WHERE", nil, []string{
		g.condition([]*atom{self}).sql(g),
		fmt.Sprintf("unicode(substr(%s, -1)) %% %d = 0", counted.sql, pick(g, 2, 3, 7)),
	})
}
