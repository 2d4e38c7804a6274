// Package cursor is the reading position in one statement, shared by the pass
// before the TiDB parser and by the clauses that are parsed by hand. It is the
// engine's inside.
//
// The first fault sticks: from then on the cursor stands at the end of the
// text, so every loop stops and callers need no check of their own. What they
// build after a fault is thrown away. A Cursor belongs to one goroutine.
package cursor

import (
	"fmt"

	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// The limits that the manual states.
const (
	MaxDepth   = 1000
	MaxColumns = 2000
	MaxParams  = 32766
)

// Fault is what is wrong with the text, and where.
type Fault struct {
	Offset  int
	Message string
}

// Cursor reads the tokens of one statement.
type Cursor struct {
	Src    string
	Tok    token.Token // the next token to be read
	Fault  *Fault      // the first one, or nil
	Params []string    // the name of each slot so far

	scanner token.Scanner
	prevEnd int
	nesting int
	slots   map[string]int
}

// New returns a cursor at the first token from the given offset on.
func New(src string, offset int) *Cursor {
	c := &Cursor{Src: src, scanner: *token.NewScanner(src, offset)}
	c.Tok = c.scanner.Next()
	return c
}

// At returns the position of the next token.
func (c *Cursor) At() ast.At { return ast.At(c.Tok.Pos) }

// Advance reads a token.
func (c *Cursor) Advance() token.Token {
	t := c.Tok
	if t.Kind != token.EOF {
		c.prevEnd = t.End()
		c.Tok = c.scanner.Next()
	}
	return t
}

// AdvanceByte reads only the first byte of the next token and scans what
// follows afresh. Graph patterns give [ and : meanings of their own.
func (c *Cursor) AdvanceByte() {
	c.prevEnd = c.Tok.Pos + 1
	c.scanner.Seek(c.prevEnd)
	c.Tok = c.scanner.Next()
}

// Peek returns the token n places behind the next one.
func (c *Cursor) Peek(n int) token.Token {
	ahead, t := c.scanner, c.Tok
	for ; n > 0 && t.Kind != token.EOF; n-- {
		t = ahead.Next()
	}
	return t
}

// Is reports whether the given words or symbols come next.
func (c *Cursor) Is(words ...string) bool {
	for i, w := range words {
		if !c.Peek(i).Is(w) {
			return false
		}
	}
	return true
}

// Accept reads the given words or symbols if they all come next.
func (c *Cursor) Accept(words ...string) bool {
	if !c.Tok.Is(words[0]) || !c.Is(words...) {
		return false
	}
	for range words {
		c.Advance()
	}
	return true
}

// Expect reads the given words or symbols, or fails.
func (c *Cursor) Expect(words ...string) {
	for _, w := range words {
		if !c.Accept(w) {
			c.Unexpected()
		}
	}
}

// Choice reads one of the words and returns its place among them, counted
// from 1, or returns 0 if none comes next.
func (c *Cursor) Choice(words ...string) int {
	for i, w := range words {
		if c.Accept(w) {
			return i + 1
		}
	}
	return 0
}

// ExpectChoice reads one of the words and returns its index, or fails.
func (c *Cursor) ExpectChoice(words ...string) int {
	n := c.Choice(words...)
	if n == 0 {
		c.Unexpected()
		return 0
	}
	return n - 1
}

// Span returns the range from start to the end of the last token read.
func (c *Cursor) Span(start int) ast.Span {
	return ast.Span{Start: start, End: max(start, c.prevEnd)}
}

// Source returns the text from start to the end of the last token read.
func (c *Cursor) Source(start int) ast.Source {
	span := c.Span(start)
	return ast.Source{Text: c.Src[span.Start:span.End], Span: span}
}

// Failf records a fault, unless there is one already.
func (c *Cursor) Failf(offset int, format string, args ...any) {
	if c.Fault == nil {
		c.Fault = &Fault{Offset: offset, Message: fmt.Sprintf(format, args...)}
		c.Tok = token.Token{Kind: token.EOF, Pos: len(c.Src)}
	}
}

// Unexpected fails with a syntax error at the next token.
func (c *Cursor) Unexpected() { c.UnexpectedAt(c.Tok.Pos) }

// UnexpectedAt fails with a syntax error at the token at the given offset.
func (c *Cursor) UnexpectedAt(offset int) {
	if c.Fault != nil {
		return
	}
	switch t := token.NewScanner(c.Src, offset).Next(); t.Kind {
	case token.EOF:
		c.Failf(t.Pos, "incomplete input")
	case token.Illegal:
		c.Failf(t.Pos, `unrecognized token: "%s"`, t.Text)
	default:
		c.Failf(t.Pos, `near "%s": syntax error`, t.Text)
	}
}

// TooDeep fails because an expression is beyond MaxDepth.
func (c *Cursor) TooDeep(offset int) {
	c.Failf(offset, "Expression tree is too large (maximum depth %d)", MaxDepth)
}

// Enter counts one more level of nesting, and fails beyond MaxDepth. Every
// recursion goes through it, which keeps the stack small.
func (c *Cursor) Enter() {
	c.nesting++
	if c.nesting > MaxDepth {
		c.TooDeep(c.Tok.Pos)
	}
}

// Leave undoes Enter.
func (c *Cursor) Leave() { c.nesting-- }
