package sqlfront

import (
	"io"

	"github.com/aplusdb/aplus/sqlfront/token"
)

// Script parses the statements of a text one at a time, so that a fault in one
// does not keep those before it from running.
type Script struct {
	sql    string
	offset int
}

// NewScript returns a script that starts at the beginning of sql.
func NewScript(sql string) *Script { return &Script{sql: sql} }

// More reports whether anything but semicolons, comments and space is left.
func (s *Script) More() bool {
	scanner := token.NewScanner(s.sql, s.offset)
	t := scanner.Next()
	for t.Is(";") {
		t = scanner.Next()
	}
	s.offset = t.Pos
	return t.Kind != token.EOF
}

// Next parses the next statement, or returns io.EOF if there is none. After an
// *Error the script stands behind the faulty statement.
func (s *Script) Next() (*Statement, error) {
	if !s.More() {
		return nil, io.EOF
	}
	p := newParser(s.sql, s.offset)
	stmt := p.explainable()
	if p.Tok.Kind != token.EOF && !p.Is(";") {
		p.Unexpected()
	}
	if err := p.finish(stmt); err != nil {
		s.offset, _ = statementEnd(s.sql, s.offset)
		return nil, err
	}
	source := p.Source(s.offset)
	s.offset = p.Tok.End()
	return &Statement{Stmt: stmt, Source: source, Params: p.Params}, nil
}

// Complete reports whether sql ends with a semicolon that ends a statement.
// Comments may follow it.
func Complete(sql string) bool {
	for offset := 0; ; {
		var closed bool
		offset, closed = statementEnd(sql, offset)
		if !closed {
			return false
		}
		if scanner := token.NewScanner(sql, offset); scanner.Next().Kind == token.EOF {
			return !scanner.InComment()
		}
	}
}

// statementEnd returns, without parsing, the offset behind the semicolon that
// closes the statement at the given offset, or else the end of the text.
func statementEnd(sql string, offset int) (end int, closed bool) {
	scanner := token.NewScanner(sql, offset)
	// The statements in the body of a trigger end with semicolons too.
	trigger := startsTrigger(*scanner)
	var graph bool
	var last, beforeLast token.Token
	for t := scanner.Next(); t.Kind != token.EOF; t = scanner.Next() {
		switch {
		case t.Is(";") && (!trigger || last.Is("END") && beforeLast.Is(";")):
			return t.End(), true
		case t.Is("GRAPH_TABLE"):
			graph = true
		case graph && t.Is("-"):
			scanner.SkipByte('[') // an edge pattern, not a quoted name
		}
		last, beforeLast = t, last
	}
	return len(sql), false
}

func startsTrigger(scanner token.Scanner) bool {
	t := scanner.Next()
	for t.Is("EXPLAIN") || t.Is("QUERY") || t.Is("PLAN") {
		t = scanner.Next()
	}
	if !t.Is("CREATE") {
		return false
	}
	t = scanner.Next()
	if t.Is("TEMP") || t.Is("TEMPORARY") {
		t = scanner.Next()
	}
	return t.Is("TRIGGER")
}
