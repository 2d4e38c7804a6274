//go:build cgo

package main

import (
	"database/sql"
	"errors"
	"os"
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
	onSQLite(t, file, shop+"CREATE VIRTUAL TABLE box USING rtree (id, low, high);")
	holds(t, succeed(t, "import", "g.db", file), "3 rows into the new table knows", "Left out table box")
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

// TestVerifyFullTextTables holds whether or not SQLite is built with FTS5.
func TestVerifyFullTextTables(t *testing.T) {
	inFolder(t)
	succeed(t, "a.db", fullTexts)
	holds(t, succeed(t, "verify", "a.db"), "skipped  the full-text table bare", "same     SELECT * FROM note")
}

func TestConversionChangesOnlyWhatAplusLacks(t *testing.T) {
	inFolder(t)
	// Editing the schema makes a file like that of an application with its own collation and function.
	onSQLite(t, "s.sqlite", `
		CREATE TABLE p (k TEXT COLLATE rtrim PRIMARY KEY, v ANY CHECK (v <> 0), n INT CHECK (abs(n))) STRICT, WITHOUT ROWID;
		CREATE TABLE child (k COLLATE rtrim REFERENCES p ON DELETE CASCADE, name COLLATE NOCASE NOT NULL DEFAULT 'x');
		CREATE UNIQUE INDEX once ON child (name COLLATE rtrim);
		CREATE TABLE o (oid, rowid);
		CREATE VIRTUAL TABLE docs USING fts4 (body, content='docs_content');
		CREATE TABLE docs_content (body);
		CREATE TABLE docs_data (a);
		INSERT INTO p VALUES ('a', '007', 1); INSERT INTO child VALUES ('a', 'X'); INSERT INTO docs_content VALUES ('mine');
		INSERT INTO o (_rowid_, oid, rowid) VALUES (7, 8, 9);
		PRAGMA writable_schema = ON;
		UPDATE sqlite_master SET sql = replace(replace(sql, 'rtrim', 'app'), 'abs(', 'valid(')`)
	holds(t, succeed(t, "import", "g.db", "s.sqlite"), "table p: only its clause COLLATE app", "only its clause CHECK (valid(n))",
		"index once: only its clause COLLATE app", "new table docs_data", "table docs_segdir: it is part")
	same(t, rowsOf(t, "SELECT quote(v) FROM p; SELECT _rowid_, * FROM o; SELECT * FROM docs_content"), "'007' 7,8,9 mine")
	same(t, rowsOf(t, "SELECT k FROM child WHERE name = 'x'; PRAGMA foreign_keys = ON; DELETE FROM p; SELECT count(*) FROM child"), "a 0")
	holds(t, succeed(t, "g.db", ".schema"), "CHECK (v <> 0)", "STRICT, WITHOUT ROWID", "UNIQUE INDEX once")
}

func TestALogThatAStreamLacksIsReported(t *testing.T) {
	inFolder(t)
	db, err := sql.Open("sqlite3", "s.sqlite?_journal_mode=WAL")
	check(t, err)
	defer db.Close()
	_, err = db.Exec("CREATE TABLE t (a); PRAGMA wal_checkpoint; INSERT INTO t VALUES (1)")
	check(t, err)
	holds(t, succeed(t, "import", "whole.db", "s.sqlite"), "1 row into", "Nothing was left out")
	file, err := os.ReadFile("s.sqlite")
	check(t, err)
	report := piped(string(file), "import", "-q", "g.db", "-").out
	holds(t, report, "Left out any commits that are still in the -wal file")
}
