package explorer

import (
	"errors"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/sqlfront"
)

// failure is an error as the page gets it.
type failure struct {
	Message string `json:"message"`
	Place   *place `json:"place,omitempty"`
}

// place is a point in the editor's text.
type place struct {
	Line   int `json:"line"`
	Column int `json:"column"`
	Offset int `json:"offset"` // in UTF-16 units, as JavaScript counts
}

// Error implements error.
func (f failure) Error() string { return f.Message }

func failureOf(err error) failure {
	f, ok := errors.AsType[failure](err)
	if !ok {
		f.Message = err.Error()
	}
	f.Message = render.Visible(f.Message, "")
	return f
}

// failAt returns a failure at a byte of a script.
func failAt(script string, offset int, message string) error {
	before := script[:min(offset, len(script))]
	lineStart := strings.LastIndexByte(before, '\n') + 1
	return failure{message, &place{
		Line: 1 + strings.Count(before, "\n"), Column: 1 + utf8.RuneCountInString(before[lineStart:]),
		Offset: len(utf16.Encode([]rune(before))),
	}}
}

// failIn places the error of a statement of a script, which was run behind a prefix of one line.
// An error that has no place of its own gets the statement's start.
func failIn(script string, stmt *sqlfront.Statement, prefix string, err error) error {
	text, offset := prefix+stmt.Source.Text, 0
	e, _ := errors.AsType[driver.Error](err)
	for range e.Line - 1 {
		offset += strings.IndexByte(text[offset:], '\n') + 1
	}
	for range e.Column - 1 {
		_, size := utf8.DecodeRuneInString(text[offset:])
		offset += size
	}
	return failAt(script, stmt.Source.Span.Start+max(0, offset-len(prefix)), err.Error())
}

// parse returns the statements of a script, of which there is at least one.
func parse(script string) (statements []*sqlfront.Statement, err error) {
	for parser := sqlfront.NewScript(script); parser.More(); {
		stmt, err := parser.Next()
		if syntax, ok := errors.AsType[*sqlfront.Error](err); ok {
			return nil, failAt(script, syntax.Offset, syntax.Message)
		}
		if err != nil {
			return nil, err
		}
		statements = append(statements, stmt)
	}
	if len(statements) == 0 {
		return nil, errors.New("the editor holds no statement")
	}
	return statements, nil
}
