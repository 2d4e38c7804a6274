package driver_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/aplusdb/aplus/driver"
)

func expectMessage(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got %v, want an error with %q", err, part)
	}
}

func numberedRows(from, to int, then error) func(*driver.Appender) error {
	return func(a *driver.Appender) error {
		for i := from; i <= to; i++ {
			if err := a.Row(i); err != nil {
				return err
			}
		}
		return then
	}
}

func TestAppendStoresWhatInsertDoes(t *testing.T) {
	const table = `CREATE TABLE "t""" (id INTEGER PRIMARY KEY AUTOINCREMENT, n INTEGER, s TEXT, x, d DEFAULT 'd', g AS (n + 1))`
	subject, oracle := pair(t, table)
	buffer := []byte("ab")
	rows := [][]any{{"12", 3, buffer}, {nil, time.Unix(0, 0).UTC(), sql.NullFloat64{Float64: 1.5, Valid: true}}, {uint8(2), true, new("p")}}
	for _, row := range rows {
		must(t, execError(oracle, `INSERT INTO "t""" (n, s, x) VALUES (?, ?, ?)`, row...))
	}
	n, err := driver.Append(t.Context(), subject, `t"`, []string{"n", "s", "x"}, func(a *driver.Appender) (err error) {
		for _, row := range rows {
			err = errors.Join(err, a.Row(row...))
			buffer[0] = 'z'
		}
		return err
	})
	if n != 3 || err != nil {
		t.Fatal(n, err)
	}
	const query = `SELECT *, (SELECT seq FROM sqlite_sequence) FROM "t""" ORDER BY id`
	if got, want := typed(subject, query), typed(oracle, query); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAppendIsAllOrNothing(t *testing.T) {
	db := open(t, ":memory:", "CREATE TABLE t (id INTEGER PRIMARY KEY ON CONFLICT FAIL)")
	tx := begin(t, db)
	run(t, tx, "INSERT INTO t VALUES (20000)")
	try := func(ctx context.Context, table string, fill func(*driver.Appender) error) error {
		_, err := driver.Append(ctx, tx, table, nil, fill)
		expect(t, tx, "1", "SELECT count(*) FROM t")
		return err
	}
	err := try(t.Context(), "t", numberedRows(1, 1_000_000, nil))
	expectError(t, err, driver.ErrConstraintPrimaryKey)
	expectMessage(t, err, "row 20000: UNIQUE constraint failed: t.id")
	expectError(t, try(t.Context(), "t", numberedRows(1, 19_000, os.ErrClosed)), os.ErrClosed)
	expectMessage(t, try(t.Context(), "missing", numberedRows(1, 1_000_000, nil)), "no such table: missing")
	expectMessage(t, try(t.Context(), "t", func(a *driver.Appender) error { return a.Row(1, 2) }), "row 1: 2 values for 1 columns")
	expectMessage(t, try(t.Context(), "t", func(a *driver.Appender) error {
		_, _ = a.Row(1), a.Row(struct{}{}) // an error that is dropped still counts
		return nil
	}), "row 2, value 1")

	ctx, cancel := context.WithCancel(t.Context())
	expectError(t, try(ctx, "t", func(a *driver.Appender) error {
		defer cancel()
		return numberedRows(1, 19_000, nil)(a)
	}), context.Canceled)

	var kept *driver.Appender
	func() {
		defer func() { _ = recover() }()
		_ = try(t.Context(), "t", func(a *driver.Appender) error {
			kept = a
			panic(numberedRows(1, 19_000, nil)(a))
		})
	}()
	expectError(t, kept.Row(1), driver.ErrMisuse)
	must(t, tx.Commit())
	expect(t, db, "20000", "SELECT * FROM t")
}

func TestCopyRoundTrip(t *testing.T) {
	const columns = "(i INTEGER, r REAL, s TEXT, b BLOB, d DATE, g AS (i + 1))"
	db := open(t, ":memory:?_file_access=on", "CREATE TABLE t "+columns, "CREATE TABLE u "+columns, `INSERT INTO t VALUES
		(NULL, NULL, NULL, NULL, NULL), (-9223372036854775807, 0.1 + 0.2, '', x'', '2024-01-02'), (1, 1.234, '\N', x'00ff', NULL),
		(2, -1e999, ' a;"b",' || char(13, 10), NULL, NULL), (3, 1e-300, '007', NULL, NULL), (4, 1000, 'none', NULL, NULL)`)
	folder := t.TempDir()
	for name, options := range map[string]string{
		"a.csv": "", "b.csv.gz": "(HEADER)", "c.tsv": "", "d.txt": `WITH (DELIMITER '\t', NULL 'none', HEADER false)`, "e.csv": "(DELIMITER '|')",
	} {
		path := filepath.Join(folder, name)
		for _, statement := range []string{"COPY t TO ? ", "DELETE FROM u; COPY u FROM ? "} {
			result, err := db.Exec(statement+options, path)
			must(t, err)
			if n, _ := result.RowsAffected(); n != 6 {
				t.Errorf("%s%s: %d rows", statement, name, n)
			}
		}
		if got, want := typed(db, "SELECT * FROM u"), typed(db, "SELECT * FROM t"); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestCopyLosesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("in.csv", []byte("b,extra,A\nx,-,1\n\"y\n\",-,2\nz,-,1\n"), 0o600))
	locked := open(t, ":memory:", "CREATE TABLE t (a)")
	expectError(t, execError(locked, "COPY t FROM 'in.csv'"), driver.ErrAuth)
	expectError(t, execError(locked, "COPY t TO 'out.csv'"), driver.ErrAuth)

	db := open(t, "g.db?_file_access=on", "CREATE TABLE t (a INTEGER UNIQUE, b TEXT)")
	for statement, message := range map[string]string{
		"COPY t FROM 'in.csv'":                "in.csv, line 1, column 2 (extra): the table has no such column",
		"COPY t (a, b) FROM 'in.csv'":         "in.csv, line 5: UNIQUE constraint failed: t.a",
		"COPY t FROM 'in.csv' (HEADER false)": "the file has 3 columns and no header, but the table has 2",
		"COPY t (a, A) FROM 'in.csv'":         "listed twice",
		"COPY t FROM 'missing.csv'":           "missing.csv",
		"COPY t TO 'g.db'":                    "would overwrite the database",
		"COPY t TO 'out.parquet'":             "use aplus export for a .parquet file",
		`COPY t ("c") TO 'in.csv'`:            "no such column",
		`COPY t TO 'in.csv' (DELIMITER '"')`:  "holds a quote",
		"COPY (SELECT json(column1) FROM (VALUES ('1'), ('{'))) TO 'in.csv'": "malformed JSON",
	} {
		expectMessage(t, execError(db, statement), message)
	}
	expect(t, db, "0", "SELECT count(*) FROM t")
	if text, _ := os.ReadFile("in.csv"); !strings.HasPrefix(string(text), "b,extra") {
		t.Errorf("in.csv is now %q", text)
	}
	if left, _ := filepath.Glob("*.tmp"); left != nil {
		t.Errorf("%v are left", left)
	}
}

func TestCopySQLite(t *testing.T) {
	db, source := pair(t)
	run(t, source, `CREATE TABLE knows (a INTEGER REFERENCES person, b INTEGER REFERENCES person, since DATE, close BOOLEAN);
		CREATE TABLE person (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE, photo BLOB, initial AS (substr(name, 1, 1)));
		CREATE TABLE odd (k TEXT PRIMARY KEY, who REFERENCES person (id), CHECK (authenticate(k, k) IS NOT 99)) WITHOUT ROWID;
		CREATE VIRTUAL TABLE box USING rtree (id, low, high);
		CREATE VIEW first AS SELECT * FROM second;
		CREATE VIEW second AS SELECT a FROM knows;
		CREATE VIEW boxes AS SELECT * FROM box;
		CREATE INDEX recent ON knows (since);
		CREATE TRIGGER audit AFTER DELETE ON knows BEGIN SELECT 1; END;
		INSERT INTO person VALUES (1, 'a', x''), (2, 'b', NULL), (7, 'c', NULL);
		DELETE FROM person WHERE id = 7;
		INSERT INTO knows (rowid, a, b, since, close) VALUES (5, 1, 2, '2024-01-02', 3), (9, 2, 1, 'soon', NULL);
		INSERT INTO odd VALUES ('k', 1);
		PRAGMA user_version = 4`)
	db.SetMaxOpenConns(1)
	run(t, db, "PRAGMA foreign_keys = ON")
	omitted, err := driver.CopySQLite(t.Context(), db, source)
	must(t, err)
	for i, line := range omitted {
		omitted[i], _, _ = strings.Cut(line, ":")
	}
	if got := strings.Join(omitted, ", "); got != "table box, table odd, table box_rowid, table box_node, table box_parent, view boxes" {
		t.Error(got)
	}
	for _, query := range []string{
		"SELECT rowid, a, b, +since, +close FROM knows ORDER BY 1", "SELECT * FROM person", "SELECT * FROM odd", "SELECT * FROM first ORDER BY 1",
		"SELECT * FROM sqlite_sequence", "PRAGMA user_version", "PRAGMA foreign_key_list(odd)",
		"SELECT name, sql FROM sqlite_master WHERE type = 'trigger'",
	} {
		if got, want := typed(db, query), typed(source, query); got != want {
			t.Errorf("%s: got %s, want %s", query, got, want)
		}
	}
	expect(t, db, "3", "SELECT count(*) FROM aplus_indexes WHERE tbl_name = 'knows'")

	taken := open(t, ":memory:", "CREATE TABLE PERSON (a)")
	_, err = driver.CopySQLite(t.Context(), taken, source)
	expectMessage(t, err, "table person already exists")
	expect(t, taken, "0", "PRAGMA user_version")
}

func ExampleAppend() {
	db, err := sql.Open("aplus", ":memory:")
	if err != nil {
		panic(err)
	}
	defer func() { _ = db.Close() }()
	if _, err := db.Exec("CREATE TABLE edge (src INTEGER, dst INTEGER)"); err != nil {
		panic(err)
	}
	fmt.Println(driver.Append(context.Background(), db, "edge", nil, func(a *driver.Appender) error {
		for v := range 1000 {
			if err := a.Row(v, (v+1)%1000); err != nil {
				return err
			}
		}
		return nil
	}))
	// Output: 1000 <nil>
}

func BenchmarkAppend(b *testing.B) {
	db := open(b, ":memory:", "CREATE TABLE edge (id INTEGER PRIMARY KEY, src INTEGER, dst INTEGER, label TEXT)")
	b.ReportAllocs()
	_, err := driver.Append(b.Context(), db, "edge", nil, func(a *driver.Appender) (err error) {
		for i := 0; i < b.N && err == nil; i++ {
			err = a.Row(i, i*7919%100_000, i*104_729%100_000, "W")
		}
		return err
	})
	must(b, err)
}
