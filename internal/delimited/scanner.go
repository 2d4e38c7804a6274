package delimited

import (
	"math/bits"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

// Whitespace is the delimiter of an edge list: any run of spaces and tabs, with comments after #.
const Whitespace = " \t"

// MaxFields is the most fields in a record, and the number of columns in a spreadsheet. The scanner keeps one more, by
// which a Reader knows that there are too many.
const MaxFields = 16384

// scanner splits text, which ends with a line end, into records.
type scanner struct {
	delimiter string
	quotes    bool
	trim      bool
	unquote   func(text string, i int) (field string, end int)
	stops     [256]bool // the bytes that may end a bare field
	pads      [256]bool // the bytes that may surround a field

	text   string
	pos    int
	line   int // of pos
	fields []cell.Field
}

func newScanner(delimiter string, o *Options, text string, line int) *scanner {
	s := &scanner{delimiter: delimiter, quotes: !o.NoQuotes, trim: !o.KeepSpaces, text: text, line: line}
	s.stops['\n'], s.stops['\r'], s.stops[delimiter[0]] = true, true, true
	s.unquote = unquote
	if o.Escape == Backslash {
		s.unquote = unescape
	}
	s.pads[' '], s.pads['\t'] = true, true
	s.pads[delimiter[0]] = false
	if delimiter == Whitespace {
		s.stops['\t'], s.pads[' '], s.trim = true, true, true
	}
	return s
}

// scan reads the record at pos into fields. If the text ends within quotes, it stays where it was and
// reports false with the problem that this would be at the end of the file.
func (s *scanner) scan() (whole bool, problem *textfile.Problem) {
	if len(s.delimiter) == 1 && s.scanPlain() {
		return true, nil
	}
	return s.scanAny()
}

// scanPlain is scan for the usual record, with no field that starts with a quote or has space around it.
// It looks at eight bytes at a time, since a loop over one short field ends where no processor can predict.
func (s *scanner) scanPlain() bool {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	text, start, delimiter, fields := s.text, s.pos, s.delimiter[0], s.fields[:0]
	for at := start; at+8 <= len(text) && len(fields) <= MaxFields; at += 8 {
		b := text[at : at+8]
		word := uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 | uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
		// The marked bytes include every delimiter, and every byte up to '"'.
		same := word ^ ones*uint64(delimiter)
		for marks := ((same-ones)&^same | (word-ones*'#')&^word) & highs; marks != 0; marks &= marks - 1 {
			i := at + bits.TrailingZeros64(marks)/8
			switch c := text[i]; {
			case c == delimiter:
				fields, start = append(fields, cell.Field{Text: text[start:i], Form: cell.Bare}), i+1
			case c == '\n' || c == '\r':
				s.fields = append(fields, cell.Field{Text: text[start:i], Form: cell.Bare})
				s.endLine(i, 0)
				return true
			case c == '"' && i == start, s.pads[c] && (i == start || s.stops[text[i+1]]):
				return false
			}
		}
	}
	return false
}

func (s *scanner) scanAny() (whole bool, problem *textfile.Problem) {
	text, i, breaks, spaced := s.text, s.pos, 0, s.delimiter == Whitespace
	fields := s.fields[:0]
	for {
		start := i
		for s.pads[text[i]] {
			i++
		}
		if spaced && (text[i] == '#' || text[i] == '%' && len(fields) == 0) {
			i += strings.IndexAny(text[i:], "\r\n")
		}
		if spaced && s.stops[text[i]] {
			break
		}
		fields = fields[:min(len(fields), MaxFields)]
		if text[i] == '"' && s.quotes {
			field, end := s.unquote(text, i)
			if end < 0 {
				return false, s.problem(breaks, len(fields), "the quote that opens this field is never closed")
			}
			for i = end; s.pads[text[i]] && !spaced; {
				i++
			}
			if !s.ends(i) {
				return true, s.problem(breaks, len(fields),
					"text follows the quote that closes this field, as if a quote within it were not doubled")
			}
			fields, breaks = append(fields, cell.Field{Text: field, Form: cell.Quoted}), breaks+textfile.CountLines(field)
		} else {
			if s.trim {
				start = i
			}
			for !s.stops[text[i]] || len(s.delimiter) > 1 && !s.ends(i) {
				i++
			}
			end := i
			for s.trim && end > start && s.pads[text[end-1]] {
				end--
			}
			fields = append(fields, cell.Field{Text: text[start:end], Form: cell.Bare})
		}
		if text[i] == '\n' || text[i] == '\r' {
			break
		}
		if !spaced {
			i += len(s.delimiter)
		}
	}
	s.fields = fields
	s.endLine(i, breaks)
	return true, nil
}

// ends reports whether a field may end at i.
func (s *scanner) ends(i int) bool {
	c := s.text[i]
	return s.stops[c] && (c == '\n' || c == '\r' || s.delimiter == Whitespace ||
		strings.HasPrefix(s.text[i:], s.delimiter))
}

// endLine passes the line end at i. Line breaks in quotes that are spelled like it become LF.
func (s *scanner) endLine(i, breaks int) {
	ending := s.text[i : i+1]
	if strings.HasPrefix(s.text[i:], "\r\n") {
		ending = "\r\n"
	}
	if breaks > 0 && ending != "\n" {
		for j := range s.fields {
			s.fields[j].Text = strings.ReplaceAll(strings.ReplaceAll(s.fields[j].Text, "\r\n", "\n"), ending, "\n")
		}
	}
	s.pos, s.line = i+len(ending), s.line+breaks+1
}

// skipLine passes the line at pos, whatever it holds.
func (s *scanner) skipLine() {
	s.endLine(s.pos+strings.IndexAny(s.text[s.pos:], "\r\n"), 0)
}

// unquote reads the quoted field that opens at i, and returns the offset behind it, or -1.
func unquote(text string, i int) (field string, end int) {
	doubled := false
	for end = i + 1; ; end++ {
		n := strings.IndexByte(text[end:], '"')
		if n < 0 {
			return "", -1
		}
		end += n + 1
		if text[end] != '"' {
			break
		}
		doubled = true
	}
	field = text[i+1 : end-1]
	if doubled {
		field = strings.ReplaceAll(field, `""`, `"`)
	}
	return field, end
}

func (s *scanner) problem(breaks, field int, cause string) *textfile.Problem {
	return &textfile.Problem{
		Line: s.line + breaks, Column: strconv.Itoa(field + 1), Cause: cause,
		Flags: "correct it, or use --no-quotes if quotes are ordinary characters here",
	}
}

// filled returns the number of fields up to the last that holds something.
func filled(fields []cell.Field) int {
	n := len(fields)
	for n > 0 && fields[n-1].Text == "" {
		n--
	}
	return n
}

// blank reports whether a record is an empty row. Empty quotes are a value.
func blank(fields []cell.Field) bool {
	if filled(fields) > 0 {
		return false
	}
	for _, f := range fields {
		if f.Form == cell.Quoted {
			return false
		}
	}
	return true
}
