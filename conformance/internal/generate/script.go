package generate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/conformance/internal/result"
)

const integrityCheck = "PRAGMA integrity_check"

// Script is a list of statements for a new database.
type Script []Statement

// Statement is SQL in parts, so that it can be shrunk.
type Statement struct {
	clauses []clause
	args    result.Row
	folded  bool // it picks among equal values
	modes   []string
	reopen  bool // the file is closed and opened after it
	// second says that it runs on another connection, which only reads.
	second bool
	// aplusOnly says that SQLite does not get it.
	aplusOnly bool
}

// clause is a head and a list. Any items beyond the first few may go, and the SQL stays valid.
type clause struct {
	head      string
	items     []string
	separator string
	least     int // how many items must stay
}

func fixed(format string, args ...any) clause {
	return clause{items: []string{fmt.Sprintf(format, args...)}, least: 1}
}

func list(head string, least int, items []string) clause {
	return clause{head: head, items: items, separator: ", ", least: least}
}

// conjunction puts the required conditions and then the optional ones under a keyword.
func conjunction(keyword string, required, optional []string) []clause {
	if len(required) == 0 {
		return []clause{{head: keyword + " ", items: optional, separator: " AND "}}
	}
	return []clause{
		fixed("%s %s", keyword, strings.Join(required, " AND ")),
		{head: "AND ", items: optional, separator: " AND "},
	}
}

func render(clauses []clause) string {
	var parts []string
	for _, c := range clauses {
		if len(c.items) > 0 {
			parts = append(parts, c.head+strings.Join(c.items, c.separator))
		}
	}
	return strings.Join(parts, " ")
}

func (s Script) reopens() bool {
	return slices.ContainsFunc(s, func(st Statement) bool { return st.reopen })
}

func (s Script) usesSecond() bool {
	return slices.ContainsFunc(s, func(st Statement) bool { return st.second })
}

// String returns the script in the format of the text suites, which have no second connection.
func (s Script) String() string {
	var out strings.Builder
	for _, statement := range s {
		if statement.second {
			out.WriteString("-- On the second connection:\n")
		}
		out.WriteString(render(statement.clauses) + ";\n")
		if len(statement.args) > 0 {
			fmt.Fprintf(&out, "--! args %s\n", statement.args)
		}
		if statement.reopen {
			out.WriteString("--! reopen\n")
		}
		if statement.aplusOnly {
			out.WriteString("--! aplus-only\n")
		}
		if statement.folded {
			out.WriteString("--! any-equal\n")
		}
	}
	return out.String()
}
