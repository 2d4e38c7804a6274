package sqlfront

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
	"github.com/aplusdb/aplus/sqlfront/token"
)

func (p *parser) create(at ast.At) ast.Stmt {
	head := ast.CreateHead{At: at, Temp: p.Choice("TEMP", "TEMPORARY") > 0}
	switch {
	case p.Accept("TABLE"):
		return p.createTable(head)
	case p.Accept("VIEW"):
		return p.createView(head, false)
	case p.Accept("TRIGGER"):
		return p.createTrigger(head)
	case head.Temp:
		p.Unexpected()
	case p.Accept("MATERIALIZED"):
		p.Expect("VIEW")
		return p.createView(head, true)
	case p.Accept("PROPERTY"):
		p.Expect("GRAPH")
		return p.createGraph(head)
	case p.Accept("OR", "REPLACE", "PROPERTY"):
		p.Expect("GRAPH")
		graph := p.createGraph(head)
		graph.OrReplace = true
		if graph.IfNotExists {
			p.Failf(head.Pos(), "OR REPLACE and IF NOT EXISTS exclude each other")
		}
		return graph
	case p.Accept("VIRTUAL"):
		return p.createVirtualTable(head)
	default:
		return p.createIndex(head)
	}
	return nil
}

// createName reads [IF NOT EXISTS] name.
func (p *parser) createName(head *ast.CreateHead) {
	head.IfNotExists = p.Accept("IF")
	if head.IfNotExists {
		p.Expect("NOT", "EXISTS")
	}
	head.Name = p.ObjectName()
}

// createTail keeps the text of a CREATE statement that has been read to its end.
func (p *parser) createTail(head *ast.CreateHead) { head.Tail = p.Source(head.Name.Name.Span.Start) }

func (p *parser) createIndex(head ast.CreateHead) *ast.CreateIndex {
	index := &ast.CreateIndex{CreateHead: head, Unique: p.Accept("UNIQUE")}
	p.Expect("INDEX")
	p.createName(&index.CreateHead)
	p.Expect("ON")
	index.Table = p.Name()
	index.Using = p.indexMethod()
	p.Expect("(")
	index.Columns = p.indexedColumns()
	p.Expect(")")
	if index.Using == ast.Ordered {
		index.Using = p.indexMethod()
	}
	index.Where = p.Where()
	p.createTail(&index.CreateHead)
	return index
}

func (p *parser) indexMethod() ast.IndexMethod {
	if !p.Accept("USING") {
		return ast.Ordered
	}
	method := ast.IndexMethod(p.Choice("MINMAX", "BITMAP"))
	if method == ast.Ordered {
		if p.Tok.Kind == token.Word {
			p.Failf(p.Tok.Pos, "unknown index method %s: use MINMAX or BITMAP, or leave USING out", p.Tok.Text)
		}
		p.Unexpected()
	}
	return method
}

// indexedColumns reads key terms, among which a string is a column's name.
func (p *parser) indexedColumns() []ast.OrderTerm {
	terms := p.KeyTerms()
	for i := range terms {
		e := &terms[i].Expr
		if collate, ok := (*e).(*ast.Collate); ok {
			e = &collate.X
		}
		if literal, ok := (*e).(*ast.Literal); ok && literal.Kind == ast.String {
			*e = &ast.ColumnRef{At: literal.At, Column: cursor.New(p.Src, literal.Pos()).Name()}
		}
	}
	return terms
}

func (p *parser) createView(head ast.CreateHead, materialized bool) *ast.CreateView {
	view := &ast.CreateView{CreateHead: head, Materialized: materialized}
	p.createName(&view.CreateHead)
	view.Columns = p.OptionalNames()
	p.Expect("AS")
	start := p.Tok.Pos
	view.Select = p.Query()
	view.SelectSource = p.Source(start)
	if len(p.Params) > 0 {
		p.Failf(start, "parameters are not allowed in views")
	}
	if materialized && p.Accept("INDEX") {
		p.Expect("AS")
		view.Index = &ast.IndexLayout{At: p.At(), Direction: p.listDirection()}
		p.layoutKeys(view.Index)
	}
	p.createTail(&view.CreateHead)
	return view
}

func (p *parser) listDirection() ast.ListDirection {
	if p.Accept("FW", "-") {
		p.Expect("BW")
		return ast.BothDirections
	}
	return ast.ListDirection(p.Choice("FW", "BW"))
}

func (p *parser) layoutKeys(layout *ast.IndexLayout) {
	if p.Accept("PARTITION") {
		p.Expect("BY")
		layout.PartitionBy = cursor.List(p.Cursor, p.layoutKey)
	}
	if p.Accept("SORT") {
		p.Expect("BY")
		layout.SortBy = cursor.List(p.Cursor, p.layoutKey)
	}
}

func (p *parser) layoutKey() *ast.ColumnRef {
	at, name := p.At(), p.ObjectName()
	return &ast.ColumnRef{At: at, Table: name.Schema, Column: name.Name}
}

func (p *parser) reconfigure(at ast.At) *ast.Reconfigure {
	stmt := &ast.Reconfigure{At: at}
	p.Expect("PRIMARY", "INDEXES")
	if p.Accept("ON") {
		stmt.Table = p.ObjectName()
	}
	stmt.Layout = &ast.IndexLayout{At: p.At()}
	p.layoutKeys(stmt.Layout)
	return stmt
}

func (p *parser) drop(at ast.At) *ast.Drop {
	kind := p.ExpectChoice("TABLE", "INDEX", "VIEW", "MATERIALIZED", "PROPERTY", "TRIGGER")
	drop := &ast.Drop{At: at, Kind: ast.ObjectKind(kind)}
	switch drop.Kind {
	case ast.MaterializedViewObject:
		p.Expect("VIEW")
	case ast.PropertyGraphObject:
		p.Expect("GRAPH")
	}
	drop.IfExists = p.Accept("IF")
	if drop.IfExists {
		p.Expect("EXISTS")
	}
	drop.Name = p.ObjectName()
	return drop
}

func (p *parser) alterTable(at ast.At) *ast.AlterTable {
	p.Expect("TABLE")
	alter := &ast.AlterTable{At: at, Table: p.ObjectName()}
	switch {
	case p.Is("ALTER"), p.Is("ADD", "CONSTRAINT"), p.Is("ADD", "CHECK"), p.Is("DROP", "CONSTRAINT"):
		p.Failf(p.Tok.Pos, "ALTER TABLE cannot change constraints: copy the rows to a new table instead")
	case p.Accept("RENAME", "TO"):
		alter.Action, alter.NewName = ast.RenameTable, p.Name()
	case p.Accept("RENAME"):
		p.Accept("COLUMN")
		alter.Action, alter.Column = ast.RenameColumn, p.Name()
		p.Expect("TO")
		alter.NewName = p.Name()
	case p.Accept("ADD"):
		p.Accept("COLUMN")
		alter.Action, alter.Def = ast.AddColumn, p.columnDef()
		alter.DefSource = p.Source(alter.Def.Span.Start)
	default:
		p.Expect("DROP")
		p.Accept("COLUMN")
		alter.Action, alter.Column = ast.DropColumn, p.Name()
	}
	return alter
}
