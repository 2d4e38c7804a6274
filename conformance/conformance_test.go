package conformance_test

import (
	"context"
	"database/sql"
	sqldriver "database/sql/driver"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/DATA-DOG/go-sqlmock"

	"github.com/aplusdb/aplus/conformance"
	"github.com/aplusdb/aplus/driver"
)

const scores = `
CREATE TABLE s (name TEXT, team TEXT COLLATE NOCASE, points INTEGER, share REAL);
INSERT INTO s VALUES ('a', 'x', 1, 0.1), ('b', 'X', 2, 0.2), ('c', 'y', 2, 0.3), ('d', 'Y', 2, -0.6), ('e', 'z', 3, NULL);`

func must[T any](v T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func closeLater(t *testing.T, c interface{ Close() error }) {
	t.Cleanup(func() {
		if err := c.Close(); err != nil {
			t.Error(err)
		}
	})
}

// withLiar returns a Checker whose aplus is a mock, and whose SQLite holds the scores.
func withLiar(t *testing.T) (*conformance.Checker, sqlmock.Sqlmock) {
	liar, mock, err := sqlmock.New(sqlmock.QueryMatcherOption(sqlmock.QueryMatcherEqual))
	if err != nil {
		t.Fatal(err)
	}
	sqlite := must(sql.Open("sqlite3", ":memory:"))(t)
	closeLater(t, sqlite)
	must(sqlite.Exec(scores))(t)
	c := must(conformance.Attach(t.Context(), liar, sqlite))(t)
	closeLater(t, c)
	return c, mock
}

func TestRowsOfALyingDatabase(t *testing.T) {
	type cells = []sqldriver.Value
	const (
		bag    = "SELECT name AS v FROM s WHERE points = 2"
		sorted = "SELECT name AS v FROM s ORDER BY points"
	)
	tests := []struct {
		name, query   string
		args          []any
		rows          cells
		summary       string // empty if the rows are right
		aplus, sqlite string // the first row shown
	}{
		{name: "any order", query: bag, rows: cells{"d", "b", "c"}},
		{name: "missing", query: bag, rows: cells{"b", "d"}, summary: "0 extra, 1 missing", sqlite: "'c'"},
		{name: "extra", query: bag, rows: cells{"b", "c", "d", "e"}, summary: "1 extra, 0 missing", aplus: "'e'"},
		{name: "duplicated", query: bag, rows: cells{"b", "c", "c", "d"}, summary: "1 extra, 0 missing", aplus: "'c'"},
		{name: "duplicated for another", query: bag, rows: cells{"b", "b", "d"}, summary: "1 extra, 1 missing", aplus: "'b'", sqlite: "'c'"},
		{name: "misordered", query: sorted, rows: cells{"a", "b", "c", "e", "d"}, summary: "order differs from row 4", aplus: "'e'", sqlite: "'d'"},
		{name: "text for integer", query: "SELECT 1 AS v", rows: cells{"1"}, summary: "1 extra", aplus: "'1'", sqlite: "1"},
		{name: "real for integer", query: "SELECT 1 AS v", rows: cells{1.0}, summary: "1 extra", aplus: "1.0", sqlite: "1"},
		{name: "blob for text", query: "SELECT 'a' AS v", rows: cells{[]byte("a")}, summary: "1 extra", aplus: "x'61'", sqlite: "'a'"},
		{name: "zero for NULL", query: "SELECT NULL AS v", rows: cells{0}, summary: "1 extra", aplus: "0", sqlite: "NULL"},
		{name: "column name", query: "SELECT 1 AS w", rows: cells{1}, summary: "columns differ", aplus: "v", sqlite: "w"},

		{name: "ties on a hidden key", query: sorted, rows: cells{"a", "d", "b", "c", "e"}},
		{name: "ties under a collation", query: "SELECT name AS v FROM s ORDER BY team DESC", rows: cells{"e", "d", "c", "b", "a"}},
		{name: "ties of two types", query: "SELECT column1 AS v FROM (VALUES (1), (1.0), (2)) ORDER BY 1", rows: cells{1.0, 1, 2}},
		{name: "ties in a compound", query: "SELECT 'a' COLLATE NOCASE AS v UNION ALL SELECT 'A' ORDER BY 1", rows: cells{"A", "a"}},
		{name: "ties at the limit", query: sorted + " LIMIT 2; -- two", rows: cells{"a", "d"}},
		{name: "ties at the offset", query: sorted + " LIMIT ? OFFSET ?", args: []any{2, 3}, rows: cells{"b", "e"}},
		{name: "ties at an offset with a comma", query: sorted + " LIMIT 3, 2", rows: cells{"c", "e"}},
		{name: "beyond the limit", query: sorted + " LIMIT 2", rows: cells{"a", "e"}, summary: "rows differ from row 2", aplus: "'e'", sqlite: "'b'"},
		{name: "before the offset", query: sorted + " LIMIT 1 OFFSET 1", rows: cells{"a"}, summary: "rows differ from row 1", aplus: "'a'", sqlite: "'b'"},
		{name: "a tie twice", query: sorted + " LIMIT 3", rows: cells{"a", "b", "b"}, summary: "rows differ from row 3", aplus: "'b'", sqlite: "'c'"},
		{name: "short of the limit", query: sorted + " LIMIT 2", rows: cells{"a"}, summary: "1 row, SQLite 2", sqlite: "'b'"},
		{name: "limit without order", query: bag + " LIMIT 1", rows: cells{"d"}},
		{name: "stranger under a limit", query: bag + " LIMIT 1", rows: cells{"e"}, summary: "rows differ", aplus: "'e'", sqlite: "'b'"},
		{name: "order in a subquery only", query: "SELECT v FROM (" + sorted + ")", rows: cells{"e", "d", "c", "b", "a"}},

		{name: "sums in another order", query: "SELECT sum(share) AS v FROM s GROUP BY team HAVING v", rows: cells{-0.3000000000001, 0.3}},
		{name: "a sum that cancels", query: "SELECT sum(share) AS v FROM s", rows: cells{1e-16}},
		{name: "a wrong sum", query: "SELECT total(points) AS v FROM s", rows: cells{10.000001}, summary: "1 extra", aplus: "10.000001", sqlite: "10.0"},
		{name: "a wrong small real", query: "SELECT 1e-20 AS v", rows: cells{2e-20}, summary: "1 extra", aplus: "2e-20", sqlite: "1e-20"},
		{name: "infinity", query: "SELECT 9e999 AS v", rows: cells{1.0}, summary: "1 extra", aplus: "1.0", sqlite: "9e999"},
	}
	first := func(rows []string) string { return strings.Join(rows[:min(1, len(rows))], "") }
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			c, mock := withLiar(t)
			rows := sqlmock.NewRows([]string{"v"})
			for _, v := range test.rows {
				rows.AddRow(v)
			}
			statement, _, _ := strings.Cut(test.query, ";")
			mock.ExpectQuery(statement).WillReturnRows(rows)
			mock.ExpectQuery("EXPLAIN " + statement).WillReturnRows(sqlmock.NewRows([]string{"plan"}).AddRow("Scan s"))

			d := must(c.Check(t.Context(), test.query, test.args...))(t)
			switch {
			case test.summary == "" && d != nil:
				t.Errorf("false alarm: %s", d)
			case test.summary == "":
			case d == nil:
				t.Error("the lie went unnoticed")
			case !strings.Contains(d.Summary, test.summary) || first(d.Aplus) != test.aplus || first(d.SQLite) != test.sqlite ||
				d.Statement != statement || !slices.Equal(d.Plan, []string{"Scan s"}):
				t.Errorf("wrong report: %s", d)
			}
		})
	}
}

func TestWritesAndErrorsOfALyingDatabase(t *testing.T) {
	c, mock := withLiar(t)
	mock.ExpectExec("DELETE FROM s WHERE points = 2").WillReturnResult(sqlmock.NewResult(0, 2))
	mock.ExpectExec("DROP TABLE missing").WillReturnResult(sqlmock.NewResult(0, 0))
	mock.ExpectQuery("SELECT 1").WillReturnError(errors.New("no"))

	var got []string
	for _, d := range must(c.Run(t.Context(), "DELETE FROM s WHERE points = 2; DROP TABLE missing; SELECT 1"))(t) {
		got = append(got, d.Summary)
	}
	if want := []string{"aplus changed 2 rows, SQLite 3", "only SQLite fails", "only aplus fails"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestStatementsOfAplusAlone(t *testing.T) {
	conformance.Verify(t, `
		CREATE TABLE v (id INTEGER PRIMARY KEY, city TEXT);
		CREATE TABLE e (id INTEGER PRIMARY KEY, src INTEGER REFERENCES v, dst INTEGER REFERENCES v, amt INTEGER);
		INSERT INTO v VALUES (1, 'semi;colon'), (2, 'b'); -- a comment; with a semicolon
		INSERT INTO e VALUES (1, 1, 2, 5), (2, 2, 1, 50);
		CREATE MATERIALIZED VIEW big AS SELECT * FROM e WHERE amt > 10 INDEX AS FW SORT BY vnbr.city;
		CREATE INDEX amounts ON e (amt) USING MINMAX;
		RECONFIGURE PRIMARY INDEXES ON e SORT BY eadj.amt;`,
		"SELECT * FROM big",
		"EXPLAIN SELECT * FROM big",
		"SELECT name FROM aplus_indexes",
		"PRAGMA optimizations_off = 'views'",
		"WITH x(n) AS (VALUES (1)) DELETE FROM e WHERE id IN x RETURNING amt",
		"DROP INDEX amounts; DROP MATERIALIZED VIEW big")
}

func TestNothingToCompare(t *testing.T) {
	c := must(conformance.New(t.Context()))(t)
	closeLater(t, c)
	if _, err := c.Check(t.Context(), "SELECT * FROM typo"); !errors.Is(err, driver.ErrSQL) {
		t.Errorf("both engines fail: got %v", err)
	}
	for _, text := range []string{"", "-- nothing", "SELECT 1; SELECT 2", "COPY t FROM 'rows.csv'", "SELECT 'open", "SELECT 1 LIMIT", ")"} {
		if d, err := c.Check(t.Context(), text); err == nil {
			t.Errorf("%q: got %v and no error", text, d)
		}
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := c.Check(ended, "SELECT 1"); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context: got %v", err)
	}
}

type recorder []string

func (*recorder) Helper() {}

func (r *recorder) Errorf(format string, args ...any) { *r = append(*r, fmt.Sprintf(format, args...)) }

func TestVerifyReportsEachFailure(t *testing.T) {
	var r recorder
	conformance.Verify(&r, scores, "SELECT randomblob(16)", "SELECT typo FROM s", "SELECT * FROM s")
	if len(r) != 2 || !strings.Contains(r[0], "randomblob") || !strings.Contains(r[1], "no such column: typo") {
		t.Errorf("got %q", r)
	}
}
