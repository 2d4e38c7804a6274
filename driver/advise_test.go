package driver_test

import (
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/driver"
)

// numbers gives a table n with the column i, from 0 to 5999.
const numbers = "WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 5999) "

// advisedGraph has names and values that need quoting.
var advisedGraph = []string{
	`CREATE TABLE "the ""node""" (id INTEGER PRIMARY KEY, "home town" TEXT, name TEXT COLLATE NOCASE)`,
	`CREATE TABLE "order" ("from" INTEGER REFERENCES "the ""node""", "to" INTEGER REFERENCES "the ""node""", "group" TEXT, amount INTEGER, day INTEGER, stamp AS (day * 86400))`,
	numbers + `INSERT INTO "the ""node""" SELECT i, 'town ' || (i * 7 % 19), 'n' || i FROM n`,
	numbers + `INSERT INTO "order" SELECT i % 300, i * i * 31 % 1009 % 300, iif(i * 13 % 41 = 0, 'it''s; --', 'plain'), i * 7919 % 1013, i * i % 2003 FROM n`,
}

const (
	twoHops   = `SELECT count(*), sum(a.day + b.day) FROM "order" a JOIN "order" b ON b."from" = a."to" `
	threeHops = `SELECT count(*), sum(a.day * c.day) FROM "order" a JOIN "order" b ON b."from" = a."to" JOIN "order" c ON c."from" = b."to" `
	moneyFlow = twoHops + "WHERE a.day < b.day AND b.amount BETWEEN a.amount - 20 AND a.amount"
	byName    = `SELECT id FROM "the ""node""" WHERE name = 'N17'`
)

// estimated is a clock by which each run takes what the planner expects, so that no test depends on the machine.
func estimated(_ string, cost float64) float64 { return cost }

// openAdvised returns advisedGraph in a database whose trials build and run everything, but are timed by a clock.
func openAdvised(t *testing.T, dsn string, clock func(plan string, cost float64) float64, with ...driver.Function) *sql.DB {
	t.Helper()
	connector, err := driver.NewConnector(dsn)
	must(t, err)
	connector.TimeTrialsBy(clock)
	for _, f := range with {
		must(t, connector.RegisterFunction(f))
	}
	db := sql.OpenDB(connector)
	t.Cleanup(func() {
		expect(t, db, "ok", "PRAGMA integrity_check")
		must(t, db.Close())
	})
	run(t, db, advisedGraph...)
	return db
}

type advice struct {
	ddl, name, kind string
	gain, speedup   float64
	bytes           int64
}

func ask(t *testing.T, db *sql.DB, query string, args ...any) (all []advice) {
	t.Helper()
	rows, err := db.Query("ADVISE "+query, args...)
	must(t, err)
	for rows.Next() {
		var a advice
		must(t, rows.Scan(&a.ddl, &a.name, &a.kind, &a.gain, &a.speedup, &a.bytes))
		all = append(all, a)
	}
	must(t, rows.Err())
	return all
}

func TestFollowingAdvice(t *testing.T) {
	for _, c := range []struct {
		name, query, holds string
		args               []any
	}{
		{"condition across edges", moneyFlow, "JOIN", nil},
		{"selective chain", threeHops + `WHERE a."group" = 'it''s; --' AND b."group" = 'it''s; --' AND c."group" = 'it''s; --'`, `'it''s; --'`, nil},
		{"either of two", threeHops + "WHERE (b.day < 9 OR b.day > 1990) AND (c.day < 9 OR c.day > 1990) AND (a.day < 9 OR a.day > 1990)", " OR ", nil},
		{"long list", threeHops + `WHERE b."group" IN ('it''s; --', 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13) AND a."group" = b."group" AND c."group" = a."group"`, "group", nil},
		{"same property", `SELECT sum(a.day * b.day) FROM "order" a JOIN "order" b ON b."from" = a."from" JOIN "the ""node""" x ON x.id = a."to"
			JOIN "the ""node""" y ON y.id = b."to" WHERE x."home town" = y."home town"`, `"home town"`, nil},
		{"equality", byName, `ON "the ""node""" (name)`, nil},
		{"order", `SELECT day, amount FROM "order" ORDER BY day DESC, amount LIMIT 3`, "(day, amount DESC)", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			db := openAdvised(t, ":memory:", estimated)
			const state = "SELECT (SELECT group_concat(name || bytes) FROM aplus_indexes), (SELECT schema_version FROM pragma_schema_version)"
			rows, before := show(db, c.query, c.args...), show(db, state)
			all := ask(t, db, c.query, c.args...)
			expect(t, db, before, state)
			if !slices.ContainsFunc(all, func(a advice) bool { return strings.Contains(a.ddl, c.holds) }) {
				t.Errorf("no advice holds %s: %+v", c.holds, all)
			}
			for _, a := range all {
				run(t, db, a.ddl)
				expect(t, db, a.kind, "SELECT kind FROM aplus_indexes WHERE name = ?", a.name)
			}
			plan := show(db, "EXPLAIN "+c.query, c.args...)
			for _, a := range all {
				if !strings.Contains(plan, a.name) || a.gain <= 0 || a.speedup <= 1 || a.bytes <= 0 {
					t.Errorf("after %+v the plan is %s", a, plan)
				}
			}
			expect(t, db, rows, c.query, c.args...)
			if again := ask(t, db, c.query, c.args...); len(again) > 0 {
				t.Errorf("advice after following it: %+v", again)
			}
		})
	}
}

func TestAdviceOnTheStatementsRunSoFar(t *testing.T) {
	db := openAdvised(t, ":memory:", estimated)
	if all := ask(t, db, ""); len(all) > 0 {
		t.Errorf("advice before any query: %+v", all)
	}
	// Other connections count, and so do the searches of writes. What no longer compiles does not.
	tx := begin(t, db)
	for range 10 {
		run(t, tx, byName)
	}
	run(t, tx, `DELETE FROM "order" WHERE amount = -1`, "CREATE TABLE gone (a)", "SELECT * FROM gone WHERE a = 1", "DROP TABLE gone")
	single := ask(t, db, byName)
	must(t, tx.Commit())
	all := ask(t, db, "")
	i := slices.IndexFunc(all, func(a advice) bool { return a.ddl == single[0].ddl })
	if len(all) != 2 || i < 0 || all[i].gain < 5*single[0].gain || !strings.Contains(all[1-i].ddl, `ON "order" (amount)`) {
		t.Errorf("got %+v, after %+v for one run", all, single)
	}
}

func TestAdviceCoversLikeConditions(t *testing.T) {
	db := openAdvised(t, ":memory:", estimated)
	for _, margin := range []int{10, 20, 15} {
		run(t, db, fmt.Sprintf("%s WHERE b.amount > a.amount AND b.amount < a.amount + %d", twoHops, margin))
	}
	if all := ask(t, db, ""); len(all) != 1 || !strings.Contains(all[0].ddl, "+ 20") {
		t.Errorf("got %+v, want the one view with the widest margin", all)
	}
}

func TestAdviceKeepsToItsBudget(t *testing.T) {
	db := openAdvised(t, ":memory:", estimated)
	db.SetMaxOpenConns(1)
	run(t, db, byName, moneyFlow, `SELECT * FROM "order" WHERE amount = 5`)
	rounds := 0
	for last := int64(1 << 30); last > 0; rounds++ {
		run(t, db, fmt.Sprint("PRAGMA advice_memory = ", last-1))
		var total int64
		for _, a := range ask(t, db, "") {
			total += a.bytes
		}
		if total >= last {
			t.Fatalf("got %d bytes of advice for a budget of %d", total, last-1)
		}
		last = total
	}
	if rounds < 4 {
		t.Errorf("the advice shrank to nothing in %d steps", rounds-1)
	}
}

func TestAdvisedNamesAreFree(t *testing.T) {
	db := openAdvised(t, ":memory:", estimated)
	for range 3 {
		a := ask(t, db, byName)[0]
		run(t, db, a.ddl, "DROP INDEX "+a.name, "CREATE TABLE "+strings.ToUpper(a.name)+" (a)")
	}
}
