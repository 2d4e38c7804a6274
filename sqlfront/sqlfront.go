package sqlfront

import (
	"io"

	"github.com/aplusdb/aplus/sqlfront/ast"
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
func Parse(sql string) (*Statement, error) { return nil, &Error{Message: "parser not ready"} }

// ParseExpr parses text that holds exactly one expression.
func ParseExpr(sql string) (ast.Expr, error) { return nil, &Error{Message: "parser not ready"} }

// Script parses the statements of a text one at a time, so that a fault in one
// does not keep those before it from running.
type Script struct{}

// NewScript returns a script that starts at the beginning of sql.
func NewScript(sql string) *Script { return &Script{} }

// More reports whether anything but semicolons, comments and space is left.
func (s *Script) More() bool { return false }

// Next parses the next statement, or returns io.EOF if there is none. After an
// *Error the script stands behind the faulty statement.
func (s *Script) Next() (*Statement, error) { return nil, io.EOF }

// Complete reports whether sql ends with a semicolon that ends a statement.
func Complete(sql string) bool { return false }
