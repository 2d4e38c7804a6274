package driver_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/aplusdb/aplus/driver"
)

const byAmount = `SELECT day FROM "order" WHERE amount = 5`

func kinds(all []advice) (list []string) {
	for _, a := range all {
		list = append(list, a.kind)
	}
	return list
}

func TestAdviceThatFailsItsTrialGivesWayToTheNextBest(t *testing.T) {
	best := ask(t, openAdvised(t, ":memory:", estimated), moneyFlow)[0]
	var slow string // the first plan that uses a view, whatever was estimated for it
	next := ask(t, openAdvised(t, ":memory:", func(plan string, cost float64) float64 {
		if slow == "" && strings.Contains(plan, best.name) {
			slow = plan
		}
		if plan == slow {
			return 1e9
		}
		return cost
	}), moneyFlow)
	if len(next) == 0 || slices.ContainsFunc(next, func(a advice) bool { return a.ddl == best.ddl }) {
		t.Errorf("got %+v in the place of %+v", next, best)
	}
}

func TestNothingIsAdvisedThatGainsNoTime(t *testing.T) {
	db := openAdvised(t, ":memory:", func(string, float64) float64 { return 1e6 })
	db.SetMaxOpenConns(1)
	run(t, db, byName, moneyFlow)
	if all := ask(t, db, ""); len(all) > 0 {
		t.Errorf("got %+v", all)
	}
	run(t, db, "PRAGMA advice_trials = OFF")
	if all := ask(t, db, ""); len(all) < 2 {
		t.Errorf("the estimates alone give %+v", all)
	}
}

func TestAdviceGivesTheFiguresOfItsTrial(t *testing.T) {
	db := openAdvised(t, ":memory:", func(plan string, _ float64) float64 {
		if strings.Contains(plan, "IndexSeek") {
			return 1e6
		}
		return 7e6
	})
	run(t, db, byName, byName)
	a := ask(t, db, "")[0]
	if a.speedup != 7 || a.gain != 12 {
		t.Errorf("got %+v, want 7 times and 12 ms", a)
	}
	run(t, db, a.ddl)
	expect(t, db, fmt.Sprint(a.bytes), "SELECT bytes FROM aplus_indexes WHERE name = ?", a.name)
}

func TestAdviceMustNotSlowAnotherStatement(t *testing.T) {
	const other = `SELECT max(name) FROM "the ""node"""`
	db := openAdvised(t, ":memory:", func(plan string, cost float64) float64 {
		if strings.Contains(plan, "by_name") && !strings.Contains(plan, "N17") {
			return 1e7
		}
		if strings.Contains(plan, "N17") && !strings.Contains(plan, "by_name") {
			return 1e9 // so the index gains more than it loses
		}
		return cost
	})
	run(t, db, byName)
	if all := ask(t, db, ""); len(all) != 1 {
		t.Fatalf("got %+v for one statement", all)
	}
	run(t, db, other)
	if all := ask(t, db, ""); len(all) > 0 {
		t.Errorf("got %+v", all)
	}
}

// churn inserts and deletes an order so many times, each in a commit of its own.
func churn(t *testing.T, db *sql.DB, times int) {
	t.Helper()
	for range times {
		run(t, db, `INSERT INTO "order" (rowid, "from", "to", amount, day) VALUES (9999, 1, 2, 3, 4)`,
			`DELETE FROM "order" WHERE rowid = 9999`)
	}
}

func TestUpkeepIsWeighedAgainstTheWritesSeen(t *testing.T) {
	db := openAdvised(t, ":memory:", estimated)
	churn(t, db, 300) // before the query, like the load
	run(t, db, moneyFlow)
	calm := ask(t, db, "")
	if !slices.Contains(kinds(calm), "edge") {
		t.Fatalf("got %+v without writes", calm)
	}
	for range 300 {
		run(t, db, `INSERT INTO "the ""node""" (name) VALUES ('new')`) // the view does not read this table
	}
	if all := ask(t, db, ""); !slices.Contains(kinds(all), "edge") {
		t.Errorf("got %+v after writes to another table", all)
	}
	churn(t, db, 1000)
	for _, query := range []string{"", moneyFlow} {
		if all := ask(t, db, query); slices.Contains(kinds(all), "edge") {
			t.Errorf("ADVISE %s: got %+v after 2,000 writes for one query", query, all)
		}
	}
	for range 600 {
		run(t, db, moneyFlow)
	}
	if all := ask(t, db, ""); !slices.Contains(kinds(all), "edge") {
		t.Errorf("got %+v once the queries outweigh the writes", all)
	}
}

func TestWritesThatAreRolledBackCostNothing(t *testing.T) {
	db := openAdvised(t, ":memory:", estimated)
	run(t, db, byAmount)
	before := ask(t, db, byAmount)
	tx := begin(t, db)
	run(t, tx, `DELETE FROM "order"`)
	must(t, tx.Rollback())
	if after := ask(t, db, byAmount); len(after) == 0 || !slices.Equal(before, after) {
		t.Errorf("got %+v, and before %+v", after, before)
	}
}

// follow runs the advice, and requires that it changes the plan of a query but not its rows.
func follow(t *testing.T, db *sql.DB, all []advice, query string, args ...any) {
	t.Helper()
	rows, plan := show(db, query, args...), show(db, "EXPLAIN "+query, args...)
	for _, a := range all {
		run(t, db, a.ddl)
	}
	expect(t, db, rows, query, args...)
	if show(db, "EXPLAIN "+query, args...) == plan {
		t.Errorf("after %+v the plan is still %s", all, plan)
	}
}

func TestTheWholeWorkloadMayGetAnotherLayout(t *testing.T) {
	const query = threeHops + `WHERE a."group" = ?1 AND b."group" = ?1 AND c."group" = ?1`
	db := openAdvised(t, ":memory:", estimated)
	run(t, db, `UPDATE "order" SET "group" = 'g' || (rowid * 7 % 11)`)
	show(db, query, "g3")
	if one := ask(t, db, query, "g3"); slices.Contains(kinds(one), "primary") {
		t.Errorf("got %+v for one query", one)
	}
	all := ask(t, db, "")
	want := `RECONFIGURE PRIMARY INDEXES ON "order" PARTITION BY eadj."group"`
	if len(all) == 0 || all[0].ddl != want || all[0].name != "order" || all[0].kind != "primary" {
		t.Fatalf("got %+v", all)
	}
	follow(t, db, all, query, "g3")
	if again := ask(t, db, ""); len(again) > 0 {
		t.Errorf("advice after following it: %+v", again)
	}
}

func TestSummariesAreAdvisedForRareValues(t *testing.T) {
	for kind, condition := range map[string]string{"minmax": "amount > 5000", "bitmap": `"group" = 'rare'`} {
		t.Run(kind, func(t *testing.T) {
			db := openAdvised(t, ":memory:?_advice_memory=9000", estimated)
			run(t, db, `UPDATE "order" SET amount = 9999, "group" = 'rare' WHERE rowid = 77`,
				`DELETE FROM "the ""node""" WHERE id >= 300`, "VACUUM")
			query := `SELECT sum(day) FROM "order" WHERE ` + condition
			all := ask(t, db, query)
			if !slices.Contains(kinds(all), kind) {
				t.Fatalf("got %+v", all)
			}
			follow(t, db, all, query)
		})
	}
}

func TestTrialsRunWithTheRecordedArguments(t *testing.T) {
	var mu sync.Mutex
	var seen []string
	note, err := driver.FunctionOf("note", func(text string, n int64) bool {
		mu.Lock()
		defer mu.Unlock()
		seen = append(seen, fmt.Sprint(text, n))
		return true
	}, true)
	must(t, err)
	db := openAdvised(t, ":memory:", estimated, note)
	// These texts share a plan, in which the literal becomes a parameter behind the one that they have.
	for _, id := range []int{1, 2, 3} {
		show(db, fmt.Sprintf(`SELECT 1 FROM "the ""node""" n JOIN "order" o ON o."from" = n.id
			WHERE n.id = %d AND o.amount > 5 AND note(?, n.id + 0 * o.day)`, id), "vertex ")
	}
	show(db, `SELECT note(?, amount) FROM "order" WHERE amount = ?`, "amount ", 5)
	seen = nil
	all := ask(t, db, "")
	if len(all) == 0 || !slices.Contains(seen, "amount 5") {
		t.Errorf("got %+v after the calls %.5q", all, seen)
	}
	for _, call := range seen {
		if !slices.Contains([]string{"amount 5", "vertex 1", "vertex 2", "vertex 3"}, call) {
			t.Fatalf("no query has called note with %q", call)
		}
	}
}

func TestTrialsHaveNoEffects(t *testing.T) {
	var calls atomic.Int64
	count, err := driver.FunctionOf("counted", func() int64 { return calls.Add(1) }, false)
	must(t, err)
	db := openAdvised(t, filepath.Join(t.TempDir(), "t.db"), estimated, count)
	run(t, db, `SELECT counted() FROM "the ""node""" WHERE name = 'N17'`, moneyFlow)
	tx := begin(t, db)
	run(t, tx, `DELETE FROM "order" WHERE day = 4`)
	must(t, tx.Rollback())
	const state = `SELECT (SELECT count(*) FROM "order"), (SELECT group_concat(name) FROM aplus_indexes),
		(SELECT group_concat(name) FROM sqlite_master)`
	before, called := show(db, state), calls.Load()

	writer := begin(t, db) // ADVISE does not need its turn
	run(t, writer, `INSERT INTO "the ""node""" (name) VALUES ('new')`)
	all := ask(t, db, "")
	must(t, writer.Rollback())
	if !slices.Contains(kinds(all), "edge") || calls.Load() != called {
		t.Errorf("got %+v, with %d calls", all, calls.Load()-called)
	}
	expect(t, db, before, state)
}

func TestTrialsSeeTheWritesOfTheirTransaction(t *testing.T) {
	db := openAdvised(t, ":memory:", estimated)
	tx := begin(t, db)
	run(t, tx, "CREATE TABLE fresh (a, b)", numbers+"INSERT INTO fresh SELECT i, i FROM n")
	if got := show(tx, "ADVISE SELECT b FROM fresh WHERE a = 5"); !strings.Contains(got, "ON fresh (a)") {
		t.Errorf("got %s", got)
	}
	run(t, tx, "INSERT INTO fresh VALUES (5, 6)")
	must(t, tx.Commit())
	expect(t, db, "11", "SELECT sum(b) FROM fresh WHERE a = 5")
}

func TestTrialsRunBesideAWriter(t *testing.T) {
	db := openAdvised(t, filepath.Join(t.TempDir(), "t.db")+"?_sync=off&_memory_limit=2MB", estimated)
	ctx, stop := context.WithCancel(t.Context())
	var writer sync.WaitGroup
	writer.Go(func() {
		for i := 0; ctx.Err() == nil && i < 2000; i++ {
			if _, err := db.Exec(`UPDATE "order" SET day = ? WHERE rowid = ?`, i, i); err != nil {
				t.Error(err)
			}
		}
	})
	for range 3 {
		for _, query := range []string{moneyFlow, byAmount} {
			// No such text has run, so the writes do not count against it.
			if all := ask(t, db, query); len(all) == 0 {
				t.Errorf("%s gets no advice", query)
			}
		}
	}
	stop()
	writer.Wait()
}

func TestTrialsKeepToTheMemoryLimit(t *testing.T) {
	db := openAdvised(t, ":memory:", estimated)
	db.SetMaxOpenConns(1)
	a := ask(t, db, byName)[0]
	run(t, db, fmt.Sprint("PRAGMA memory_limit = ", a.bytes/2))
	if all := ask(t, db, byName); len(all) > 0 {
		t.Errorf("got %+v", all)
	}
	run(t, db, "PRAGMA memory_limit = 0")
}

func TestTrialsEndWithTheirContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	db := openAdvised(t, ":memory:", func(_ string, cost float64) float64 {
		cancel()
		return cost
	})
	if _, err := db.ExecContext(ctx, "ADVISE "+moneyFlow); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkUpkeep times single-row commits to a million edges without an index, and with one of each kind.
// The differences set the constants in translate/advisor/upkeep.go.
func BenchmarkUpkeep(b *testing.B) {
	const edge = "i * 7919 % 100003, i * i % 100003, i * 31 % 1009, i * 17 % 2003"
	for _, index := range [][2]string{
		{"none", "SELECT 1"},
		{"ordered", "CREATE INDEX x ON e (amount)"},
		{"minmax", "CREATE INDEX x ON e (amount) USING MINMAX"},
		{"rare", "CREATE MATERIALIZED VIEW x AS SELECT * FROM e WHERE amount > 1000"},
		{"sorted", "CREATE MATERIALIZED VIEW x AS SELECT * FROM e INDEX AS FW-BW SORT BY eadj.day"},
		{"edge", `CREATE MATERIALIZED VIEW x AS SELECT a.rowid AS a, b.rowid AS b FROM e a JOIN e b ON b.src = a.dst
			WHERE b.day > a.day AND b.day < a.day + 200`},
	} {
		b.Run(index[0], func(b *testing.B) {
			db, err := sql.Open("aplus", ":memory:")
			must(b, err)
			defer db.Close()
			run(b, db, "CREATE TABLE e (src INT, dst INT, amount INT, day INT)",
				"INSERT INTO e SELECT "+edge+" FROM (SELECT value AS i FROM generate_series(1, 1000000))", index[1])
			insert, err := db.Prepare("INSERT INTO e VALUES (?, ?, ?, ?)")
			must(b, err)
			for i := 0; b.Loop(); i++ {
				_, err := insert.Exec(i*7919%100003, i*i%100003, i*31%1009, i*17%2003)
				must(b, err)
			}
		})
	}
}
