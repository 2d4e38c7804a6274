package driver_test

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"

	"github.com/aplusdb/aplus/driver"
)

func TestArgumentsAsGoSQLite3(t *testing.T) {
	subject, oracle := pair(t)
	same := func(query string, args ...any) {
		t.Helper()
		if got, want := typed(subject, query, args...), typed(oracle, query, args...); got != want {
			t.Errorf("%s %v\n got %s\nwant %s", query, args, got, want)
		}
	}
	moment := time.Date(2020, 1, 2, 3, 4, 5, 600, time.FixedZone("", 3600))
	for _, arg := range []any{
		nil, true, 1, int8(-1), int32(2), uint64(3), 1.5, float32(0.1), math.NaN(), math.Inf(1), "", "a\x00\xff", []byte{}, []byte(nil),
		[]byte{1}, json.RawMessage("{}"), (*int)(nil), time.Second, moment, time.Time{}, sql.NullString{String: "s", Valid: true},
	} {
		same("SELECT ?1, typeof(?1)", arg)
	}
	same("SELECT ?2, ?, ?1", 1, 2, 3)
	same("SELECT :a, @a, :a, $b", 1, 2, 3)
	same("SELECT :b, @a", sql.Named("a", 1), sql.Named("b", 2))
	same("SELECT ?", 1, 2)
	same("SELECT ?; SELECT ?, ?", 1, 2, 3)
}

func TestArgumentsBeyondGoSQLite3(t *testing.T) {
	db := open(t, ":memory:")
	expect(t, db, "b a b", "SELECT $2, $1, $2", "a", "b")
	expect(t, db, "1 1 2", "SELECT :a; SELECT :a, @a, ?", 2, sql.Named("a", 1))
	expect(t, db, "error 25: not enough args to execute query: no argument for :name", "SELECT :name", sql.Named("nmae", 1))
	expect(t, db, "error 25: not enough args to execute query: want 2 got 1", "SELECT ?, ?", 1)
	expectError(t, execError(db, "SELECT ?", uint(math.MaxUint)), driver.ErrRange)

	blob := []byte{1}
	run(t, db, "CREATE TABLE t (b)")
	must(t, execError(db, "INSERT INTO t VALUES (?)", blob))
	blob[0] = 2
	expect(t, db, "[1]", "SELECT b FROM t")
}

func TestDeclaredTypes(t *testing.T) {
	subject, oracle := pair(t,
		"CREATE TABLE t (d DATE, dt datetime, ts TIMESTAMP, b BOOLEAN, n bool, v VARCHAR(5), i bigint, r double, x blob, m decimal(5,2), u)",
		"INSERT INTO t (d, dt, ts, b, n) VALUES ('2020-01-02', '2020-01-02T03:04Z', '2020-01-02 03:04:05.5+02:00', 1, 1), (1600000000, 1600000000123, NULL, -1, 0)")
	for _, query := range []string{"SELECT * FROM t", "SELECT max(dt), (SELECT d FROM t), x.b AS c FROM (SELECT * FROM t) x", "UPDATE t SET u = 1 RETURNING ts, b"} {
		if got, want := typed(subject, query)+columnTypes(t, subject, query), typed(oracle, query)+columnTypes(t, oracle, query); got != want {
			t.Errorf("%s\n got %s\nwant %s", query, got, want)
		}
	}
	run(t, subject, "UPDATE t SET d = 'soon'")
	expect(t, subject, "soon", "SELECT d FROM t LIMIT 1")

	zoned := open(t, ":memory:?_loc=auto", "CREATE TABLE t (d DATETIME); INSERT INTO t VALUES (0)")
	var got time.Time
	must(t, zoned.QueryRow("SELECT d FROM t").Scan(&got))
	if got.Location() != time.Local || got.Unix() != 0 {
		t.Errorf("got %v", got)
	}
}

func columnTypes(t *testing.T, db *sql.DB, query string) (text string) {
	rows, err := db.Query(query)
	must(t, err)
	types, err := rows.ColumnTypes()
	must(t, errors.Join(err, rows.Close()))
	for _, c := range types {
		nullable, ok := c.Nullable()
		text += fmt.Sprint("\n", c.DatabaseTypeName(), c.ScanType(), nullable, ok)
	}
	return text
}

func TestResults(t *testing.T) {
	db := open(t, ":memory:", "CREATE TABLE t (id INTEGER PRIMARY KEY, u UNIQUE); CREATE TABLE w (k PRIMARY KEY) WITHOUT ROWID")
	db.SetMaxOpenConns(1)
	for _, c := range []struct {
		sql         string
		id, changes int64
	}{
		{"INSERT INTO t (u) VALUES (1), (2); -- done\n;", 2, 2},
		{"UPDATE t SET u = u", 2, 2},
		{"CREATE INDEX i ON t (u)", 2, 0},
		{"INSERT OR IGNORE INTO t (u) VALUES (1)", 2, 0},
		{"INSERT INTO t (u) VALUES (1) ON CONFLICT DO UPDATE SET u = 3", 2, 1},
		{"INSERT INTO w VALUES (1)", 2, 1},
		{"REPLACE INTO t VALUES (7, 2) RETURNING id", 7, 1},
		{"/* nothing */", 7, 0},
	} {
		result, err := db.Exec(c.sql)
		must(t, err)
		id, _ := result.LastInsertId()
		if changes, _ := result.RowsAffected(); id != c.id || changes != c.changes {
			t.Errorf("%s: id %d and %d changes, want %d and %d", c.sql, id, changes, c.id, c.changes)
		}
	}
}

func TestScriptsStopAtTheFirstError(t *testing.T) {
	db := open(t, ":memory:")
	expectError(t, execError(db, "CREATE TABLE t (a); INSERT INTO t VALUES (1); nonsense; INSERT INTO t VALUES (2)"), driver.ErrSQL)
	expect(t, db, "1; 3", "INSERT INTO t VALUES (3); SELECT a FROM t; -- all")
}

func TestPrepared(t *testing.T) {
	db := open(t, ":memory:", "CREATE TABLE t (a); INSERT INTO t VALUES (1), (2)")
	_, err := db.Prepare("SELECT * FROM nosuch")
	expectError(t, err, driver.ErrSQL)
	for _, text := range []string{"-- nothing", "INSERT INTO t VALUES (3); INSERT INTO t VALUES (4)"} {
		stmt, err := db.Prepare(text)
		must(t, err)
		_, err = stmt.Exec()
		must(t, errors.Join(err, stmt.Close()))
	}

	tx := begin(t, db)
	stmt, err := tx.Prepare("SELECT * FROM t WHERE a >= ?")
	must(t, err)
	outer, err := stmt.Query(3)
	must(t, err)
	run(t, tx, "ALTER TABLE t ADD b DEFAULT 7")
	var got []int
	for outer.Next() { // while it is open, the same statement runs again on another schema
		var a, inner, b int
		must(t, errors.Join(outer.Scan(&a), stmt.QueryRow(a-2).Scan(&inner, &b)))
		got = append(got, a, inner, b)
	}
	if must(t, outer.Err()); fmt.Sprint(got) != "[3 1 7 4 2 7]" {
		t.Errorf("got %v", got)
	}
}

func TestPlansFollowSizes(t *testing.T) {
	db := open(t, ":memory:?_stmt_cache_size=2", "CREATE TABLE t (a)")
	db.SetMaxOpenConns(1)
	const query = "EXPLAIN SELECT * FROM t"
	empty := show(db, query)
	run(t, db, "INSERT INTO t VALUES (1)"+strings.Repeat(", (1)", 499))
	if full := show(db, query); full == empty || !strings.Contains(full, "500") {
		t.Errorf("plan of an empty table: %s\nof 500 rows: %s", empty, full)
	}
	for i := range 20 {
		expect(t, db, fmt.Sprint(i%5), fmt.Sprint("SELECT ", i%5))
	}
}

func TestErrors(t *testing.T) {
	db := open(t, ":memory:", "CREATE TABLE t (a UNIQUE); INSERT INTO t VALUES (1)")
	err := execError(db, "INSERT INTO t VALUES (1)")
	expectError(t, err, driver.ErrConstraint)
	expectError(t, err, driver.ErrConstraintUnique)
	if errors.Is(err, driver.ErrConstraintCheck) {
		t.Error("a duplicate is taken for a failed check")
	}
	// GORM reads the code this way.
	var decoded struct{ ExtendedCode int }
	encoded, err := json.Marshal(err)
	if must(t, errors.Join(err, json.Unmarshal(encoded, &decoded))); decoded.ExtendedCode != 2067 {
		t.Errorf("got %s", encoded)
	}
	for query, want := range map[string][2]int{
		"SELECT 1;\nSELECT 'é', nosuch FROM t":             {2, 13},
		"SELECT 1 +\n\n  FROM t":                           {3, 3},
		"CREATE TABLE IF NOT EXISTS u (\na CHECK (b > 0))": {2, 10},
		"INSERT INTO t VALUES (1)":                         {0, 0},
	} {
		if e, _ := errors.AsType[driver.Error](execError(db, query)); [2]int{e.Line, e.Column} != want || e.Code == 0 {
			t.Errorf("%s: %+v at %d:%d, want %v", query, e, e.Line, e.Column, want)
		}
	}
}

func TestMemoryLimit(t *testing.T) {
	db := open(t, ":memory:?_memory_limit=1MB&_temp_limit=8MB", "CREATE TABLE t (a)")
	const numbers = "WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n) "
	expectError(t, execError(db, numbers+"SELECT i FROM n ORDER BY -i"), driver.ErrNoMemory)
	expectError(t, execError(db, numbers+"INSERT INTO t SELECT i FROM n RETURNING a"), driver.ErrNoMemory)
	expect(t, db, "0", "SELECT count(*) FROM t")
}

func TestSharing(t *testing.T) {
	const shared = "file:sharing?mode=memory&cache=shared"
	first, err := sql.Open("aplus", shared)
	must(t, err)
	run(t, first, "CREATE TABLE t (a)")
	second, err := sql.Open("aplus", shared)
	must(t, err)
	expect(t, second, "0", "SELECT count(*) FROM t")
	expect(t, open(t, "file:sharing?mode=memory"), "0", "SELECT count(*) FROM sqlite_master")

	// A transaction outlives its sql.DB, and the database dies with its last user.
	tx := begin(t, second)
	must(t, errors.Join(first.Close(), second.Close()))
	run(t, tx, "INSERT INTO t VALUES (1)")
	must(t, tx.Commit())
	expect(t, open(t, shared), "0", "SELECT count(*) FROM sqlite_master")
}

func TestMemoryOutlivesConnections(t *testing.T) {
	db := open(t, ":memory:")
	db.SetMaxIdleConns(0)
	run(t, db, "CREATE TABLE t (a)", "INSERT INTO t VALUES (1)")
	ctx, cancel := context.WithCancel(t.Context())
	tx, err := db.BeginTx(ctx, nil)
	must(t, err)
	run(t, tx, "DELETE FROM t")
	cancel()
	run(t, db, "INSERT INTO t VALUES (2)")
	expect(t, db, "1; 2", "SELECT a FROM t")
}

func TestOpenWithoutConnector(t *testing.T) {
	c, err := driver.Driver{}.Open(":memory:")
	must(t, err)
	stmt, err := c.Prepare("CREATE TABLE t (a)")
	must(t, err)
	must(t, errors.Join(stmt.Close(), c.Close(), c.Close()))
	_, err = sql.Open("aplus", ":memory:?_pragmas=x")
	expectError(t, err, driver.ErrCantOpen)
}

func TestSqlx(t *testing.T) {
	type account struct {
		ID     int64
		Owner  string `db:"owner_name"`
		Opened time.Time
		Closed *time.Time
		Active bool
	}
	db := sqlx.NewDb(open(t, ":memory:",
		"CREATE TABLE account (id INTEGER PRIMARY KEY, owner_name TEXT, opened DATETIME, closed DATETIME, active BOOLEAN)"), "aplus")
	opened := time.Date(2021, 5, 6, 7, 8, 9, 10, time.UTC)
	want := []account{{1, "a", opened, nil, true}, {2, "b", opened, nil, false}}
	_, err := db.NamedExec("INSERT INTO account (id, owner_name, opened, closed, active) VALUES (:id, :owner_name, :opened, :closed, :active)", want)
	must(t, err)
	query, args, err := sqlx.In("SELECT a.* FROM account a WHERE id IN (?) ORDER BY id", []int{1, 2, 3})
	must(t, err)
	var got []account
	if must(t, db.Select(&got, db.Rebind(query), args...)); fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
