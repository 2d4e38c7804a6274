package sqlfront

import (
	"strings"

	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// createVirtualTable refuses every module but fts5 and fts5vocab.
func (p *parser) createVirtualTable(head ast.CreateHead) *ast.CreateVirtualTable {
	table := &ast.CreateVirtualTable{CreateHead: head}
	p.Expect("TABLE")
	p.createName(&table.CreateHead)
	p.Expect("USING")
	module := p.Name()
	table.Vocabulary = strings.EqualFold(module.Name, "fts5vocab")
	if !table.Vocabulary && !strings.EqualFold(module.Name, "fts5") {
		p.Failf(module.Span.Start, "no such module: %s (aplus has only fts5 and fts5vocab)", module.Name)
	}
	if p.Accept("(") {
		for more := true; more; more = p.Accept(",") {
			if argument := p.moduleArgument(); argument != "" {
				table.Arguments = append(table.Arguments, argument)
			}
		}
		p.Expect(")")
	}
	p.createTail(&table.CreateHead)
	return table
}

// moduleArgument reads any tokens up to a comma or a closing parenthesis that no parenthesis of theirs encloses.
func (p *parser) moduleArgument() string {
	start := p.Tok.Pos
	for depth := 0; p.Tok.Kind != token.EOF && !p.Is(";"); p.Advance() {
		if depth == 0 && (p.Is(",") || p.Is(")")) {
			break
		}
		if p.Is("(") {
			depth++
		} else if p.Is(")") {
			depth--
		}
	}
	if p.Tok.Pos == start || p.Fault != nil {
		return ""
	}
	return p.Source(start).Text
}
