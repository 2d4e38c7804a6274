package shell

import (
	"slices"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
)

func TestCompletion(t *testing.T) {
	db, err := database.Open(t.Context(), ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	if _, err := db.ExecContext(t.Context(), "CREATE TABLE Edge (srcID, since, \"süß y\", \"s\x1b\"); CREATE VIEW edges AS SELECT 1"); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string][]string{
		".sch|":               {".schema"},
		".mode j|":            {".mode json"},
		"sele|":               {"select"},
		"SELE| 1":             {"SELECT 1"},
		"SELECT 'é', e.sr|":   {"SELECT 'é', e.srcID"},
		"SELECT e.sü|":        {`SELECT e."süß y"`},
		"SELECT 1 FROM ed| e": {"SELECT 1 FROM edge e", "SELECT 1 FROM edges e"},
		"|":                   {"  "},
	} {
		before, after, _ := strings.Cut(line, "|")
		head, words, tail := (&Shell{DB: db}).complete(before+after, len([]rune(before)))
		var got []string
		for _, word := range words {
			got = append(got, head+word+tail)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s gives %q", line, got)
		}
	}
}

func TestHistoryKeepsTheMeaning(t *testing.T) {
	for lines, want := range map[string]string{"SELECT 1, -- one\n  'a  b';\n": "SELECT 1, 'a  b';", "SELECT 'a\nb';\n": ""} {
		if got := oneLine(lines); got != want {
			t.Errorf("%q gives %q", lines, got)
		}
	}
}
