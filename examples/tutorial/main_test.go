package main

import (
	"database/sql"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/conformance"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

const page = "../../docs/tutorial.md"

func TestThePageShowsThisProgram(t *testing.T) {
	_, program, _ := strings.Cut(read(t, "main.go"), "\n")
	if !strings.Contains(read(t, page), "```go\n"+program+"```") {
		t.Error("the program on the page differs from main.go")
	}
}

func TestTheSetupGivesSQLitesRows(t *testing.T) {
	conformance.Verify(t, setup, "SELECT * FROM account", "SELECT count(*), sum(src), sum(dst), sum(amount), sum(day) FROM transfer")
}

// example matches a block of SQL, and the block with its result if one follows.
var example = regexp.MustCompile("```sql\n([^`]*)```(?:\n\n```text\n([^`]*)```)?")

// rule matches the line between a result's column names and its rows.
var rule = regexp.MustCompile(`(?m)^[- ]+$`)

func TestTheStatementsGiveWhatThePageShows(t *testing.T) {
	text := read(t, page)
	t.Chdir(t.TempDir())
	main()
	db, err := sql.Open("aplus", "bank.db")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()

	sent := words(t, db, "SELECT sum(amount) FROM transfer WHERE src = 7")[1]
	if !strings.Contains(text, "Account 7 has sent "+sent+"\n") {
		t.Errorf("the page does not say that account 7 has sent %s", sent)
	}

	examples := example.FindAllStringSubmatch(text, -1)
	if len(examples) != 5 {
		t.Fatalf("the page has %d blocks of SQL, want 5", len(examples))
	}
	check := func(found []string) {
		statement, shown := found[1], found[2]
		got, want := words(t, db, statement), strings.Fields(rule.ReplaceAllString(shown, ""))
		if shown != "" && !slices.Equal(got, want) {
			t.Errorf("%sgot %v, want %v", statement, got, want)
		}
	}
	for _, found := range examples {
		check(found)
	}

	// The query of step 3 runs again, now that there is a view.
	chains := examples[2]
	check(chains)
	plan := strings.Join(words(t, db, "EXPLAIN "+chains[1]), " ")
	if strings.Count(plan, "using passed_on") != 2 {
		t.Errorf("the plan does not use the view at both steps: %s", plan)
	}
}

// words runs some SQL, and returns the column names of its result and then the values, row by row.
func words(t *testing.T, db *sql.DB, statement string) []string {
	t.Helper()
	rows, err := db.Query(statement)
	if err != nil {
		t.Fatalf("%s: %v", statement, err)
	}
	defer rows.Close()
	names, err := rows.Columns()
	if err != nil {
		t.Fatal(err)
	}
	all := slices.Clone(names)
	row, targets := make([]string, len(names)), make([]any, len(names))
	for i := range row {
		targets[i] = &row[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			t.Fatal(err)
		}
		all = append(all, row...)
	}
	if err := rows.Err(); err != nil {
		t.Fatal(err)
	}
	return all
}
