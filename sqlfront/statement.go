package sqlfront

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
	"github.com/aplusdb/aplus/sqlfront/token"
)

func (p *parser) explainable() ast.Stmt {
	at := p.At()
	if !p.Accept("EXPLAIN") {
		return p.statement()
	}
	explain := &ast.Explain{At: at}
	explain.QueryPlan = p.Accept("QUERY")
	if explain.QueryPlan {
		p.Expect("PLAN")
	} else {
		explain.Analyze = p.Accept("ANALYZE")
	}
	explain.Stmt = p.statement()
	return explain
}

func (p *parser) statement() ast.Stmt {
	at := p.At()
	switch {
	case p.Accept("CREATE"):
		return p.create(at)
	case p.Accept("DROP"):
		return p.drop(at)
	case p.Accept("ALTER"):
		return p.alterTable(at)
	case p.Accept("RECONFIGURE"):
		return p.reconfigure(at)
	case p.Accept("PRAGMA"):
		return p.pragma(at)
	case p.Accept("VACUUM"):
		return p.vacuum(at)
	case p.Accept("ANALYZE"):
		return &ast.Analyze{At: at, Name: p.optionalObject()}
	case p.Accept("REINDEX"):
		return &ast.Reindex{At: at, Name: p.optionalObject()}
	case p.Accept("ADVISE"):
		return p.advise(at)
	case p.Accept("COPY"):
		return p.copy(at)
	case p.Accept("ATTACH"):
		return p.attach(at)
	case p.Accept("DETACH"):
		p.Accept("DATABASE")
		return &ast.Detach{At: at, Name: p.databaseName()}
	}
	if stmt := p.transaction(at); stmt != nil {
		return stmt
	}
	return p.Statement()
}

// transaction parses a transaction or savepoint statement if one comes next.
func (p *parser) transaction(at ast.At) ast.Stmt {
	switch {
	case p.Accept("BEGIN"):
		mode := max(p.Choice("DEFERRED", "IMMEDIATE", "EXCLUSIVE")-1, 0)
		p.transactionName()
		return &ast.Begin{At: at, Mode: ast.TxMode(mode)}
	case p.Accept("COMMIT"), p.Accept("END"):
		p.transactionName()
		return &ast.Commit{At: at}
	case p.Accept("ROLLBACK"):
		p.transactionName()
		if !p.Accept("TO") {
			return &ast.Rollback{At: at}
		}
		p.Accept("SAVEPOINT")
		return &ast.Rollback{At: at, Savepoint: p.Name()}
	case p.Accept("SAVEPOINT"):
		return &ast.Savepoint{At: at, Name: p.Name()}
	case p.Accept("RELEASE"):
		p.Accept("SAVEPOINT")
		return &ast.Release{At: at, Name: p.Name()}
	}
	return nil
}

// transactionName skips TRANSACTION [name], which means nothing in SQLite either.
func (p *parser) transactionName() {
	if p.Accept("TRANSACTION") && cursor.IsName(p.Tok) {
		p.Advance()
	}
}

func (p *parser) optionalObject() ast.ObjectName {
	if cursor.IsName(p.Tok) {
		return p.ObjectName()
	}
	return ast.ObjectName{}
}

func (p *parser) pragma(at ast.At) *ast.Pragma {
	pragma := &ast.Pragma{At: at, Name: p.ObjectName()}
	call := p.Accept("(")
	pragma.HasValue = call || p.Choice("=", "==") > 0
	if !pragma.HasValue {
		return pragma
	}
	if cursor.IsName(p.Tok) || p.Is("ON") || p.Is("DELETE") || p.Is("DEFAULT") {
		pragma.Value = p.Advance().Unquoted()
	} else {
		pragma.Value = p.SignedNumber()
	}
	if call {
		p.Expect(")")
	}
	return pragma
}

func (p *parser) vacuum(at ast.At) *ast.Vacuum {
	vacuum := &ast.Vacuum{At: at}
	if cursor.IsName(p.Tok) {
		vacuum.Schema = p.Name()
	}
	if p.Accept("INTO") {
		vacuum.Into = p.Expr()
	}
	return vacuum
}

func (p *parser) advise(at ast.At) *ast.Advise {
	advise := &ast.Advise{At: at}
	if start := p.Tok.Pos; p.Tok.Kind != token.EOF && !p.Is(";") {
		advise.Select = p.Query()
		advise.SelectSource = p.Source(start)
	}
	return advise
}

func (p *parser) attach(at ast.At) *ast.Attach {
	p.Accept("DATABASE")
	attach := &ast.Attach{At: at, File: p.databaseName()}
	p.Expect("AS")
	attach.Name = p.databaseName()
	if p.Is("KEY") {
		p.Failf(p.Tok.Pos, "ATTACH takes no KEY: aplus does not encrypt")
	}
	return attach
}

// databaseName parses an expression in which a lone word stands for its own text.
func (p *parser) databaseName() ast.Expr {
	e := p.Expr()
	if ref, ok := e.(*ast.ColumnRef); ok && ref.Table.IsZero() {
		return &ast.Literal{At: ref.At, Kind: ast.String, Text: ref.Column.Name}
	}
	return e
}
