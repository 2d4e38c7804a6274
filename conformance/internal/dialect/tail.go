package dialect

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/aplusdb/aplus/sqlfront/token"
)

// readTail finds the outermost ORDER BY, LIMIT and OFFSET of a query.
func (s *Statement) readTail() {
	sql := cmp.Or(s.SQLite, s.SQL)
	all := scan(sql)
	top := all.outermost()
	limit := top.index("LIMIT")
	s.Ordered, s.Limited, s.unlimited = top.index("ORDER", "BY") >= 0, limit > 0, sql
	if !s.Limited {
		return
	}
	s.unlimited = sql[:top[limit-1].End()]
	clause := top[limit:]
	if i := clause.index("OFFSET"); i >= 0 {
		s.offset = valueQuery(sql, all, clause[i].End(), len(sql))
	} else if i := clause.index(","); i >= 0 {
		s.offset = valueQuery(sql, all, clause[0].End(), clause[i].Pos)
	}
}

// valueQuery returns a query for the expression sql[start:end]. It repeats the parameters
// before that, so that those inside it keep their slots.
func valueQuery(sql string, all tokens, start, end int) string {
	var before []string
	for _, t := range all {
		if t.Kind == token.Param && t.Pos < start {
			before = append(before, t.Text)
		}
	}
	return fmt.Sprintf("SELECT NULL IN (NULL, %s), max(0, CAST((%s\n) AS INTEGER))",
		strings.Join(append(before, "NULL"), ", "), sql[start:end])
}

// OffsetQuery returns a query for SQLite, over the same arguments, whose last column is the
// number of rows that the statement skips. It is empty if the statement has no OFFSET.
func (s *Statement) OffsetQuery() string { return s.offset }

// Unlimited returns the query for SQLite with another LIMIT and no OFFSET. If it has an ORDER BY,
// its ties are broken by all of its columns in the direction "ASC" or "DESC".
func (s *Statement) Unlimited(columns int, direction string, limit int) string {
	var sql strings.Builder
	sql.WriteString(s.unlimited)
	for i := 1; s.Ordered && i <= columns; i++ {
		fmt.Fprintf(&sql, ", %d COLLATE BINARY %s", i, direction)
	}
	fmt.Fprintf(&sql, " LIMIT %d", limit)
	return sql.String()
}
