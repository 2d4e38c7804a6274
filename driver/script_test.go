package driver_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestScripts runs testdata/*.sql, a statement a line. SQLite must give the same rows, column names or
// error, unless the line goes on with " => " and the outcome; then aplus alone runs it.
// A line that starts with "-- #" begins a case with a new database.
func TestScripts(t *testing.T) {
	files, err := filepath.Glob("testdata/*.sql")
	must(t, err)
	for _, file := range files {
		text, err := os.ReadFile(file)
		must(t, err)
		for _, section := range strings.Split(string(text), "-- # ")[1:] {
			title, body, _ := strings.Cut(section, "\n")
			t.Run(filepath.Base(file)+"/"+title, func(t *testing.T) { runScript(t, body) })
		}
	}
}

func runScript(t *testing.T, body string) {
	subject, oracle := pair(t)
	for line := range strings.Lines(body) {
		statement, want, alone := strings.Cut(strings.TrimSpace(line), " =>")
		if alone {
			expect(t, subject, strings.TrimSpace(want), statement)
		} else if statement != "" && !strings.HasPrefix(statement, "--") {
			if got, want := typed(subject, statement), typed(oracle, statement); got != want {
				t.Errorf("%s\n got %s\nwant %s", statement, got, want)
			}
		}
	}
}
