package generate

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// program makes what applications do besides queries: triggers, on tables in main, temp and an attached database.
// All tables have the same columns and few distinct values, so that any statement fits any of them and conflicts are common.
type program struct {
	*generator
	databases []string
	homes     []string // the database of each table, by its number
	triggers  []string
	// renames says that tables are renamed. Upserts then do without "excluded", which SQLite would rename too.
	renames bool
	// watches says that temp has triggers on other databases. SQLite fires those before RETURNING, which is then left out.
	watches bool
	// watched holds the tables that have such a trigger. The order of several would be that of a hash table in SQLite.
	watched []int
}

// Program returns the script of a seed. The size sets the rows that the tables start with.
func Program(seed uint64, size Size) Script {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, ^uint64(size))), size: size, next: new(Statement)}
	p := &program{generator: g, databases: []string{"main"}, renames: g.chance(0.5)}
	g.durable = g.chance(0.2) // reopening would lose the other databases
	if !g.durable {
		p.databases = []string{"main", "main", "temp", "aux"}
		p.watches = g.chance(0.4)
		g.say("ATTACH ':memory:' AS aux")
	}
	g.say("PRAGMA secure_delete = %t", g.chance(0.5))
	for _, database := range slices.Compact(slices.Clone(p.databases)) {
		g.say("CREATE TABLE %s.log_%[1]s (n INTEGER PRIMARY KEY, what)", database)
	}
	for range 4 {
		p.addTable()
	}
	g.say("PRAGMA foreign_keys = %t", g.chance(0.5))
	for range 2 + g.IntN(5) {
		p.addTrigger()
	}
	for range 40 {
		p.act()
	}
	p.compare()
	g.say(integrityCheck)
	return g.script
}

func (p *program) addTable() {
	n, database := len(p.homes), pick(p.generator, p.databases...)
	p.homes = append(p.homes, database)
	parent := ""
	if first := slices.Index(p.homes, database); first < n && p.chance(0.6) {
		// With SET NULL, SQLite lets an upsert's orphans pass if its triggers delete parents.
		action := pick(p.generator, "CASCADE", "SET DEFAULT")
		parent = fmt.Sprintf(" REFERENCES t%d ON DELETE %s ON UPDATE CASCADE", first, action)
	}
	p.say("CREATE TABLE %s.t%d (id INTEGER PRIMARY KEY%s, src INTEGER%s, dst INTEGER, v%s)", database, n,
		pick(p.generator, "", "", " AUTOINCREMENT"), parent,
		pick(p.generator, "", "", " INTEGER NOT NULL DEFAULT 0", " UNIQUE", " TEXT", " CHECK (v <> 3)"))
	p.say("INSERT OR IGNORE INTO t%d WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < %d) "+
		"SELECT i, i * 7 %% %[2]d + 1, i * i %% %[2]d, i + 3 FROM c", n, int(p.size)/4)
	p.say("CREATE VIEW %s.v%d AS SELECT * FROM t%[2]d WHERE id %% 3 > 0", database, n)
	for _, event := range []string{"INSERT", "UPDATE", "DELETE"} {
		p.say("CREATE TRIGGER %s.%s INSTEAD OF %s ON v%d BEGIN %s; END", database, p.name("instead"), event, n,
			p.change(fmt.Sprint("t", n), rowsOf(event), database))
	}
	if p.chance(0.4) {
		p.say("CREATE MATERIALIZED VIEW %s.mv%d AS SELECT a.id AS x, b.id AS y FROM t%[2]d a JOIN t%[2]d b ON b.src = a.dst "+
			"WHERE a.id < b.id", database, n)
	}
}

// rowsOf returns the rows that the triggers of an event can read.
func rowsOf(event string) []string {
	return map[string][]string{"INSERT": {"new"}, "UPDATE": {"old", "new"}, "DELETE": {"old"}}[event]
}

// tableFor returns a table that the triggers of a database can name. Those of temp can name all.
func (p *program) tableFor(database string) string {
	for {
		if n := p.IntN(len(p.homes)); database == "temp" || p.homes[n] == database {
			return fmt.Sprint("t", n)
		}
	}
}

func (p *program) addTrigger() {
	on, event := p.IntN(len(p.homes)), pick(p.generator, "INSERT", "UPDATE", "DELETE")
	database, rows := p.homes[on], rowsOf(event)
	if p.watches && p.chance(0.3) && !slices.Contains(p.watched, on) {
		database, p.watched = "temp", append(p.watched, on)
	}
	name, table := p.name("tr"), fmt.Sprint("t", on)
	if event == "UPDATE" {
		event += pick(p.generator, "", "", " OF v", " OF src, dst")
	}
	time := pick(p.generator, "BEFORE", "AFTER", "AFTER")
	head := fmt.Sprintf("CREATE TRIGGER %s.%s %s %s ON %s", database, name, time, event, table)
	if p.chance(0.5) {
		head += fmt.Sprintf(" WHEN %s %% 3 <> %d", p.operand(rows, database), p.IntN(3))
	}
	steps := several(p.generator, 1, 3, func() string { return p.step(name, rows, database) + ";" })
	p.emit(fixed("%s", head), clause{head: "BEGIN ", items: steps, separator: " ", least: 1}, fixed("END"))
	p.triggers = append(p.triggers, name)
}

func (p *program) step(trigger string, rows []string, database string) string {
	switch n := p.IntN(10); {
	case n < 4:
		return fmt.Sprintf("INSERT INTO log_%s (what) VALUES ('%s ' || quote(%s))", database, trigger, p.operand(rows, database))
	case n < 5:
		return fmt.Sprintf("SELECT RAISE(%s) WHERE %s %% 5 = 1",
			pick(p.generator, "IGNORE", "IGNORE", "ABORT, 'constraint failed'", "FAIL, 'constraint failed'"), p.operand(rows, database))
	}
	return p.change(p.tableFor(database), rows, database)
}

// operand returns a value that may read some rows, and the tables that a database's triggers can name.
func (p *program) operand(rows []string, database string) string {
	switch n := p.IntN(12); {
	case n < 6 && rows != nil:
		return pick(p.generator, rows...) + pick(p.generator, ".id", ".src", ".dst", ".v", ".dst + 1")
	case n == 6:
		return fmt.Sprintf("(SELECT count(*) FROM %s)", p.tableFor(database))
	case n == 7:
		return fmt.Sprintf("(SELECT max(b.id) FROM %s a JOIN %s b ON b.src = a.dst WHERE a.src = %s)",
			p.tableFor(database), p.tableFor(database), p.simple(rows))
	case n == 8 && p.chance(0.3):
		return "NULL"
	}
	return p.simple(nil)
}

func (p *program) simple(rows []string) string {
	if rows != nil {
		return pick(p.generator, rows...) + pick(p.generator, ".id", ".src", ".dst")
	}
	return fmt.Sprint(p.IntN(12))
}

// change returns a write. Its conditions use no index but the rowid, so SQLite too takes the rows in that order.
func (p *program) change(table string, rows []string, database string) string {
	operand := func() string { return p.operand(rows, database) }
	policy := pick(p.generator, "", "", " OR IGNORE", " OR REPLACE", " OR FAIL")
	where := pick(p.generator, "id = ", "id = ", "+src = ", "+dst = ") + p.simple(rows)
	if table[0] == 'v' { // the rows of a view have no order
		where = "id = " + p.simple(rows)
	}
	switch n := p.IntN(10); {
	case n < 4:
		row := func() string {
			return fmt.Sprintf("(%s, %s, %s, %s)", pick(p.generator, "NULL", p.simple(nil)), p.simple(rows), operand(), operand())
		}
		insert := fmt.Sprintf("INSERT%s INTO %s VALUES %s", policy, table, commas(several(p.generator, 1, 2, row)))
		if n == 0 && table[0] == 't' {
			from := "excluded.dst"
			if p.renames {
				from = "dst"
			}
			insert += fmt.Sprintf(" ON CONFLICT (id) DO UPDATE SET dst = %s + %s", from, p.simple(rows))
		}
		return insert
	case n < 8:
		column := pick(p.generator, "src", "dst", "v", "v")
		return fmt.Sprintf("UPDATE%s %s SET %s = %s WHERE %s", policy, table, column, pick(p.generator, operand(), "dst + 1"), where)
	}
	return fmt.Sprintf("DELETE FROM %s WHERE %s", table, where)
}

func (p *program) act() {
	switch n := p.IntN(40); {
	case n < 20:
		write := p.change(p.tableFor("temp"), nil, "temp")
		if !p.watches && p.chance(0.3) {
			write += " RETURNING *"
		}
		p.say("%s", write)
		p.say("SELECT changes()")
	case n < 23:
		p.say("%s", p.change(fmt.Sprint("v", p.IntN(len(p.homes))), nil, "temp"))
	case n < 28:
		p.transact()
	case n < 30 && p.levels == nil:
		p.addTrigger()
	case n < 31:
		p.say("DROP TRIGGER IF EXISTS %s", pick(p.generator, p.triggers...))
	case n < 32 && p.renames:
		table := p.tableFor("temp")
		p.say("ALTER TABLE %s RENAME TO renamed", table)
		p.say("ALTER TABLE renamed RENAME TO %s", table)
	case n < 33 && p.durable:
		p.next.reopen, p.levels = true, nil
		p.say(integrityCheck)
	case n < 36:
		p.next.modes = p.modes()
		p.say("SELECT a.id, c.id FROM %s a JOIN %s b ON b.src = a.dst JOIN %s c ON c.src = b.dst WHERE a.id < b.id",
			p.tableFor("temp"), p.tableFor("temp"), p.tableFor("temp"))
	default:
		p.compare()
	}
}

// compare reads all that the writes have left.
func (p *program) compare() {
	for n := range p.homes {
		p.say("SELECT * FROM t%d", n)
	}
	for _, database := range slices.Compact(slices.Clone(p.databases)) {
		p.say("SELECT * FROM log_%s", database)
	}
}
