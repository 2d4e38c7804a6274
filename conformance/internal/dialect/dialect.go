// Package dialect reads as much of a statement as cross-checking needs: its kind, its last ORDER BY
// and LIMIT, and its spelling for SQLite. It works on tokens alone, so a statement that aplus cannot
// parse is still checked. It is the inside of conformance, and keeps no state.
package dialect

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/analyze"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// Kind says what there is to compare after a statement.
type Kind uint8

// The kinds of statement.
const (
	Command Kind = iota // success or failure
	Write               // the number of rows changed
	Report              // rows, but it may write, so it runs only once
	Query               // rows
)

// Statement is a statement with what is known about it.
type Statement struct {
	SQL    string
	SQLite string // the spelling for SQLite; empty if only aplus has the statement
	Kind   Kind
	// Extended says that aplus may refuse the statement where SQLite accepts its spelling.
	Extended bool
	// Loads says that the statement reads rows from a file, which SQLite cannot follow.
	Loads bool
	// DropsIndex says that the statement may name an index that SQLite was never given.
	DropsIndex bool
	// Sums says that the statement adds up numbers in no particular order.
	Sums bool
	// Ordered and Limited tell of the outermost clauses of a Query.
	Ordered, Limited bool

	unlimited string // SQLite up to its LIMIT
	offset    string // a query for the OFFSET
}

// Split cuts a script into statements, without their semicolons or the comments between them.
func Split(script string) (statements []string) {
	start, end := -1, 0
	for _, t := range scan(script) {
		switch {
		case t.Is(";") && start < 0:
		case t.Is(";") && sqlfront.Complete(script[start:t.End()]):
			statements, start = append(statements, script[start:end]), -1
		case start < 0:
			start, end = t.Pos, t.End()
		default:
			end = t.End()
		}
	}
	if start >= 0 {
		statements = append(statements, script[start:end])
	}
	return statements
}

// Read examines one statement as Split returns it.
func Read(sql string) *Statement {
	all := scan(sql)
	top := all.outermost()
	s := &Statement{SQL: sql, Kind: kindOf(top), DropsIndex: top.startsWith("DROP", "INDEX")}
	s.Loads = top.startsWith("COPY") && top.index("FROM") >= 0
	s.Sums = all.index("SUM", "(") >= 0 || all.index("AVG", "(") >= 0 || all.index("TOTAL", "(") >= 0
	if !aplusOnly(all, top) {
		s.SQLite = forSQLite(sql, all, top)
		s.Extended = s.SQLite != sql
	}
	if s.Kind == Query {
		s.readTail()
	}
	return s
}

func kindOf(top tokens) Kind {
	if top.startsWith("WITH") { // the main verb follows the parentheses of the last table
		for i := 1; i < len(top); i++ {
			if top[i-1].Is(")") && !top[i].Is(",") && !top[i].Is("AS") {
				top = top[i:]
				break
			}
		}
	}
	switch {
	case top.startsWithAny("SELECT", "VALUES"):
		return Query
	case top.startsWithAny("PRAGMA", "EXPLAIN", "ADVISE") || top.index("RETURNING") >= 0:
		return Report
	case top.startsWithAny("INSERT", "REPLACE", "UPDATE", "DELETE"):
		return Write
	}
	return Command
}

// ownNames are the tables and functions that SQLite lacks; ownPragmas, the PRAGMAs.
var (
	ownNames   = []string{"GRAPH_TABLE", "APLUS_INDEXES", "PRAGMA_OPTIMIZATION_LIST", "GENERATE_SERIES"}
	ownPragmas = []string{"OPTIMIZATIONS_OFF", "OPTIMIZATION_LIST", "MEMORY_LIMIT", "ADVICE_MEMORY", "PRAGMA_LIST"}
)

func aplusOnly(all, top tokens) bool {
	return top.startsWithAny("EXPLAIN", "ADVISE", "RECONFIGURE", "COPY") ||
		top.index("PROPERTY", "GRAPH") == 1 || top.startsWith("CREATE", "OR", "REPLACE", "PROPERTY") || callsAlgorithm(all) ||
		top.startsWith("CREATE") && (top.index(")", "USING", "MINMAX") >= 0 || top.index(")", "USING", "BITMAP") >= 0) ||
		top.startsWith("PRAGMA") && top[1:].startsWithAny(ownPragmas...) ||
		slices.ContainsFunc(ownNames, func(name string) bool { return all.index(name) >= 0 })
}

// callsAlgorithm looks for the name of a graph algorithm before that of a graph. Alone, it may be the user's own table.
func callsAlgorithm(all tokens) bool {
	for i := 2; i < len(all); i++ {
		if all[i].Kind == token.String && all[i-1].Is("(") && analyze.Lookup(all[i-2].Text) != nil {
			return true
		}
	}
	return false
}

// forSQLite makes a materialized view a plain one, and drops INDEXED BY, which may name a view.
func forSQLite(sql string, all, top tokens) string {
	var out strings.Builder
	from, end := 0, len(sql)
	drop := func(first, next token.Token) {
		out.WriteString(sql[from:first.Pos])
		from = next.End()
	}
	if top.index("MATERIALIZED", "VIEW") == 1 {
		drop(top[1], top[1])
		if i := top.index("INDEX", "AS"); i > 2 {
			end = top[i-1].End()
		}
	}
	for i, t := range all {
		if all[i:].startsWith("INDEXED", "BY") && i+2 < len(all) && t.Pos >= from && all[i+2].End() <= end {
			drop(t, all[i+2])
		}
	}
	return out.String() + sql[from:end]
}
