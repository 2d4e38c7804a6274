package pair

import (
	"database/sql"
	"database/sql/driver"
	"fmt"
	"strings"

	"github.com/aplusdb/aplus/conformance/internal/result"
)

// shownRows is how many differing rows a Mismatch keeps of each side.
const shownRows = 5

// Mismatch is a difference between the engines.
type Mismatch struct {
	Statement     string
	Args          []any
	Summary       string
	Aplus, SQLite []string // the first differing rows, or the error
	Plan          []string
	// Undecided says that the rows may differ only in ties, of which there are too many to tell.
	Undecided bool
	Off       string // the mode that showed it; empty for the first run
}

// String returns a report of several lines.
func (m *Mismatch) String() string {
	var out strings.Builder
	section := func(label string, lines ...string) {
		for line := range strings.Lines(strings.Join(lines, "\n")) {
			fmt.Fprintf(&out, "\n  %-10s %s", label, strings.TrimSuffix(line, "\n"))
			label = ""
		}
	}
	out.WriteString(m.Summary)
	section("statement:", m.Statement)
	section("arguments:", ShowArgs(m.Args))
	section("turned off:", m.Off)
	section("aplus:", m.Aplus...)
	section("SQLite:", m.SQLite...)
	section("plan:", m.Plan...)
	return out.String()
}

// ShowArgs writes arguments as a list of SQL literals.
func ShowArgs(args []any) string {
	shown := make([]string, len(args))
	for i, arg := range args {
		if named, ok := arg.(sql.NamedArg); ok {
			shown[i], arg = named.Name+" = ", named.Value
		}
		row := make(result.Row, 1)
		if v, err := driver.DefaultParameterConverter.ConvertValue(arg); err == nil && row[0].Scan(v) == nil {
			shown[i] += row.String()
		} else {
			shown[i] += fmt.Sprint(arg)
		}
	}
	return strings.Join(shown, ", ")
}

func show(rows []result.Row) (lines []string) {
	for _, row := range rows[:min(len(rows), shownRows)] {
		lines = append(lines, row.String())
	}
	if len(rows) > shownRows {
		lines = append(lines, fmt.Sprintf("... and %d more", len(rows)-shownRows))
	}
	return lines
}

func count(rows int) string {
	if rows == 1 {
		return "1 row"
	}
	return fmt.Sprintf("%d rows", rows)
}
