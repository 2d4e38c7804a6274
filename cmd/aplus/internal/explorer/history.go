package explorer

import (
	"slices"

	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

const maxHistory = 200

// history is what the editor has run, the latest first. The browser does not store it, since whatever listens on the
// port next could read it there.
type history struct {
	scripts []pastScript
	queries []string // the SELECTs among them that worked, which advice is timed on
}

type pastScript struct {
	SQL    string  `json:"sql"`
	Millis float64 `json:"millis"`
	Failed bool    `json:"failed"`
}

func (h *history) remember(sql string, millis float64, err error) {
	h.scripts = slices.DeleteFunc(h.scripts, func(s pastScript) bool { return s.SQL == sql })
	h.scripts = prepend(h.scripts, pastScript{sql, millis, err != nil})
}

func (h *history) rememberQuery(stmt *sqlfront.Statement) {
	if _, isQuery := stmt.Stmt.(*ast.Select); isQuery {
		h.queries = slices.DeleteFunc(h.queries, func(sql string) bool { return sql == stmt.Source.Text })
		h.queries = prepend(h.queries, stmt.Source.Text)
	}
}

// prepend puts an item first, and drops the last of a full list.
func prepend[T pastScript | string](list []T, latest T) []T {
	return append([]T{latest}, list[:min(len(list), maxHistory-1)]...)
}
