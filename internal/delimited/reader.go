// Package delimited reads and writes CSV, TSV and edge lists. From the first lines of a file it finds the
// delimiter, any title and the header.
//
// It is the engine's inside. Fields are parts of immutable strings, so reading allocates nothing for
// each. Readers and Writers belong to one goroutine.
package delimited

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

// Options are what the user has said about a file. The zero value detects everything.
type Options struct {
	Delimiter string
	Escape    Escape
	Header    *bool
	// Given is a header from elsewhere. The file has none, unless it starts with the same names.
	Given []string
	// Skip is the number of lines above the table, and Footer that of the records below it.
	Skip, Footer *int
	// Null, if set, replaces the two spellings of NULL: nothing, and \N.
	Null                 *string
	NoQuotes, KeepSpaces bool
	// Columns are the names of the target's columns, if it has some already.
	Columns []string
	// NamedHeader says that a line is a header only if it has the names in Columns.
	NamedHeader bool
}

// Reader reads the records of a table.
type Reader struct {
	Delimiter string
	Escape    Escape
	Header    []string // nil if there is none
	Width     int
	// Spelled is the header as the file has it. Declared is what that says besides names, or nil.
	Spelled  []string
	Declared []Declaration
	// HeaderLine is the line of the header, and Title the number of lines that were found above the table.
	HeaderLine, Title int

	name          string
	options       Options
	guessedEscape bool
	in            *textfile.Reader
	scanner       *scanner
	sheet         *sheet // in place of those two
	start         int    // of the last record, in the scanner's text
	line          int
	last          string   // the first field of the last record
	held          []record // read ahead, to leave out the footer
}

type record struct {
	fields []cell.Field
	line   int
}

// CheckDelimiter refuses a delimiter that cannot work.
func CheckDelimiter(delimiter string) error {
	if strings.ContainsAny(delimiter, "\"\r\n") {
		return fmt.Errorf("the delimiter %q holds a quote or a line end", delimiter)
	}
	return nil
}

// NewReader works out the layout of a file, and passes its header.
func NewReader(in *textfile.Reader, o Options) (*Reader, error) {
	r := &Reader{name: in.Name, in: in, options: o, Delimiter: o.Delimiter, guessedEscape: o.Escape == 0}
	head, line, err := r.head()
	if err != nil {
		return nil, err
	}
	if r.guessedEscape {
		o.Escape = r.findEscape(head)
	}
	r.Escape, r.options.Escape = o.Escape, o.Escape
	if r.Delimiter == "" {
		r.Delimiter = r.findDelimiter(head)
	}
	r.scanner = newScanner(r.Delimiter, &o, head, line)
	start := r.findTable(sample(newScanner(r.Delimiter, &o, head, line)))
	for r.scanner.line < start {
		r.scanner.skipLine()
	}
	if r.HeaderLine > 0 {
		_, err = r.record()
	}
	return r, err
}

// head returns the start of the file, less the lines to skip and a line that names the delimiter.
func (r *Reader) head() (text string, line int, err error) {
	s := &scanner{line: 1}
	for {
		if len(s.text)-s.pos < 64<<10 {
			text, err = r.in.Extend(s.text[s.pos:])
			if err != nil {
				return "", 0, err
			} else if text != "" {
				s.text, s.pos = text, 0
			}
		}
		if r.options.Skip == nil || s.line > *r.options.Skip || s.pos == len(s.text) {
			break
		}
		s.skipLine()
	}
	text = s.text[s.pos:]
	if len(text) > 5 && strings.EqualFold(text[:4], "sep=") && strings.IndexAny(text, "\r\n") == 5 && text[4] != '"' {
		s.skipLine()
		if r.Delimiter == "" {
			r.Delimiter = text[4:5]
		}
	}
	return s.text[s.pos:], s.line, nil
}

// Line returns the line on which the last record starts.
func (r *Reader) Line() int { return r.line }

// Next returns Width fields, which are valid until the next call, or nil at the end.
func (r *Reader) Next() ([]cell.Field, error) {
	fields, err := r.aboveFooter()
	if err != nil {
		return nil, err
	}
	if fields == nil {
		return nil, r.checkTotal()
	}
	if len(fields) != r.Width {
		if len(fields) < r.Width || filled(fields) > r.Width {
			return nil, r.ragged(fields)
		}
		fields = fields[:r.Width]
	}
	r.last = fields[0].Text
	null := r.options.Null
	for i := range fields {
		f := &fields[i]
		if f.Form == cell.Bare && (null == nil && (f.Text == "" || f.Text == `\N`) || null != nil && f.Text == *null) {
			f.Form = cell.Absent
		}
	}
	return fields, nil
}

func (r *Reader) aboveFooter() ([]cell.Field, error) {
	if r.options.Footer == nil || *r.options.Footer == 0 {
		return r.record()
	}
	for len(r.held) <= *r.options.Footer {
		fields, err := r.record()
		if fields == nil {
			return nil, err
		}
		r.held = append(r.held, record{slices.Clone(fields), r.line})
	}
	first := r.held[0]
	r.held, r.line = r.held[1:], first.line
	return first.fields, nil
}

// record returns the next record that is not blank.
func (r *Reader) record() ([]cell.Field, error) {
	if r.sheet != nil {
		return r.row()
	}
	s := r.scanner
	for {
		var problem *textfile.Problem
		if line := s.line; s.pos < len(s.text) {
			var whole bool
			r.start = s.pos
			whole, problem = s.scan()
			if len(s.fields) > MaxFields {
				return nil, &textfile.Problem{
					File: r.name, Line: line, Cause: fmt.Sprintf("the line has more than %d fields, which is the limit", MaxFields),
				}
			}
			if problem == nil && blank(s.fields) {
				continue
			} else if problem == nil {
				r.line = line
				return s.fields, nil
			}
			problem.File = r.name
			if len(s.text)-s.pos > textfile.MaxRecord && !whole {
				problem.Cause = fmt.Sprintf("the quote that opens this field is not closed within %d MB", textfile.MaxRecord>>20)
				return nil, problem
			}
			if whole {
				return nil, r.blameEscape(problem, r.lastLines(problem.Line-line+1))
			}
		}
		text, err := r.in.Extend(s.text[s.pos:])
		if text == "" && err == nil && problem != nil {
			return nil, r.blameEscape(problem, r.lastLines(1))
		} else if text == "" {
			return nil, err
		}
		s.text, s.pos = text, 0
	}
}

// lastLines returns some lines from the start of the last record.
func (r *Reader) lastLines(n int) string {
	s := &scanner{text: r.scanner.text, pos: r.start}
	for s.line < n && s.pos < len(s.text) {
		s.skipLine()
	}
	return s.text[r.start:s.pos]
}

func (r *Reader) ragged(fields []cell.Field) error {
	if r.sheet != nil {
		return r.outside()
	}
	problem := &textfile.Problem{
		File: r.name, Line: r.line, Column: strconv.Itoa(min(len(fields), r.Width) + 1),
		Cause: fmt.Sprintf("expected %d fields separated by %s, but found %d in the line that starts with %s",
			r.Width, DelimiterName(r.Delimiter), len(fields), textfile.Quote(fields[0].Text)),
		Flags:   "correct the line, or use --delimiter, --skip for lines above the table or --skip-footer for lines below it",
		Options: "correct the line, or check the option DELIMITER",
	}
	return r.blameEscape(problem, r.lastLines(1))
}

// checkTotal refuses a last row that sums up the others, since it would double every sum.
func (r *Reader) checkTotal() error {
	if r.options.Footer != nil || r.Width == 1 || !cell.IsTotal(r.last) {
		return nil
	}
	return &textfile.Problem{
		File: r.name, Line: r.line, Column: "1",
		Cause: "the last row starts with " + textfile.Quote(r.last) + ", like a row of totals",
		Flags: "use --skip-footer 1 to leave it out, or --skip-footer 0 to keep it",
	}
}

// DelimiterName returns a delimiter in words.
func DelimiterName(delimiter string) string {
	if name, ok := map[string]string{
		",": "commas", ";": "semicolons", "\t": "tabs", Whitespace: "white space",
	}[delimiter]; ok {
		return name
	}
	return strconv.Quote(delimiter)
}

// Describes reports whether the options say anything about the layout of a file.
func (o *Options) Describes() bool {
	return o.Delimiter != "" || o.Header != nil || o.Skip != nil || o.Footer != nil || o.NoQuotes ||
		o.Escape != 0 || o.Given != nil
}
