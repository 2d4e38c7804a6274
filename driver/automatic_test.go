package driver_test

import (
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
)

// payments declares no graph. Its keys are texts, and one row in 499 has a NULL.
var payments = []string{
	"CREATE TABLE pay (payer TEXT, payee TEXT, at TEXT, amount REAL, memo TEXT)",
	`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 12000)
	INSERT INTO pay SELECT 'k' || (i % 1500), CASE WHEN i % 499 THEN 'k' || ((i % 1500 + i * i % 37 + 1482) % 1500) END,
		datetime(1600000000 + i * 7919 % 12000 * 3600, 'unixepoch'), i * 31 % 1000 / 4.0, 'Loan no. ' || (i * 13 % 9000) FROM n`,
	"CREATE INDEX by_payer ON pay (payer, at)",
	"CREATE INDEX by_payee ON pay (payee)",
}

const (
	rings = `SELECT count(*), sum(c.amount) FROM pay a JOIN pay b ON b.payer = a.payee
		JOIN pay c ON c.payer = b.payee AND c.payee = a.payer WHERE a.at < b.at`
	hasLists = "SELECT count(*) > 0 FROM aplus_indexes WHERE kind = 'automatic'"
)

func expectSame(t *testing.T, subject, oracle handle, queries ...string) {
	t.Helper()
	for _, query := range queries {
		if got, want := show(subject, query), show(oracle, query); got != want {
			t.Fatalf("%s\ngot  %.300s\nwant %.300s", query, got, want)
		}
	}
}

func expectLists(t *testing.T, db handle, want bool) {
	t.Helper()
	if got := show(db, hasLists) == show(db, "SELECT 1"); got != want {
		t.Fatalf("having automatic lists is %v, want %v", got, want)
	}
}

func expectPlan(t *testing.T, db handle, query, part string) {
	t.Helper()
	if plan := show(db, "EXPLAIN "+query); !strings.Contains(plan, part) {
		t.Fatalf("the plan lacks %s:\n%s", part, plan)
	}
}

func TestAutomaticListsFollowWritesRollbacksAndSnapshots(t *testing.T) {
	db, oracle := pair(t, payments...)
	expectLists(t, db, false)
	expectSame(t, db, oracle, rings, rings)
	expectLists(t, db, true)
	expectPlan(t, db, rings, "using automatic(")

	db.SetMaxOpenConns(0)
	reader := begin(t, db)
	defer func() { must(t, reader.Rollback()) }()
	before := show(reader, rings)
	writes := []string{"UPDATE pay SET payee = 'k3' WHERE rowid % 97 = 0", "DELETE FROM pay WHERE rowid % 89 = 0", "INSERT INTO pay (payer, payee, at) VALUES ('new', 'new', 'soon')"}
	for _, commit := range []bool{false, true} {
		mine, theirs := begin(t, db), begin(t, oracle)
		run(t, mine, writes...)
		run(t, theirs, writes...)
		expectSame(t, mine, theirs, rings)
		for _, tx := range []*sql.Tx{mine, theirs} {
			if commit {
				must(t, tx.Commit())
			} else {
				must(t, tx.Rollback())
			}
		}
		expectSame(t, db, oracle, rings, "PRAGMA integrity_check")
	}
	if got := show(reader, rings); got != before {
		t.Fatalf("the snapshot gives %s, and gave %s", got, before)
	}
}

func TestAutomaticIndexOffStopsAndDropsTheLists(t *testing.T) {
	db := open(t, ":memory:", payments...)
	db.SetMaxOpenConns(1)
	want := show(db, rings)
	expectLists(t, db, true)
	run(t, db, "PRAGMA automatic_index = OFF")
	for range 3 {
		if got := show(db, rings); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
	expectLists(t, db, false)
}

func TestReadersBuildListsBesideAWriter(t *testing.T) {
	db := open(t, ":memory:", payments...)
	db.SetMaxOpenConns(0)
	var all sync.WaitGroup
	results := make([]string, 4)
	for i := range results {
		all.Go(func() {
			for range 3 {
				results[i] += show(db, rings)
			}
		})
	}
	for i := range 50 {
		run(t, db, fmt.Sprintf("INSERT INTO pay (payer, payee) VALUES ('from%d', 'to%d')", i, i))
	}
	all.Wait()
	if want := strings.Repeat(show(db, rings), 3); slices.ContainsFunc(results, func(got string) bool { return got != want }) {
		t.Fatalf("got %v, want %s", results, want)
	}
}

// These take the paths that only many rows open, first without lists and then with them.
func TestLargeQueriesMatchSQLite(t *testing.T) {
	const (
		triangle = `WITH knows(a, b) AS (SELECT payer, payee FROM pay UNION SELECT payee, payer FROM pay)
			SELECT count(*) FROM knows x JOIN knows y ON y.a = x.b JOIN knows z ON z.a = x.a AND z.b = y.b WHERE x.a < x.b`
		mutual = "SELECT payer, payee FROM pay INTERSECT SELECT payee, payer FROM pay WHERE amount > 9"
		trails = `WITH RECURSIVE t(id, hops, since, path) AS (SELECT DISTINCT payer, 0, '', payer FROM pay WHERE rowid < 900 UNION ALL
			SELECT p.payee, hops + 1, p.at, path || '>' || p.payee FROM t JOIN pay p ON p.payer = t.id
			WHERE hops < 4 AND p.at > since AND instr(path, p.payee) = 0) `
	)
	queries := []string{
		triangle, mutual,
		"SELECT payer, payee FROM pay WHERE amount < 50 EXCEPT SELECT payee, payer FROM pay",
		"SELECT payee FROM pay INTERSECT SELECT payee FROM pay WHERE amount < 30 UNION ALL SELECT 'last'",
		"SELECT payee FROM pay EXCEPT SELECT payer FROM pay WHERE amount > 20 EXCEPT SELECT 'k7'",
		trails + "SELECT hops, count(*) FROM t GROUP BY hops",
		trails + "SELECT hops, sum(length(path)) FROM t GROUP BY hops",
		"SELECT count(*), count(memo LIKE '%x%'), sum(memo NOT LIKE '%loan%NO. 12%'), sum(memo GLOB '*n no. 1*') FROM pay",
		"SELECT payer, sum(amount), avg(amount), count(DISTINCT payee) FROM pay GROUP BY payer",
		"SELECT sum(CASE WHEN amount < 0 THEN abs(-9223372036854775808 + 0 * length(payer)) ELSE length(payee || memo) END) FROM pay",
	}
	db, oracle := pair(t, payments...)
	expectSame(t, db, oracle, queries...)
	expectSame(t, db, oracle, rings, rings)
	expectSame(t, db, oracle, queries...)
	expectPlan(t, db, triangle, "BuildLists")
	expectPlan(t, db, mutual, "SemiJoin")
}

func TestMergingOnSketchesSeesChangedNeighbours(t *testing.T) {
	const fan = `SELECT count(*), sum(a.rowid) FROM e a JOIN e b ON b.src = a.src
		JOIN v x ON x.id = a.dst JOIN v y ON y.id = b.dst WHERE x.city = y.city`
	numbers := "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 8000) "
	db, oracle := pair(t, "CREATE TABLE v (id INTEGER PRIMARY KEY, city TEXT)", "CREATE TABLE e (src INTEGER REFERENCES v, dst INTEGER REFERENCES v)",
		numbers+"INSERT INTO v SELECT i, CASE WHEN i % 50 THEN 'c' || (i * i % 41) END FROM n WHERE i < 1990",
		numbers+"INSERT INTO e SELECT i % 300, i * 7919 % 2000 FROM n")
	run(t, db, "CREATE MATERIALIZED VIEW by_city AS SELECT e.* FROM e INDEX AS FW SORT BY vnbr.city")
	expectPlan(t, db, fan, "MultiExtend")
	for _, write := range []string{"UPDATE v SET city = 'c1' WHERE id IN (50, 51)", "INSERT INTO v VALUES (1995, 'c4')", "DELETE FROM v WHERE id = 7"} {
		tx := begin(t, db)
		run(t, tx, "UPDATE v SET city = 'other' WHERE id = 9")
		show(tx, fan)
		must(t, tx.Rollback())
		expectSame(t, db, oracle, fan, fan)
		run(t, db, write)
		run(t, oracle, write)
	}
	expectSame(t, db, oracle, fan, fan)
}
