//go:build cgo

package main

import (
	"database/sql"
	"errors"
	"testing"
)

func onSQLite(t *testing.T, path, script string) {
	t.Helper()
	db, err := sql.Open("sqlite3", path)
	if err != nil {
		t.Fatal(err)
	}
	_, err = db.Exec(script)
	if err := errors.Join(err, db.Close()); err != nil {
		t.Fatal(err)
	}
}

func TestConvertAndVerify(t *testing.T) {
	inFolder(t)
	const file = "my #1 100%.sqlite"
	onSQLite(t, file, shop+"CREATE TRIGGER audit AFTER DELETE ON person BEGIN SELECT 1; END;")
	holds(t, succeed(t, "import", "g.db", file), "3 rows into the new table knows", "Nothing was left out")
	holds(t, piped("", "import", "g.db", file).err, "table person already exists")
	holds(t, succeed(t, "verify", "--sqlite", file, "g.db"), "same     SELECT * FROM person", "same     SELECT * FROM pairs")

	succeed(t, "g.db", "DELETE FROM knows WHERE b = 2")
	o := piped("SELECT a, b FROM knows; SELECT 1", "verify", "--sqlite", file, "g.db")
	holds(t, o.out+o.err, "DIFFERS", "1, 2", "1 of 2 statements differ")
	if o.status != failed {
		t.Errorf("status %d", o.status)
	}
}

func TestVerifyChangesNothing(t *testing.T) {
	inFolder(t)
	succeed(t, "g.db", shop+shopViews)
	before := succeed(t, "dump", "g.db")
	holds(t, succeed(t, "verify", "g.db", "DELETE FROM knows WHERE a = 2; INSERT INTO person (other) VALUES (1) RETURNING id; SELECT * FROM old; EXPLAIN SELECT 1"),
		"same     DELETE", "same     INSERT", "same     SELECT * FROM old", "skipped  EXPLAIN")
	same(t, succeed(t, "dump", "g.db"), before)
	holds(t, succeed(t, "verify", ":memory:", "CREATE TABLE t (a); INSERT INTO t VALUES (1); SELECT a FROM t"), "same     SELECT a")
	holds(t, piped("", "verify", "g.db", "SELECT nope").err, "no such column")
}

func TestDumpForSQLite(t *testing.T) {
	inFolder(t)
	succeed(t, "g.db", shop+shopViews)
	onSQLite(t, "s.sqlite", succeed(t, "dump", "--sqlite", "g.db"))
	holds(t, succeed(t, "verify", "--sqlite", "s.sqlite", "g.db"), "same     SELECT * FROM old")
}
