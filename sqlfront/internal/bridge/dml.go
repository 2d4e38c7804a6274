package bridge

import (
	tidb "github.com/pingcap/tidb/pkg/parser/ast"

	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
)

// Statement parses a query, INSERT, REPLACE, UPDATE or DELETE.
func (b *Bridge) Statement() ast.Stmt {
	c, at := b.c, b.c.At()
	f := b.start("")
	f.with()
	switch c.Tok.Keyword() {
	case "INSERT", "REPLACE":
		return b.insert(at, f.withAlone(at))
	case "UPDATE":
		return b.update(at, f.withAlone(at))
	case "DELETE":
		return b.delete(at, f.withAlone(at))
	}
	f.queryBody(&ast.Select{At: at})
	if stmt := f.parse(); stmt != nil {
		return f.lowerQuery(stmt)
	}
	return nil
}

// withAlone finishes a fragment that holds a WITH clause or nothing, since
// MySQL does not take one before every kind of statement.
func (f *fragment) withAlone(start ast.At) *ast.With {
	if f.c.At() == start {
		return nil
	}
	f.write("SELECT *")
	if stmt, ok := f.parse().(*tidb.SelectStmt); ok {
		return f.lowerWith(stmt.With)
	}
	return nil
}

func (b *Bridge) insert(at ast.At, with *ast.With) *ast.Insert {
	c := b.c
	insert := &ast.Insert{At: at, With: with, Or: ast.ConflictReplace}
	if c.Advance().Is("INSERT") {
		insert.Or = b.orClause()
	}
	c.Expect("INTO")
	insert.Table, insert.Alias = c.ObjectName(), b.targetAlias()
	f := b.start("INSERT INTO t")
	if c.Is("(") {
		f.columnNames()
	}
	if c.Accept("DEFAULT") {
		f.require("VALUES")
		f.write("()")
	} else {
		f.query()
		insert.Upserts = b.upserts()
	}
	if stmt, ok := f.parse().(*tidb.InsertStmt); ok {
		insert.Columns = f.lowerColumnNames(stmt.Columns)
		if stmt.Select != nil {
			insert.Select = f.lowerQuery(stmt.Select)
		}
	}
	insert.Returning = b.returning()
	return insert
}

func (b *Bridge) upserts() (upserts []ast.Upsert) {
	c := b.c
	for more := true; more && c.Is("ON"); {
		u := ast.Upsert{At: c.At()}
		c.Expect("ON", "CONFLICT")
		more = c.Accept("(")
		if more {
			u.Target = b.KeyTerms()
			c.Expect(")")
			u.TargetWhere = b.Where()
		}
		c.Expect("DO")
		if !c.Accept("NOTHING") {
			c.Expect("UPDATE")
			f := b.setClause()
			u.Set, u.Where = f.finishUpdate()
		}
		upserts = append(upserts, u)
	}
	return upserts
}

func (b *Bridge) update(at ast.At, with *ast.With) *ast.Update {
	b.c.Advance()
	update := &ast.Update{At: at, With: with, Or: b.orClause()}
	update.Table, update.Alias = b.target()
	f := b.setClause()
	if b.c.Accept("FROM") {
		from := b.start("SELECT * FROM")
		from.joins()
		if stmt, ok := from.parse().(*tidb.SelectStmt); ok {
			update.From = from.lowerFrom(stmt.From)
		}
	}
	update.Set, update.Where = f.finishUpdate()
	update.Returning = b.returning()
	return update
}

// setClause starts a fragment with a SET clause. The columns on the left of
// each assignment are one note, since MySQL cannot set a row.
func (b *Bridge) setClause() *fragment {
	c, f := b.c, b.start("UPDATE t")
	f.require("SET")
	f.list("set list", func() {
		columns := c.OptionalNames()
		if columns == nil {
			columns = []ast.Ident{c.Name()}
		}
		lift(f, &f.targets, columns)
		f.write("=")
		c.ExpectChoice("=", "==")
		f.expr()
	})
	return f
}

func (f *fragment) finishUpdate() (set []ast.Assignment, where ast.Expr) {
	if f.forward("WHERE") {
		f.expr()
	}
	stmt, ok := f.parse().(*tidb.UpdateStmt)
	if !ok {
		return nil, nil
	}
	for _, a := range stmt.List {
		assignment := ast.Assignment{Columns: noteOf(f.targets, a.Column.Name), Value: f.lowerExpr(a.Expr)}
		checkWidth(f.c, assignment)
		set = append(set, assignment)
	}
	return set, f.lowerExpr(stmt.Where)
}

// checkWidth leaves subqueries to the binder, which knows what a * stands for.
func checkWidth(c *cursor.Cursor, a ast.Assignment) {
	width := 1
	switch v := a.Value.(type) {
	case *ast.Subquery:
		return
	case *ast.Row:
		width = len(v.Items)
	}
	if width != len(a.Columns) {
		c.Failf(a.Columns[0].Span.Start, "%d columns assigned %d values", len(a.Columns), width)
	}
}

func (b *Bridge) delete(at ast.At, with *ast.With) *ast.Delete {
	del := &ast.Delete{At: at, With: with}
	f := b.start("")
	f.require("DELETE", "FROM")
	f.write("t")
	del.Table, del.Alias = b.target()
	if f.forward("WHERE") {
		f.expr()
	}
	if stmt, ok := f.parse().(*tidb.DeleteStmt); ok {
		del.Where = f.lowerExpr(stmt.Where)
	}
	del.Returning = b.returning()
	return del
}

func (b *Bridge) orClause() ast.ConflictAction {
	if b.c.Accept("OR") {
		return b.c.ConflictAction()
	}
	return ast.ConflictDefault
}

func (b *Bridge) target() (*ast.TableRef, ast.Ident) {
	ref := &ast.TableRef{At: b.c.At(), Name: b.c.ObjectName()}
	alias := b.targetAlias()
	readIndexChoice(b.c, ref)
	return ref, alias
}

func (b *Bridge) targetAlias() ast.Ident {
	if b.c.Accept("AS") {
		return b.c.Name()
	}
	return ast.Ident{}
}

func (b *Bridge) returning() []ast.ResultColumn {
	if b.c.Accept("RETURNING") {
		return b.Columns()
	}
	return nil
}

// Where parses a WHERE clause if one comes next.
func (b *Bridge) Where() ast.Expr {
	if b.c.Accept("WHERE") {
		return b.Expr()
	}
	return nil
}

// KeyTerms parses the columns of an index, a key or a conflict target.
func (b *Bridge) KeyTerms() []ast.OrderTerm {
	terms := b.OrderTerms()
	for _, t := range terms {
		if t.Nulls != ast.NullsDefault {
			b.c.Failf(t.Expr.Pos(), "unsupported use of NULLS %s", [...]string{"", "FIRST", "LAST"}[t.Nulls])
		}
	}
	return terms
}
