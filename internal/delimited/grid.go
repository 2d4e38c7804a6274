package delimited

import (
	"fmt"
	"slices"

	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

// Grid returns the next row of a sheet, which is valid until the next call, and its number; or nil at the end.
// A row may stop at its last value.
type Grid func() (fields []cell.Field, number int, err error)

// sheet is a Grid whose first rows have been read ahead.
type sheet struct {
	next   Grid
	ahead  []record
	margin int // empty columns to the left of the table
}

// NewGridReader finds the title and the header of a sheet as NewReader does those of a file.
func NewGridReader(name string, next Grid, o Options) (*Reader, error) {
	s := &sheet{next: next}
	r := &Reader{name: name, options: o, sheet: s}
	for len(s.ahead) < sampleRecords {
		fields, number, err := next()
		if err != nil {
			return nil, err
		}
		if fields == nil {
			break
		}
		if !blank(fields) && (o.Skip == nil || number > *o.Skip) {
			s.ahead = append(s.ahead, record{slices.Clone(fields), number})
		}
	}
	width := usedWidth(s.ahead)
	s.margin = width
	for _, rec := range s.ahead {
		s.margin = min(s.margin, slices.IndexFunc(rec.fields, func(f cell.Field) bool { return f.Text != "" }))
	}
	for i := range s.ahead {
		s.ahead[i].fields = padded(s.ahead[i].fields, width)[s.margin:width]
	}
	start := r.findTable(s.ahead)
	s.ahead = slices.DeleteFunc(s.ahead, func(rec record) bool { return rec.line < start || rec.line == r.HeaderLine })
	return r, nil
}

func padded(fields []cell.Field, width int) []cell.Field {
	return append(fields, make([]cell.Field, max(0, width-len(fields)))...)
}

// row is record for a sheet.
func (r *Reader) row() ([]cell.Field, error) {
	s := r.sheet
	if len(s.ahead) > 0 {
		first := s.ahead[0]
		s.ahead, r.line = s.ahead[1:], first.line
		return first.fields, nil
	}
	for {
		fields, number, err := s.next()
		if fields == nil {
			return nil, err
		}
		if blank(fields) {
			continue
		}
		r.line = number
		fields = padded(fields, s.margin+r.Width)
		if filled(fields[:s.margin]) > 0 {
			return nil, r.outside()
		}
		return fields[s.margin:], nil
	}
}

func (r *Reader) outside() error {
	return &textfile.Problem{
		File: r.name, Line: r.line, Cause: fmt.Sprintf("the row has a value outside the table's %d columns", r.Width),
		Flags: "clear the cell, or give its column a name in the header",
	}
}
