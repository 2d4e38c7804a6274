// Package suite reads and runs the text suites under conformance/testdata, whose format
// docs/testing.md describes. It is the inside of conformance. A File belongs to one goroutine.
package suite

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/conformance/internal/dialect"
	"github.com/aplusdb/aplus/conformance/internal/pair"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/token"
)

const (
	rowMark       = "-->"
	directiveMark = "--!"
	noRows        = "no rows"
)

// File is a parsed suite.
type File struct {
	name  string
	cases []*testCase
	tail  string // what follows the last case
}

// testCase is a statement with what is expected of it.
type testCase struct {
	text string // as written, with the comments before it and its directives, without its rows
	line int
	step pair.Step

	rows          []string
	failure       string
	columns       string
	plan, notPlan []string
	holds         []string // instead of rows
	once, reopen  bool
}

// Parse reads the text of a suite. The name is for messages.
func Parse(name, text string) (*File, error) {
	f, number := &File{name: name}, 0
	var last *testCase // whose statement the line follows directly
	for line := range strings.Lines(text) {
		number++
		var err error
		switch content := strings.TrimSpace(line); {
		case strings.HasPrefix(content, rowMark), strings.HasPrefix(content, directiveMark):
			err = last.expect(content)
		case f.tail == "" && content == "":
			f.tail, last = line, nil
		default:
			f.tail, last = f.tail+line, nil
			if strings.Contains(line, ";") && sqlfront.Complete(f.tail) {
				last, err = f.add(number)
			}
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, number, err)
		}
	}
	if len(dialect.Split(f.tail)) > 0 {
		return nil, fmt.Errorf("%s:%d: the last statement has no semicolon", name, number)
	}
	return f, nil
}

// add makes a case of the text gathered so far, which ends at the given line.
func (f *File) add(line int) (*testCase, error) {
	statements := dialect.Split(f.tail)
	if len(statements) != 1 {
		return nil, errors.New("each statement needs lines of its own")
	}
	c := &testCase{text: strings.TrimSuffix(f.tail, "\n") + "\n", line: line - strings.Count(statements[0], "\n")}
	c.step.Statement = dialect.Read(statements[0])
	f.cases, f.tail = append(f.cases, c), ""
	return c, nil
}

func (c *testCase) expect(line string) (err error) {
	if c == nil {
		return errors.New("an expectation must follow its statement directly")
	}
	if row, ok := strings.CutPrefix(line, rowMark); ok {
		c.rows = append(c.rows, strings.TrimSpace(row))
		return nil
	}
	c.text += line + "\n"
	name, rest, _ := strings.Cut(strings.TrimSpace(line[len(directiveMark):]), " ")
	rest = strings.TrimSpace(rest)
	switch {
	case name == "aplus-only" && rest == "":
		c.step.SQLite = ""
	case name == "any-equal" && rest == "":
		c.step.Folded = true
	case name == "reopen" && rest == "":
		c.reopen = true
	case name == "once" && rest == "":
		c.once = true
	case name == "args" && rest != "":
		c.step.Args, err = parseArgs(rest)
	case name == "error" && rest != "":
		c.failure = rest
	case name == "columns" && rest != "":
		c.columns = rest
	case name == "holds" && rest != "":
		c.holds = append(c.holds, rest)
	case name == "plan" && rest != "":
		c.plan = append(c.plan, rest)
	case name == "no-plan" && rest != "":
		c.notPlan = append(c.notPlan, rest)
	default:
		return fmt.Errorf("bad directive: %s", line)
	}
	return err
}

// parseArgs reads literals separated by commas.
func parseArgs(list string) (args []any, _ error) {
	scanner, sign := token.NewScanner(list, 0), ""
	for t := scanner.Next(); t.Kind != token.EOF; t = scanner.Next() {
		var arg any
		var err error
		switch {
		case t.Is(","):
			continue
		case t.Is("-"):
			sign = "-"
			continue
		case t.Is("NULL"):
		case t.Kind == token.Integer:
			arg, err = strconv.ParseInt(sign+t.Text, 10, 64)
		case t.Kind == token.Float:
			arg, err = strconv.ParseFloat(sign+t.Text, 64)
		case t.Kind == token.String:
			arg = t.Unquoted()
		case t.Kind == token.Blob:
			arg, err = hex.DecodeString(t.Text[2 : len(t.Text)-1])
		default:
			err = fmt.Errorf("%s is not a literal", t.Text)
		}
		if err != nil {
			return nil, err
		}
		args, sign = append(args, arg), ""
	}
	return args, nil
}

// String returns the text of the suite, with the rows that it now expects.
func (f *File) String() string {
	var out strings.Builder
	for _, c := range f.cases {
		out.WriteString(c.text)
		for _, row := range c.rows {
			out.WriteString(rowMark + " " + row + "\n")
		}
	}
	return out.String() + f.tail
}
