package sqlfront

import (
	"strings"

	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
)

func (p *parser) copy(at ast.At) *ast.Copy {
	stmt := &ast.Copy{At: at, To: true}
	if p.Accept("(") {
		stmt.Select = p.Query()
		p.Expect(")", "TO")
	} else {
		stmt.Table, stmt.Columns = p.ObjectName(), p.OptionalNames()
		stmt.To = p.ExpectChoice("FROM", "TO") == 1
	}
	if p.Tok.Kind == token.Param {
		stmt.File = p.Param()
	} else {
		stmt.File = &ast.Literal{At: p.At(), Kind: ast.String, Text: p.text()}
	}
	p.Accept("WITH")
	enclosed := p.Accept("(")
	for more := enclosed || p.Tok.Kind == token.Word; more; more = p.Accept(",") || p.Tok.Kind == token.Word {
		p.copyOption(stmt)
	}
	if enclosed {
		p.Expect(")")
	}
	return stmt
}

func (p *parser) copyOption(stmt *ast.Copy) {
	option := p.Tok
	if option.Kind != token.Word {
		p.Unexpected()
	}
	p.Advance()
	p.Choice("=", "AS")
	var repeated bool
	switch {
	case option.Is("DELIMITER"):
		repeated = stmt.Delimiter != ""
		stmt.Delimiter = p.text()
		if stmt.Delimiter == "" {
			p.Failf(option.Pos, "the DELIMITER of COPY is empty")
		}
	case option.Is("ESCAPE"):
		repeated = stmt.Escape != ""
		stmt.Escape = p.text()
		if stmt.To || stmt.Escape != `\` && stmt.Escape != `"` {
			p.Failf(option.Pos, `ESCAPE is an option of COPY FROM, and is '\' or '"'`)
		}
	case option.Is("HEADER"):
		repeated, stmt.Header = stmt.Header != nil, new(p.optionalBoolean())
	case option.Is("NULL"):
		repeated, stmt.Null = stmt.Null != nil, new(p.text())
	default:
		p.Failf(option.Pos, "unknown COPY option %s: the options are DELIMITER, ESCAPE, HEADER and NULL", option.Text)
	}
	if repeated {
		p.Failf(option.Pos, "COPY option %s is given twice", strings.ToUpper(option.Text))
	}
}

// optionalBoolean reads a truth value, which is true when left out.
func (p *parser) optionalBoolean() bool {
	if p.Tok.Text == "0" || p.Tok.Text == "1" {
		return p.Advance().Text == "1"
	}
	return p.Choice("TRUE", "ON") > 0 || p.Choice("FALSE", "OFF") == 0
}

// text reads a string literal.
func (p *parser) text() string {
	if p.Tok.Kind != token.String {
		p.Unexpected()
	}
	return p.Advance().Unquoted()
}
