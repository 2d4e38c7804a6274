package sqlfront

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/bridge"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// Error is a fault in SQL text.
type Error struct {
	Offset  int    // of the offending token, in bytes from the start of the whole text
	Message string // SQLite's wording, where it has one
}

func (e *Error) Error() string { return e.Message }

// Statement is a parsed statement.
type Statement struct {
	Stmt   ast.Stmt
	Source ast.Source // from the first token to the last, without the semicolon
	// Params has an entry for each parameter slot: Params[0] is the name of slot
	// 1 with its prefix (":a", "?1"), or "" if the slot has none.
	Params []string
}

// Parse parses text that holds exactly one statement. Errors are of type *Error.
func Parse(sql string) (*Statement, error) {
	script := NewScript(sql)
	if !script.More() {
		return nil, &Error{Offset: len(sql), Message: "incomplete input"}
	}
	stmt, err := script.Next()
	if err == nil && script.More() {
		return nil, &Error{Offset: script.offset, Message: "more than one statement"}
	}
	return stmt, err
}

// ParseExpr parses text that holds exactly one expression.
func ParseExpr(sql string) (ast.Expr, error) {
	p := newParser(sql, 0)
	e := p.Expr()
	if p.Tok.Kind != token.EOF {
		p.Unexpected()
	}
	if err := p.finish(e); err != nil {
		return nil, err
	}
	return e, nil
}

// parser parses one statement. Faults stick in its cursor.
type parser struct {
	*cursor.Cursor
	*bridge.Bridge
}

func newParser(sql string, offset int) *parser {
	p := &parser{Cursor: cursor.New(sql, offset)}
	p.Bridge = bridge.New(p.Cursor, p.graphTable)
	return p
}

// finish returns the first fault of the parse that made root, if any.
func (p *parser) finish(root ast.Node) error {
	p.CheckDepth(root)
	if p.Fault != nil {
		return &Error{Offset: p.Fault.Offset, Message: p.Fault.Message}
	}
	return nil
}
