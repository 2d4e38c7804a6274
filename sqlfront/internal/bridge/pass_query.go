package bridge

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
	"github.com/aplusdb/aplus/sqlfront/token"
)

const maxCompound = 500

// coreNote is the first item of each select list. It carries what MySQL cannot
// say: a core's VALUES, and the query's LIMIT and OFFSET as expressions.
type coreNote struct {
	query *ast.Select
	core  *ast.Core
}

func startsQuery(t token.Token) bool { return t.Is("SELECT") || t.Is("VALUES") || t.Is("WITH") }

func (f *fragment) subquery() {
	f.require("(")
	f.query()
	f.require(")")
}

func (f *fragment) query() {
	query := &ast.Select{At: f.c.At()}
	f.with()
	f.queryBody(query)
}

func (f *fragment) with() {
	if !f.forward("WITH") {
		return
	}
	f.forward("RECURSIVE")
	for more := true; more; more = f.forward(",") {
		cte := &ast.CTE{At: f.c.At(), Name: f.c.Name()}
		lift(f, &f.ctes, cte)
		if f.c.Is("(") {
			f.columnNames()
		}
		f.require("AS")
		if f.c.Accept("NOT") {
			f.c.Expect("MATERIALIZED")
			cte.Hint = ast.NotMaterialized
		} else if f.c.Accept("MATERIALIZED") {
			cte.Hint = ast.Materialized
		}
		f.c.Enter()
		f.subquery()
		f.c.Leave()
	}
}

func (f *fragment) name() { lift(f, &f.names, f.c.Name()) }

func (f *fragment) columnNames() {
	f.require("(")
	f.list("column list", f.name)
	f.require(")")
}

func (f *fragment) queryBody(query *ast.Select) {
	c := f.c
	for n := 1; ; n++ {
		note := coreNote{query: query, core: &ast.Core{At: c.At()}}
		if c.Accept("VALUES") {
			f.values(note)
		} else {
			f.selectCore(note)
			f.orderAndLimit(query)
		}
		if !f.compoundOperator() {
			return
		}
		if n == maxCompound {
			c.Failf(c.Tok.Pos, "too many terms in compound SELECT")
		}
	}
}

func (f *fragment) compoundOperator() bool {
	if f.forward("UNION") {
		f.forward("ALL")
		return true
	}
	return f.forward("INTERSECT") || f.forward("EXCEPT")
}

// values lifts the rows whole, each value a fragment of its own, so that the
// TiDB parser never holds a tree the size of a bulk insert.
func (f *fragment) values(note coreNote) {
	c, width := f.c, 0
	c.Enter()
	note.core.Values = cursor.List(c, func() []ast.Expr {
		start, row := c.Tok.Pos, make([]ast.Expr, 0, width)
		c.Expect("(")
		for more := true; more; more = c.Accept(",") {
			row = append(row, f.Expr())
		}
		c.Expect(")")
		if len(row) > cursor.MaxColumns {
			c.Failf(start, "too many columns in result set")
		} else if width > 0 && len(row) != width {
			c.Failf(start, "all VALUES must have the same number of terms")
		}
		width = len(row)
		return row
	})
	c.Leave()
	f.write("SELECT")
	lift(f, &f.cores, note)
}

// selectCore leaves the order of the clauses to the TiDB parser.
func (f *fragment) selectCore(note coreNote) {
	f.require("SELECT")
	if !f.forward("DISTINCT") {
		f.c.Accept("ALL")
	}
	lift(f, &f.cores, note)
	f.write(",")
	f.list("result set", f.resultColumn)
	if f.forward("FROM") {
		f.joins()
	} else {
		f.write("FROM t") // without one, MySQL takes other clauses in another order
	}
	for {
		switch {
		case f.forward("WHERE"), f.forward("HAVING"):
			f.expr()
		case f.forward("GROUP"):
			f.require("BY")
			f.list("GROUP BY clause", func() { f.expr() })
		case f.c.AtWindowClause():
			f.windowClause()
		default:
			return
		}
	}
}

func (f *fragment) resultColumn() {
	c := f.c
	if c.Is("*") || c.Peek(1).Is(".") && c.Peek(2).Is("*") && !isOperandKeyword(c.Tok) {
		star := ast.ResultColumn{At: c.At(), Star: true}
		if !c.Is("*") {
			star.Table = c.Name()
			c.Advance()
		}
		c.Advance()
		lift(f, &f.stars, star)
		f.write(".*")
		return
	}
	f.expr()
	if f.forward("AS") || c.AtPlainName() {
		f.name()
	}
}

// isOperandKeyword reports whether t, a name elsewhere, is a keyword where an
// expression starts.
func isOperandKeyword(t token.Token) bool {
	switch t.Keyword() {
	case "CAST", "RAISE", "CURRENT_TIME", "CURRENT_DATE", "CURRENT_TIMESTAMP":
		return true
	}
	return false
}

func (f *fragment) orderBy() bool {
	if !f.forward("ORDER") {
		return false
	}
	f.require("BY")
	f.list("ORDER BY clause", f.orderTerm)
	return true
}

func (f *fragment) orderTerm() {
	ch := f.expr()
	if !f.forward("DESC") {
		f.forward("ASC")
	}
	if f.c.Accept("NULLS") {
		ch.nulls = ast.NullsFirst + ast.NullsOrder(f.c.ExpectChoice("FIRST", "LAST"))
	}
}

func (f *fragment) orderAndLimit(query *ast.Select) {
	c, clause := f.c, ""
	if f.orderBy() {
		clause = "ORDER BY"
	}
	if c.Accept("LIMIT") {
		query.Limit = f.Expr()
		if c.Accept("OFFSET") {
			query.Offset = f.Expr()
		} else if c.Accept(",") {
			query.Offset, query.Limit = query.Limit, f.Expr()
		}
		if clause == "" {
			clause = "LIMIT"
		}
	}
	if clause != "" && (c.Is("UNION") || c.Is("INTERSECT") || c.Is("EXCEPT")) {
		op := c.Tok.Keyword()
		if c.Is("UNION", "ALL") {
			op = "UNION ALL"
		}
		c.Failf(c.Tok.Pos, "%s clause should come after %s not before", clause, op)
	}
}
