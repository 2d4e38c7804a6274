package shell

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/driver"
)

// placed is an error that says where in a script it happened.
type placed struct {
	error
	message string
}

func (p placed) Error() string { return p.message }
func (p placed) Unwrap() error { return p.error }

// Describe words an error for the user.
func Describe(err error) string {
	switch {
	case errors.Is(err, context.Canceled):
		return "Interrupted."
	case errors.Is(err, driver.ErrAuth):
		return "Error: " + err.Error() + "\nStart aplus with -file-access to allow it."
	}
	return "Error: " + err.Error()
}

func (in *input) where(line int) string {
	if in.name == "" {
		return fmt.Sprintf("line %d", line)
	}
	return fmt.Sprintf("%s, line %d", in.name, line)
}

// place gives the error of a dot command its line in a file.
func (in *input) place(err error) error {
	if _, done := errors.AsType[placed](err); err == nil || done || in.name == "" {
		return err
	}
	return placed{err, in.where(in.line) + ": " + err.Error()}
}

// point gives its place to the error of the statement that starts at an offset of text.
func (in *input) point(err error, text string, start int) error {
	line := in.first + strings.Count(text[:start], "\n")
	e, _ := errors.AsType[driver.Error](err)
	if e.Line == 0 {
		if in.name == "" && line == 1 {
			return err
		}
		return placed{err, in.where(line) + ": " + err.Error()}
	}
	lineStart := strings.LastIndexByte(text[:start], '\n') + 1
	column := e.Column
	if e.Line == 1 {
		column += len([]rune(text[lineStart:start]))
	}
	source := []rune(strings.TrimSuffix(strings.SplitN(text[lineStart:], "\n", e.Line+1)[e.Line-1], "\r"))
	return placed{
		err, fmt.Sprintf("%s, column %d: %v\n%s", in.where(line+e.Line-1), column, err,
			excerpt(source, min(column-1, len(source)))),
	}
}

// excerpt returns the part of a line around a character, and a caret below it.
func excerpt(line []rune, at int) string {
	const reach = 36
	before, after := string(line[:at]), string(line[at:])
	if len(line) > 2*reach && at > reach {
		before = "…" + string(line[at-reach:at])
	}
	if len(line) > 2*reach && len(line)-at > reach {
		after = string(line[at:at+reach]) + "…"
	}
	shown := func(text string) string { return render.Visible(strings.ReplaceAll(text, "\t", " "), "") }
	return "  " + shown(before) + shown(after) + "\n  " + strings.Repeat(" ", runewidth.StringWidth(shown(before))) + "^"
}
