package driver_test

import (
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/aplusdb/aplus/driver"
)

// literals has several of each kind of token, since only texts with tokens of the same kinds share a plan.
var literals = []string{
	"0", "1", "7", "007", "1_0", "9223372036854775807", "9223372036854775808", "99999999999999999999",
	"-0", "-1", "-7", "-9223372036854775808", "-9223372036854775809", "- 1", "- 7", "-(1)", "-(7)", "+1", "+7",
	"1.0", "7.", ".5", "1e1", "1e999", "0.30000000000000004", "-0.0", "-0.5", "-7.0", "-1e999",
	"''", "'1'", "'7'", "'7.0'", "' 7'", "'abc'", "'ABC'", "'abc '", "'it''s'", "'?'", "'é; --'", "-'1'", "-'7'",
	"x''", "x'37'", "X'616263'", "0x1", "0x7", "0xffffffffffffffff", "NULL", "TRUE",
}

const everyType = `CREATE TABLE t (id INTEGER PRIMARY KEY, i INTEGER, r REAL, n NUMERIC, s TEXT, c TEXT COLLATE NOCASE,
	p TEXT COLLATE RTRIM, b)`

func insertLiteral(literal string) string {
	return "INSERT INTO t VALUES (NULL" + strings.Repeat(", "+literal, 7) + ")"
}

// same runs a statement on both engines, and compares the columns, types and values.
func same(t *testing.T, subject, oracle *sql.DB, query string, args ...any) {
	t.Helper()
	if got, want := typed(subject, query, args...), typed(oracle, query, args...); got != want {
		t.Errorf("%s\n got %s\nwant %s", query, got, want)
	}
}

func TestLiteralsCompareAsInSQLite(t *testing.T) {
	subject, oracle := pair(t, everyType)
	for _, literal := range literals {
		same(t, subject, oracle, insertLiteral(literal))
	}
	same(t, subject, oracle, "SELECT id, i, r + 0, n, s, c, p, b FROM t")
	conditions := []string{"@ = #", "# < @", "@ IS NOT #", "@ IN (#)", "@ NOT IN (#, 1, 'abc')", "@ BETWEEN # AND 'b'"}
	for _, indexed := range []bool{false, true} {
		for _, column := range []string{"id", "i", "r", "n", "s", "c", "p", "b"} {
			if indexed {
				same(t, subject, oracle, fmt.Sprintf("CREATE INDEX by_%[1]s ON t (%[1]s)", column))
			}
			for _, condition := range conditions {
				for _, literal := range literals {
					where := strings.NewReplacer("@", column, "#", literal).Replace(condition)
					same(t, subject, oracle, "SELECT id FROM t WHERE "+where+" ORDER BY id")
				}
			}
		}
	}
}

func TestLiteralsInOtherPlaces(t *testing.T) {
	subject, oracle := pair(t, everyType, "CREATE UNIQUE INDEX partial ON t (n) WHERE i = 2")
	for _, text := range []string{
		"INSERT INTO t (id, i, s, b) VALUES (#, #, 'v#', x'0#'), (-#, #, #.5, -#.5) RETURNING id, i = #, #",
		"INSERT INTO t (id, i) VALUES (#, 1) ON CONFLICT DO UPDATE SET r = i * #, c = '#' WHERE i < 3",
		"INSERT INTO t (id, i, n) VALUES (1#, 2, 1) ON CONFLICT (n) WHERE i = # DO NOTHING",
		"INSERT INTO t (id) VALUES (#)",
		"INSERT INTO t (id) VALUES ('no#')",
		"UPDATE t SET s = s || '#', p = #, b = b - # WHERE id >= #",
		"UPDATE t SET c = # FROM t AS u WHERE u.id = -t.id AND u.i = #",
		"SELECT #, i = #, 'a#' FROM t WHERE id = #",
		"SELECT (SELECT count(*) FROM t WHERE i = #), (SELECT count(*) FROM t WHERE i < #) AS named",
		"SELECT * FROM (SELECT (SELECT max(id) FROM t WHERE i < #) FROM t WHERE id = #)",
		"SELECT id, -id, s, i FROM t WHERE i <> # ORDER BY #, 1 LIMIT # OFFSET #",
		"SELECT count(*) AS 'n#' FROM t AS 'a#' WHERE 'a#'.i > #",
		"SELECT i > # AS big, count(*) FROM t WHERE id <> # GROUP BY i > # HAVING count(*) > # ORDER BY 1",
		"SELECT t.id, u.id FROM t LEFT JOIN t u ON u.i = # AND u.id = t.id WHERE t.id < # ORDER BY 1, 2",
		"SELECT t.id, u.id FROM t FULL JOIN t u ON u.i = # AND t.id = # ORDER BY 1, 2",
		"SELECT id FROM t WHERE EXISTS (SELECT 1 FROM t u WHERE u.id = -t.id AND u.i = #) ORDER BY 1",
		"SELECT id FROM t WHERE id IN (" + strings.Repeat("1#, ", 20) + "#) ORDER BY 1",
		"SELECT id FROM t WHERE i = # AND n = 1",
		"SELECT name FROM sqlite_master WHERE length(name) = #",
		"WITH r(x) AS (SELECT id FROM t WHERE id = # UNION ALL SELECT x + 1 FROM r WHERE x < 2 * #) SELECT * FROM r",
		"SELECT id FROM t WHERE id = #; -- a comment",
		"DELETE FROM t WHERE id = -#",
		"SELECT * FROM t WHERE id <> # ORDER BY id",
	} {
		for n := 1; n <= 4; n++ {
			query := strings.ReplaceAll(text, "#", fmt.Sprint(n))
			if strings.HasSuffix(query, "comment") { // go-sqlite3 takes that for a second statement
				expect(t, subject, fmt.Sprint(n), query)
				continue
			}
			same(t, subject, oracle, query)
		}
	}
}

func TestLiteralsBesideParameters(t *testing.T) {
	db := open(t, ":memory:", "CREATE TABLE t (a, b, c)",
		"INSERT INTO t VALUES (1, 10, 100), (2, 20, 200), (3, 30, 300)")
	for a := 1; a <= 3; a++ {
		want := fmt.Sprint(100 * a)
		text := func(rest string) string { return fmt.Sprintf("SELECT c FROM t WHERE a = %d AND %s", a, rest) }
		expect(t, db, want, text("b = ? AND c = ?"), 10*a, 100*a)
		expect(t, db, want, text("b = ?3 AND c = ?1"), 100*a, nil, 10*a)
		expect(t, db, want, text("b = $2 AND c = $1"), 100*a, 10*a)
		expect(t, db, want, text("b = :b AND c = @c"), sql.Named("c", 100*a), sql.Named("b", 10*a))
		expect(t, db, want, text("b > 0"), "an argument too many")
		expect(t, db, "error 25: not enough args to execute query: want 2 got 1", text("b = ? AND c = ?"), 1)

		stmt, err := db.Prepare(text("b = ? AND c = ?"))
		must(t, err)
		var got string
		must(t, stmt.QueryRow(10*a, 100*a).Scan(&got))
		must(t, stmt.Close())
		if got != want {
			t.Errorf("the prepared statement gives %s, want %s", got, want)
		}
	}
}

func TestErrorHasItsPlaceInEachText(t *testing.T) {
	db := open(t, ":memory:", "CREATE TABLE t (a, b)")
	text := func(key string) string { return "SELECT a FROM t WHERE a = '" + key + "' AND b" }
	run(t, db, text("x"), text("y"), "ALTER TABLE t DROP COLUMN b")
	for _, key := range []string{"", "a long key", "x"} {
		got, _ := errors.AsType[driver.Error](execError(db, text(key)))
		if got.Message != "no such column: b" || got.Column != len(text(key)) {
			t.Errorf("%s: got %+v", text(key), got)
		}
	}
}

func TestOpenRowsKeepTheirLiterals(t *testing.T) {
	db := open(t, ":memory:", "CREATE TABLE t (a, b)",
		"WITH RECURSIVE n(i) AS (VALUES (0) UNION ALL SELECT i + 1 FROM n LIMIT 4000) "+
			"INSERT INTO t SELECT i % 4, i FROM n")
	tx := begin(t, db)
	var all []*sql.Rows
	for a := range 4 {
		rows, err := tx.Query(fmt.Sprint("SELECT a FROM t WHERE a = ", a))
		must(t, err)
		all = append(all, rows)
	}
	for want, rows := range all {
		count := 0
		for got := 0; rows.Next(); count++ {
			must(t, rows.Scan(&got))
			if got != want {
				t.Fatalf("the query for %d gives %d", want, got)
			}
		}
		if count != 1000 {
			t.Errorf("the query for %d gives %d rows: %v", want, count, rows.Err())
		}
	}
}

// The cache is small, so that entries come and go while others use them.
func TestConnectionsSharePlansAtOnce(t *testing.T) {
	const workers, vertices = 6, 50
	db := open(t, ":memory:?_stmt_cache_size=4", `CREATE TABLE v (id INTEGER PRIMARY KEY, name TEXT);
		CREATE TABLE e (src INT REFERENCES v, dst INT REFERENCES v, w INT); CREATE TABLE log (worker, n);
		WITH RECURSIVE n(i) AS (VALUES (0) UNION ALL SELECT i + 1 FROM n LIMIT 50)
		INSERT INTO v SELECT i, 'v' || i FROM n;
		INSERT INTO e SELECT id, (id + 1) % 50, id FROM v;
		CREATE MATERIALIZED VIEW heavy AS SELECT * FROM e WHERE w > 25`)
	db.SetMaxIdleConns(workers)
	changes := []string{
		"CREATE INDEX IF NOT EXISTS names ON v (name)", "DROP INDEX IF EXISTS names", "ANALYZE",
		"BEGIN IMMEDIATE; ALTER TABLE v RENAME name TO gone; SELECT * FROM v; ROLLBACK",
		"PRAGMA optimizations_off = 'graph_joins'", "PRAGMA optimizations_off = ''",
	}
	var group sync.WaitGroup
	for worker := range workers {
		group.Go(func() {
			for n := range 150 {
				key := (7*n + worker) % vertices
				expect(t, db, fmt.Sprint(key), fmt.Sprintf("SELECT id FROM v WHERE name = 'v%d'", key))
				expect(t, db, fmt.Sprint((key+2)%vertices),
					fmt.Sprint("SELECT b.dst FROM e a JOIN e b ON b.src = a.dst WHERE a.src = ", key))
				expect(t, db, fmt.Sprint(vertices-key), "SELECT count(*) FROM e JOIN v ON v.id = dst WHERE w >= ?", key)
				expect(t, db, "", fmt.Sprintf("INSERT INTO log VALUES (%d, %d)", worker, n))
				expect(t, db, "", fmt.Sprintf("UPDATE log SET n = n + 1000 WHERE worker = %d AND n = %d", worker, n))
				if n%25 == worker {
					expect(t, db, "", changes[(worker+n/25)%len(changes)])
				}
			}
		})
	}
	group.Wait()
	expect(t, db, "900 900 1000", "SELECT count(*), count(DISTINCT worker || ' ' || n), min(n) FROM log")
}
