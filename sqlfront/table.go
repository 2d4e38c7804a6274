package sqlfront

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
)

func (p *parser) createTable(head ast.CreateHead) *ast.CreateTable {
	table := &ast.CreateTable{CreateHead: head}
	p.createName(&table.CreateHead)
	if p.Accept("AS") {
		table.As = p.Query()
	} else {
		p.Expect("(")
		p.tableColumns(table)
		table.Constraints = p.tableConstraints()
		p.Expect(")")
		p.tableOptions(table)
	}
	p.createTail(&table.CreateHead)
	return table
}

func (p *parser) tableColumns(table *ast.CreateTable) {
	for more := true; more; more = p.Accept(",") && !p.atTableConstraint() {
		if len(table.Columns) == cursor.MaxColumns {
			p.Failf(p.Tok.Pos, "too many columns on %s", table.Name.Name.Name)
		}
		table.Columns = append(table.Columns, p.columnDef())
		table.ColumnsEnd = p.Tok.Pos
	}
	if p.Tok.Pos == table.ColumnsEnd && !p.Is(")") {
		p.Unexpected()
	}
}

func (p *parser) tableOptions(table *ast.CreateTable) {
	for more := p.Accept(",") || cursor.IsName(p.Tok); more; more = p.Accept(",") {
		without := p.Accept("WITHOUT")
		switch option := p.Tok; {
		case without && p.Accept("ROWID"):
			table.WithoutRowid = true
		case !without && p.Accept("STRICT"):
			table.Strict = true
		default:
			p.Name()
			p.Failf(option.Pos, "unknown table option: %s", option.Text)
		}
	}
}

func (p *parser) columnDef() *ast.ColumnDef {
	start := p.Tok.Pos
	def := &ast.ColumnDef{Name: p.Name(), Type: p.TypeName()}
	// As in SQLite, a name holds until the next one, and a DEFERRABLE clause
	// belongs to the last foreign key even if other constraints come between.
	var name ast.Ident
	lastKey := &ast.References{}
	for {
		c := &ast.Constraint{Span: ast.Span{Start: p.Tok.Pos}}
		for p.Accept("CONSTRAINT") {
			name = p.Name()
		}
		if p.deferrable(lastKey) {
			continue
		}
		if !p.columnConstraint(c) {
			break
		}
		if c.References != nil {
			lastKey = c.References
		}
		c.Name, c.Span = name, p.Span(c.Span.Start)
		def.Constraints = append(def.Constraints, c)
	}
	def.Span = p.Span(start)
	return def
}

// columnConstraint reads a constraint into c if one comes next.
func (p *parser) columnConstraint(c *ast.Constraint) bool {
	switch {
	case p.Accept("PRIMARY"):
		p.Expect("KEY")
		c.Kind, c.Desc = ast.PrimaryKey, p.Choice("DESC", "ASC") == 1
		c.OnConflict, c.Autoincrement = p.onConflict(), p.Accept("AUTOINCREMENT")
	case p.Accept("NOT"):
		p.Expect("NULL")
		c.Kind, c.OnConflict = ast.NotNull, p.onConflict()
	case p.Accept("NULL"):
		c.Kind, c.OnConflict = ast.Nullable, p.onConflict()
	case p.Accept("UNIQUE"):
		c.Kind, c.OnConflict = ast.Unique, p.onConflict()
	case p.Accept("CHECK"):
		c.Kind = ast.Check
		p.constraintExpr(c)
	case p.Accept("DEFAULT"):
		c.Kind = ast.Default
		p.defaultValue(c)
	case p.Accept("COLLATE"):
		c.Kind, c.Collation = ast.Collation, p.PlainName()
	case p.Is("REFERENCES"):
		c.Kind, c.References = ast.ForeignKey, p.references()
	case p.Accept("GENERATED", "ALWAYS"), p.Is("AS"):
		p.Expect("AS")
		p.constraintExpr(c)
		c.Kind, c.Stored = ast.Generated, p.Choice("STORED", "VIRTUAL") == 1
	default:
		return false
	}
	return true
}

func (p *parser) onConflict() ast.ConflictAction {
	if !p.Accept("ON") {
		return ast.ConflictDefault
	}
	p.Expect("CONFLICT")
	return p.ConflictAction()
}

// constraintExpr reads an expression in parentheses.
func (p *parser) constraintExpr(c *ast.Constraint) {
	p.Expect("(")
	start := p.Tok.Pos
	c.Expr = p.Expr()
	c.Source = p.Source(start)
	p.Expect(")")
}

func (p *parser) defaultValue(c *ast.Constraint) {
	if p.Is("(") {
		p.constraintExpr(c)
		return
	}
	at := p.At()
	sign := p.Choice("-", "+")
	c.Expr = p.Constant()
	switch {
	case c.Expr == nil && sign == 0:
		c.Expr = p.defaultWord()
	case c.Expr == nil:
		p.Unexpected()
	case sign == 1:
		c.Expr = &ast.Unary{At: at, Op: ast.Neg, X: c.Expr}
	}
	c.Source = p.Source(at.Pos())
}

func (p *parser) defaultWord() *ast.Literal {
	at := p.At()
	switch {
	case p.Accept("TRUE"):
		return &ast.Literal{At: at, Kind: ast.Integer, Text: "1"}
	case p.Accept("FALSE"):
		return &ast.Literal{At: at, Kind: ast.Integer, Text: "0"}
	case cursor.IsJoinWord(p.Tok):
		p.Unexpected()
	}
	return &ast.Literal{At: at, Kind: ast.String, Text: p.Name().Name}
}

func (p *parser) references() *ast.References {
	p.Expect("REFERENCES")
	ref := &ast.References{Table: p.Name(), Columns: p.OptionalNames()}
	for {
		switch {
		case p.Accept("MATCH"): // SQLite gives MATCH and ON INSERT no meaning
			p.Name()
		case p.Accept("ON", "INSERT"):
			p.keyAction()
		case p.Accept("ON", "UPDATE"):
			ref.OnUpdate = p.keyAction()
		case p.Accept("ON"):
			p.Expect("DELETE")
			ref.OnDelete = p.keyAction()
		default:
			p.deferrable(ref)
			return ref
		}
	}
}

func (p *parser) keyAction() ast.KeyAction {
	switch {
	case p.Accept("CASCADE"):
		return ast.Cascade
	case p.Accept("RESTRICT"):
		return ast.Restrict
	case p.Accept("SET"):
		return ast.SetNull + ast.KeyAction(p.ExpectChoice("NULL", "DEFAULT"))
	}
	p.Expect("NO", "ACTION")
	return ast.NoAction
}

// deferrable reads [NOT] DEFERRABLE [INITIALLY ...] into ref if it comes next.
func (p *parser) deferrable(ref *ast.References) bool {
	allowed := p.Accept("DEFERRABLE")
	if !allowed && !p.Accept("NOT", "DEFERRABLE") {
		return false
	}
	deferred := p.Accept("INITIALLY") && p.ExpectChoice("DEFERRED", "IMMEDIATE") == 0
	ref.Deferred = allowed && deferred
	return true
}

func (p *parser) atTableConstraint() bool {
	switch p.Tok.Keyword() {
	case "CONSTRAINT", "PRIMARY", "UNIQUE", "CHECK", "FOREIGN":
		return true
	}
	return false
}

// tableConstraints reads constraints, between which commas are optional.
func (p *parser) tableConstraints() (constraints []*ast.Constraint) {
	var name ast.Ident
	for p.atTableConstraint() {
		start := p.Tok.Pos
		for p.Accept("CONSTRAINT") {
			name = p.Name()
		}
		if p.atTableConstraint() {
			c := p.tableConstraint()
			c.Name, c.Span = name, p.Span(start)
			constraints = append(constraints, c)
		}
		if p.Accept(",") {
			name = (ast.Ident{})
			if !p.atTableConstraint() {
				p.Unexpected()
			}
		}
	}
	return constraints
}

func (p *parser) tableConstraint() *ast.Constraint {
	c := &ast.Constraint{Kind: ast.ConstraintKind(p.ExpectChoice("PRIMARY", "UNIQUE", "CHECK", "FOREIGN"))}
	if c.Kind == ast.PrimaryKey || c.Kind == ast.ForeignKey {
		p.Expect("KEY")
	}
	switch c.Kind {
	case ast.ForeignKey:
		c.Columns, c.References = p.Names(), p.references()
		return c
	case ast.Check:
		p.constraintExpr(c)
	default:
		p.keyColumns(c)
	}
	c.OnConflict = p.onConflict()
	return c
}

func (p *parser) keyColumns(c *ast.Constraint) {
	p.Expect("(")
	c.Key = p.indexedColumns()
	c.Autoincrement = c.Kind == ast.PrimaryKey && p.Accept("AUTOINCREMENT")
	p.Expect(")")
	for _, term := range c.Key {
		e := term.Expr
		if collate, ok := e.(*ast.Collate); ok {
			e = collate.X
		}
		if ref, ok := e.(*ast.ColumnRef); !ok || !ref.Table.IsZero() {
			p.Failf(e.Pos(), "expressions prohibited in PRIMARY KEY and UNIQUE constraints")
		}
	}
}
