//go:build sqlite_fts5

package fts5

import (
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	_ "github.com/aplusdb/aplus/driver"
)

// twins is a database of aplus's in a file and one of SQLite's, which get the same statements.
type twins struct {
	t             testing.TB
	path          string
	aplus, sqlite *sql.DB
}

func open(t testing.TB, driver, name string) *sql.DB {
	db := must(sql.Open(driver, name))
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { db.Close() })
	return db
}

func newTwins(t testing.TB) *twins {
	w := &twins{t: t, path: filepath.Join(t.TempDir(), "db") + "?_synchronous=off", sqlite: open(t, "sqlite3", ":memory:")}
	w.aplus = open(t, "aplus", w.path)
	return w
}

func (w *twins) reopen() {
	check(w.aplus.Close())
	w.aplus = open(w.t, "aplus", w.path)
}

// answer returns the rows of a statement, a line each, with ten digits of a real.
func answer(db *sql.DB, statement string) (lines []string, _ error) {
	rows, err := db.Query(statement)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		row := make([]any, len(must(rows.Columns())))
		for i := range row {
			row[i] = &row[i]
		}
		check(rows.Scan(slices.Clone(row)...))
		line := ""
		for _, v := range row {
			if real, ok := v.(float64); ok {
				v = fmt.Sprintf("real %.10g", real)
			}
			line += fmt.Sprintf("%#v ", v)
		}
		lines = append(lines, line)
	}
	if !strings.Contains(statement, "ORDER BY") || strings.Contains(statement, "(SELECT") {
		slices.Sort(lines)
	}
	return lines, rows.Err()
}

// both runs a statement, and reports whether the outcomes agree. After a write it compares the counters too.
func (w *twins) both(statement string) bool {
	w.t.Helper()
	got, ourError := answer(w.aplus, statement)
	want, theirError := answer(w.sqlite, statement)
	switch {
	case (ourError == nil) != (theirError == nil):
		w.t.Errorf("%s\naplus:  %v\nSQLite: %v", statement, ourError, theirError)
	case ourError != nil:
		if !strings.Contains(ourError.Error(), theirError.Error()) {
			w.t.Logf("%s\naplus:  %v\nSQLite: %v", statement, ourError, theirError)
		}
		return true
	case !slices.Equal(got, want):
		w.t.Errorf("%s\naplus:  %v\nSQLite: %v", statement, got, want)
	case strings.HasPrefix(statement, "INSERT"), strings.HasPrefix(statement, "REPLACE"):
		// Without a new row, SQLite shows the last one that it wrote to a shadow table.
		return w.both("SELECT changes(), iif(changes(), last_insert_rowid(), NULL) -- after " + statement)
	case strings.HasPrefix(statement, "UPDATE"), strings.HasPrefix(statement, "DELETE"):
		return w.both("SELECT changes() -- after " + statement)
	default:
		return true
	}
	return false
}

// TestScripts runs the files in testdata, which have a statement on each line.
func TestScripts(t *testing.T) {
	for _, path := range must(filepath.Glob("testdata/*.sql")) {
		for _, off := range []string{"", "all"} {
			t.Run(filepath.Base(path)+"/"+off, func(t *testing.T) {
				w := newTwins(t)
				must(w.aplus.Exec("PRAGMA optimizations_off = '" + off + "'"))
				for line := range strings.Lines(string(must(os.ReadFile(path)))) {
					w.both(strings.TrimSpace(line))
				}
			})
		}
	}
}
