package driver_test

import (
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/aplusdb/aplus/driver"
)

// open returns a database that must pass its integrity check when the test ends.
func open(t testing.TB, dsn string, setup ...string) *sql.DB {
	t.Helper()
	db, err := sql.Open("aplus", dsn)
	must(t, err)
	t.Cleanup(func() {
		if got := show(db, "PRAGMA integrity_check"); got != "ok" {
			t.Errorf("integrity_check: %s", got)
		}
		must(t, db.Close())
	})
	run(t, db, setup...)
	return db
}

// pair returns aplus and SQLite, each behind one connection.
func pair(t testing.TB, setup ...string) (subject, oracle *sql.DB) {
	t.Helper()
	oracle, err := sql.Open("sqlite3", ":memory:")
	must(t, err)
	t.Cleanup(func() { must(t, oracle.Close()) })
	subject = open(t, ":memory:")
	for _, db := range []*sql.DB{subject, oracle} {
		db.SetMaxOpenConns(1)
		run(t, db, setup...)
	}
	return subject, oracle
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// handle is a *sql.DB or a *sql.Tx.
type handle interface {
	Exec(string, ...any) (sql.Result, error)
	Query(string, ...any) (*sql.Rows, error)
}

func run(t testing.TB, db handle, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		if _, err := db.Exec(statement); err != nil {
			t.Fatalf("%s: %v", statement, err)
		}
	}
}

func begin(t testing.TB, db *sql.DB) *sql.Tx {
	t.Helper()
	tx, err := db.Begin()
	must(t, err)
	t.Cleanup(func() { _ = tx.Rollback() })
	return tx
}

// show gives the rows of a query as "a b; c d", or its error.
func show(db handle, query string, args ...any) string {
	_, text := outcome(db, "%v", query, args...)
	return text
}

// typed is like show, with the columns and the Go type of each value.
func typed(db handle, query string, args ...any) string {
	columns, text := outcome(db, "%[1]T(%[1]v)", query, args...)
	if text == "" || strings.HasPrefix(text, "error") {
		return text
	}
	return fmt.Sprintf("%q %s", columns, text)
}

func outcome(db handle, format, query string, args ...any) (columns []string, text string) {
	rows, err := db.Query(query, args...)
	if err != nil {
		return nil, describe(err)
	}
	defer func() { _ = rows.Close() }()
	columns, _ = rows.Columns()
	var lines []string
	for rows.Next() {
		values, cells := make([]any, len(columns)), make([]string, len(columns))
		for i := range values {
			values[i] = &values[i]
		}
		if err := rows.Scan(values...); err != nil {
			return nil, describe(err)
		}
		for i, v := range values {
			cells[i] = fmt.Sprintf(format, v)
		}
		lines = append(lines, strings.Join(cells, " "))
	}
	if err := rows.Err(); err != nil {
		return nil, describe(err)
	}
	return columns, strings.Join(lines, "; ")
}

// describe gives the extended code and the message of either driver's error.
func describe(err error) string {
	code := 0
	if ours, ok := errors.AsType[driver.Error](err); ok {
		code = int(ours.ExtendedCode)
	} else if theirs, ok := errors.AsType[sqlite3.Error](err); ok {
		code = int(theirs.ExtendedCode)
	}
	if code == int(sqlite3.ErrConstraintTrigger) { // SQLite's code for RESTRICT
		code = int(driver.ErrConstraintForeignKey)
	}
	return fmt.Sprintf("error %d: %v", code, err)
}

func expect(t testing.TB, db handle, want, query string, args ...any) {
	t.Helper()
	if got := show(db, query, args...); got != want {
		t.Errorf("%s\n got %s\nwant %s", query, got, want)
	}
}

func expectError(t testing.TB, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got error %v, want %v", err, want)
	}
}

func execError(db handle, query string, args ...any) error {
	_, err := db.Exec(query, args...)
	return err
}
