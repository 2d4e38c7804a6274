package generate

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// everyday makes a script on a schema that was not written for a graph database: no foreign keys, no names that
// make an edge table, and indexes only by chance.
type everyday struct {
	*generator
	people *plainTable
	links  []*plainTable

	// keyOf returns the key of person i, and population is how many there are at first.
	keyOf      func(i int) cell
	population int
	// oddKeys is the share of keys that are spelled in another way, which may or may not match.
	oddKeys float64

	// round is mixed into some literals, so that one statement can be made again with other values.
	round   uint64
	recent  []uint64 // the seeds of the last queries
	indexes []string // the names that were ever created

	noLists bool // PRAGMA automatic_index is off
	twice   bool // a second connection reads
	holding bool // it has a transaction open
}

// plainTable is the table of people, or one of links between them. Its column n numbers the rows.
type plainTable struct {
	name string
	// from and to hold keys. In the table of people both are its own key.
	from, to *column

	kind, amount, weight, at, millis, props *column

	serial string // how n is declared
	rows   int    // ever inserted
}

func (t *plainTable) keys() []*column { return slices.Compact([]*column{t.from, t.to}) }

func (t *plainTable) values() []*column {
	return []*column{t.kind, t.amount, t.weight, t.at, t.millis, t.props}
}

func (t *plainTable) columns() []*column { return append(t.keys(), t.values()...) }

// uniform reports whether the two ends compare in the same way, so that a compound may mix them.
func (t *plainTable) uniform() bool { return t.from.declared == t.to.declared }

// Everyday returns the script of a seed, on an everyday schema.
func Everyday(seed uint64, size Size) Script {
	const actions = 45
	g := &generator{Rand: rand.New(rand.NewPCG(seed, ^uint64(size))), size: size, next: new(Statement)}
	g.odd, g.nulls = pick(g, 0, 0, 0.001, 0.01, 0.1), pick(g, 0, 0, 0.01, 0.1)
	g.repeats, g.durable = g.chance(0.75), g.chance(0.3)
	e := &everyday{generator: g, noLists: g.chance(0.2), twice: g.chance(0.4), oddKeys: pick(g, 0, 0, 0.002, 0.1)}
	e.setAutomaticIndex()
	e.createTables()
	indexes := pick(g, 0, 0, 0, 2, 4)
	early := g.IntN(indexes + 1)
	for range early {
		e.createIndex()
	}
	e.fill()
	for range indexes - early {
		e.createIndex()
	}
	for range actions {
		e.act()
	}
	g.say(integrityCheck)
	return g.script
}

// setAutomaticIndex spares SQLite, which would take quadratic time without its own automatic indexes.
func (e *everyday) setAutomaticIndex() {
	if e.noLists {
		e.next.aplusOnly = true
		e.say("PRAGMA automatic_index = OFF")
	}
}

func (e *everyday) tables() []*plainTable { return append([]*plainTable{e.people}, e.links...) }

func (e *everyday) createTables() {
	g := e.generator
	style := pick(g, keyStyles...)
	e.keyOf, e.population = style.of, max(3, int(e.size)/pick(g, 2, 3, 6))
	// In some schemas the columns that are joined differ in affinity or collation.
	unlike := pick(g, 0, 0, 0, 0.5)
	common := pick(g, style.declared...)
	key := func(name string) *column {
		c := &column{name: name, declared: common, draw: e.anyKey}
		if g.chance(unlike) {
			c.declared = pick(g, "TEXT", "TEXT COLLATE NOCASE", "TEXT COLLATE RTRIM", "INTEGER", "NUMERIC", "BLOB", "")
		}
		return c
	}
	id := key("id")
	e.people = e.newTable("person", id, id)
	e.people.serial = "INTEGER"
	e.links = []*plainTable{e.newTable("payment", key("payer"), key("payee"))}
	if g.chance(0.4) {
		e.links = append(e.links, e.newTable("message", key("sender"), key("recipient")))
	}
	for _, t := range e.tables() {
		definitions := []string{"n " + t.serial}
		for _, c := range t.columns() {
			definitions = append(definitions, c.name+" "+c.declared)
		}
		if t == e.people {
			// An INTEGER PRIMARY KEY would refuse the odd keys, and make up one for NULL.
			constraints := []string{"", " UNIQUE", " PRIMARY KEY"}
			if id.declared == "INTEGER" && (style.declared[0] != "INTEGER" || e.oddKeys > 0) {
				constraints = constraints[:2]
			}
			definitions[1] += pick(g, constraints...)
		}
		e.say("CREATE TABLE %s (%s)", t.name, commas(definitions))
	}
}

func (e *everyday) newTable(name string, from, to *column) *plainTable {
	return &plainTable{
		name: name, from: from, to: to, serial: pick(e.generator, "INTEGER", "INTEGER PRIMARY KEY"),
		kind: e.kindColumn(), amount: e.amountColumn(), weight: e.weightColumn(),
		at: e.timeColumn(), millis: e.millisColumn(), props: e.jsonColumn(),
	}
}

func (e *everyday) createIndex() {
	g := e.generator
	t := pick(g, e.tables()...)
	keys := []string{pick(g, t.from, t.from, t.to, t.to, t.at, t.amount, t.millis).name}
	for _, c := range shuffled(g, t.columns())[:pick(g, 0, 0, 1, 1, 2)] {
		keys = append(keys, c.name+pick(g, "", "", "", " DESC"))
	}
	switch g.IntN(12) {
	case 0:
		keys[0] += " COLLATE NOCASE"
	case 1:
		keys = append(keys, pick(g, "props ->> 'tier'", "date(at)"))
	}
	where := pick(g, "", "", "", "", " WHERE kind = 'wire'", " WHERE amount > 50")
	e.indexes = append(e.indexes, g.name("ix"))
	e.say("CREATE INDEX %s ON %s (%s)%s", e.indexes[len(e.indexes)-1], t.name, commas(keys), where)
}

// fill loads the tables, in several statements and in any order.
func (e *everyday) fill() {
	g := e.generator
	for _, t := range shuffled(g, e.tables()) {
		rows := int(e.size) / pick(g, 1, 1, 1, 2, 10)
		if t == e.people {
			rows = e.population
		}
		for rows > 0 {
			batch := min(rows, 1+g.IntN(2*int(e.size)))
			e.insert(t, batch)
			rows -= batch
		}
	}
}

func (e *everyday) insert(t *plainTable, count int) {
	rows := make([]string, count)
	for i := range rows {
		rows[i] = "(" + commas(e.newRow(t)) + ")"
	}
	e.emit(list("INSERT OR IGNORE INTO "+t.name+" VALUES ", 1, rows))
}

func (e *everyday) newRow(t *plainTable) []string {
	t.rows++
	cells := []string{fmt.Sprint(t.rows)}
	if t == e.people {
		cells = append(cells, literal(e.spelled(e.keyOf(t.rows-1))))
	} else {
		from := e.person()
		cells = append(cells, literal(e.storedKey(from)), literal(e.storedKey(e.neighbour(from))))
	}
	for _, c := range t.values() {
		cells = append(cells, literal(e.storedValue(c)))
	}
	return cells
}

// act adds one piece of the workload.
func (e *everyday) act() {
	g := e.generator
	switch n := g.IntN(100); {
	case n < 48:
		e.newQuery()
		return
	case n < 76:
		e.write()
	case n < 86:
		g.transact()
	case n < 92 && e.twice:
		e.holdOrRelease()
	case n < 94:
		e.createIndex()
	case n < 96 && len(e.indexes) > 0:
		e.say("DROP INDEX IF EXISTS %s", pick(g, e.indexes...))
	case n < 97 && len(g.levels) == 0 && !e.holding:
		e.say("%s", pick(g, "VACUUM", "REINDEX"))
	default:
		e.checkAndReopen()
	}
	// What the earlier runs of these queries have built must have followed the change.
	for _, seed := range some(g, 0.4, e.recent) {
		e.ask(seed, pick(g, 0, 0, g.Uint64()))
	}
}

func (e *everyday) checkAndReopen() {
	e.next.reopen = e.durable
	e.say(integrityCheck)
	if e.durable {
		e.levels, e.holding = nil, false
		e.setAutomaticIndex()
	}
}

// holdOrRelease makes the second connection take a snapshot, or let go of it.
func (e *everyday) holdOrRelease() {
	e.holding = !e.holding
	e.next.second = true
	if !e.holding {
		e.say("COMMIT")
		return
	}
	e.say("BEGIN")
	e.next.second = true
	e.say("SELECT count(*) FROM person")
}

// newQuery makes a query, and runs it several times with the same literals or with others.
func (e *everyday) newQuery() {
	const remembered = 4
	seed := e.Uint64()
	e.recent = append(e.recent[max(0, len(e.recent)+1-remembered):], seed)
	e.ask(seed, 0)
	for range pick(e.generator, 0, 1, 2, 4) {
		e.ask(seed, pick(e.generator, 0, e.Uint64(), e.Uint64()))
	}
}

func (e *everyday) ask(seed, round uint64) {
	e.next.second = e.twice && e.chance(pick(e.generator, 0.1, 0.6))
	e.next.modes = e.modes()
	e.replay(seed, round, e.query)
}

// replay makes the statement of a seed. In another round it differs in some of its literals, and in nothing else.
func (e *everyday) replay(seed, round uint64, statement func()) {
	outer := e.Rand
	e.Rand, e.round = rand.New(rand.NewPCG(seed, 0)), round
	statement()
	e.Rand = outer
}

// varying draws a value by a generator of its own, so that the rest of the statement does not depend on it.
func (e *everyday) varying(draw func() cell) cell {
	seed, round := e.Uint64(), pick(e.generator, 0, e.round, e.round)
	outer := e.Rand
	e.Rand = rand.New(rand.NewPCG(seed, round))
	v := draw()
	e.Rand = outer
	return v
}

func (e *everyday) write() {
	g := e.generator
	t := pick(g, append(e.tables(), e.links...)...)
	if g.chance(0.35) {
		rows := pick(g, 1, 1, 1, 5, 1+int(e.size)/8)
		for range pick(g, 1, 1, 4) {
			e.insert(t, rows)
		}
		return
	}
	seed := g.Uint64()
	for range pick(g, 1, 1, 3) {
		e.replay(seed, g.Uint64(), func() { e.change(t) })
	}
}

// change makes an UPDATE or a DELETE whose outcome does not depend on the order of its rows.
func (e *everyday) change(t *plainTable) {
	g := e.generator
	serial := literal(e.varying(func() cell { return integer(1 + g.IntN(t.rows+1)) }))
	end := pick(g, t.keys()...)
	where := pick(g, "n = "+serial, "n = "+serial, end.name+" = "+e.key(), "n % 23 = "+serial+" % 23")
	c := pick(g, t.values()...)
	switch n := g.IntN(10); {
	case n < 3:
		e.say("DELETE FROM %s WHERE %s", t.name, where)
	case n < 6 && t == e.people:
		e.say("UPDATE OR IGNORE person SET id = %s WHERE n = %s", literal(e.varying(e.anyKey)), serial)
	case n < 6:
		e.say("UPDATE %s SET %s = %s WHERE %s", t.name, end.name, e.key(), where)
	case n < 7:
		set := pick(g, "amount = amount * 1.1", "amount = amount + 0.1",
			"at = datetime(at, '+1 day')", "ms = ms + 1000")
		e.say("UPDATE %s SET %s WHERE %s", t.name, set, where)
	default:
		v := e.varying(func() cell { return e.storedValue(c) })
		e.say("UPDATE %s SET %s = %s WHERE %s", t.name, c.name, literal(v), where)
	}
}
